/* Bottom-up parsing from the left corner, over every cut at once. */
#ifndef PARSER_H
#define PARSER_H

#include "chart.h"
#include "words.h"

/* The root of the forest, or null if there is no tree. A word's tag is 256 times its start, plus its end. */
struct forest_node *parse(void);
/* The same, in a chart that chart_reset has made. */
struct forest_node *fill_chart(void);
/* While this is set, any phrase may begin and end anywhere. */
extern int seeks_fragments;
unsigned past_blank(struct lattice_position *position);

/* heads.c. `mark` is the top of the heap after stage 1. */
void find_heads(u8 *mark, int has_tree, int was_parsed);
void link_cut(void);

/* Call this for each sentence. */
void rules_reset(void);
/* Gives a finished phrase to the subgoals that wait for it, and to the rules that begin with it. */
void use_phrase(struct phrase *phrase, struct column *end);

#endif
