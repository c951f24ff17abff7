/* A TIL pack's tables, as harness/analyzers/til/compiler.py lays them out. */
#ifndef PACK_H
#define PACK_H

#include "runtime.h"

enum { OPTION_MAX_TREES, OPTION_BEAM, OPTION_CHART_BYTES, OPTION_SKIP_GRAMMAR };

struct settings {
    u16 start;     /* The category of a sentence. */
    u16 set_bytes; /* A set of categories has a bit for each, in whole words. */
    u16 chart_room;
    u16 unknown_cluster_cost;
    u16 unknown_byte_cost;
    u16 other_cluster_cost;
    u8 connections[4];
};

/* One category of a word. The arguments are two bytes, since compilers would pad a u16 here. */
#define READING_BYTES 3
#define READING_CATEGORY(reading) ((reading)[0])
#define READING_ARGS(reading) (*(const u16 *)((reading) + 1))

enum { KIND_OTHER, KIND_LETTER, KIND_BLANK, KIND_WORD };

/* 16 bytes. Class 0 is the edge of the line. */
struct character_class {
    u16 joins[5];
    u8 kind;
    u8 reading_bytes;
    u8 reading[4];
};

struct category {
    u16 name;    /* An offset in `names`. */
    u16 rules;   /* An offset in `code`: the rules that have this left corner. */
    u16 corners; /* An offset in `sets`: what a phrase of this category can begin with. */
    u16 around;  /* An offset in `sets`: what can begin with it, and then what can end just before it. */
};

/* In place of a category, what follows the sentence. */
#define END_OF_LINE 0

/* harness/analyzers/til/reference/packs/code.py explains these. Instructions name each other by offsets in `code`. */
enum {
    OP_CORNER, OP_SEEK, OP_BUILD, OP_MATCH, OP_UNIFY, OP_IDENTICAL,
    OP_MEMBER, OP_LESS, OP_EQUAL, OP_IS, OP_IF, OP_SUCCEED
};

struct instruction {
    u8 op;
    u8 category;
    u16 first;
    u16 second; /* Up to BUILD: the category's byte in the set that filters it, plus 256 times its bit. */
    u16 next;
    u16 other;
};

extern const struct settings *settings;
/* A byte for each first byte of UTF-8, then nodes of 64 for the later bytes. From TRIE_NODE up, a byte
 * names a node; below it, a class. */
#define TRIE_NODE 128
extern const u8 *character_trie;
extern const struct character_class *character_classes;
extern const struct category *categories;
extern const char *names;
extern const u8 *sets;
extern const u8 *code;

#endif
