/* Stage 2: checks each word against the one before it, and merges A words. */
#include "autoseg.h"

#define MOST_PATH_PENALTY 30000
#define NO_MERGE 0xFFFF

#define POSITION_BYTES 16
struct position {
    struct position *sibling;
    u16 connection_number;
    u16 context;
    struct chain *chains;
    struct chain *best;
    struct position *after_best;
    u16 ahead;
    u16 number;
};

/* One for each offset in the text. */
#define PLACE_BYTES 4
struct place {
    struct chain *ending; /* Once the chains are made: one of them, if a merged word of a cut starts here. */
    struct position *positions;
};

static struct place *places, *last_place;
static u16 serial;

static void reject(unsigned before, struct word *word, int merging, unsigned name)
{
    row_begin('R');
    put_field(before);
    put_field(serial);
    if (merging) {
        row_string(NAME_TEXT(labels[word->symbol].name));
        row_string(" CANNOT MERGE INTO ");
    } else {
        row_number(word->number, 1);
        row_string(" MAY NOT FOLLOW ");
    }
    row_string(NAME_TEXT(name));
}

static int may_begin(struct word *word)
{
    if (word->number && !MAY_PRECEDE(START_CLASS, word->number))
        reject(0, word, 0, class_names[START_CLASS]);
    else if (labels[word->symbol].group == 'A')
        reject(0, word, 1, class_names[START_CLASS]);
    else
        return 1;
    return 0;
}

static int may_follow(struct word *before, unsigned number)
{
    return !number || before->symbol == UNKNOWN || MAY_PRECEDE(before->word_class, number);
}

static unsigned merged(struct chain *chain, struct word *word)
{
    register const struct label *label = labels + word->symbol;
    register const struct merge *merge = (const struct merge *)(merges + label->merges);
    const struct merge *end = (const struct merge *)(merges + label[1].merges);
    unsigned before = chain->symbol;

    if (label->group == '-' || before == UNKNOWN)
        return before;
    for (; merge != end; merge++)
        if (merge->before == before)
            return merge->result;
    reject(chain->serial, word, 1, labels[before].name);
    return NO_MERGE;
}

static void add_chain(struct chain *parent, struct word *word, unsigned symbol)
{
    register struct chain *chain = workspace_take(sizeof(struct chain), CHAIN_BYTES);
    register struct place *place = places + word->next;

    chain->parent = parent;
    chain->head = chain->last = word;
    chain->serial = serial;
    chain->symbol = symbol;
    chain->penalty = word->penalty;
    if (parent) {
        chain->head = parent->head;
        chain->penalty += parent->penalty;
        if (chain->penalty > KEEP_EVERY_CUT)
            chain->penalty = KEEP_EVERY_CUT;
    }
    chain->same_end = place->ending;
    place->ending = chain;
}

static void attach(struct word *new_word)
{
    register struct word *word = new_word;
    register struct chain *chain;
    unsigned group = labels[word->symbol].group, rejected = 0, symbol;
    int merging = group == 'A' || (group == '-' && word->symbol != UNKNOWN);
    int follows_something = !word->start && may_begin(word);

    for (chain = places[word->start].ending; chain; chain = chain->same_end) {
        if (!may_follow(chain->last, word->number)) {
            if (chain->serial != rejected)
                reject(chain->serial, word, 0, class_names[chain->last->word_class]);
            rejected = chain->serial;
        } else if (!merging) {
            follows_something = 1;
        } else if ((symbol = merged(chain, word)) != NO_MERGE) {
            add_chain(chain, word, symbol);
        }
    }
    if (follows_something)
        add_chain((struct chain *)0, word, word->symbol);
}

static struct position *position_at(unsigned offset, unsigned connection_number, unsigned context)
{
    register struct place *place = places + offset;
    register struct position *position;

    for (position = place->positions; position; position = position->sibling)
        if (position->connection_number == connection_number && position->context == context)
            return position;
    position = workspace_take(sizeof(struct position), POSITION_BYTES);
    position->connection_number = connection_number;
    position->context = context;
    position->sibling = place->positions;
    return place->positions = position;
}

/* Gives a chain its position, if some cut goes on from it to the end. Earlier chains win ties. */
static void place_chain(struct chain *placed)
{
    register struct chain *chain = placed;
    register struct position *position;
    struct position *cheapest = 0;
    struct chain *link;
    unsigned ahead;

    for (position = places[chain->last->next].positions; position; position = position->sibling)
        if (may_follow(chain->last, position->connection_number) && (!cheapest || position->ahead < cheapest->ahead))
            cheapest = position;
    if (!cheapest)
        return;
    for (link = chain; link->parent; link = link->parent)
        places[link->last->start].ending = link;
    if (chain->head->start)
        position = position_at(chain->head->start, chain->head->number,
                               labels[chain->symbol].group == 'C' ? chain->symbol : NO_CONTEXT);
    else
        position = position_at(0, 0, NO_CONTEXT);
    ahead = chain->penalty + cheapest->ahead;
    if (ahead > MOST_PATH_PENALTY)
        ahead = MOST_PATH_PENALTY;
    if (!position->best || ahead <= position->ahead) {
        position->best = chain;
        position->after_best = cheapest;
        position->ahead = ahead;
    }
    chain->same_position = position->chains;
    position->chains = chain;
}

/* A merged word leaves its number unused, so a line with one cut gets the paper's positions. */
static void number_positions(struct place *last)
{
    register struct place *place;
    register struct position *position;
    unsigned number = 0;

    for (place = places; place <= last; place++) {
        if (place->ending && !place->positions)
            number++;
        for (position = place->positions; position; position = position->sibling)
            position->number = ++number;
    }
}

static void write_unit(struct chain *chain, unsigned start, unsigned next, int best)
{
    register struct unit *unit = workspace_take(sizeof(struct unit), UNIT_BYTES);
    register struct chain *link;

    unit->start = start;
    unit->next = next;
    unit->penalty = chain->penalty;
    unit->symbol = chain->symbol;
    for (link = chain; link; link = link->parent)
        unit->width++;
    row_begin('U');
    put_field(++unit_count);
    put_field(start);
    put_field(next);
    put_penalty(unit->penalty, best);
    put_field(unit->width);
    put_padded(labels[unit->symbol].name);
    for (link = chain; link->parent; link = link->parent)
        put_field(link->serial);
    row_number(link->serial, 4);
}

/* Returns where the best cut has got to. */
static struct position *write_position(struct position *position, struct position *on_best_cut)
{
    register struct chain *chain;
    register struct position *next;
    int best;

    for (chain = position->chains; chain; chain = chain->same_position) {
        for (next = places[chain->last->next].positions; next; next = next->sibling) {
            if (!may_follow(chain->last, next->connection_number))
                continue;
            best = position == on_best_cut && chain == position->best && next == position->after_best;
            if (best)
                on_best_cut = next;
            write_unit(chain, position->number, next->number, best);
        }
    }
    return on_best_cut;
}

static void write_units(struct place *last)
{
    register struct place *place;
    register struct position *position;
    struct position *on_best_cut = places->positions;

    number_positions(last);
    for (place = places; place != last; place++)
        for (position = place->positions; position; position = position->sibling)
            on_best_cut = write_position(position, on_best_cut);
}

/* In the order of write_units. */
struct chain **list_unit_chains(void)
{
    struct chain **chains = workspace_take(unit_count * sizeof(struct chain *), unit_count * 2), **listed = chains;
    register struct chain *chain;
    register struct position *next;
    struct position *position;
    struct place *place;

    for (place = places; place != last_place; place++)
        for (position = place->positions; position; position = position->sibling)
            for (chain = position->chains; chain; chain = chain->same_position)
                for (next = places[chain->last->next].positions; next; next = next->sibling)
                    if (may_follow(chain->last, next->connection_number))
                        *listed++ = chain;
    return chains;
}

void connect_words(void)
{
    register struct word *word;
    register struct chain *chain;
    struct chain *first_chain;
    unsigned end = 0;

    if (!word_count)
        return;
    for (word = words, serial = word_count; serial; serial--, word++)
        if (word->next > end)
            end = word->next;
    places = workspace_take((end + 1) * sizeof(struct place), (end + 1) * PLACE_BYTES);
    last_place = places + end;
    first_chain = (struct chain *)heap_top;
    for (word = words, serial = 1; serial <= word_count; serial++)
        attach(word++);
    chain = (struct chain *)heap_top;
    fill_bytes(places, 0, (end + 1) * sizeof(struct place));
    position_at(end, 0, NO_CONTEXT);
    while (chain != first_chain)
        place_chain(--chain);
    units = (struct unit *)heap_top;
    if (places->positions)
        write_units(places + end);
}
