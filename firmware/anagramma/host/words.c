/* The twin of words.asm. */
#include "../morph_tables.h"

#define MOST_INCLUDED 4

static Morpheme stem_tag;
static const Suffix *endings[MOST_CUTS + MOST_INCLUDED];
static unsigned ending_count;
/* The lemma is the word up to `lemma_end`, and then a tail. */
static unsigned lemma_end, tail_bytes;
static const u8 *tail;
static int is_name;

static void take_stem(const Reading *reading, unsigned guessed)
{
    const u8 *stem = HIT_VALUE(reading->hit), *details = STEM_INCLUDED(stem) + 1 + *STEM_INCLUDED(stem);
    const u8 *end = stem + HIT_VALUE_BYTES(reading->hit);

    stem_tag.category = STEM_CLASS(stem)->category;
    stem_tag.sides = STEM_CLASS(stem)->sides;
    copy_bytes(&stem_tag.concept, details, TAG_DETAILS);
    ending_count = 0;
    lemma_end = reading->cut->position - stem[STEM_LEMMA_DROPS];
    tail = stem + STEM_TAIL;
    tail_bytes = stem[STEM_TAIL_BYTES];
    is_name = STEM_IS_NAME(stem);
    if (reading->start.position) {
        row_number(reading->start.position, 0);
        row_char('&');
    }
    row_number(reading->cut->position - reading->start.position, 0);
    row_char(guessed ? 'U' : "GCAS"[STEM_LAYER(stem)]);
    row_string(STEM_CLASS(stem)->label);
    if (details < end)
        row_char('.');
    for (; details < end; details++) {
        row_char("0123456789ABCDEF"[*details >> 4]);
        row_char("0123456789ABCDEF"[*details & 15]);
    }
}

static void take_suffix(const Suffix *suffix, unsigned begin, unsigned end)
{
    Morpheme tag;

    copy_bytes(&tag, suffix->tag, TAG_BYTES);
    row_char('+');
    row_number(end - begin, 0);
    row_put(SUFFIX_LABEL(suffix), suffix->label_bytes);
    if (suffix->derives) {
        lemma_end = end;
        tail = SUFFIX_LABEL(suffix) + suffix->label_bytes;
        tail_bytes = suffix->derives - 1;
        is_name = 0;
    }
    if (tag.sides & CLOSED_LEFT) {
        tag.concept = tag.concept ? tag.concept : stem_tag.concept;
        tag.frame = tag.frame ? tag.frame : stem_tag.frame;
        tag.marks |= stem_tag.marks;
        copy_bytes(&stem_tag, &tag, TAG_BYTES);
        ending_count = 0;
    } else if (suffix->label_bytes) {
        endings[ending_count++] = suffix;
    }
}

void add_word(const Choices *choices, const Reading *reading)
{
    Word *word = choices->word;
    const u8 *stem = HIT_VALUE(reading->hit), *included = STEM_INCLUDED(stem);
    const Cut *cut = reading->cut;
    unsigned count, kept;
    u8 *block;

    if (word != words)
        row_char(' ');
    word->flags = word->flags & DIGIT ? NUMERIC : word->flags & LETTER && reading->guessed ? GUESSED : 0;
    take_stem(reading, word->flags & GUESSED);
    for (count = *included; count; count--)
        take_suffix((const Suffix *)(suffix_records + suffix_offsets[*++included]), cut->position, cut->position);
    for (; cut->rule; cut = cut->right)
        take_suffix(SUFFIX_OF(cut->rule), cut->position, cut->right->position);
    if (choices->style != SMALL) {
        word->flags |= CAPITALIZED;
        /* What stands before a hyphen keeps its capitals too. */
        is_name |= reading->start.position && !reading->start.wants;
        is_name |= choices->style == INSIDE && STEM_NAMES_INSIDE(stem);
    }
    is_name |= word->flags & NUMERIC;
    kept = lemma_end - reading->start.lemma_start;
    word->lemma_bytes = kept + tail_bytes;
    morpheme_count += word->morpheme_count = 1 + ending_count;
    word->lemma = block = allocate(word->lemma_bytes + TAG_BYTES + ending_count * sizeof *endings);
    copy_bytes(block, (is_name ? word->text : choices->key) + reading->start.lemma_start, kept);
    copy_bytes(block + kept, tail, tail_bytes);
    copy_bytes(block + word->lemma_bytes, &stem_tag, TAG_BYTES);
    copy_bytes(block + word->lemma_bytes + TAG_BYTES, endings, ending_count * sizeof *endings);
    /* The row leaves out a lemma that is just the key up to the stem's end. */
    if (is_name || reading->guessed || lemma_end != reading->cut->position || kept != lemma_end || tail_bytes) {
        row_char('=');
        row_put(block, word->lemma_bytes);
    }
}

void make_morphemes(Morpheme *morpheme)
{
    Word *word = words;
    const Word *end = words + word_count;
    const u8 *tag;
    const Suffix *const *ending;
    unsigned count;

    for (; word != end; word++) {
        tag = word->lemma + word->lemma_bytes;
        ending = (const Suffix *const *)(tag + TAG_BYTES);
        for (count = word->morpheme_count;; tag = (*ending++)->tag) {
            copy_bytes(morpheme, tag, TAG_BYTES);
            morpheme++->word = word;
            if (!--count)
                break;
        }
    }
}
