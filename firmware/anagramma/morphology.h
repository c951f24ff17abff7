/* Stage 1: the unit's line as sentences of words and morphemes.
 * harness/analyzers/anagramma/reference/morphology/ is the twin. */
#ifndef MORPHOLOGY_H
#define MORPHOLOGY_H

#include "runtime.h"

/* The morphology's tables are the first sections. */
#define MORPHOLOGY_SECTIONS 9

#define CAPITALIZED 1
#define GUESSED 2
#define NUMERIC 4
/* Set by stage 5: a frame holds the word. */
#define WRITTEN 8

#define CLOSED_LEFT 1
#define CLOSED_RIGHT 2

typedef struct {
    const u8 *text;
    const u8 *lemma;
    u8 bytes, lemma_bytes, flags, morpheme_count;
} Word;

typedef struct {
    u8 category, concept, frame, agreement;
    u16 marks;
    u8 sides, spare;
    Word *word;
} Morpheme;

/* Of a sentence with more morphemes, they are counted but not made. */
#define MOST_MORPHEMES 800

/* The current sentence. It lies on the heap, from where heap_top was before next_sentence. */
extern Word *words;
extern u16 word_count;
extern Morpheme *morphemes;
extern u16 morpheme_count;

void morphology_start(void);
void begin_line(void);
/* Analyses a sentence and writes its row. Returns 0 at the end of the line. */
int next_sentence(void);
/* Refuses the unit if a sentence was skipped as too long. */
void finish_line(void);

/* Finds the first entry of this category whose key is the word. */
int look_up(const u8 *word, unsigned bytes, unsigned category, Morpheme *found);
/* Adds one word to the current row, in small letters. */
void row_lower_case(const u8 *text, unsigned bytes);

#endif
