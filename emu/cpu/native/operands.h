/* The interpreter's registers and memory. Whatever is not a plain byte of RAM goes to operands.c. */
#ifndef OPERANDS_H
#define OPERANDS_H

#include "arithmetic.h"

uint32_t load_carefully(Hook *hook, uint32_t base, uint16_t offset, int size);
void store_carefully(Hook *hook, uint32_t base, uint16_t offset, uint32_t value, int size);

INLINE uint32_t word_at(const uint8_t *bytes)
{
    return bytes[0] | bytes[1] << 8;
}

INLINE uint32_t read_register(const Hook *hook, int number, int size)
{
    return size == 2 ? hook->cpu[number] : (uint8_t)(hook->cpu[number & 3] >> 2 * (number & 4));
}

INLINE void write_register(Hook *hook, int number, uint32_t value, int size)
{
    int shift = 2 * (number & 4);
    if (size == 2)
        hook->cpu[number] = (uint16_t)value;
    else
        hook->cpu[number & 3] = (uint16_t)((hook->cpu[number & 3] & ~(0xFF << shift)) | (value & 0xFF) << shift);
}

INLINE bool is_plain(const Hook *hook, uint32_t base, uint16_t offset, int size)
{
    return base + offset < hook->plain_end && (size == 1 || offset != 0xFFFF);
}

INLINE uint32_t load(Hook *hook, uint32_t base, uint16_t offset, int size)
{
    const uint8_t *at = (const uint8_t *)hook->buffers[MEMORY].buf + base + offset;
    if (RARELY(!is_plain(hook, base, offset, size)))
        return load_carefully(hook, base, offset, size);
    return size == 1 ? *at : word_at(at);
}

INLINE void store(Hook *hook, uint32_t base, uint16_t offset, uint32_t value, int size)
{
    uint8_t *at = (uint8_t *)hook->buffers[MEMORY].buf + base + offset;
    const uint8_t *marks = (uint8_t *)hook->buffers[MARKS].buf + base + offset;
    if (RARELY(!is_plain(hook, base, offset, size) || marks[0] != WRITTEN || marks[size - 1] != WRITTEN)) {
        store_carefully(hook, base, offset, value, size);
        return;
    }
    at[0] = (uint8_t)value;
    if (size == 2)
        at[1] = (uint8_t)(value >> 8);
}

INLINE void push(Hook *hook, uint32_t value)
{
    uint16_t sp = hook->cpu[SP] -= 2;
    int32_t *stack = (int32_t *)hook->buffers[STACKS].buf + 2 * hook->cpu[SS];
    if (RARELY(stack[0] < SEGMENT - sp))
        stack[0] = SEGMENT - sp;
    if (RARELY(stack[1] < sp + 2))
        stack[1] = sp + 2;
    store(hook, hook->cpu[SS] << 4, sp, value, 2);
}

INLINE uint32_t pop(Hook *hook)
{
    uint16_t sp = hook->cpu[SP];
    hook->cpu[SP] = sp + 2;
    return load(hook, hook->cpu[SS] << 4, sp, 2);
}

/* Looks without a bus cycle, and so without wait states. */
static inline uint32_t peek(const Hook *hook, uint32_t base, uint16_t offset, int size)
{
    const uint8_t *memory = hook->buffers[MEMORY].buf;
    uint32_t high = size == 2 ? memory[(base + (uint16_t)(offset + 1)) % MEGABYTE] : 0;
    return memory[(base + offset) % MEGABYTE] | high << 8;
}

bool overwrites_queue(const Hook *hook, uint32_t address, uint32_t size, uint32_t next);

/* Whether a store may change bytes that the queue holds of the code at `next`. Python then takes it. */
INLINE bool may_overwrite_queue(const Hook *hook, uint32_t base, uint16_t offset, int size, uint32_t next)
{
    if (RARELY(offset == 0xFFFF && size == 2))
        return !hook->stepping;
    return RARELY((base + offset + size - 1 - next) % MEGABYTE < QUEUE_BYTES + size - 1u) &&
           overwrites_queue(hook, base + offset, size, next);
}

/* strings.c */
typedef enum { REPEAT_DONE, REPEAT_PAUSED, REPEAT_REFUSED } Repeated;
Repeated repeat_string(Hook *hook, int opcode, int repeat_prefix, int prefixes, uint32_t source, uint32_t next);

enum { MOVS = 0xA4, CMPS = 0xA6, STOS = 0xAA, LODS = 0xAC, SCAS = 0xAE, REPNE = 0xF2, REPE = 0xF3 };

/* One element. `source` is the address of SI's segment. */
INLINE void string_element(Hook *hook, int operation, uint32_t source, int size)
{
    uint16_t *cpu = hook->cpu;
    int stride = cpu[FLAGS] & FLAG_DF ? -size : size;
    uint32_t value = cut(cpu[AX], size);
    if (operation == MOVS || operation == CMPS || operation == LODS) {
        value = load(hook, source, cpu[SI], size);
        cpu[SI] += stride;
    }
    if (operation == LODS) {
        write_register(hook, AX, value, size);
        return;
    }
    if (operation == MOVS || operation == STOS)
        store(hook, cpu[ES] << 4, cpu[DI], value, size);
    else
        alu(&hook->flags, CMP, value, load(hook, cpu[ES] << 4, cpu[DI], size), size);
    cpu[DI] += stride;
}

#endif
