/* Stores each phrase and subgoal once, however many ways lead to it; see chart.h. */
#include "chart.h"
#include "search.h"
#include "sets.h"

/* Sizes on the 8088, so that the host build meets the limit at the same point. */
#define COLUMN_BYTES 4
#define PHRASE_BYTES 16
#define SUBGOAL_BYTES 10

static u8 *columns;
static u16 column_size;

void chart_reset(unsigned positions, unsigned reserved)
{
    forest_reset(options[OPTION_MAX_TREES]);
    reserved += input_bytes;
    workspace_limit = settings->chart_room > reserved ? settings->chart_room - reserved : 0;
    if (workspace_limit > options[OPTION_CHART_BYTES])
        workspace_limit = options[OPTION_CHART_BYTES];
    column_size = sizeof(struct column) + settings->set_bytes;
    columns = workspace_take(column_size * positions, (COLUMN_BYTES + settings->set_bytes) * positions);
}

struct column *column_at(unsigned position)
{
    return (struct column *)(columns + position * column_size);
}

struct forest_node *chart_phrase(struct column *end, unsigned turn, unsigned args)
{
    register struct phrase **link = agenda_place(&end->agenda, turn);
    register struct phrase *phrase;

    for (; (phrase = *link) != 0 && phrase->turn == turn; link = &phrase->next)
        if (phrase->args == args)
            return &phrase->node;
    phrase = workspace_take(sizeof(struct phrase), PHRASE_BYTES);
    phrase->node.label = turn & 0xFF;
    phrase->turn = turn;
    phrase->args = args;
    phrase->next = *link;
    *link = phrase;
    return &phrase->node;
}

void chart_wait(struct column *column, struct subgoal *wanted, struct forest_node *earlier)
{
    register struct subgoal *subgoal;
    register struct subgoal *fresh = wanted;
    struct forest_node *daughter = fresh->found;

    if (earlier) {
        for (subgoal = column->subgoals; subgoal; subgoal = subgoal->next)
            if (subgoal->seek == fresh->seek && subgoal->start_turn == fresh->start_turn
                && subgoal->kept == fresh->kept && subgoal->found->label == FOREST_AUXILIARY) {
                chart_derive(subgoal->found, earlier, daughter);
                return;
            }
        fresh->found = workspace_take(sizeof(struct forest_node), NODE_BYTES);
        chart_derive(fresh->found, earlier, daughter);
    }
    fresh->next = column->subgoals;
    column->subgoals = workspace_take(sizeof(struct subgoal), SUBGOAL_BYTES);
    copy_bytes(column->subgoals, fresh, sizeof(struct subgoal));
    unite(LINKED(column), categories[fresh->category].corners, settings->set_bytes);
}

void chart_derive(struct forest_node *node, struct forest_node *earlier, struct forest_node *daughter)
{
    if (earlier)
        forest_derive(node, 0, earlier, daughter, earlier->cost + daughter->cost);
    else
        forest_derive(node, 0, daughter, (struct forest_node *)0, daughter->cost);
}
