/* Memory with wait states of its own. Unicorn reaches it through these callbacks, so each access is seen. */
#include "hook.h"

void charge_slow_bytes(Hook *hook, uint32_t address, int count)
{
    uint64_t waits = (uint64_t)count * hook->slow_wait_states, *profile = hook->buffers[PROFILE].buf;
    hook->clock.cycles += waits;
    hook->limit -= waits;
    if (profile)
        profile[address % MEGABYTE * PROFILE_COLUMNS + 1] += waits;
}

uint64_t on_slow_load(void *Py_UNUSED(unicorn), uint64_t address, unsigned size, Hook *hook)
{
    const uint8_t *memory = hook->buffers[MEMORY].buf;
    uint64_t value = 0;
    for (unsigned index = 0; index < size; index++)
        value |= (uint64_t)memory[address + index] << 8 * index;
    charge_slow_bytes(hook, hook->running->address, size);
    return value;
}

void on_slow_store(void *Py_UNUSED(unicorn), uint64_t address, unsigned size, uint64_t value, Hook *hook)
{
    uint8_t *memory = hook->buffers[MEMORY].buf;
    for (unsigned index = 0; index < size; index++)
        memory[address + index] = (uint8_t)(value >> 8 * index);
    charge_slow_bytes(hook, hook->running->address, size);
}
