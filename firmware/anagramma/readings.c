/* Finds a word's readings: as a stem with suffixes, else as a compound, else by guessing the stem.
 * harness/analyzers/anagramma/reference/morphology/readings.py is the twin. */
#include "morph_tables.h"

#define MOST_STARTS 8

const u8 *search_key, *capital_costs, *stem_hits;
u16 key_bytes, reach, best;
Cut *cuts_end;
Reading *readings, *readings_end;
Start start;
u8 guessing;

static Cut *cuts;
/* The places still to try. */
static Start starts[MOST_STARTS], *starts_end;

/* Whatever stands before a hyphen is a first part, known or not. */
static void note_last_joiner(void)
{
    register const u8 *at = search_key + key_bytes - 2;

    while (--at > search_key)
        if (*at < 0x80 && characters[*at] & JOINS_WORD) {
            fill_bytes(starts, 0, sizeof(Start));
            starts->position = at + 1 - search_key;
            starts->cost = weights.hyphen_cost;
            starts_end++;
            return;
        }
}

static void note_first_parts(void)
{
    register const u8 *hit = stem_hits;
    register Start *other;
    const WordClass *word_class;
    u8 position, wants;
    unsigned cost;

    for (; HIT_KEY_BYTES(hit); hit = NEXT_HIT(hit)) {
        if (!STEM_IS_FIRST_PART(HIT_VALUE(hit)))
            continue;
        position = start.position + HIT_KEY_BYTES(hit);
        if (position + 1u >= key_bytes || starts_end == starts + MOST_STARTS)
            return;
        word_class = STEM_CLASS(HIT_VALUE(hit));
        cost = start.cost + word_class->part_cost + STEM_COST(HIT_VALUE(hit));
        wants = start.wants | word_class->wants;
        for (other = starts; other != starts_end; other++)
            if (other->position == position && other->wants == wants)
                break;
        if (other == starts_end)
            starts_end++;
        else if (other->cost <= cost)
            continue;
        other->cost = cost;
        other->position = position;
        other->wants = wants;
        other->lemma_start = word_class->outside_lemma && !start.position ? position : start.lemma_start;
    }
}

/* Moves the cheapest place, and of those the farthest, to `start`, if it could lead to a better reading. */
static int take_start(void)
{
    register Start *other = starts;
    register Start *chosen = other;

    if (other == starts_end)
        return 0;
    while (++other != starts_end)
        if (other->cost < chosen->cost || (other->cost == chosen->cost && other->position > chosen->position))
            chosen = other;
    if (chosen->cost + weights.head >= best)
        return 0;
    copy_bytes(&start, chosen, sizeof start);
    copy_bytes(chosen, chosen + 1, (u8 *)--starts_end - (u8 *)chosen);
    return 1;
}

static void try_compounds(void)
{
    register const Cut *cut;
    unsigned queries;

    starts_end = starts;
    if (weights.hyphen_cost + weights.head < best)
        note_last_joiner();
    for (queries = weights.queries; queries; queries--) {
        note_first_parts();
        if (!take_start())
            break;
        stem_hits = lexicon_prefixes(search_key + start.position, key_bytes - start.position);
        for (cut = cuts; cut != cuts_end; cut++)
            if (cut->position > start.position)
                match_stems(cut, cut->position - start.position);
    }
    if (start.position)
        fill_bytes(&start, 0, sizeof start);
}

/* Asks the lexicon's guesses about each stem that the suffixes leave, by its last letters. */
static void guess(void)
{
    register u8 *query;
    register const Cut *cut;
    const u8 *key;
    u8 reversed[1 + MOST_WORD_BYTES];
    unsigned position = key_bytes, next;

    guessing = 1;
    query = reversed + position;
    for (key = search_key; query != reversed;)
        *query-- = *key++;
    do {
        query = reversed + (key_bytes - position);
        *query = GUESS_KEY;
        stem_hits = lexicon_prefixes(query, position + 1);
        for (next = 0, cut = cuts; cut != cuts_end; cut++)
            if (cut->position == position)
                match_stems(cut, 0);
            else if (cut->position < position && cut->position > next)
                next = cut->position;
    } while ((position = next) != 0 && position >= weights.shortest_guess);
    guessing = 0;
}

void find_readings(Choices *word_choices)
{
    register Choices *choices = word_choices;
    register Reading *reading = readings = choices->readings;

    cuts = choices->cuts;
    search_key = choices->key;
    key_bytes = choices->word->bytes;
    capital_costs = weights.capitals + choices->style;
    find_first_stems();
    match_suffixes(cuts);
    if (best > weights.retry && reach != weights.kinds) {
        reach = weights.kinds;
        match_suffixes(cuts);
    }
    if (best > weights.head)
        try_compounds();
    if (best > weights.guess_above)
        guess();
    if (readings_end != reading + 1)
        while (reading != readings_end)
            if (reading->cost <= best + weights.beam)
                reading++;
            else
                copy_bytes(reading, reading + 1, (u8 *)--readings_end - (u8 *)reading);
    choices->readings_end = readings_end;
}
