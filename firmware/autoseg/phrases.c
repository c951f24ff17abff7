/* Stage 3: every phrase over stage 2's lattice, packed into a forest. */
#include "autoseg.h"
#include "shelf.h"

#define MOST_COST 30000

/* While it grows, node.label is its label even if it is the first part of a rule. */
#define PHRASE_BYTES 16
struct phrase {
    struct forest_node node;
    struct phrase *sibling;
    struct position *start;
    u16 level;
};

#define POSITION_BYTES 10
struct position {
    struct phrase *growing; /* From here to the current end, by rising label. */
    struct shelf *shelves;
    struct unit *arrivals;
    u16 context;
    u16 opens_sentence;
};

static struct position *positions, *end, *lowest;
static struct forest_node *root;
static int lists_candidates;

/* The growing phrase with this label, made if there is none. */
static struct phrase *phrase_at(struct position *start, unsigned label, unsigned level)
{
    register struct phrase **link = &start->growing;
    register struct phrase *phrase;

    while ((phrase = *link) != 0 && phrase->node.label < label)
        link = &phrase->sibling;
    if (phrase && phrase->node.label == label)
        return phrase;
    phrase = workspace_take(sizeof(struct phrase), PHRASE_BYTES);
    phrase->node.label = label;
    phrase->start = start;
    phrase->level = level;
    phrase->sibling = *link;
    if (start < lowest)
        lowest = start;
    return *link = phrase;
}

static void lower_level(struct phrase *phrase, struct phrase *left, struct phrase *right)
{
    unsigned level = right && right->level > left->level ? right->level : left->level;

    if (phrase->node.label < settings.symbol_count)
        level++;
    if (level < phrase->level)
        phrase->level = level;
}

static void apply(const struct step *step, struct phrase *first_child, struct phrase *right)
{
    register struct phrase *left = first_child;
    register struct phrase *phrase;
    unsigned cost = left->node.cost;

    if (step->opens_sentence && !left->start->opens_sentence)
        return;
    if (right && (cost += right->node.cost) > MOST_COST)
        cost = MOST_COST;
    phrase = phrase_at(left->start, step->result, MOST_COST);
    forest_derive(&phrase->node, step->rule, &left->node, (struct forest_node *)right, cost);
    if (lists_candidates)
        lower_level(phrase, left, right);
}

static void try_steps(struct phrase *phrase, const struct label *label)
{
    register const struct step *step = (const struct step *)(steps + label->steps);
    register struct phrase *left;
    const struct step *last = (const struct step *)(steps + label[1].steps);
    struct shelf *shelf, *shelves = phrase->start->shelves;
    unsigned found = end->context;

    for (; step != last; step++) {
        if (step->context != found && step->context != ANY_CONTEXT
            && !(step->context == NO_CONTEXT && found == LINE_END))
            continue;
        if (step->left == NO_LEFT)
            apply(step, phrase, (struct phrase *)0);
        else if ((shelf = find_shelf(shelves, step->left)) != 0)
            for (left = shelf->phrases; left; left = left->sibling)
                apply(step, left, phrase);
    }
}

static void shelve(struct phrase *phrase, unsigned label)
{
    register struct shelf *shelf = find_shelf(end->shelves, label);

    if (!shelf) {
        shelf = workspace_take(sizeof(struct shelf), SHELF_BYTES);
        shelf->label = label;
        shelf->sibling = end->shelves;
        end->shelves = shelf;
    }
    phrase->sibling = shelf->phrases;
    shelf->phrases = phrase;
}

static void write_candidate(struct phrase *phrase)
{
    row_begin('K');
    put_field(phrase->level);
    put_field(phrase->start - positions);
    put_field(end - positions);
    row_string(NAME_TEXT(labels[phrase->node.label].name));
}

static void finish(struct phrase *finished)
{
    register struct phrase *phrase = finished;
    unsigned number = phrase->node.label;
    register const struct label *label = labels + number;

    if (number >= settings.symbol_count) {
        phrase->node.label = FOREST_AUXILIARY;
        if (number == settings.line_label && phrase->start == positions + 1 && end->context == LINE_END)
            root = &phrase->node;
    } else if (lists_candidates && phrase->level) {
        write_candidate(phrase);
    }
    try_steps(phrase, label);
    if (label->awaited)
        shelve(phrase, number);
}

unsigned last_unit_position(void)
{
    register struct unit *unit = units + unit_count;
    unsigned last = 0;

    while (unit != units)
        if ((--unit)->next > last)
            last = unit->next;
    return last;
}

/* Returns the last position. */
static struct position *lay_out_positions(void)
{
    register struct unit *unit;
    register struct position *position;
    unsigned last = last_unit_position(), group;

    positions = workspace_take((last + 1) * sizeof(struct position), (last + 1) * POSITION_BYTES);
    for (unit = units + unit_count; unit != units;) {
        unit--;
        group = labels[unit->symbol].group;
        position = positions + unit->next;
        unit->sibling = position->arrivals;
        position->arrivals = unit;
        if (group == '=')
            position->opens_sentence = 1;
        else if (group == 'C')
            positions[unit->start].context = unit->symbol;
    }
    positions[1].opens_sentence = 1;
    positions[last].context = LINE_END;
    return positions + last;
}

static void enter_units(void)
{
    register struct unit *unit;

    for (unit = end->arrivals; unit; unit = unit->sibling)
        forest_derive(&phrase_at(positions + unit->start, unit->symbol, 0)->node, WORD_TAG + (unit - units),
                      (struct forest_node *)0, (struct forest_node *)0, unit->penalty);
}

struct forest_node *parse_units(int with_candidates)
{
    register struct position *start;
    register struct phrase *phrase;
    struct position *last;

    root = 0;
    lists_candidates = with_candidates;
    if (!unit_count)
        return 0;
    last = lay_out_positions();
    for (end = positions; end <= last; end++) {
        lowest = end;
        enter_units();
        for (start = end; start > lowest;) {
            start--;
            while ((phrase = start->growing) != 0) {
                start->growing = phrase->sibling;
                finish(phrase);
            }
        }
    }
    return root;
}
