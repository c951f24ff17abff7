/* Cuts the line into words and sentences. harness/analyzers/anagramma/reference/morphology/tokens.py is the twin. */
#include "morph_tables.h"

const u8 *line_start, *line_at, *line_end, *next_character;

/* The sentence is over, but for marks that touch its stop. */
static int ended;

/* Moves `at` past any blanks, and returns the role of what follows them. */
static unsigned skip_blanks(const u8 **at)
{
    *at = run_end(*at, BLANK, line_end);
    return role_at(*at);
}

static const u8 *word_end(unsigned first, const u8 *limit)
{
    register const u8 *end = line_at;
    register const u8 *next;
    unsigned inside = first & DIGIT ? DIGIT : LETTER | DIGIT, role, after;

    for (;;) {
        end = run_end(end, inside, limit);
        if (end >= limit || *end == ' ' || (role = role_at(end)) & BLANK)
            return end;
        after = role_at(next = next_character);
        if (role & (inside == DIGIT ? JOINS_NUMBER : JOINS_WORD) && after & inside) {
            end = next;
            continue;
        }
        if (*end == weights.dot && *next == weights.hyphen && role_at(next + 1) & LETTER)
            next++;
        else if (*end != weights.hyphen)
            return end;
        else if (!(after & LETTER))
            /* A hyphen before a blank or a comma stands for the rest of a compound. */
            return inside != DIGIT && after & (BLANK | JOINS_NUMBER) ? next : end;
        end = next;
        inside = LETTER | DIGIT;
    }
}

/* Whether the dot at `end` belongs to the word, as it does if the lexicon has it so. */
static int takes_dot(const u8 *end)
{
    register const u8 *hit;
    u8 key[MOST_WORD_BYTES];
    unsigned bytes = ++end - line_at, following, way;

    make_key(key, line_at, bytes);
    for (hit = lexicon_prefixes(key, bytes); HIT_KEY_BYTES(hit) != bytes; hit = NEXT_HIT(hit))
        if (!HIT_KEY_BYTES(hit))
            return 0;
    way = STEM_DOT(HIT_VALUE(hit));
    following = skip_blanks(&end);
    if (way == DOT_WEAK)
        return following & (LOWER | DIGIT | JOINS_NUMBER) && !(following & STOP);
    ended = way != DOT_LEADS && following & UPPER;
    return 1;
}

unsigned scan_sentence(void)
{
    register const u8 *end = line_at;
    register Word *word;
    const u8 *limit;
    unsigned count = 0, role;

    for (ended = 0;; line_at = end) {
        role = skip_blanks(&line_at);
        if (role & BLANK || (ended && (line_at != end || role & (LETTER | DIGIT))))
            return count;
        limit = line_end - line_at > LONG_WORD_BYTES ? line_at + LONG_WORD_BYTES : line_end;
        if (role & (LETTER | DIGIT)) {
            end = word_end(role, limit);
            if (*end == weights.dot && takes_dot(end))
                end++;
        } else if (role & STOP) {
            end = run_end(line_at, STOP, limit);
            ended = 1;
        } else {
            end = next_character;
            /* A closing quote or bracket stays with its stop, but a comma shows that the sentence goes on. */
            if (role & JOINS_NUMBER)
                ended = 0;
        }
        if (count++ < MOST_WORDS) {
            word = allocate(sizeof(Word));
            word->text = line_at;
            word->bytes = end - line_at;
            word->flags = role;
        }
    }
}
