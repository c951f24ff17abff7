/* What the parts of stage 1 share: the pack's tables, the lexicon's stems, and a word's readings.
 * harness/analyzers/anagramma/compiler/morphology/ writes the tables. morph_tables.inc has the assembler's offsets. */
#ifndef MORPH_TABLES_H
#define MORPH_TABLES_H

#include "morphology.h"

/* A word is in small letters; has a capital where a sentence or quotation opens, or elsewhere; or has two. */
#define SMALL 0
#define INITIAL 1
#define INSIDE 2
#define ALL_CAPITALS 3
#define STYLES 4

/* ---- Tables, in the order of their sections ---- */

typedef struct {
    /* Two joints fit if they share a kind, a shape and a harmony. */
    u16 kinds, shapes, word_end;
    u8 beam, guess, guess_above, head, hyphen_cost;
    /* A common word's cost in each style, then a name's. */
    u8 capitals[2 * STYLES];
    u8 sure, shortest_guess, queries, contexts, hyphen, dot, retry;
} Weights;
extern Weights weights;

#define ANY_HARMONY 0xC000

/* The roles of the ASCII characters, their small forms, and then the other listed characters up to a zero. */
extern const u8 *characters;
#define ASCII_FOLDS 128
#define WIDE_CHARACTERS 256
typedef struct {
    u8 spelling[3], role, small[3];
} WideCharacter;

#define LOWER 1
#define UPPER 2
#define DIGIT 4
#define JOINS_WORD 8
#define JOINS_NUMBER 16
#define STOP 32
#define OPENS 64
#define BLANK 128
#define LETTER (LOWER | UPPER)

typedef struct {
    u8 category, sides, traits, part_cost, wants, outside_lemma;
    u16 reach;
    char label[8];
} WordClass;
extern const WordClass *word_classes;

/* A tag is the first bytes of a Morpheme. */
#define TAG_BYTES 7
#define TAG_DETAILS 5

typedef struct {
    u8 tag[TAG_BYTES];
    u8 context, traits;
    /* Zero for an inflection. For a derivation, one more than the bytes that it adds to the lemma. */
    u8 derives;
    u8 label_bytes;
    /* The label, and then those bytes, follow. */
} Suffix;
#define SUFFIX_LABEL(suffix) (&(suffix)->label_bytes + 1)
extern const u8 *suffix_records;
/* Where each is, by the number that an irregular form holds. */
extern const u16 *suffix_offsets;

typedef struct {
    u16 needs, suffix_at;
    u8 cost;
    /* In two's complement. */
    u8 guessed_cost;
} SuffixRule;
#define SUFFIX_OF(rule) ((const Suffix *)(suffix_records + (rule)->suffix_at))
extern const SuffixRule *suffix_rules;

typedef struct {
    u16 gives;
    u8 rule, length;
} Allomorph;

/* The automaton is a trie of reversed suffixes, with its root first. A node is a count of allomorphs, those,
 * a count of children, their bytes, and then their offsets in reverse order. */
extern const u8 *automaton;

/* The commonest words, up to a zero. Each is like a hit whose value is the word and then the hits for it. */
#define MOST_RESIDENT_BYTES 4
extern const u8 *resident_words;

/* ---- A stem in the lexicon; harness/analyzers/anagramma/reference/morphology/stems.py has the layout ---- */

#define STEM_GIVES(value) (*(const u16 *)(value))
#define STEM_CLASS(value) (word_classes + ((value)[2] & 0x3F))
#define STEM_LAYER(value) ((value)[2] >> 6)
#define STEM_COST(value) ((value)[3] & 0x1F)
#define STEM_IS_NAME(value) ((value)[3] & 0x20)
#define STEM_NAMES_INSIDE(value) ((value)[3] & 0x40)
#define STEM_COMPOUNDS(value) ((value)[3] & 0x80)
#define STEM_CONTEXT(value) ((value)[4] & 0x1F)
#define STEM_DOT(value) ((value)[4] & 0x60)
#define STEM_IS_FIRST_PART(value) ((value)[4] & 0x80)
#define STEM_LEMMA_DROPS 5
#define STEM_TAIL_BYTES 6
#define STEM_TAIL 7
/* The count of the suffixes that the form includes. Their numbers follow, and then the tag's details. */
#define STEM_INCLUDED(value) ((value) + STEM_TAIL + (value)[STEM_TAIL_BYTES])
#define DOT_LEADS 0x20
#define DOT_WEAK 0x40
#define MOST_VALUE_BYTES 48
/* The most that a value leaves out: its three counts and its details. */
#define OMITTED_ZEROS (3 + TAG_DETAILS)
#define GUESS_KEY 0xFF

/* ---- Readings ---- */

/* A word is cut at the first character that begins this far into it. */
#define LONG_WORD_BYTES 64
#define MOST_WORD_BYTES 68
#define MOST_CUTS 40
#define MOST_READINGS 4
#define MOST_CHAIN_COST 100

/* A state of the automaton: suffixes have been stripped down to `position`, the leftmost by `rule`. */
typedef struct Cut {
    u8 position, cost;
    u16 needs;
    const SuffixRule *rule;
    const struct Cut *right;
} Cut;

/* A place where a stem may begin: the word's start, or the end of a compound's first parts. */
typedef struct {
    u16 cost;
    u8 position, wants, lemma_start, spare;
} Start;

typedef struct {
    u16 cost;
    const Cut *cut;
    u8 context, guessed;
    Start start;
    /* The stem's hit, copied before the next query replaces it, with the zeros that it leaves out. */
    u8 hit[2 + MOST_VALUE_BYTES + OMITTED_ZEROS];
} Reading;

/* A word with its readings, which wait until the next word's are known. */
typedef struct {
    Word *word;
    Reading *readings_end;
    u16 style;
    u8 key[MOST_WORD_BYTES];
    Reading readings[MOST_READINGS];
    Cut cuts[MOST_CUTS];
} Choices;

/* ---- characters.asm ---- */

extern const u8 *line_end;
/* The end of the line is a blank. Sets next_character, which is otherwise the one after this. */
unsigned role_at(const u8 *at);
extern const u8 *next_character;
/* Passes the characters that have one of the roles and begin before `limit`. */
const u8 *run_end(const u8 *at, unsigned roles, const u8 *limit);
void lower_case(u8 *to, const u8 *from, unsigned bytes);
/* The word as the lexicon knows it: in small letters, and a number by its shape. */
void make_key(u8 *key, const u8 *text, unsigned bytes);

/* ---- automaton.asm, which works on these variables of readings.c ---- */

/* The word, what capitals cost it, and the lexicon's last answer. */
extern const u8 *search_key, *capital_costs, *stem_hits;
extern u16 key_bytes;
/* Where in the word that answer begins, and whether it holds guesses. Both are zero between words. */
extern Start start;
extern u8 guessing;
/* Only suffixes that need one of these kinds are stripped. */
extern u16 reach;
extern Cut *cuts_end;
extern Reading *readings, *readings_end;
/* The cost of the best reading. */
extern u16 best;
#define NO_READING 10000

/* Finds the stems at the word's start, and their reach. */
void find_first_stems(void);
/* Begins the readings anew: strips suffixes from the right until each chain meets a sure stem, or can go no
 * further. The first cut has no rule. */
void match_suffixes(Cut *cuts);
/* Adds the readings of the stems of this length (of any, for 0) that fit the cut. */
void match_stems(const Cut *cut, unsigned length);

/* ---- choosing.asm ---- */

#define EDGE 0
/* For each context, what each context costs after it. */
extern const u8 *pair_costs;
/* The cheapest reading between the one chosen before and the best that may follow, if any does. */
const Reading *choose_reading(unsigned before, const Choices *choices, const Choices *following);

/* ---- words.asm ---- */

/* Writes the word's part of the row, sets its flags and lemma, and counts its morphemes. After the lemma it
 * allocates the stem's tag and a pointer to each suffix that is a morpheme. */
void add_word(const Choices *choices, const Reading *reading);
/* Fills the morphemes of the sentence from what add_word allocated. */
void make_morphemes(Morpheme *morpheme);

/* ---- tokens.c ---- */

#define MOST_WORDS 500
extern const u8 *line_start, *line_at;
/* Allocates the next sentence's words, but no more than MOST_WORDS, and returns how many it has. Each word's
 * flags hold the role of its first character. */
unsigned scan_sentence(void);

/* ---- readings.c ---- */

/* Finds at least one reading, given the word, its key and its style. */
void find_readings(Choices *choices);

#endif
