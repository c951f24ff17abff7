/* The string of symbols that stages 2 to 5 work on. harness/analyzers/anagramma/reference/symbols.py is the twin. */
#ifndef SYMBOLS_H
#define SYMBOLS_H

#include "morphology.h"

typedef struct Link {
    struct Link *next;
    struct Symbol *filler;
    u8 role;
} Link;

/* A morpheme, or the phrase that it has become the head of. Its feature bytes follow it. */
typedef struct Symbol {
    /* The next, the one before, and the one before in the paragraph. */
    struct Symbol *way[3];
    /* In the order of their fillers in the text. */
    Link *links;
    Word *word;
    /* Its word, and the first and last of its phrase, counted from 1 in the line. */
    u16 number, first, last;
    u8 category;
    /* Whether it fills another symbol's role. */
    u8 linked;
} Symbol;
#define NEXT(symbol) ((symbol)->way[0])
#define PREV(symbol) ((symbol)->way[1])
#define BEFORE(symbol) ((symbol)->way[2])
#define FEATURES(symbol) ((u8 *)((symbol) + 1))

/* The features that the engine gives. The first four bytes are copied from the morpheme and its word. */
#define BUILT_IN_BYTE 3
#define FINAL_BIT 29
#define INNER_BIT 30
#define EMPTY_BIT 31
#define IS_EMPTY(symbol) (FEATURES(symbol)[BUILT_IN_BYTE] & 0x80)
#define MOST_FEATURE_BYTES 32

extern Symbol *first_symbol;
/* Every feature that any symbol of the sentence has had. */
extern u8 present[MOST_FEATURE_BYTES];
/* For each field from 1, its first byte and its length. */
extern const u8 *fields;
enum { CATEGORY_FIELD = 2, CONCEPT_FIELD, FRAME_FIELD };
/* The bit of each category, concept and frame by its number. */
extern const u8 *category_bits, *concept_bits, *frame_bits;

void symbols_start(void);
/* Call it when the heap that held the symbols has been released. */
void forget_symbols(void);
/* Makes a symbol of each morpheme of the current sentence, whose first word has this number. */
void fill_string(unsigned first_number);

/* If the lexicon has the two lemmas as one word, the symbol takes that word's concept and frame. */
void join(Symbol *symbol, Symbol *prefix);
/* An empty morpheme. It belongs to the word of the symbol that it follows. */
Symbol *insert(Symbol *after, unsigned category);
/* Moves what follows `before`, up to and with `last`, to the end of the string. */
void lift(Symbol *before, Symbol *last);
void refuse_growth(void);

/* ---- linking.asm ---- */

#define MOST_LINKS 800
extern u16 link_count;
extern u8 first_role_bit;
/* Symbols whose memory may be used again, chained by NEXT. */
extern Symbol *spare;
void add_link(Symbol *symbol, unsigned role, Symbol *filler);
/* Allocates a list of the string's symbols, which a null ends. */
Symbol **list_symbols(void);
/* Makes the string of those listed that pass the test, after `paragraph_end`, which it moves to the last.
 * The others are spare, unless a link leads to them. */
void keep_passing(Symbol **symbols, unsigned test);

/* ---- filling.asm ---- */

/* Makes the zeroed symbols from `first_symbol` on stand for the sentence's morphemes, and returns the last.
 * Their NEXT pointers are set already. */
Symbol *describe_morphemes(unsigned first_number);

/* ---- acting.asm ---- */

/* Gives a feature to the symbol and to `present`. */
void mark(Symbol *symbol, unsigned bit);
void clear_field(Symbol *symbol, unsigned field);
/* The first link from this one on that has the role, or null. */
Link *with_role(Link *link, unsigned role);

#endif
