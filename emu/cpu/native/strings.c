/* The interpreter's REP: in stretches that cannot pass the deadline, and near it an element at a time. */
#include "operands.h"

static bool ended_by_comparison(const Hook *hook, int operation, int repeat_prefix)
{
    return (operation == CMPS || operation == SCAS) && (hook->flags.not_zero != 0) == (repeat_prefix == REPE);
}

/* Where `count` elements start in memory, or NOWHERE unless they are all plain bytes of one segment. */
static int64_t plain_start(const Hook *hook, uint32_t base, uint16_t offset, int count, int size)
{
    int first = hook->cpu[FLAGS] & FLAG_DF ? offset - (count - 1) * size : offset, end = first + count * size;
    return first >= 0 && end <= SEGMENT && base + end <= hook->plain_end ? (int64_t)base + first : NOWHERE;
}

static bool stored_at_once(Hook *hook, int operation, uint32_t source, int count, int size)
{
    uint16_t *cpu = hook->cpu;
    uint8_t *memory = hook->buffers[MEMORY].buf;
    int bytes = count * size, direction = cpu[FLAGS] & FLAG_DF ? -1 : 1;
    int64_t to = plain_start(hook, cpu[ES] << 4, cpu[DI], count, size);
    int64_t from = operation == MOVS ? plain_start(hook, source, cpu[SI], count, size) : to;
    /* A move onto what it has yet to read spreads a pattern, which memmove does not. */
    int64_t lead = (to - from) * direction;
    if (to == NOWHERE || from == NOWHERE || (lead > 0 && lead < bytes) ||
        !mark_plain_store(hook->buffers[MARKS].buf, (uint32_t)to, bytes, true))
        return false;
    if (operation == MOVS) {
        memmove(memory + to, memory + from, bytes);
        cpu[SI] += direction * bytes;
    } else {
        uint8_t pattern[2] = {(uint8_t)cpu[AX], (uint8_t)(cpu[AX] >> 8 * (size - 1))};
        for (int index = 0; index < bytes; index++)
            memory[to + index] = pattern[index & 1];
    }
    cpu[DI] += direction * bytes;
    return true;
}

/* Gives how many elements were done. */
static int run_elements(Hook *hook, int opcode, int repeat_prefix, uint32_t source, int count)
{
    int operation = opcode & ~1, size = 1 + (opcode & 1), done = 0;
    if ((operation == MOVS || operation == STOS) && stored_at_once(hook, operation, source, count, size))
        return count;
    do
        string_element(hook, operation, source, size);
    while (++done < count && !ended_by_comparison(hook, operation, repeat_prefix));
    return done;
}

static bool may_store_into(const Hook *hook, int opcode, uint32_t next)
{
    const uint16_t *cpu = hook->cpu;
    int size = 1 + (opcode & 1), bytes = cpu[CX] * size;
    int first = cpu[FLAGS] & FLAG_DF ? cpu[DI] + size - bytes : cpu[DI];
    if (((opcode & ~1) != MOVS && (opcode & ~1) != STOS) || !bytes || hook->stepping)
        return false;
    if (first < 0 || first + bytes > SEGMENT)
        first = 0, bytes = SEGMENT;
    /* Its own bytes count too, since it is read again after a pause. */
    uint32_t own = next - hook->address;
    return overwrites_queue(hook, (cpu[ES] << 4) + first, bytes + own, next);
}

static void charge_part(Hook *hook, int opcode, int part, int times)
{
    if (times && !hook->stepping)
        charge_quickly(hook, form_recipe(hook, REPEATED_FORM | opcode << 8 | part), times, 0);
}

Repeated repeat_string(Hook *hook, int opcode, int repeat_prefix, int prefixes, uint32_t source, uint32_t next)
{
    uint16_t *cpu = hook->cpu;
    if (may_store_into(hook, opcode, next))
        return REPEAT_REFUSED;
    if (!hook->stepping && !hook->resuming) {
        charge_quickly(hook, form_recipe(hook, PREFIX_FORM), prefixes, 1);
        charge_part(hook, opcode, cpu[CX] ? REPEAT_START : REPEAT_EMPTY, 1);
    }
    hook->resuming = false;
    for (bool begun = false; cpu[CX] && !hook->failed; begun = true) {
        int64_t left = (int64_t)(hook->deadline - hook->clock.cycles);
        if (begun && left <= 0 && !hook->stepping)
            return REPEAT_PAUSED;
        int count = hook->stepping ? cpu[CX] : (int)Py_MIN(cpu[CX], Py_MAX(1, left / MOST_ELEMENT_CYCLES));
        int done = run_elements(hook, opcode, repeat_prefix, source, count);
        cpu[CX] -= done;
        charge_part(hook, opcode, REPEAT_ELEMENTS + REPEAT_BATCH, done / REPEAT_BATCH);
        charge_part(hook, opcode, REPEAT_ELEMENTS + done % REPEAT_BATCH, done % REPEAT_BATCH > 0);
        bool compared_out = ended_by_comparison(hook, opcode & ~1, repeat_prefix);
        charge_part(hook, opcode, compared_out ? REPEAT_COMPARED_OUT : REPEAT_COUNTED_OUT, compared_out || !cpu[CX]);
        if (compared_out)
            break;
    }
    return REPEAT_DONE;
}
