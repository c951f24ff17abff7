/* What the C files share. Constants and tuple layouts follow the Python modules named beside them.
   The C code holds no timing of its own: it asks Python, and keeps the answers. */
#ifndef MODEL_H
#define MODEL_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdbool.h>
#include <stdint.h>

#define INLINE static inline Py_ALWAYS_INLINE
#ifdef __GNUC__
#define RARELY(condition) __builtin_expect(!!(condition), 0)
#else
#define RARELY(condition) (condition)
#endif

#define HASH_FACTOR UINT64_C(0x9E3779B97F4A7C15)

/* registers.py */
enum { AX, CX, DX, BX, SP, BP, SI, DI, ES, CS, SS, DS, FLAGS, IP, ZERO, REGISTER_COUNT };
enum { FLAG_AF = 0x10, FLAG_ZF = 0x40, FLAG_IF = 0x200, FLAG_DF = 0x400, FLAGS_ALWAYS_SET = 0xF002 };

/* memory.py */
enum { MEGABYTE = 1 << 20, SEGMENT = 1 << 16, WRITTEN = 1, CODE = 2, FIXED = 4 };

/* bus.py */
enum { QUEUE_BYTES = 4 };

/* edges.py */
enum { NO_EDGE, CALL, RETURN };

/* forms.py */
enum { PREFIX_FORM = 0xF000, REPEATED_FORM = 0x10000, FORM_COUNT = 0x20000, REPEAT_BATCH = 16 };
enum { REPEAT_EMPTY, REPEAT_START, REPEAT_COUNTED_OUT, REPEAT_COMPARED_OUT, REPEAT_ELEMENTS };

/* effects.py */
enum { STORE = 1, PUSH = 2 };
typedef struct {
    uint8_t segment, base, index, size, kind;
    uint16_t displacement;
} Access;

/* probes.py */
enum { BITS, MULTIPLY, SIGNED_MULTIPLY, DIVIDE, SIGNED_DIVIDE };
typedef struct {
    int kind;
    Access operand;
    int operand_mask, flag_mask;
} Probe;

uint32_t arithmetic_facts(int kind, uint32_t operand, int bits, const uint16_t *registers);
uint32_t read_facts(const Probe *probe, const uint16_t *registers, const uint8_t *memory);

/* blocks.py */
enum { IN_PYTHON = 1, INTERRUPTIBLE_AFTER = 4, CUTS_NEXT_SHORT = 8, TRAPPED = 16 };
enum { HAS_PROBE = 128, HAS_REPEAT = 256 }; /* in Python, a field that is not None */
enum { NO_RECIPE = -1, MAX_BLOCK_INSTRUCTIONS = 24, MOST_INSTRUCTION_CYCLES = 512, MOST_ELEMENT_CYCLES = 256 };

typedef struct {
    int empty, start, element, counted_out, compared_out, ending_zero_flag, source, compared, element_size;
} Repeat;

/* What running a block once did to the clock, given the states in which it found the lanes. */
typedef struct {
    uint32_t entry_states, exit_states; /* as in Clock */
    uint16_t cycles;
    int8_t refresh_cycles;
    uint8_t exit_slot;
} Passage;

/* A power of two above the refresh period, so that a slot and the lanes' states imply the phase. */
enum { PASSAGE_SLOTS = 128 };
/* The table of a way through a block that has not yet earned one of its own. It stays empty. */
extern Passage no_passages[PASSAGE_SLOTS];

typedef struct Block {
    int flags, instructions, check_count;
    uint32_t address, end;
    unsigned wanted, changed; /* a bit for each register that the hook reads, or the block alters */
    Passage *passages[2];     /* falling through, and branching */
    struct Block *older, *newer; /* the hook lists its blocks, to free them without searching its tables */
    int misses[2];
    int *offsets, *recipes[2]; /* they point into the same allocation */
    uint32_t family;
    Probe probe;
    Repeat repeat;
    Access checks[];
} Block;

/* A copy of a Python block, or NULL with an exception set on failure. */
Block *block_from_python(PyObject *source, uint32_t address, const char **code, Py_ssize_t *code_size);
void free_block(Block *block);

/* timeline.py */
typedef struct {
    uint64_t key;
    uint32_t state;
    uint16_t cycles, queue_wait;
} Outcome;

typedef struct {
    uint32_t state, phase;
} Lane;

/* The table of pace.c. Its rows are an odd number of cache lines long, so that they share no cache set. */
enum { NODES = 8192 + 16, ROWS = 2048 };

typedef struct {
    PyObject_HEAD
    PyObject *transition, *recipes;
    int period, take_byte_step;
    uint32_t *transitions, state_capacity;
    Outcome *outcomes[2]; /* direct-mapped caches: without a refresh request on the way, and with one */
    uint32_t *paces, node_count; /* the next node in the low half, and the cycles in the high */
    uint16_t *node_numbers;      /* by state and phase */
    Lane node_lanes[NODES];
} Timeline;

/* The lanes of hook.py, packed so that a Passage moves both with a few stores. The second lane is the
   board without refresh; where there is no refresh at all, it repeats the first. */
typedef struct {
    uint32_t states; /* the first lane's in the low half; inverted, so that an empty Passage matches none */
    uint64_t cycles;
    uint32_t slot; /* the first lane's phase plus the second's state, modulo PASSAGE_SLOTS */
    int64_t refresh_cycles;
} Clock;

static inline Lane get_lane(const Clock *clock, int index)
{
    uint32_t first = ~clock->states & 0xFFFF, second = ~clock->states >> 16;
    return index ? (Lane){second, 0} : (Lane){first, (clock->slot - second) % PASSAGE_SLOTS};
}

static inline void set_lanes(Clock *clock, Lane first, Lane second)
{
    clock->states = ~(first.state | second.state << 16);
    clock->slot = (first.phase + second.state) % PASSAGE_SLOTS;
}

extern PyTypeObject TimelineType;

/* Moves a lane on by one recipe. False if Python raised. */
bool play(Timeline *timeline, Lane *lane, int recipe, Outcome *result);

#endif
