/* Copying a Block of blocks.py into a struct that the hook can read without Python. */
#include "model.h"

Passage no_passages[PASSAGE_SLOTS];

static int read_access(PyObject *source, Access *access)
{
    return PyArg_ParseTuple(source, "bbbHbb", &access->segment, &access->base, &access->index,
                            &access->displacement, &access->size, &access->kind);
}

static bool read_numbers(PyObject *source, int *numbers, int count)
{
    if (!PyTuple_Check(source) || PyTuple_GET_SIZE(source) != count) {
        PyErr_SetString(PyExc_ValueError, "a block's recipes do not match its instructions");
        return false;
    }
    for (int index = 0; index < count; index++)
        numbers[index] = (int)PyLong_AsLong(PyTuple_GET_ITEM(source, index));
    return !PyErr_Occurred();
}

static unsigned registers_of(const Access *access)
{
    return 1u << access->segment | 1u << access->base | 1u << access->index;
}

static unsigned wanted_registers(const Block *block)
{
    unsigned wanted =
        block->flags & HAS_REPEAT ? 1u << CX | 1u << FLAGS | 1u << SI | 1u << block->repeat.source : 0;
    if (block->flags & HAS_PROBE) {
        const Probe *probe = &block->probe;
        wanted |= registers_of(&probe->operand) | (probe->flag_mask ? 1u << FLAGS : 0);
        wanted |= (probe->kind != BITS) << AX | (probe->kind >= DIVIDE) << DX;
    }
    for (int index = 0; index < block->check_count; index++)
        wanted |= registers_of(&block->checks[index]);
    return wanted & ~(1u << ZERO);
}

static bool read_optional_parts(Block *block, PyObject *probe, PyObject *repeat)
{
    Probe *p = &block->probe;
    Repeat *r = &block->repeat;
    block->flags |= HAS_PROBE * (probe != Py_None) | HAS_REPEAT * (repeat != Py_None);
    if (probe != Py_None && !PyArg_ParseTuple(probe, "iO&ii", &p->kind, read_access, &p->operand,
                                              &p->operand_mask, &p->flag_mask))
        return false;
    return repeat == Py_None ||
           PyArg_ParseTuple(repeat, "iiiiiiiii", &r->empty, &r->start, &r->element, &r->counted_out,
                            &r->compared_out, &r->ending_zero_flag, &r->source, &r->compared, &r->element_size);
}

Block *block_from_python(PyObject *source, uint32_t address, const char **code, Py_ssize_t *code_size)
{
    Block head = {.address = address, .passages = {no_passages, no_passages}};
    int length, watched;
    PyObject *checks, *probe, *repeat, *offsets, *recipes[2];
    if (!PyArg_ParseTuple(source, "y#iiiO!OIOIO!OO", code, code_size, &head.flags, &length, &watched,
                          &PyTuple_Type, &checks, &probe, &head.family, &repeat, &head.changed, &PyTuple_Type,
                          &offsets, &recipes[0], &recipes[1]) ||
        !read_optional_parts(&head, probe, repeat))
        return NULL;
    int count = head.instructions = (int)PyTuple_GET_SIZE(offsets);
    head.end = address + length;
    head.check_count = (int)PyTuple_GET_SIZE(checks);

    Block *block = PyMem_Malloc(sizeof(Block) + head.check_count * sizeof(Access) + 3 * count * sizeof(int));
    if (!block)
        return (Block *)PyErr_NoMemory();
    *block = head;
    block->offsets = (int *)(block->checks + head.check_count);
    bool well = read_numbers(offsets, block->offsets, count);
    for (int way = 0; well && way < 2; way++) {
        block->recipes[way] = block->offsets + (way + 1) * count;
        well = read_numbers(recipes[way], block->recipes[way], count);
    }
    for (int index = 0; well && index < head.check_count; index++)
        well = read_access(PyTuple_GET_ITEM(checks, index), &block->checks[index]);
    if (!well) {
        free_block(block);
        return NULL;
    }
    block->wanted = wanted_registers(block);
    return block;
}

void free_block(Block *block)
{
    for (int way = 0; block && way < 2; way++)
        if (block->passages[way] != no_passages)
            PyMem_Free(block->passages[way]);
    PyMem_Free(block);
}
