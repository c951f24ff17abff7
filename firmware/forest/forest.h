/* A packed forest: every tree of a sentence, counted exactly and listed on demand.
 * harness/toolkit/forest.py is the twin, and explains the terms. */
#ifndef FOREST_H
#define FOREST_H

#include "workspace.h"

#define FOREST_MANY 0xFFFF
#define FOREST_AUXILIARY 0

struct forest_packing {
    struct forest_packing *next;
    struct forest_node *left;
    struct forest_node *right;
    u16 tag;
};

/* A parser allocates its own nodes, zero-filled, with this as their first member. */
struct forest_node {
    u16 label;
    u16 few;   /* The number of trees, or FOREST_MANY. */
    u16 *many; /* For FOREST_MANY: a number of limbs, then the limbs, lowest first. */
    u16 cost;  /* Of the cheapest tree, which is the first. */
    struct forest_packing *packings;
};

/* One labelled node of one tree. */
struct forest_branch {
    struct forest_branch *next;
    struct forest_node *node;
    u16 tag;
    u16 depth;
    u16 index; /* Which of the node's trees. Once the tree is returned, the caller may reuse it. */
};

/* Call this for each sentence. It empties the workspace, which holds the forest, and lifts its limit. */
void forest_reset(unsigned max_trees);

/* Adds and counts a way to build the node from finished children. It is stored only if one of the
 * first max_trees trees may use it. */
void forest_derive(struct forest_node *node, unsigned tag, struct forest_node *left,
                   struct forest_node *right, unsigned cost);

/* If it is set, forest_derive hands its arguments on to this. forest_reset clears it. */
extern void (*forest_ranker)(struct forest_node *, unsigned, struct forest_node *, struct forest_node *, unsigned);

/* Writes the count to the open row, in decimal. */
void forest_put_count(struct forest_node *node);
/* Tree number `index`, below root->few, in preorder. It lasts until the next call. */
struct forest_branch *forest_tree(struct forest_node *root, unsigned index);

#endif
