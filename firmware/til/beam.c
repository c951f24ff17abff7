/* Leaves in the lattice only the words that are worth parsing. harness/analyzers/til/reference/beam.py is the twin. */
#include "words.h"

static void drop_words_without_category(void)
{
    struct lattice_position *position;
    register struct lattice_arc **link;
    register struct lattice_arc *arc;

    for (position = positions; position != last_position; position++)
        for (link = &position->arcs; (arc = *link) != 0;) {
            if (WORD(arc)->reading_bytes || WORD(arc)->kind == KIND_BLANK)
                link = &arc->sibling;
            else
                *link = arc->sibling;
        }
}

/* `behind` holds one more than the cheapest way to each position from this one on, or 0 for none. */
static void weigh_words(struct lattice_position *position, i16 *behind, int most)
{
    register struct lattice_arc **link = &position->arcs;
    register struct lattice_arc *arc;
    i16 *there;
    int cost;

    most -= *behind - 1;
    while ((arc = *link) != 0) {
        if (arc->ahead > most) {
            *link = arc->sibling;
            continue;
        }
        cost = lattice_clamp(*behind - 1 + arc->cost) + 1;
        there = behind + (arc->next - position);
        if (!*there || cost < *there)
            *there = cost;
        link = &arc->sibling;
    }
}

void keep_within_beam(int beam)
{
    register struct lattice_position *position;
    register i16 *behind;
    u8 *mark = heap_top;

    drop_words_without_category();
    lattice_connections = 0;
    lattice_rank(positions, last_position);

    behind = allocate((last_position - positions + 1) * sizeof(i16));
    *behind = 1;
    for (position = positions; position != last_position; position++, behind++) {
        if (*behind)
            weigh_words(position, behind, cheapest_cut_cost + beam);
        else
            position->arcs = 0;
    }
    heap_release(mark);
}
