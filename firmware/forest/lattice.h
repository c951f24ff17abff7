/* The cheapest way through a lattice of words. harness/toolkit/lattice.py is the twin. */
#ifndef LATTICE_H
#define LATTICE_H

#include "runtime.h"

#define MAX_PATH_COST 16000
#define DEAD_END 0x7FFF

/* An analyzer allocates its own words, with this as their first member. */
struct lattice_arc {
    struct lattice_arc *sibling; /* The next arc from the same position. */
    struct lattice_position *next;
    i16 cost;
    i16 ahead; /* The cheapest path to the end that begins with this arc, or DEAD_END. */
    u8 left;
    u8 right;
};

/* Positions are an array, whose last element is the end. */
struct lattice_position {
    struct lattice_arc *arcs;
    u8 *text;
};

/* Null, or a row for each right class with a cost for each left class, plus CONNECTION_BIAS.
 * A row has lattice_classes bytes. Class 0 is the edge of the line. */
#define CONNECTION_BIAS 128
extern const u8 *lattice_connections;
extern u16 lattice_classes;

int lattice_clamp(int cost);
/* Fills in `ahead`, from the end backwards. */
void lattice_rank(struct lattice_position *first, struct lattice_position *end);
/* The arc that the cheapest path takes from a position, after an arc of class `right`; or null.
 * Earlier arcs win ties. It is cheapest.asm on the 8088 and host/cheapest.c elsewhere. */
struct lattice_arc *lattice_cheapest(struct lattice_position *position, unsigned right);
/* After lattice_cheapest: that path's cost, and the row of connections that it used. */
extern i16 lattice_least;
extern const u8 *lattice_row;

#endif
