/* The interpreter's clock. A lane's state and phase together are a numbered node, and a table gives the next
   node and the cycles for each recipe and node. Like every table here, it is filled from Python's answers. */
#include "hook.h"

/* 0 where the nodes have run out. That column of the table stays empty, and so does its first row. */
static uint32_t node_of(Timeline *timeline, Lane lane)
{
    uint16_t *node = &timeline->node_numbers[lane.state * PASSAGE_SLOTS + lane.phase];
    if (!*node && timeline->node_count + 1 < NODES) {
        *node = (uint16_t)++timeline->node_count;
        timeline->node_lanes[*node] = lane;
    }
    return *node;
}

static Timeline *timeline_of(const Hook *hook, int lane)
{
    return hook->timelines[lane && hook->timelines[1]];
}

void find_nodes(Hook *hook)
{
    for (int lane = 0; lane < 2; lane++)
        hook->nodes[lane] = node_of(timeline_of(hook, lane), get_lane(&hook->clock, lane));
}

void leave_nodes(Hook *hook)
{
    Lane lanes[2];
    for (int lane = 0; lane < 2; lane++)
        lanes[lane] = hook->nodes[lane] ? timeline_of(hook, lane)->node_lanes[hook->nodes[lane]]
                                        : get_lane(&hook->clock, lane);
    set_lanes(&hook->clock, lanes[0], lanes[1]);
}

static void charge_and_keep(Hook *hook, int recipe)
{
    uint32_t nodes[2] = {hook->nodes[0], hook->nodes[1]}, row = row_of(hook, recipe);
    leave_nodes(hook);
    Clock before = hook->clock;
    if (!charge(hook, recipe, hook->address, 0)) {
        fail(hook);
        return;
    }
    find_nodes(hook);
    uint32_t cycles = (uint32_t)(hook->clock.cycles - before.cycles);
    uint32_t spent[2] = {cycles, cycles - (uint32_t)(hook->clock.refresh_cycles - before.refresh_cycles)};
    for (int lane = 0; lane < 2; lane++)
        if (row && nodes[lane] && hook->nodes[lane])
            timeline_of(hook, lane)->paces[row + nodes[lane]] = hook->nodes[lane] | spent[lane] << 16;
}

void charge_quickly(Hook *hook, int recipe, int times, int instructions)
{
    const uint32_t *paces[2] = {hook->paces[0], hook->paces[1]};
    uint32_t row = row_of(hook, recipe);
    uint64_t *profile = hook->buffers[PROFILE].buf;
    hook->instructions += instructions;
    if (profile)
        profile[hook->address * PROFILE_COLUMNS] += instructions;
    for (; times && !hook->failed; times--) {
        uint32_t board = paces[0][row + hook->nodes[0]], bare = paces[1][row + hook->nodes[1]];
        if (!board || !bare) {
            charge_and_keep(hook, recipe);
            continue;
        }
        hook->nodes[0] = board & 0xFFFF;
        hook->nodes[1] = bare & 0xFFFF;
        hook->clock.cycles += board >> 16;
        hook->clock.refresh_cycles += (int)(board >> 16) - (int)(bare >> 16);
    }
}

int recipe_by_facts(Hook *hook, uint32_t form, uint32_t facts)
{
    uint64_t key = (uint64_t)~form << 32 | facts;
    Probed *slot = &hook->probed[key * HASH_FACTOR >> (64 - PROBED_BITS)];
    if (slot->key != key) {
        PyObject *answer = PyObject_CallFunction(hook->form_recipe, "II", form, facts);
        if (!answer) {
            fail(hook);
            return NO_RECIPE;
        }
        *slot = (Probed){key, (int)PyLong_AsLong(answer)};
        Py_DECREF(answer);
    }
    return slot->recipe;
}

int form_recipe(Hook *hook, uint32_t form)
{
    if (!hook->form_recipes[form]) {
        int recipe = recipe_by_facts(hook, form, 0);
        hook->form_recipes[form] = recipe + 1;
        hook->form_rows[form] = row_of(hook, recipe);
    }
    return hook->form_recipes[form] - 1;
}
