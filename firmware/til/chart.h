/* What the parser remembers: the phrases found, and the subgoals that rules wait for.
 * harness/analyzers/til/reference/chart.py is the twin. */
#ifndef CHART_H
#define CHART_H

#include "forest.h"
#include "pack.h"

#define NODE_BYTES 10

/* The node's label is the category. */
struct phrase {
    struct forest_node node;
    struct phrase *next;
    u16 turn; /* Its place in the agenda. */
    u16 args;
};

#define TURN(start, category) ((255 - (start)) << 8 | (category))
#define START_OF(phrase) (255 - ((phrase)->turn >> 8))

/* A rule that has found its daughters from its start to here, and waits for one of `category`. */
struct subgoal {
    struct subgoal *next;
    u8 category;
    u8 start_turn; /* The high byte of TURN. */
    u16 seek; /* The instruction at which it waits. */
    u16 kept; /* The values of the variables that it will need. */
    struct forest_node *found;
};

/* One position between clusters. After it in memory is the set of categories that link to its subgoals. */
struct column {
    struct phrase *agenda; /* What ends here and is not used yet: short first, and daughter before mother. */
    struct subgoal *subgoals;
};

#define LINKED(column) ((u8 *)((column) + 1))

/* `reserved` is room that the chart must leave free. */
void chart_reset(unsigned positions, unsigned reserved);
struct column *column_at(unsigned position);

/* The node of a phrase that has not been used yet. After use, its count of trees must not change. */
struct forest_node *chart_phrase(struct column *end, unsigned turn, unsigned args);
/* Notes a subgoal, whose `found` is the last daughter. `earlier` holds the daughters before that. */
void chart_wait(struct column *column, struct subgoal *wanted, struct forest_node *earlier);
void chart_derive(struct forest_node *node, struct forest_node *earlier, struct forest_node *daughter);

#endif
