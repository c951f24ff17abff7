/* Stage 2: takes each position once, from left to right. harness/analyzers/til/reference/parser.py is the twin. */
#include "parser.h"
#include "solve.h"

u8 possible[2 * MOST_SET_BYTES];

int seeks_fragments;

static struct forest_node root;

unsigned past_blank(struct lattice_position *position)
{
    return position - positions + (position->arcs && WORD(position->arcs)->kind == KIND_BLANK);
}

static void look_ahead(struct lattice_position *position)
{
    register struct word *word;
    register u8 *reading;
    u8 *end;
    unsigned bytes = settings->set_bytes << 1;

    fill_bytes(possible, 0, bytes);
    if (seeks_fragments)
        fill_bytes(possible + settings->set_bytes, 0xFF, settings->set_bytes);
    if (position == last_position)
        unite(possible, categories[END_OF_LINE].around, bytes);
    for (word = WORD(position->arcs); word; word = WORD(word->arc.sibling))
        for (reading = READINGS(word), end = reading + word->reading_bytes; reading != end;
             reading += READING_BYTES)
            unite(possible, categories[READING_CATEGORY(reading)].around, bytes);
}

/* Enters the words that start here, in each reading that links to a subgoal. */
static void shift(unsigned start, struct column *column)
{
    register struct word *word;
    register u8 *reading;
    struct forest_node *node, *none = 0;
    u8 *end;

    for (word = WORD(positions[start].arcs); word; word = WORD(word->arc.sibling))
        for (reading = READINGS(word), end = reading + word->reading_bytes; reading != end;
             reading += READING_BYTES) {
            if (!has_category(LINKED(column), READING_CATEGORY(reading)))
                continue;
            node = chart_phrase(column_at(past_blank(word->arc.next)), TURN(start, READING_CATEGORY(reading)),
                                READING_ARGS(reading));
            forest_derive(node, start << 8 | (word->arc.next - positions), none, none, word->arc.cost);
        }
}

struct forest_node *parse(void)
{
    if (!positions[past_blank(positions)].arcs)
        return 0;
    chart_reset(last_position - positions + 1, 0);
    return fill_chart();
}

struct forest_node *fill_chart(void)
{
    register struct column *column;
    register struct phrase *phrase;
    unsigned first = past_blank(positions), last = last_position - positions, position;
    unsigned sentence = TURN(first, settings->start);

    rules_reset();
    fill_bytes(&root, 0, sizeof root);
    unite(LINKED(column_at(first)), categories[settings->start].corners, settings->set_bytes);
    for (position = first; position <= last; position++) {
        column = column_at(position);
        if (seeks_fragments)
            fill_bytes(LINKED(column), 0xFF, settings->set_bytes);
        else if (!column->agenda && position != first)
            continue;
        look_ahead(positions + position);
        while ((phrase = column->agenda) != 0) {
            column->agenda = phrase->next;
            if (phrase->turn == sentence && position == last)
                chart_derive(&root, (struct forest_node *)0, &phrase->node);
            use_phrase(phrase, column);
        }
        shift(position, column);
    }
    return root.few ? &root : 0;
}
