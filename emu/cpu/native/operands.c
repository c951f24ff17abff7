/* Loads and stores that wrap, meet wait states, miss RAM, or touch a byte for the first time or code. */
#include "operands.h"

uint32_t load_carefully(Hook *hook, uint32_t base, uint16_t offset, int size)
{
    /* Unicorn reads an odd word of slow memory as two, and both must count alike. */
    if (is_slow(hook, base + offset))
        charge_slow_bytes(hook, hook->address, size == 2 && offset & 1 ? 4 : size);
    return peek(hook, base, offset, size);
}

/* As Memory.write does, for CodeMap to drop what Unicorn has translated there. */
static void report_changed_code(Hook *hook, uint32_t address)
{
    PyObject *range = Py_BuildValue("II", address, address + 1);
    if (!range || PyList_Append(hook->changed_code, range))
        fail(hook);
    Py_XDECREF(range);
}

void store_carefully(Hook *hook, uint32_t base, uint16_t offset, uint32_t value, int size)
{
    uint8_t *memory = hook->buffers[MEMORY].buf, *marks = hook->buffers[MARKS].buf;
    if (is_slow(hook, base + offset))
        charge_slow_bytes(hook, hook->address, size);
    for (int index = 0; index < size; index++) {
        uint32_t address = (base + (uint16_t)(offset + index)) % MEGABYTE;
        if (marks[address] & FIXED)
            continue;
        if (marks[address] & CODE)
            report_changed_code(hook, address);
        marks[address] = WRITTEN;
        memory[address] = (uint8_t)(value >> 8 * index);
    }
}

/* What follows a return or a jump is often a variable, and the queue is flushed before it could run. */
bool overwrites_queue(const Hook *hook, uint32_t address, uint32_t size, uint32_t next)
{
    uint8_t opcode = ((const uint8_t *)hook->buffers[MEMORY].buf)[next % MEGABYTE];
    uint32_t code = opcode == 0xC3 || opcode == 0xCB || opcode == 0xCF ? 1
                    : opcode == 0xEB                                   ? 2
                    : opcode == 0xC2 || opcode == 0xCA || opcode == 0xE9 ? 3
                                                                         : QUEUE_BYTES;
    return !hook->stepping && (address + size - 1 - next) % MEGABYTE < code + size - 1;
}
