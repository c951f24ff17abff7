/* emu.cpu._hook: the hook as a Python object, with the methods of the Hook protocol in hook.py. */
#include "hook.h"
#include <structmember.h>

static int read_address(PyObject *source, void **address)
{
    *address = PyLong_AsVoidPtr(source);
    return !PyErr_Occurred();
}

static int read_unicorn(PyObject *source, Unicorn *unicorn)
{
    PyObject *ids;
    if (!PyArg_ParseTuple(source, "O&O&O&O&O&iO!", read_address, &unicorn->handle, read_address,
                          &unicorn->reg_read, read_address, &unicorn->reg_write, read_address,
                          &unicorn->emu_start, read_address, &unicorn->emu_stop, &unicorn->eflags_id,
                          &PyTuple_Type, &ids))
        return false;
    for (int number = 0; number < ZERO && !PyErr_Occurred(); number++)
        unicorn->register_ids[number] = (int)PyLong_AsLong(PyTuple_GetItem(ids, number));
    return !PyErr_Occurred();
}

static bool set_up(Hook *self, PyObject *arguments)
{
    PyObject *engine, *buffers, *timelines, *probed_recipe;
    Timeline *found[2] = {NULL};
    if (!PyArg_ParseTuple(arguments, "OO&O!O!O", &engine, read_unicorn, &self->unicorn, &PyTuple_Type,
                          &buffers, &PyTuple_Type, &timelines, &probed_recipe) ||
        !PyArg_ParseTuple(timelines, "O!|O!", &TimelineType, &found[0], &TimelineType, &found[1]))
        return false;
    self->engine = Py_NewRef(engine); /* it owns the handle */
    self->probed_recipe = Py_NewRef(probed_recipe);
    self->interruptible = true;
    for (int index = 1; index <= ZONES; index++)
        self->zones.starts[index] = MEGABYTE;
    for (int index = 0; index < 2; index++)
        self->timelines[index] = (Timeline *)Py_XNewRef(found[index]);
    for (int index = 0; index < BUFFER_COUNT; index++) {
        PyObject *buffer = PyTuple_GetItem(buffers, index);
        if (!buffer ||
            (buffer != Py_None && PyObject_GetBuffer(buffer, &self->buffers[index], PyBUF_WRITABLE)))
            return false;
    }
    for (int index = 0; index < 2; index++)
        self->tables[index] = PyMem_Calloc(self->buffers[SCRATCH_AREA].len, sizeof(Block *));
    return (self->tables[0] && self->tables[1]) || PyErr_NoMemory();
}

static PyObject *hook_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords))
{
    PyObject *self = type->tp_alloc(type, 0);
    if (self && !set_up((Hook *)self, arguments))
        Py_CLEAR(self);
    return self;
}

static void hook_free(Hook *self)
{
    for (Block *block = self->newest, *older; block; block = older) {
        older = block->older;
        free_block(block);
    }
    PyMem_Free(self->tables[0]);
    PyMem_Free(self->tables[1]);
    free_block(self->retired);
    for (int index = 0; index < BUFFER_COUNT; index++)
        PyBuffer_Release(&self->buffers[index]);
    Py_XDECREF(self->timelines[0]);
    Py_XDECREF(self->timelines[1]);
    Py_XDECREF(self->engine);
    Py_XDECREF(self->probed_recipe);
    Py_TYPE(self)->tp_free(self);
}

static bool in_range(long index, int count)
{
    if ((index < 0 || index >= count) && !PyErr_Occurred())
        PyErr_Format(PyExc_IndexError, "%ld is not below %d", index, count);
    return !PyErr_Occurred();
}

static PyObject *hook_get(Hook *self, PyObject *argument)
{
    long number = PyLong_AsLong(argument);
    if (!in_range(number, REGISTER_COUNT))
        return NULL;
    return PyLong_FromLong(number == ZERO ? 0 : get_register(self, number));
}

static PyObject *hook_set(Hook *self, PyObject *arguments)
{
    int number;
    uint16_t value;
    if (!PyArg_ParseTuple(arguments, "iH", &number, &value) || !in_range(number, ZERO))
        return NULL;
    set_register(self, number, value);
    Py_RETURN_NONE;
}

static PyObject *hook_lane(Hook *self, PyObject *argument)
{
    long index = PyLong_AsLong(argument);
    if (!in_range(index, self->timelines[1] ? 2 : 1))
        return NULL;
    Lane lane = get_lane(&self->clock, index);
    unsigned long long cycles = self->clock.cycles - index * self->clock.refresh_cycles;
    return Py_BuildValue("KII", cycles, lane.state, lane.phase);
}

static PyObject *hook_place(Hook *self, PyObject *arguments)
{
    int index;
    Lane lane, lanes[2] = {get_lane(&self->clock, 0), get_lane(&self->clock, 1)};
    if (!PyArg_ParseTuple(arguments, "iII", &index, &lane.state, &lane.phase) || !in_range(index, 2))
        return NULL;
    lanes[index] = lane;
    set_lanes(&self->clock, lanes[0], lanes[self->timelines[1] != NULL]);
    Py_RETURN_NONE;
}

static PyObject *hook_charge(Hook *self, PyObject *arguments)
{
    PyObject *recipes;
    uint32_t address;
    int instructions;
    if (!PyArg_ParseTuple(arguments, "O!Ii", &PyTuple_Type, &recipes, &address, &instructions))
        return NULL;
    if (!in_present_zone(self, address))
        enter_zone(self, address);
    for (Py_ssize_t index = 0; index < PyTuple_GET_SIZE(recipes); index++) {
        int recipe = (int)PyLong_AsLong(PyTuple_GET_ITEM(recipes, index));
        if (PyErr_Occurred() || !charge(self, recipe, address, index ? 0 : instructions))
            return NULL;
    }
    Py_RETURN_NONE;
}

static PyObject *hook_set_zones(Hook *self, PyObject *arguments)
{
    uint32_t *starts = self->zones.starts;
    if (!PyArg_ParseTuple(arguments, "(III)", &starts[1], &starts[2], &starts[3]))
        return NULL;
    enter_zone(self, self->zones.start);
    Py_RETURN_NONE;
}

static PyObject *hook_zone(Hook *self, PyObject *argument)
{
    long index = PyLong_AsLong(argument);
    if (!in_range(index, ZONES))
        return NULL;
    enter_zone(self, self->zones.start);
    return Py_BuildValue("KL", (unsigned long long)self->zones.cycles[index],
                         (long long)self->zones.refresh_cycles[index]);
}

static PyObject *hook_set_slow(Hook *self, PyObject *arguments)
{
    if (!PyArg_ParseTuple(arguments, "III", &self->slow_start, &self->slow_size, &self->slow_wait_states))
        return NULL;
    Py_RETURN_NONE;
}

static void set_upper_flags(Hook *self, uint32_t upper)
{
    uint32_t eflags = get_register(self, FLAGS) | upper;
    self->unicorn.reg_write(self->unicorn.handle, self->unicorn.eflags_id, &eflags);
}

static bool start(Hook *self, PyObject *supply, bool stepping)
{
    const Unicorn *unicorn = &self->unicorn;
    self->supply = supply;
    self->stepping = stepping;
    self->running = NULL;
    self->table = self->tables[stepping];
    self->repeating_at = NOWHERE;
    self->known = 0;
    self->routine = self->paused = self->translating = self->failed = false;
    if (stepping)
        set_upper_flags(self, ALIGNMENT_CHECK);
    int status =
        unicorn->emu_start(unicorn->handle, (get_register(self, CS) << 4) + get_register(self, IP), 0, 0, 0);
    if (stepping)
        set_upper_flags(self, 0);
    if (status && !self->failed)
        PyErr_Format(PyExc_RuntimeError, "Unicorn stopped with error %d", status);
    return !status && !self->failed;
}

static PyObject *hook_run(Hook *self, PyObject *arguments)
{
    PyObject *supply;
    long long until, deadline;
    int pending;
    if (!PyArg_ParseTuple(arguments, "OLLp", &supply, &until, &deadline, &pending))
        return NULL;
    self->pause_at = Py_MAX(0, Py_MIN(until, deadline));
    self->deadline = Py_MAX(0, deadline);
    self->until = Py_MAX(0, Py_MIN(until, deadline - (MAX_BLOCK_INSTRUCTIONS + 1) * MOST_INSTRUCTION_CYCLES));
    self->interrupt_pending = pending;
    return start(self, supply, false) ? PyBool_FromLong(self->paused) : NULL;
}

static PyObject *hook_step(Hook *self, PyObject *supply)
{
    return start(self, supply, true) ? Py_NewRef(Py_None) : NULL;
}

static PyMethodDef hook_methods[] = {
    {"get", (PyCFunction)hook_get, METH_O, NULL},
    {"set", (PyCFunction)hook_set, METH_VARARGS, NULL},
    {"lane", (PyCFunction)hook_lane, METH_O, NULL},
    {"place", (PyCFunction)hook_place, METH_VARARGS, NULL},
    {"charge", (PyCFunction)hook_charge, METH_VARARGS, NULL},
    {"set_zones", (PyCFunction)hook_set_zones, METH_VARARGS, NULL},
    {"zone", (PyCFunction)hook_zone, METH_O, NULL},
    {"set_slow", (PyCFunction)hook_set_slow, METH_VARARGS, NULL},
    {"run", (PyCFunction)hook_run, METH_VARARGS, NULL},
    {"step", (PyCFunction)hook_step, METH_O, NULL},
    {0},
};

static PyMemberDef hook_members[] = {
    {"instructions", T_ULONGLONG, offsetof(Hook, instructions), 0, NULL},
    {"interruptible", T_BOOL, offsetof(Hook, interruptible), 0, NULL},
    {"near_deadline", T_BOOL, offsetof(Hook, near_deadline), 0, NULL},
    {0},
};

static PyTypeObject HookType = {
    PyVarObject_HEAD_INIT(NULL, 0)
    .tp_name = "emu.cpu._hook.Hook",
    .tp_doc = "Hook(engine, native_calls, buffers, timelines, probed_recipe)",
    .tp_basicsize = sizeof(Hook),
    .tp_new = hook_new,
    .tp_dealloc = (destructor)hook_free,
    .tp_methods = hook_methods,
    .tp_members = hook_members,
};

static PyObject *callbacks(PyObject *Py_UNUSED(module), PyObject *hook)
{
    return Py_BuildValue("NNNNNN", PyLong_FromVoidPtr(on_block), PyLong_FromVoidPtr(on_fetch),
                         PyLong_FromVoidPtr(on_tlb_miss), PyLong_FromVoidPtr(on_slow_load),
                         PyLong_FromVoidPtr(on_slow_store), PyLong_FromVoidPtr(hook));
}

static PyMethodDef functions[] = {
    {"callbacks", callbacks, METH_O, "The arguments for Engine.add_native_hooks."},
    {0},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "emu.cpu._hook", .m_size = -1,
                                 .m_methods = functions};

PyMODINIT_FUNC PyInit__hook(void)
{
    PyObject *module = PyModule_Create(&definition);
    if (module && (PyModule_AddType(module, &TimelineType) || PyModule_AddType(module, &HookType)))
        Py_CLEAR(module);
    return module;
}
