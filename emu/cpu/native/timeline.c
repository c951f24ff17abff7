/* A cache of timeline.py: its transitions in a table, and the outcomes of recipes in two hashes. */
#include "model.h"

enum { STEP_SLOTS = 16, TRANSITIONS_PER_STATE = 2 * STEP_SLOTS };
static const int OUTCOME_BITS[2] = {13, 15};

static bool make_room_for_state(Timeline *self, uint32_t state)
{
    if (state < self->state_capacity)
        return true;
    size_t row = TRANSITIONS_PER_STATE * sizeof *self->transitions, capacity = 2 * (size_t)state + 256;
    char *grown = PyMem_Realloc(self->transitions, capacity * row);
    if (!grown) {
        PyErr_NoMemory();
        return false;
    }
    memset(grown + self->state_capacity * row, 0, (capacity - self->state_capacity) * row);
    self->transitions = (uint32_t *)grown;
    self->state_capacity = (uint32_t)capacity;
    return true;
}

/* Python's answer for one clock, or -1 if it raised. The table holds it plus one, so that 0 is unknown. */
static long transition(Timeline *self, uint32_t state, int step, bool due)
{
    if (!make_room_for_state(self, state))
        return -1;
    size_t index = (size_t)state * TRANSITIONS_PER_STATE + 2 * step + due;
    if (!self->transitions[index]) {
        PyObject *answer =
            PyObject_CallFunction(self->transition, "IiO", state, step, due ? Py_True : Py_False);
        if (!answer)
            return -1;
        long number = PyLong_AsLong(answer);
        Py_DECREF(answer);
        if (number / 2 >= UINT16_MAX) { /* a Passage has sixteen bits for a state */
            PyErr_SetString(PyExc_OverflowError, "the bus model has too many states");
            return -1;
        }
        self->transitions[index] = (uint32_t)(number + 1);
    }
    return (long)self->transitions[index] - 1;
}

static bool work_out(Timeline *self, Outcome *outcome, uint32_t state, int phase, int recipe)
{
    PyObject *steps = PyList_GetItem(self->recipes, recipe);
    for (Py_ssize_t at = 0; steps && at < PyBytes_GET_SIZE(steps);) {
        int step = PyBytes_AS_STRING(steps)[at];
        bool due = self->period && ++phase == self->period;
        long answer = transition(self, state, step, due);
        if (answer < 0)
            return false;
        bool done = answer & 1;
        state = (uint32_t)(answer >> 1);
        phase = due ? 0 : phase;
        at += done;
        outcome->cycles++;
        outcome->queue_wait += step == self->take_byte_step && !done;
    }
    outcome->state = state;
    return steps != NULL;
}

static inline const Outcome *look_up(Timeline *self, uint32_t state, int phase, int recipe)
{
    uint64_t key = (uint64_t)(recipe + 1) << 32 | state * PASSAGE_SLOTS | phase;
    bool table = phase != 0;
    Outcome *slot = &self->outcomes[table][key * HASH_FACTOR >> (64 - OUTCOME_BITS[table])];
    if (slot->key != key) {
        Outcome outcome = {.key = key};
        if (!work_out(self, &outcome, state, phase, recipe))
            return NULL;
        *slot = outcome;
    }
    return slot;
}

bool play(Timeline *self, Lane *lane, int recipe, Outcome *result)
{
    /* The phase matters only if refresh falls due on the way, so most outcomes are filed under phase 0. */
    uint32_t period = self->period;
    const Outcome *outcome = look_up(self, lane->state, 0, recipe);
    if (outcome && period && lane->phase + outcome->cycles >= period)
        outcome = look_up(self, lane->state, lane->phase, recipe);
    if (!outcome)
        return false;
    *result = *outcome; /* another thread may take the slot whenever Python runs */
    *lane = (Lane){outcome->state, period ? (lane->phase + outcome->cycles) % period : 0};
    return true;
}

static PyObject *timeline_new(PyTypeObject *type, PyObject *arguments, PyObject *Py_UNUSED(keywords))
{
    PyObject *ask, *recipes;
    int period, take_byte_step;
    if (!PyArg_ParseTuple(arguments, "OO!ii", &ask, &PyList_Type, &recipes, &period, &take_byte_step))
        return NULL;
    if (period > PASSAGE_SLOTS)
        return PyErr_Format(PyExc_ValueError, "a refresh period of %d clocks is too long", period);
    Timeline *self = (Timeline *)type->tp_alloc(type, 0);
    if (!self)
        return NULL;
    self->transition = Py_NewRef(ask);
    self->recipes = Py_NewRef(recipes);
    self->period = period;
    self->take_byte_step = take_byte_step;
    for (int table = 0; table < 2; table++)
        self->outcomes[table] = PyMem_Calloc(1 << OUTCOME_BITS[table], sizeof(Outcome));
    /* Only the pages that are used take memory. */
    self->paces = PyMem_Calloc(ROWS * NODES, sizeof *self->paces);
    self->node_numbers = PyMem_Calloc(UINT16_MAX * PASSAGE_SLOTS, sizeof *self->node_numbers);
    if (!self->outcomes[0] || !self->outcomes[1] || !self->paces || !self->node_numbers) {
        Py_DECREF(self);
        return PyErr_NoMemory();
    }
    return (PyObject *)self;
}

static void timeline_free(Timeline *self)
{
    Py_XDECREF(self->transition);
    Py_XDECREF(self->recipes);
    PyMem_Free(self->transitions);
    PyMem_Free(self->paces);
    PyMem_Free(self->node_numbers);
    PyMem_Free(self->outcomes[0]);
    PyMem_Free(self->outcomes[1]);
    Py_TYPE(self)->tp_free(self);
}

PyTypeObject TimelineType = {
    PyVarObject_HEAD_INIT(NULL, 0)
    .tp_name = "emu.cpu._hook.Timeline",
    .tp_doc = "Timeline(transition, recipes, period, take_byte_step)",
    .tp_basicsize = sizeof(Timeline),
    .tp_new = timeline_new,
    .tp_dealloc = (destructor)timeline_free,
};
