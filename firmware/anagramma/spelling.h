/* Symbols as text, written to the current row. harness/analyzers/anagramma/reference/spelling.py is the twin. */
#ifndef SPELLING_H
#define SPELLING_H

#include "symbols.h"

void spelling_start(void);
/* The phrase as typed, but in lower case unless its lemmas have capitals too. */
void write_wording(Symbol *symbol);
/* The wording of its modifiers, and then its name: its lemma, or what names.txt puts in its place.
 * An antecedent supplies the name, and the modifiers if it has none. */
void write_base_form(Symbol *symbol);
int same_name(Symbol *left, Symbol *right);

/* ---- writing.asm ---- */

/* A label is a blank and a category, in brackets if the symbol is empty; or from `role_labels` on, a role. */
extern const u8 *labels;
extern u16 role_labels;
#define CATEGORY_LABEL(symbol) (((symbol)->category << 1) + (IS_EMPTY(symbol) != 0))
/* Each writes the symbols from `first_symbol` on: their categories; those with their words; their links. */
void write_categories(void);
void write_phrases(void);
void write_link_groups(void);

#endif
