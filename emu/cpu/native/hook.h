/* The state that Unicorn's callbacks (hook.c), the interpreter and their Python face (module.c) share. */
#ifndef HOOK_H
#define HOOK_H

#include "model.h"

/* engine.py */
enum { SCRATCH = 0x400000, SINK = 0x200000, SLOW = 0x600000 };
typedef struct {
    void *handle;
    int (*reg_read)(void *handle, int id, void *value);
    int (*reg_write)(void *handle, int id, const void *value);
    int (*emu_start)(void *handle, uint64_t begin, uint64_t until, uint64_t timeout, size_t count);
    int (*emu_stop)(void *handle);
    int eflags_id, register_ids[ZERO];
} Unicorn;

enum { MEMORY, MARKS, STACKS, SCRATCH_AREA, PROFILE, BUFFER_COUNT };
enum { PROFILE_COLUMNS = 3, PROBED_BITS = 12, NOWHERE = -1, ZONES = 4 };

typedef struct {
    uint64_t key;
    int recipe;
} Probed;

/* The time of the code in each part of the address space. The present zone's is added when it is left. */
typedef struct {
    uint32_t start, size; /* of the present zone */
    int present;
    uint32_t starts[ZONES + 1];
    uint64_t cycles[ZONES], entered_at;
    int64_t refresh_cycles[ZONES], refresh_at_entry;
} Zones;

/* Each as the cheapest value from which it follows. */
typedef struct {
    int32_t not_zero, sign;
    uint8_t parity, auxiliary; /* of this byte; its bit FLAG_AF */
    uint8_t carry, overflow;   /* 0 or 1 */
} Flags;

typedef struct {
    uint8_t segments[2]; /* the registers that stand for DS and for SS */
    uint8_t repeat, count;
} Prefixes;

/* A byte of `places` is its address's zone, with these. */
enum { ZONE_BITS = 0x0F, TRAP = 0x10, GUARDED = 0x20, NO_CODE = 0x40, ADDRESS_SPACE = MEGABYTE + SEGMENT };

typedef struct {
    PyObject_HEAD
    /* The registers, except while Unicorn runs. Of FLAGS only IF and DF are here, and the rest in `flags`. */
    uint16_t cpu[REGISTER_COUNT];
    Flags flags;
    uint32_t address;   /* of the instruction that is being interpreted */
    uint32_t plain_end; /* a word below it neither wraps nor waits */
    uint32_t nodes[2];  /* for the interpreter, they stand for the clock's states */
    int64_t limit;      /* the cycles left until it pauses */
    uint64_t held_at;   /* the count of instructions at which an interrupt must wait */
    Prefixes prefixes;
    int edge, recipe; /* of that instruction, if it calls or returns, and if it was probed */
    const uint32_t *paces[2];
    PyObject *form_recipe, *ports, *changed_code, *on_edge;

    Clock clock;
    uint64_t instructions, queue_wait; /* the second is counted only for a profile */
    uint64_t until; /* from here on every block gets a closer look: for a pause, or for the deadline */
    Block **table; /* by address */
    Block *running;
    int64_t repeating_at;               /* the address of `running` if that is a REP, or NOWHERE */
    unsigned known;                     /* a bit for each of `registers` that is still true */
    uint16_t registers[REGISTER_COUNT]; /* as the running block found them; only those that it wants */
    bool routine; /* `running` is an ordinary block, and none of the flags below is set */
    bool interrupt_pending, stepping, translating, cut_short, failed;
    bool paused;
    char interruptible, near_deadline, resuming;
    Zones zones;
    uint64_t pause_at, deadline;
    uint32_t slow_start, slow_size, slow_wait_states;
    Unicorn unicorn;
    Timeline *timelines[2]; /* the second is NULL on a board without refresh */
    Block *newest;
    Block *retired; /* replaced while it still had to be charged */
    Py_buffer buffers[BUFFER_COUNT];
    PyObject *engine, *probed_recipe, *supply;
    Probed probed[1 << PROBED_BITS];
    uint32_t form_rows[FORM_COUNT];
    int form_recipes[FORM_COUNT]; /* plus one, so that 0 is unknown */
    uint8_t places[ADDRESS_SPACE];
} Hook;

/* Unicorn's uc_tlb_entry. */
typedef struct {
    uint64_t physical_address;
    uint32_t rights;
} TlbEntry;

static inline uint16_t get_register(const Hook *hook, int number)
{
    uint16_t value = 0;
    hook->unicorn.reg_read(hook->unicorn.handle, hook->unicorn.register_ids[number], &value);
    return value;
}

static inline void set_register(const Hook *hook, int number, uint16_t value)
{
    hook->unicorn.reg_write(hook->unicorn.handle, hook->unicorn.register_ids[number], &value);
}

static inline bool mark_plain_store(uint8_t *marks, uint32_t address, int size, bool repeated)
{
    if (address + size > MEGABYTE)
        return false;
    marks += address;
    if (!repeated) { /* one byte or two */
        if ((marks[0] | marks[size - 1]) > WRITTEN)
            return false;
        marks[0] = marks[size - 1] = WRITTEN;
        return true;
    }
    uint8_t found = 0;
    for (int index = 0; index < size; index++)
        found |= marks[index];
    if (found > WRITTEN)
        return false;
    memset(marks, WRITTEN, size);
    return true;
}

/* Python has raised, so the run ends with this instruction. */
static inline void fail(Hook *hook)
{
    hook->failed = true;
    hook->limit = 0;
}

/* interpreter.c. `execute` runs the one instruction that it is given, and charges only wait states. */
typedef enum { HANDED_OVER, PAUSED, PAUSED_IN_REPEAT } Exit;
Exit interpret(Hook *hook);
Exit execute(Hook *hook, const uint8_t *code);

/* pace.c */
void find_nodes(Hook *hook);
void leave_nodes(Hook *hook);
void charge_quickly(Hook *hook, int recipe, int times, int instructions);
int form_recipe(Hook *hook, uint32_t form);
int recipe_by_facts(Hook *hook, uint32_t form, uint32_t facts);

/* A profile needs every instruction charged the long way, so it gets the empty row. */
static inline uint32_t row_of(const Hook *hook, int recipe)
{
    return recipe + 1 < ROWS && !hook->buffers[PROFILE].buf ? (recipe + 1) * NODES : 0;
}

bool charge(Hook *hook, int recipe, uint32_t address, int instructions);

void enter_zone(Hook *hook, uint32_t address);

static inline bool in_present_zone(const Hook *hook, uint32_t address)
{
    return address - hook->zones.start < hook->zones.size;
}

static inline bool is_slow(const Hook *hook, uint32_t address)
{
    return address - hook->slow_start < hook->slow_size;
}

/* deadline.c */
bool may_pass_deadline(Hook *hook, const Block *block, int probed_recipe);

/* slow.c */
void charge_slow_bytes(Hook *hook, uint32_t address, int count);
uint64_t on_slow_load(void *unicorn, uint64_t address, unsigned size, Hook *hook);
void on_slow_store(void *unicorn, uint64_t address, unsigned size, uint64_t value, Hook *hook);

void on_block(void *unicorn, uint64_t address, uint32_t size, Hook *hook);
bool on_fetch(void *unicorn, int access, uint64_t address, int size, int64_t value, Hook *hook);
bool on_tlb_miss(void *unicorn, uint64_t address, int access, TlbEntry *entry, Hook *hook);

#endif
