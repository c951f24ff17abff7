/* What AUTOSEG's stages hand to each other. Each file has a twin of its name in harness/analyzers/autoseg/reference/,
 * which explains the method. A size that ends in _BYTES is that on the 8088. */
#ifndef AUTOSEG_H
#define AUTOSEG_H

#include "forest.h"
#include "tables.h"

#define OPTION_MAX_TREES 0
#define OPTION_BEAM 1
#define OPTION_LAST_STAGE 2
#define OPTION_CANDIDATES 3
#define OPTION_STRATEGY 5
#define OPTION_SKIP_GRAMMAR 6

#define MOST_CHARACTERS 5000
/* A leaf's tag is this plus its unit's index; a phrase's tag is its rule's index. */
#define WORD_TAG 0x8000

/* An arc of stage 1's lattice. */
#define WORD_BYTES 12
struct word {
    u16 start;
    u16 next;
    u16 penalty;
    u16 symbol;
    u16 word_class;
    u16 number;
};

/* An arc of stage 2's lattice. */
#define UNIT_BYTES 12
struct unit {
    u16 start;
    u16 next;
    u16 penalty;
    u16 symbol;
    u16 width;
    struct unit *sibling; /* For stage 3: the next that ends at the same position. */
};

/* A word, and the words merged into it so far. */
#define CHAIN_BYTES 16
struct chain {
    struct chain *parent;
    struct word *head;
    struct word *last;
    u16 serial; /* Of the last word. */
    u16 symbol;
    u16 penalty;
    struct chain *same_end;
    struct chain *same_position;
};

extern struct word *words;
extern struct unit *units;
extern u16 word_count, unit_count;

/* Finds the unit's text, and reads the words or units that an earlier run wrote. */
extern u8 *line_text;
extern u16 line_bytes;
void read_rows(void);

/* Stage 1: from the text to words. */
void cut_line(void);
/* Stage 2: from words to units, which it leaves at the top of the heap. */
void connect_words(void);
/* Stage 3: from units to the node of the whole line, or null. */
struct forest_node *parse_units(int lists_candidates);
unsigned last_unit_position(void);
void write_tree(unsigned serial, struct forest_branch *tree);

/* Stage 4 runs if the pack has preferences and the unit is text. The earlier stages then keep their memory. */
extern int wants_heads;
/* For each character up to best_cut_end: one more than the kind of the best word that starts there, or 0. */
extern u16 *best_kinds, best_cut_end;
/* Allocates an array with the chain of each unit. */
struct chain **list_unit_chains(void);
/* `after_units` is the top of the heap after stage 2, or null if there are no units to use. */
void find_heads(u8 *after_units, unsigned used_by_units, int has_tree);

/* Columns of the open row. */
void put_field(unsigned value); /* Four digits and a blank. */
void put_penalty(unsigned penalty, int best);
void put_padded(unsigned name);

#endif
