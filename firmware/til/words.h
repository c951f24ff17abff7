/* The lattice of a line's words. */
#ifndef WORDS_H
#define WORDS_H

#include "lattice.h"
#include "pack.h"

/* Its readings follow it in memory. */
struct word {
    struct lattice_arc arc;
    u8 kind;
    u8 reading_bytes;
};

#define WORD(arc) ((struct word *)(arc))
#define READINGS(word) ((u8 *)((word) + 1))

extern struct lattice_position *positions, *last_position;
extern int cheapest_cut_cost;

/* The cheapest cut with its blanks, which is kept if the pack has preferences. */
struct cut_word {
    struct word *word; /* Of an unknown word, its first cluster. */
    u8 start, end;
};
extern struct cut_word *cut, *cut_end;

/* Writes the words of the piece that begins at `text`. Returns where the next begins, or null after the last. */
u8 *cut_piece(u8 *text);
void write_spelling(struct lattice_position *start, struct lattice_position *end);

/* Keeps a word if some cut through it costs at most `beam` more than the cheapest, and has only words
 * with categories. */
void keep_within_beam(int beam);

#endif
