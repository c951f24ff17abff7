/* Character clusters, which no word may split. harness/analyzers/til/reference/clusters.py is the twin. */
#ifndef CLUSTERS_H
#define CLUSTERS_H

#include "lattice.h"
#include "pack.h"

#define MOST_CLUSTERS 250

const struct character_class *class_at(const u8 *text);

/* Fills in the text of a position for each of the first MOST_CLUSTERS clusters, and of one more for the
 * end of the last, which it returns. */
struct lattice_position *find_clusters(struct lattice_position *first, u8 *text, u8 *end);

#endif
