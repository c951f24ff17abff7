/* The pack's preferences, and the scores that they give. preferences.py lays the table out. */
#include "heads.h"

#define MOST_ATOMS 96
#define KEY_BYTES 6
#define WEIGHT_BIAS 128
#define STRENGTH_BYTES 3

struct part {
    u16 count;
    const u8 *data;
};
enum { OUTCOMES, ATOMS, TEMPLATES, PARTS };

u8 has_preferences, follows_trees, right_wins, is_flat;
struct record *subjects[4];
i16 *scores;
u16 *spare_fields;

static struct part strengths, parts[DECISIONS * PARTS];
static u16 *values;

void preferences_start(unsigned section)
{
    register const u8 *at = table(section);
    register struct part *part;

    has_preferences = table_bytes(section) != 0;
    if (!has_preferences)
        return;
    scores = (i16 *)at;
    values = (u16 *)scores + MOST_OUTCOMES;
    spare_fields = values + MOST_ATOMS;
    at = (const u8 *)(spare_fields + 3 * FIELDS);
    follows_trees = *at++;
    right_wins = *at++;
    is_flat = *at++;
    strengths.count = *at++;
    strengths.data = at;
    at += STRENGTH_BYTES * strengths.count;
    for (part = parts; part != parts + DECISIONS * PARTS; part++) {
        part->count = *at;
        part->data = at + 3;
        at = part->data + *(const u16 *)(at + 1);
    }
}

unsigned strength_of(const char *name)
{
    register const u8 *at = strengths.data;
    unsigned code = name_code(name), left;

    for (left = strengths.count; left; left--, at += STRENGTH_BYTES)
        if (*(const u16 *)at == code)
            return at[2];
    return 0;
}

unsigned outcome_count(unsigned decision)
{
    return parts[decision * PARTS + OUTCOMES].count;
}

const char *outcome_name(unsigned decision, unsigned outcome)
{
    register const u8 *at = parts[decision * PARTS + OUTCOMES].data;

    while (outcome)
        if (!*at++)
            outcome--;
    return (const char *)at;
}

void weigh(unsigned decision, struct record *record_0)
{
    struct part *part = parts + decision * PARTS;
    const u8 *template = part[TEMPLATES].data, *end;
    register const u8 *pair;
    unsigned left;
    u8 key[KEY_BYTES];

    fill_bytes(scores, 0, part[OUTCOMES].count << 1);
    answer_atoms(part[ATOMS].data, part[ATOMS].count, values, record_0);
    for (left = part[TEMPLATES].count; left; left--) {
        template = make_key(template, values, key);
        pair = lexicon_prefixes(key, KEY_BYTES);
        if (!HIT_KEY_BYTES(pair))
            continue;
        end = NEXT_HIT(pair);
        for (pair = HIT_VALUE(pair); pair != end; pair += 2)
            scores[pair[0]] += pair[1] - WEIGHT_BIAS;
    }
}
