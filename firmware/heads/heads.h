/* One tree for a line, and a head for each word, by the pack's preferences.
 * Each file has a twin in harness/toolkit/heads/, which explains the method. */
#ifndef HEADS_H
#define HEADS_H

#include "forest.h"

enum {
    FORM, CLASS, DETAIL, INITIAL, FINAL, PREFIX, ENTRY, EXIT, BLANK_AFTER, TAG, GAP, LEFTS, RIGHTS,
    PREV, NEXT, FIRST, LAST, HEAD, FIELDS
};

/* A word. A field that leads to another word holds its offset in bytes from record 0. */
#define WORD_RECORD_BYTES 44
struct record {
    u16 field[FIELDS];
    const u8 *text;
    u16 bytes;
    const char *word_class;
    const char *detail;
};

#define PIECE_WORDS 150
#define LINKER_BYTES (WORD_RECORD_BYTES * (PIECE_WORDS + 1))

/* ---- Defined by the analyzer ---- */

/* Null for the first part of a rule. */
const char *label_name(unsigned label);
/* Calls note_word for each word under the leaf, and sets leaf_start and leaf_end. */
void note_leaf(unsigned tag, unsigned label);
extern u16 leaf_start, leaf_end;

/* ---- weights.c ---- */

enum { TAGGING, LINKING, NAMING, RANKING, DECISIONS };
#define MOST_OUTCOMES 64

extern u8 has_preferences, follows_trees, right_wins, is_flat;
/* The section is empty if the pack has no preferences. */
void preferences_start(unsigned section);
unsigned strength_of(const char *name);
const char *outcome_name(unsigned decision, unsigned outcome);
unsigned outcome_count(unsigned decision);

/* The words that the next decision is about. */
extern struct record *subjects[4];
/* These lie in the table, so that a pack without preferences loses no memory to them. */
extern i16 *scores;
/* The fields of record 0, a dependent and its head, for ranking. */
extern u16 *spare_fields;
void weigh(unsigned decision, struct record *record_0);

/* ---- codes.asm, or host/codes.c ---- */

unsigned text_code(const u8 *text, unsigned bytes);
unsigned name_code(const char *name);
/* Each returns where the next begins. */
const u8 *answer_atoms(const u8 *atoms, unsigned count, u16 *values, struct record *record_0);
const u8 *make_key(const u8 *template, const u16 *values, u8 *key);

/* ---- linker.c ---- */

extern struct record *records, *last_record;
/* Call this for each line. */
void linker_reset(void);
/* Starts the records at the top of the heap. Nothing else may be allocated until they are done with. */
void begin_words(void);
/* The caller then sets ENTRY, EXIT and BLANK_AFTER. A full piece is linked first, or in a tree given up. */
struct record *note_word(const u8 *text, unsigned bytes, const char *word_class, const char *detail);
extern u8 words_are_of_tree;
unsigned gap_of(unsigned distance);
void attach_word(struct record *dependent, struct record *head);
/* Joins the words that have no head yet, writes their row and frees the records. */
void link_words(void);

/* ---- ranking.c ---- */

/* From now until forest_reset, forest_derive ranks instead of counting. */
void begin_ranking(unsigned last_position);
/* Writes the root's tree, or with no root the best fragments. It says whether it linked their words too. */
int write_chosen(struct forest_node *root, unsigned first_position);

#endif
