/* ANAGRAMMA: all five stages on each line. harness/analyzers/anagramma/reference/pipeline.py is the twin. */
#include "rules.h"
#include "spelling.h"
#include "stages.h"

/* These two bound memory. A paragraph ends with the sentence that brings it to so many words and marks,
 * and a sentence of more than so many morphemes is worked in parts, each a paragraph. */
#define PARAGRAPH_WORDS 80
#define PART_MORPHEMES 100

u16 stack_bytes = 512;

void analyzer_start(void)
{
    morphology_start();
    copy_bytes(&settings, syntax_table(SETTINGS), sizeof settings);
    tests = syntax_table(TESTS);
    barriers = (const u16 *)syntax_table(BARRIERS);
    skipping = !options[NO_SKIPPING];
    symbols_start();
    spelling_start();
}

static void begin_paragraph(u8 *heap_mark)
{
    heap_release(heap_mark);
    forget_symbols();
    paragraph_end = 0;
}

static void end_paragraph(void)
{
    write_links();
    map_frames();
}

/* Makes the current sentence the first part of the `left` morphemes that remain. */
static void take_part(unsigned left)
{
    register Morpheme *cut;

    if ((morpheme_count = left) > PART_MORPHEMES) {
        morpheme_count = PART_MORPHEMES;
        for (cut = morphemes + PART_MORPHEMES; cut->word == cut[-1].word; cut--)
            morpheme_count--;
    }
}

static void analyze_in_parts(unsigned first_number)
{
    Morpheme *start = morphemes;
    u8 *heap_mark = heap_top;
    unsigned whole = morpheme_count, left;

    end_paragraph();
    begin_paragraph(heap_mark);
    for (left = whole; left && !in_doubt; left -= morpheme_count, morphemes += morpheme_count) {
        take_part(left);
        fill_string(first_number);
        in_doubt = first_passing(first_symbol, settings.denial) != 0;
        begin_paragraph(heap_mark);
    }
    morphemes = start;
    for (left = whole; left; left -= morpheme_count, morphemes += morpheme_count) {
        take_part(left);
        normalize(first_number);
        evaluate(parse());
        end_paragraph();
        begin_paragraph(heap_mark);
    }
    in_doubt = 0;
}

void analyze_unit(void)
{
    u8 *heap_mark = heap_top;
    unsigned first_number = 1, words_held = 0;
    int too_long = 0;

    in_doubt = 0;
    begin_line();
    begin_paragraph(heap_mark);
    while (next_sentence()) {
        if (morpheme_count > MOST_MORPHEMES) {
            too_long = 1;
        } else if (morpheme_count > PART_MORPHEMES) {
            analyze_in_parts(first_number);
        } else {
            normalize(first_number);
            evaluate(parse());
        }
        first_number += word_count;
        if ((words_held += word_count) >= PARAGRAPH_WORDS) {
            end_paragraph();
            begin_paragraph(heap_mark);
            words_held = 0;
        }
    }
    if (words_held)
        end_paragraph();
    finish_line();
    if (too_long)
        refuse("a sentence has more than 800 morphemes");
}
