/* Chooses each word's reading by its neighbours, and makes the sentence's lemmas, morphemes and row.
 * harness/analyzers/anagramma/reference/morphology/sentences.py is the twin, and describes the row. */
#include "morph_tables.h"

#define STAGE 1
#define ROW_KIND 'M'
#define MOST_SENTENCE_BYTES 5000

Word *words;
u16 word_count;
Morpheme *morphemes;
u16 morpheme_count;

Weights weights;
const u8 *characters, *suffix_records, *automaton, *resident_words;
const WordClass *word_classes;
const SuffixRule *suffix_rules;
const u16 *suffix_offsets;

const u8 *pair_costs;
static u8 skipped;
/* The word being chosen and the one after it. They swap at each word. */
static Choices first_choices, second_choices;

void morphology_start(void)
{
    copy_bytes(&weights, table(0), sizeof weights);
    characters = table(1);
    pair_costs = table(2);
    word_classes = (const WordClass *)table(3);
    suffix_records = table(4);
    suffix_offsets = (const u16 *)table(5);
    suffix_rules = (const SuffixRule *)table(6);
    automaton = table(7);
    resident_words = table(8);
}

void begin_line(void)
{
    line_at = line_start = input_text;
    line_end = input_text + input_bytes;
    skipped = 0;
}

void finish_line(void)
{
    if (skipped)
        refuse("a sentence has more than 500 words and marks, or 5,000 bytes");
}

void row_lower_case(const u8 *text, unsigned bytes)
{
    u8 lowered[MOST_WORD_BYTES];

    lower_case(lowered, text, bytes);
    row_put(lowered, bytes);
}

int look_up(const u8 *word, unsigned bytes, unsigned category, Morpheme *found)
{
    register const u8 *hit = lexicon_prefixes(word, bytes);
    register const u8 *included;
    u8 stem[MOST_VALUE_BYTES + OMITTED_ZEROS];

    for (; HIT_KEY_BYTES(hit); hit = NEXT_HIT(hit))
        if (HIT_KEY_BYTES(hit) == bytes && STEM_CLASS(HIT_VALUE(hit))->category == category) {
            fill_bytes(stem, 0, sizeof stem);
            copy_bytes(stem, HIT_VALUE(hit), HIT_VALUE_BYTES(hit));
            included = STEM_INCLUDED(stem);
            found->category = category;
            found->sides = STEM_CLASS(stem)->sides;
            copy_bytes(&found->concept, included + 1 + *included, TAG_DETAILS);
            return 1;
        }
    return 0;
}

static void find_choices(Choices *word_choices, Word *word, unsigned opening)
{
    register Choices *choices = word_choices;
    register const u8 *text = word->text;

    choices->word = word;
    choices->style = SMALL;
    if (word->flags & UPPER) {
        role_at(text);
        if (next_character != text + word->bytes && role_at(next_character) & UPPER)
            choices->style = ALL_CAPITALS;
        else
            choices->style = opening ? INITIAL : INSIDE;
    }
    make_key(choices->key, text, word->bytes);
    find_readings(choices);
}

static void analyze_words(void)
{
    register Word *word = words;
    Choices *current = &first_choices, *following = &second_choices, *free_choices;
    const Reading *reading;
    unsigned context = EDGE, opening = 1, left = word_count;

    find_choices(current, word, opening);
    for (;; word++) {
        if (word->flags & OPENS)
            opening = 1;
        else if (word->flags & (LETTER | DIGIT))
            opening = 0;
        if (--left)
            find_choices(following, word + 1, opening);
        reading = choose_reading(context, current, left ? following : 0);
        context = reading->context;
        add_word(current, reading);
        if (!left)
            return;
        free_choices = current;
        current = following;
        following = free_choices;
    }
}

int next_sentence(void)
{
    enter_stage(STAGE);
    words = (Word *)heap_top;
    while ((word_count = scan_sentence()) != 0) {
        row_begin(ROW_KIND);
        if (word_count <= MOST_WORDS && line_at - words->text <= MOST_SENTENCE_BYTES) {
            morpheme_count = 0;
            analyze_words();
            if (morpheme_count <= MOST_MORPHEMES)
                make_morphemes(morphemes = allocate(morpheme_count * sizeof(Morpheme)));
            return 1;
        }
        heap_release(words);
        row_char('-');
        row_number(line_at - line_start, 0);
        skipped = 1;
    }
    return 0;
}
