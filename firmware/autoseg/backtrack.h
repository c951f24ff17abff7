/* The paper's own stage 3, which builds each tree apart. backtrack.py is the twin, and explains the method. */
#ifndef BACKTRACK_H
#define BACKTRACK_H

#include "autoseg.h"

/* A rule as the paper has it. */
#define RULE_BYTES 8
struct rule {
    const struct step *step; /* Its last, which has the result and the context. */
    struct rule *same_start;
    u16 *body;
    u16 length;
};

/* By symbol, the rules that begin with it, in the pack's order. */
extern struct rule **rules_starting;
extern int has_sentence_rules;
/* The tables hold only the rules' binary steps, from which this puts them together again in the workspace. */
void unfold_rules(void);

/* Gives a node that has only the count, or null. */
struct forest_node *count_by_backtracking(void);
/* Searches again, as far as the last tree to be listed. */
void list_by_backtracking(unsigned trees);

#endif
