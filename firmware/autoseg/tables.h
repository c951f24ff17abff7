/* The pack's tables. harness/analyzers/autoseg/compiler.py writes them, and harness/analyzers/autoseg/reference/grammar.py
 * explains the terms. */
#ifndef TABLES_H
#define TABLES_H

#include "runtime.h"

#define UNKNOWN 0 /* The symbol, and the kind, of a stretch that the dictionary lacks. */
#define START_CLASS 1
#define NO_LEFT 0
#define NO_CONTEXT 0
#define LINE_END 0xFFFE
#define ANY_CONTEXT 0xFFFF
#define BLANK 0x7F
#define KEEP_EVERY_CUT 999

struct settings {
    i16 default_cost;
    u16 beam;
    u16 workspace_bytes;
    u16 symbol_count;
    u16 class_count;
    u16 line_label;
    u16 matrix_classes;
    u16 range_count;
};

struct kind {
    u16 symbol;
    u16 word_class;
    u8 number;
    u8 left;
    u8 right;
    u8 unused;
};

/* Offsets are in bytes. A label's steps and merges end where the next label's begin. */
struct label {
    u16 name;
    u16 steps;
    u16 merges;
    u8 group;
    u8 awaited;
};

struct step {
    u16 left;
    u16 result;
    u16 rule;
    u16 context;
    u16 opens_sentence;
};

struct merge {
    u16 before;
    u16 result;
};

struct script {
    u8 always;
    u8 whole_run;
    u8 lengths;
    u8 unused;
    u16 guesses;
    u16 guess_count;
};

struct guess {
    u16 kind;
    i16 cost;
};

extern struct settings settings;
extern u16 rule_count;
extern const struct kind *kinds;
extern const struct label *labels;
extern const struct script *scripts;
extern const u16 *class_names, *rule_names, *range_ends;
extern const u8 *steps, *merges, *names, *predecessors, *range_scripts, *guesses;

/* A byte for each class, which says whether it may precede. The offset is 0 for a number that the pack lacks. */
#define PREDECESSOR_OFFSET(number) (((const u16 *)predecessors)[number])
#define MAY_PRECEDE(word_class, number) (predecessors[PREDECESSOR_OFFSET(number) + (word_class)])

/* A name is how many blanks pad it to its column, and then its text. */
#define NAME_TEXT(offset) ((const char *)names + (offset) + 1)

#endif
