/* What an analyzer may use: memory, its pack, the unit's rows, and its output.
 * harness/toolkit/runtime.py is the Python twin. All text is UTF-8.
 *
 * Arithmetic is 16-bit on the 8088 and 32-bit in the host build, so cast to u16 where a sum may wrap.
 * There is no long arithmetic and no C library. */
#ifndef RUNTIME_H
#define RUNTIME_H

typedef unsigned char u8;
typedef unsigned short u16;
typedef short i16;

/* ---- Defined by each analyzer ---- */

/* Room for the stack, of which the runtime and DOS need 300 bytes. Nothing checks it: bound recursion. */
extern u16 stack_bytes;
/* Called once, after the pack is loaded. It finds its tables and allocates nothing. */
void analyzer_start(void);
/* Called for each unit, with an empty heap but for the unit's rows. */
void analyze_unit(void);

/* ---- The run ---- */

#define MOST_OPTIONS 8
/* In the order of the Python analyzer's options. */
extern u16 options[MOST_OPTIONS];

/* Tells the machine which stage (from 1) the following cycles belong to. */
void enter_stage(unsigned stage);
/* Writes the reason as a row of kind '*' and abandons the unit. It does not return. */
void refuse(const char *reason);

/* ---- Memory ---- */

/* Zero-filled and unaligned. Successive blocks are adjacent, so the newest array can grow.
 * If RAM or the 64 KB data segment runs out, the program ends with a message. */
void *allocate(unsigned bytes);
/* The next block's address: a mark for heap_release. */
extern u8 *heap_top;
void heap_release(void *mark);

/* Copies upwards, so the blocks may overlap only if `to` is lower. */
void copy_bytes(void *to, const void *from, unsigned count);
void fill_bytes(void *to, unsigned value, unsigned count);
int same_bytes(const void *left, const void *right, unsigned count);

/* ---- The pack ---- */

const u8 *table(unsigned section);
unsigned table_bytes(unsigned section);

/* Every entry whose key begins the query, shortest first. The answer lasts until the next query.
 *     for (hit = lexicon_prefixes(text, length); HIT_KEY_BYTES(hit); hit = NEXT_HIT(hit)) */
const u8 *lexicon_prefixes(const u8 *query, unsigned length);
#define HIT_KEY_BYTES(hit) ((hit)[0])
#define HIT_VALUE_BYTES(hit) ((hit)[1])
#define HIT_VALUE(hit) ((hit) + 2)
#define NEXT_HIT(hit) ((hit) + 2 + (hit)[1])

/* ---- Input: the unit's rows, at most 16,000 bytes in all ---- */

/* The current row, at first the unit's first. Its text is writable, and a zero byte follows it. */
extern u8 input_kind;
extern u8 *input_text;
extern u16 input_bytes;
/* Moves to the next row, or returns 0. */
int next_input_row(void);

/* ---- Output: a row lasts until the next begins or the unit ends ---- */

void row_begin(unsigned kind);
/* Whole characters only. */
void row_put(const u8 *text, unsigned bytes);
void row_string(const char *text);
/* One ASCII character. */
void row_char(unsigned character);
/* In decimal, with leading zeros up to `width` digits (at most 8). */
void row_number(unsigned value, unsigned width);

#endif
