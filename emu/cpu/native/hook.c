/* Unicorn's callbacks: the twin of PythonHook in hook.py, with caches.
   A function that calls Python returns false, and sets `failed`, if Python raised. */
#include "hook.h"

enum { UC_MEM_WRITE = 17, UC_MEM_FETCH = 18, UC_PROT_READ = 1, UC_PROT_WRITE = 2, UC_PROT_EXEC = 4 };
enum { UNUSUAL = IN_PYTHON | TRAPPED | CUTS_NEXT_SHORT | HAS_PROBE | HAS_REPEAT };
static const char JUMP_TO_SELF[] = {(char)0xEB, (char)0xFE};

/* A way through a block gets its table of passages when it has been worked out this often. */
enum { BUSY_WAY = 8 };

bool charge(Hook *hook, int recipe, uint32_t address, int instructions)
{
    Lane lanes[2] = {get_lane(&hook->clock, 0), get_lane(&hook->clock, 1)};
    Outcome outcome, without_refresh;
    if (!play(hook->timelines[0], &lanes[0], recipe, &outcome) ||
        !play(hook->timelines[hook->timelines[1] != NULL], &lanes[1], recipe, &without_refresh)) {
        hook->failed = true;
        return false;
    }
    set_lanes(&hook->clock, lanes[0], lanes[1]);
    hook->clock.cycles += outcome.cycles;
    hook->clock.refresh_cycles += outcome.cycles - without_refresh.cycles;
    hook->instructions += instructions;
    uint64_t *profile = hook->buffers[PROFILE].buf;
    if (profile) {
        uint64_t *row = profile + address % MEGABYTE * PROFILE_COLUMNS;
        row[0] += instructions;
        row[1] += outcome.cycles;
        row[2] += outcome.queue_wait;
        hook->queue_wait += outcome.queue_wait;
    }
    return true;
}

/* Whether the table knew the way from the clock's present state. If so, the clock has been moved on. */
static inline bool replay_passage(Clock *clock, const Passage *passages)
{
    const Passage *passage = &passages[clock->slot];
    if (passage->entry_states != clock->states)
        return false;
    clock->states = passage->exit_states;
    clock->slot = passage->exit_slot;
    clock->cycles += passage->cycles;
    clock->refresh_cycles += passage->refresh_cycles;
    return true;
}

static void keep_passage(Hook *hook, Block *block, int way, const Clock *before)
{
    /* A profile needs every instruction charged by itself. */
    if (hook->buffers[PROFILE].buf)
        return;
    if (block->passages[way] == no_passages) {
        Passage *table = ++block->misses[way] < BUSY_WAY ? NULL : PyMem_Calloc(PASSAGE_SLOTS, sizeof *table);
        if (!table)
            return;
        block->passages[way] = table;
    }
    const Clock *after = &hook->clock;
    int64_t cycles = after->cycles - before->cycles, refresh = after->refresh_cycles - before->refresh_cycles;
    if (cycles <= UINT16_MAX && llabs(refresh) <= INT8_MAX)
        block->passages[way][before->slot] =
            (Passage){before->states, after->states, cycles, refresh, after->slot};
}

static inline bool replay_block(Hook *hook, const Block *block, uint32_t next_address)
{
    /* A branch and not an index: the host can then predict its way past the chain of loads. */
    if (next_address == block->end ? !replay_passage(&hook->clock, block->passages[0])
                                   : !replay_passage(&hook->clock, block->passages[1]))
        return false;
    hook->instructions += block->instructions;
    return true;
}

static bool charge_block(Hook *hook, Block *block, uint32_t next_address)
{
    int way = next_address != block->end;
    Clock before = hook->clock;
    for (int index = 0; index < block->instructions; index++)
        if (!charge(hook, block->recipes[way][index], block->address + block->offsets[index], 1))
            return false;
    keep_passage(hook, block, way, &before);
    return true;
}

/* The elements are charged in batches, as if each batch were a block. */
static bool charge_elements(Hook *hook, Block *block, int count)
{
    for (; count > 0; count -= REPEAT_BATCH) {
        Clock before = hook->clock;
        if (count >= REPEAT_BATCH && replay_passage(&hook->clock, block->passages[0]))
            continue;
        for (int index = 0; index < Py_MIN(count, REPEAT_BATCH); index++)
            if (!charge(hook, block->repeat.element, block->address, 0))
                return false;
        if (count >= REPEAT_BATCH)
            keep_passage(hook, block, 0, &before);
    }
    return true;
}

static bool settle(Hook *hook, Block *block, uint32_t next_address)
{
    if (!(block->flags & HAS_REPEAT))
        return replay_block(hook, block, next_address) || charge_block(hook, block, next_address);
    const Repeat *repeat = &block->repeat;
    int count = hook->registers[CX] - get_register(hook, CX);
    if (!count)
        return charge(hook, repeat->empty, block->address, 1);
    bool compared_out = (get_register(hook, FLAGS) & FLAG_ZF) == repeat->ending_zero_flag;
    return charge(hook, repeat->start, block->address, 1) && charge_elements(hook, block, count) &&
           charge(hook, compared_out ? repeat->compared_out : repeat->counted_out, block->address, 0);
}

void enter_zone(Hook *hook, uint32_t address)
{
    Zones *zones = &hook->zones;
    zones->cycles[zones->present] += hook->clock.cycles - zones->entered_at;
    zones->refresh_cycles[zones->present] += hook->clock.refresh_cycles - zones->refresh_at_entry;
    zones->entered_at = hook->clock.cycles;
    zones->refresh_at_entry = hook->clock.refresh_cycles;
    for (zones->present = 0; address % MEGABYTE >= zones->starts[zones->present + 1];)
        zones->present++;
    zones->start = zones->starts[zones->present];
    zones->size = zones->starts[zones->present + 1] - zones->start;
}

static bool should_pause(const Hook *hook)
{
    return hook->clock.cycles >= hook->pause_at ||
           (hook->interrupt_pending && get_register(hook, FLAGS) & FLAG_IF);
}

static inline bool is_fixed(const uint8_t *marks, uint32_t address, int size)
{
    return marks[address % MEGABYTE] & marks[(address + size - 1) % MEGABYTE] & FIXED;
}

static inline Py_ALWAYS_INLINE bool check(Hook *hook, const Access *access, bool repeated)
{
    const uint16_t *registers = hook->registers;
    int segment = registers[access->segment], size = access->size;
    int offset = (uint16_t)(registers[access->base] + registers[access->index] + access->displacement);
    if (repeated) {
        if (!registers[CX] || !(access->kind & STORE || offset & 1))
            return true;
        size *= registers[CX];
        if (registers[FLAGS] & FLAG_DF)
            offset -= size - access->size;
    }
    if (offset < 0 || offset > SEGMENT - size)
        return false;
    uint8_t *marks = hook->buffers[MARKS].buf;
    uint32_t address = (segment << 4) + offset;
    if (access->kind & STORE && !mark_plain_store(marks, address, size, repeated) &&
        (repeated || !is_fixed(marks, address, size)))
        return false;
    if (access->kind & PUSH) {
        int32_t *stack = (int32_t *)hook->buffers[STACKS].buf + 2 * segment;
        stack[0] = Py_MAX(stack[0], SEGMENT - offset);
        stack[1] = Py_MAX(stack[1], offset + 2);
    }
    return true;
}

static int probed_recipe(Hook *hook, const Block *block)
{
    uint32_t facts = read_facts(&block->probe, hook->registers, hook->buffers[MEMORY].buf);
    uint64_t key = (uint64_t)(block->family + 1) << 32 | facts;
    Probed *slot = &hook->probed[key * HASH_FACTOR >> (64 - PROBED_BITS)];
    if (slot->key != key) {
        PyObject *answer = PyObject_CallFunction(hook->probed_recipe, "II", block->family, facts);
        if (!answer) {
            hook->failed = true;
            return NO_RECIPE;
        }
        *slot = (Probed){key, (int)PyLong_AsLong(answer)};
        Py_DECREF(answer);
    }
    return slot->recipe;
}

static inline int lowest_bit(unsigned bits)
{
#ifdef __GNUC__
    return __builtin_ctz(bits);
#else
    return bits & 1 ? 0 : 1 + lowest_bit(bits >> 1);
#endif
}

/* Asking Unicorn is slow, so a register is read only if a block may have changed it since the last time. */
static inline void read_registers(Hook *hook, const Block *block)
{
    for (unsigned missing = block->wanted & ~hook->known; missing; missing &= missing - 1)
        hook->registers[lowest_bit(missing)] = get_register(hook, lowest_bit(missing));
    hook->known = (hook->known | block->wanted) & ~block->changed;
}

static inline Py_ALWAYS_INLINE bool check_all(Hook *hook, const Block *block, bool repeated)
{
    for (int index = 0; index < block->check_count; index++)
        if (!check(hook, &block->checks[index], repeated))
            return false;
    return true;
}

/* Unicorn takes a whole block's time for each element of REP STOS or REP MOVS. So they are done here, once
   their checks have passed, and it finds CX at zero. The Python hook leaves them to Unicorn. */
static void store_string(Hook *hook, const Block *block)
{
    const uint16_t *registers = hook->registers;
    uint8_t *memory = hook->buffers[MEMORY].buf;
    int source = block->repeat.source, size = block->checks[block->check_count - 1].size;
    int stride = registers[FLAGS] & FLAG_DF ? -size : size;
    uint32_t from = registers[source] << 4, to = registers[ES] << 4;
    uint16_t si = registers[SI], di = registers[DI], value = registers[AX];
    /* Unicorn reads an odd word of slow memory as two, and both hooks must count alike. */
    if (source != AX && size == 2 && si & 1 && from + SEGMENT > hook->slow_start && hook->slow_size &&
        from < hook->slow_start + hook->slow_size)
        return;
    int slow_elements = 0;
    for (int count = registers[CX]; count; count--, di += stride) {
        slow_elements += is_slow(hook, to + di);
        if (source != AX) {
            slow_elements += is_slow(hook, from + si);
            value = memory[(from + si) % MEGABYTE] | memory[(from + si + 1) % MEGABYTE] << 8;
            si += stride;
        }
        memory[to + di + size - 1] = (uint8_t)(value >> 8);
        memory[to + di] = (uint8_t)value;
    }
    charge_slow_bytes(hook, block->address, slow_elements * size);
    set_register(hook, SI, si);
    set_register(hook, DI, di);
    set_register(hook, CX, 0);
}

static bool admit(Hook *hook, const Block *block)
{
    if (block->flags & IN_PYTHON || (block->flags & TRAPPED && hook->running))
        return false;
    read_registers(hook, block);
    if (!(block->flags & HAS_PROBE))
        return !may_pass_deadline(hook, block, NO_RECIPE) && check_all(hook, block, block->flags & HAS_REPEAT);
    int recipe = probed_recipe(hook, block);
    return recipe != NO_RECIPE && !may_pass_deadline(hook, block, recipe) && check_all(hook, block, false) &&
           charge(hook, recipe, block->address, 1);
}

/* With the block before it charged: let a block run, or stop Unicorn. It is NULL if supplying it failed. */
Py_NO_INLINE static void enter(Hook *hook, Block *block)
{
    bool admitted = block && !hook->failed;
    if (admitted && !in_present_zone(hook, block->address))
        enter_zone(hook, block->address);
    if (admitted) {
        if (hook->running)
            hook->interruptible = (hook->running->flags & INTERRUPTIBLE_AFTER) != 0;
        hook->paused = should_pause(hook);
        admitted = !hook->paused && admit(hook, block);
    }
    if (!admitted) {
        hook->unicorn.emu_stop(hook->unicorn.handle);
        return;
    }
    if (block->flags & HAS_REPEAT && block->repeat.source != ZERO)
        store_string(hook, block);
    hook->running = block;
    hook->repeating_at = block->flags & HAS_REPEAT ? (int64_t)block->address : NOWHERE;
    hook->cut_short = block->flags & CUTS_NEXT_SHORT;
    hook->routine =
        !(block->flags & HAS_REPEAT || hook->cut_short || hook->interrupt_pending);
}

Py_NO_INLINE static void enter_with_checks(Hook *hook, Block *block)
{
    read_registers(hook, block);
    if (check_all(hook, block, false))
        hook->running = block;
    else
        enter(hook, block); /* which will refuse it too, and leave things ready for Python */
}

Py_NO_INLINE static void on_any_block(Hook *hook, uint32_t address)
{
    hook->translating = false;
    if (hook->cut_short) {
        hook->cut_short = false;
        return;
    }
    if (hook->running && !hook->failed)
        settle(hook, hook->running, address);
    enter(hook, hook->table[address]);
}

/* Nearly every call ends here, without so much as saving a register. The rest are passed on. */
void on_block(void *Py_UNUSED(unicorn), uint64_t address, uint32_t Py_UNUSED(size), Hook *hook)
{
    if (!hook->routine || !replay_block(hook, hook->running, (uint32_t)address)) {
        if ((int64_t)address != hook->repeating_at)
            on_any_block(hook, (uint32_t)address);
        return;
    }
    Block *block = hook->table[address];
    if (!block || block->flags & UNUSUAL || hook->clock.cycles >= hook->until ||
        !in_present_zone(hook, (uint32_t)address)) {
        enter(hook, block);
    } else if (block->check_count) {
        enter_with_checks(hook, block);
    } else {
        hook->known &= ~block->changed;
        hook->running = block;
    }
}

static void discard(Hook *hook, Block *block)
{
    *(block->newer ? &block->newer->older : &hook->newest) = block->older;
    if (block->older)
        block->older->newer = block->newer;
    if (block == hook->running) {
        free_block(hook->retired);
        hook->retired = block;
    } else {
        free_block(block);
    }
}

static bool install(Hook *hook, uint32_t address)
{
    if (hook->table[address])
        discard(hook, hook->table[address]);
    const char *code;
    Py_ssize_t size;
    PyObject *source = PyObject_CallFunction(hook->supply, "II", address, get_register(hook, CS));
    Block *block = hook->table[address] = source ? block_from_python(source, address, &code, &size) : NULL;
    if (block) {
        memcpy((char *)hook->buffers[SCRATCH_AREA].buf + address, code, size);
        if ((block->older = hook->newest))
            block->older->newer = block;
        hook->newest = block;
    }
    Py_XDECREF(source);
    return block != NULL;
}

bool on_fetch(void *Py_UNUSED(unicorn), int Py_UNUSED(access), uint64_t address, int Py_UNUSED(size),
              int64_t Py_UNUSED(value), Hook *hook)
{
    if (!hook->translating) {
        hook->translating = true;
        hook->routine = false;
        address -= SCRATCH;
        memcpy((char *)hook->buffers[SCRATCH_AREA].buf + address, JUMP_TO_SELF, sizeof JUMP_TO_SELF);
        if (!hook->cut_short && !install(hook, (uint32_t)address))
            hook->failed = true;
    }
    return true;
}

bool on_tlb_miss(void *Py_UNUSED(unicorn), uint64_t address, int access, TlbEntry *entry, Hook *hook)
{
    if (access == UC_MEM_FETCH)
        *entry = (TlbEntry){SCRATCH + address, UC_PROT_EXEC};
    else if (is_slow(hook, (uint32_t)address))
        *entry = (TlbEntry){SLOW + address, UC_PROT_READ | UC_PROT_WRITE};
    else if (!is_fixed(hook->buffers[MARKS].buf, (uint32_t)address, 1))
        *entry = (TlbEntry){address % MEGABYTE, UC_PROT_READ | UC_PROT_WRITE};
    else if (access == UC_MEM_WRITE)
        *entry = (TlbEntry){SINK, UC_PROT_WRITE};
    else
        *entry = (TlbEntry){address % MEGABYTE, UC_PROT_READ};
    return true;
}
