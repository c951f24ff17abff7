/* Stages 2 to 5. Each has its twin in harness/analyzers/anagramma/reference/. */
#ifndef STAGES_H
#define STAGES_H

#include "symbols.h"

/* As harness/analyzers/anagramma/analyzer.py lists them. */
enum { NORMALIZATION_STAGE = 2, PARSING_STAGE, EVALUATION_STAGE, MAPPING_STAGE };
enum { TRACE, NO_SKIPPING };

/* The last symbol of the paragraph's evaluated sentences, or null. */
extern Symbol *paragraph_end;

/* Inserts the empty morphemes in the current sentence, whose first word has this number. */
void normalize(unsigned first_number);
/* Returns all the symbols that it began with, those now inside phrases too, and then a null. */
Symbol **parse(void);
/* Links them, to each other and to those of earlier sentences. */
void evaluate(Symbol **symbols);
/* Joins the paragraph's sentences into one string, and writes their links. */
void write_links(void);
/* Set while a sentence that denies something is worked in parts: the denial may lie beyond a cut. */
extern u8 in_doubt;
void map_frames(void);

#endif
