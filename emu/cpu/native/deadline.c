/* Whether a deadline could fall inside a block, which Python must then run in single steps.
   A needless "yes" costs only the host's time. */
#include "hook.h"

enum { MOST_OPERAND_BYTES = 4 };

static int load(const Hook *hook, int segment, uint16_t offset, int size)
{
    const uint8_t *memory = hook->buffers[MEMORY].buf;
    uint32_t base = get_register(hook, segment) << 4;
    return memory[(base + offset) % MEGABYTE] | (size > 1) * memory[(base + offset + 1) % MEGABYTE] << 8;
}

/* A search is as a rule given a huge count and ends early, so look ahead for its end. */
static bool comparison_ends_within(const Hook *hook, const Block *block, uint64_t elements)
{
    const Repeat *repeat = &block->repeat;
    int size = repeat->element_size, stride = hook->registers[FLAGS] & FLAG_DF ? -size : size;
    int accumulator = get_register(hook, AX) & (size > 1 ? 0xFFFF : 0xFF);
    uint16_t si = hook->registers[SI], di = get_register(hook, DI);
    for (; elements; elements--, si += stride, di += stride) {
        int wanted = repeat->compared == AX ? accumulator : load(hook, repeat->compared, si, size);
        if ((wanted == load(hook, ES, di, size)) == (repeat->ending_zero_flag == FLAG_ZF))
            return true;
    }
    return false;
}

static bool repetition_may_pass(const Hook *hook, const Block *block, uint64_t left)
{
    uint64_t elements = (left - 1) / MOST_ELEMENT_CYCLES;
    if (hook->registers[CX] < elements)
        return false;
    return block->repeat.compared == ZERO || !elements || !comparison_ends_within(hook, block, elements - 1);
}

static bool may_reach_slow_memory(const Hook *hook, const Block *block)
{
    if (!hook->slow_size || block->changed & (1u << ES | 1u << DS))
        return hook->slow_size;
    for (int segment = ES; segment <= DS; segment++)
        if (((uint32_t)get_register(hook, segment) << 4) + SEGMENT > hook->slow_start)
            return true;
    return false;
}

bool may_pass_deadline(Hook *hook, const Block *block, int probed_recipe)
{
    uint64_t left = hook->deadline - hook->clock.cycles, spent = 0;
    if (block->flags & HAS_REPEAT)
        return repetition_may_pass(hook, block, left);
    if ((uint64_t)(block->instructions + 1) * MOST_INSTRUCTION_CYCLES < left)
        return false;
    int slack = may_reach_slow_memory(hook, block) * MOST_OPERAND_BYTES * hook->slow_wait_states;
    Lane lane = get_lane(&hook->clock, 0);
    /* The last instruction may pass it, as the hook pauses there anyway. */
    for (int index = probed_recipe == NO_RECIPE ? 0 : -1; index < block->instructions - 1; index++) {
        Outcome outcome;
        if (!play(hook->timelines[0], &lane, index < 0 ? probed_recipe : block->recipes[0][index], &outcome))
            return hook->failed = true;
        spent += outcome.cycles + slack;
    }
    hook->near_deadline = spent >= left;
    return hook->near_deadline;
}
