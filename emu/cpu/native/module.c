/* emu.cpu._hook: the hook as a Python object, with the methods of the Hook protocol in hook.py. */
#include "arithmetic.h"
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
    PyObject *buffers, *timelines, *kept[4];
    Timeline *found[2] = {NULL};
    if (!PyArg_ParseTuple(arguments, "O!O!OOOO!", &PyTuple_Type, &buffers, &PyTuple_Type, &timelines, &kept[0],
                          &kept[1], &kept[2], &PyList_Type, &kept[3]) ||
        !PyArg_ParseTuple(timelines, "O!|O!", &TimelineType, &found[0], &TimelineType, &found[1]))
        return false;
    self->probed_recipe = Py_NewRef(kept[0]);
    self->form_recipe = Py_NewRef(kept[1]);
    self->ports = Py_NewRef(kept[2]);
    self->changed_code = Py_NewRef(kept[3]);
    self->interruptible = true;
    self->plain_end = MEGABYTE - 1;
    for (int index = 1; index <= ZONES; index++)
        self->zones.starts[index] = MEGABYTE;
    for (int index = 0; index < 2; index++) {
        self->timelines[index] = (Timeline *)Py_XNewRef(found[index]);
        self->paces[index] = found[found[index] ? index : 0]->paces;
    }
    for (int index = 0; index < BUFFER_COUNT; index++) {
        PyObject *buffer = PyTuple_GetItem(buffers, index);
        if (!buffer ||
            (buffer != Py_None && PyObject_GetBuffer(buffer, &self->buffers[index], PyBUF_WRITABLE)))
            return false;
    }
    memset(self->places + MEGABYTE - 16, NO_CODE, ADDRESS_SPACE - MEGABYTE + 16);
    return true;
}

static PyObject *hook_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords))
{
    /* Not tp_alloc, which would write zeros over tables that are mostly never used. */
    PyObject *self = PyObject_Init(PyObject_Calloc(1, sizeof(Hook)), type);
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
    PyMem_Free(self->table);
    free_block(self->retired);
    for (int index = 0; index < BUFFER_COUNT; index++)
        PyBuffer_Release(&self->buffers[index]);
    Py_XDECREF(self->timelines[0]);
    Py_XDECREF(self->timelines[1]);
    Py_XDECREF(self->engine);
    Py_XDECREF(self->probed_recipe);
    Py_XDECREF(self->form_recipe);
    Py_XDECREF(self->ports);
    Py_XDECREF(self->changed_code);
    Py_XDECREF(self->on_edge);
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
    return PyLong_FromLong(number == FLAGS ? packed_flags(self) : self->cpu[number]);
}

static PyObject *hook_set(Hook *self, PyObject *arguments)
{
    int number;
    uint16_t value;
    if (!PyArg_ParseTuple(arguments, "iH", &number, &value) || !in_range(number, ZERO))
        return NULL;
    self->cpu[number] = value;
    if (number == FLAGS)
        unpack_flags(self, value);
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
    uint8_t *places = self->places;
    if (!PyArg_ParseTuple(arguments, "(III)", &starts[1], &starts[2], &starts[3]))
        return NULL;
    for (int zone = 0; zone < ZONES; zone++)
        for (uint32_t address = starts[zone], end = Py_MIN(starts[zone + 1], MEGABYTE); address < end; address++)
            places[address] = (places[address] & ~ZONE_BITS) | zone;
    enter_zone(self, self->zones.start);
    Py_RETURN_NONE;
}

static PyObject *hook_mark(Hook *self, PyObject *arguments)
{
    int start, end, mark, present;
    if (!PyArg_ParseTuple(arguments, "iiip", &start, &end, &mark, &present) || !in_range(start, MEGABYTE + 1) ||
        !in_range(end, MEGABYTE + 1))
        return NULL;
    for (int address = start; address < end; address++)
        self->places[address] = (self->places[address] & ~mark) | mark * present;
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
    self->plain_end = self->slow_size ? self->slow_start : MEGABYTE - 1;
    Py_RETURN_NONE;
}

static PyObject *hook_attach(Hook *self, PyObject *arguments)
{
    PyObject *engine, *scratch;
    if (!PyArg_ParseTuple(arguments, "OO&O", &engine, read_unicorn, &self->unicorn, &scratch) ||
        PyObject_GetBuffer(scratch, &self->buffers[SCRATCH_AREA], PyBUF_WRITABLE))
        return NULL;
    self->engine = Py_NewRef(engine); /* it owns the handle */
    if (!(self->table = PyMem_Calloc(self->buffers[SCRATCH_AREA].len, sizeof(Block *))))
        return PyErr_NoMemory();
    return Py_BuildValue("NNNNNN", PyLong_FromVoidPtr(on_block), PyLong_FromVoidPtr(on_fetch),
                         PyLong_FromVoidPtr(on_tlb_miss), PyLong_FromVoidPtr(on_slow_load),
                         PyLong_FromVoidPtr(on_slow_store), PyLong_FromVoidPtr(self));
}

static void set_limits(Hook *self, long long until, long long deadline, bool interrupt_pending)
{
    self->pause_at = Py_MAX(0, Py_MIN(until, deadline));
    self->deadline = Py_MAX(0, deadline);
    self->interrupt_pending = interrupt_pending;
    self->failed = self->stepping = false;
}

static PyObject *hook_run(Hook *self, PyObject *arguments)
{
    const Unicorn *unicorn = &self->unicorn;
    long long until, deadline;
    int pending;
    if (!PyArg_ParseTuple(arguments, "OLLp", &self->supply, &until, &deadline, &pending))
        return NULL;
    if (!self->table)
        return PyErr_Format(PyExc_RuntimeError, "the hook is attached to no Unicorn");
    set_limits(self, until, deadline, pending);
    self->until = Py_MAX(0, Py_MIN(until, deadline - (MAX_BLOCK_INSTRUCTIONS + 1) * MOST_INSTRUCTION_CYCLES));
    self->running = NULL;
    self->repeating_at = NOWHERE;
    self->known = 0;
    self->routine = self->paused = self->translating = false;
    for (int number = 0; number < ZERO; number++)
        set_register(self, number, number == FLAGS ? packed_flags(self) : self->cpu[number]);
    int status = unicorn->emu_start(unicorn->handle, (self->cpu[CS] << 4) + self->cpu[IP], 0, 0, 0);
    for (int number = 0; number < ZERO; number++)
        self->cpu[number] = get_register(self, number);
    unpack_flags(self, self->cpu[FLAGS]);
    if (status && !self->failed)
        PyErr_Format(PyExc_RuntimeError, "Unicorn stopped with error %d", status);
    return status || self->failed ? NULL : PyBool_FromLong(self->paused);
}

static PyObject *hook_interpret(Hook *self, PyObject *arguments)
{
    long long until, deadline;
    int pending;
    if (!PyArg_ParseTuple(arguments, "LLp", &until, &deadline, &pending))
        return NULL;
    set_limits(self, until, deadline, pending);
    self->limit = (int64_t)(self->pause_at - self->clock.cycles);
    uint64_t before = self->instructions;
    char resumed = self->resuming;
    find_nodes(self);
    Exit exit = interpret(self);
    leave_nodes(self);
    if (self->instructions != before || resumed != self->resuming)
        self->interruptible = self->held_at != self->instructions;
    return self->failed ? NULL : PyLong_FromLong(exit);
}

static PyObject *hook_execute(Hook *self, PyObject *code)
{
    const char *bytes = PyBytes_AsString(code);
    if (!bytes)
        return NULL;
    set_limits(self, 0, 0, false);
    self->stepping = true;
    self->limit = 0;
    uint32_t address = ((self->cpu[CS] << 4) + self->cpu[IP]) % MEGABYTE;
    if (!in_present_zone(self, address))
        enter_zone(self, address);
    if (execute(self, (const uint8_t *)bytes) == HANDED_OVER && !self->failed)
        return PyErr_Format(PyExc_RuntimeError, "the interpreter cannot run %R", code);
    return self->failed ? NULL : Py_NewRef(Py_None);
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
    {"attach", (PyCFunction)hook_attach, METH_VARARGS, NULL},
    {"mark", (PyCFunction)hook_mark, METH_VARARGS, NULL},
    {"interpret", (PyCFunction)hook_interpret, METH_VARARGS, NULL},
    {"execute", (PyCFunction)hook_execute, METH_O, NULL},
    {0},
};

static PyMemberDef hook_members[] = {
    {"cycles", T_ULONGLONG, offsetof(Hook, clock.cycles), READONLY, NULL},
    {"queue_wait", T_ULONGLONG, offsetof(Hook, queue_wait), READONLY, NULL},
    {"on_edge", T_OBJECT, offsetof(Hook, on_edge), 0, NULL},
    {"instructions", T_ULONGLONG, offsetof(Hook, instructions), 0, NULL},
    {"interruptible", T_BOOL, offsetof(Hook, interruptible), 0, NULL},
    {"resuming", T_BOOL, offsetof(Hook, resuming), 0, NULL},
    {"near_deadline", T_BOOL, offsetof(Hook, near_deadline), 0, NULL},
    {0},
};

static PyTypeObject HookType = {
    PyVarObject_HEAD_INIT(NULL, 0)
    .tp_name = "emu.cpu._hook.Hook",
    .tp_doc = "Hook(buffers, timelines, probed_recipe, form_recipe, ports, changed_code)",
    .tp_basicsize = sizeof(Hook),
    .tp_new = hook_new,
    .tp_dealloc = (destructor)hook_free,
    .tp_methods = hook_methods,
    .tp_members = hook_members,
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "emu.cpu._hook", .m_size = -1};

PyMODINIT_FUNC PyInit__hook(void)
{
    PyObject *module = PyModule_Create(&definition);
    if (module && (PyModule_AddType(module, &TimelineType) || PyModule_AddType(module, &HookType)))
        Py_CLEAR(module);
    return module;
}
