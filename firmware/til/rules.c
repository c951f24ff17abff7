/* Runs a rule's code when it has found a daughter. harness/analyzers/til/reference/rules.py is the twin. */
#include "parser.h"
#include "search.h"
#include "solve.h"
#include "terms.h"

#define MOST_STEPS 60000U
/* Most rules pass no arguments on, and this spares them the call. */
#define FREEZE(term) ((term) ? freeze(term) : 0)

const u8 *linked_at_start;
u16 steps_left;

/* The rule in hand: where it began, its earlier daughters, its last daughter, and where that ends. */
static u16 start_turn;
static struct forest_node *earlier;
static struct phrase *daughter;
static struct column *here;

void rules_reset(void)
{
    steps_left = MOST_STEPS + 1;
    terms_reset();
}

void refuse_steps(void)
{
    give_up("THE RULES TAKE MORE THAN 60000 STEPS");
}

void seek_daughter(const struct instruction *seek)
{
    static struct subgoal wanted;

    wanted.category = seek->category;
    wanted.start_turn = start_turn >> 8;
    wanted.seek = (const u8 *)seek - code;
    wanted.kept = FREEZE(seek->first);
    wanted.found = &daughter->node;
    chart_wait(here, &wanted, earlier);
}

void build_phrase(const struct instruction *build)
{
    chart_derive(chart_phrase(here, start_turn + build->category, FREEZE(build->first)), earlier,
                 &daughter->node);
}

static int member(const struct instruction *instruction)
{
    register const struct pair *cell;
    u16 *mark = trail_top;
    unsigned items = resolve(instruction->second, RULE), frame = resolved_frame;

    while ((cell = operands(items, CONS)) != 0) {
        if (!--steps_left)
            refuse_steps();
        if (unify(instruction->first, cell->left, frame) && solve(instruction->next))
            return 1;
        undo(mark);
        items = resolve(cell->right, frame);
        frame = resolved_frame;
    }
    if (items < FIRST_PAIR)
        give_up("MEMBER REACHED THE UNBOUND END OF A LIST");
    return 0;
}

static int holds(const struct instruction *test)
{
    u16 *mark = trail_top;
    int left;

    if (test->op == OP_UNIFY || test->op == OP_IDENTICAL)
        return unify(test->first, test->second, RULE) && (test->op == OP_UNIFY || trail_top == mark);
    if (test->op == OP_IS)
        return unify(test->first, (u16)(ZERO + evaluate(test->second)), RULE);
    left = evaluate(test->first);
    return test->op == OP_LESS ? left < evaluate(test->second) : left == evaluate(test->second);
}

int run_test(const struct instruction *instruction)
{
    register const struct instruction *test = instruction;
    register u16 *mark = trail_top;

    if (test->op == OP_MATCH) {
        if (!daughter->args || unify(test->first, daughter->args, DAUGHTER))
            solve(test->next);
    } else if (test->op == OP_MEMBER) {
        if (member(test))
            return 1;
    } else if (test->op == OP_IF) {
        if (solve(solve(test->first) ? test->next : test->second))
            return 1;
    } else if (test->op == OP_SUCCEED || (holds(test) && solve(test->next))) {
        return 1;
    }
    undo(mark);
    return 0;
}

static void resume(struct subgoal *subgoal)
{
    register const struct instruction *waiting = (const struct instruction *)(code + subgoal->seek);
    u16 *mark;

    start_turn = subgoal->start_turn << 8;
    earlier = subgoal->found;
    if (!waiting->first) {
        solve(waiting->next);
        return;
    }
    mark = trail_top;
    if (unify(waiting->first, subgoal->kept, KEPT))
        solve(waiting->next);
    undo(mark);
}

void use_phrase(struct phrase *phrase, struct column *end)
{
    register struct column *column = column_at(START_OF(phrase));
    register struct subgoal *subgoal;
    unsigned category = phrase->node.label;

    daughter = phrase;
    here = end;
    for (subgoal = column->subgoals; (subgoal = first_waiting(subgoal, category)) != 0;
         subgoal = subgoal->next)
        resume(subgoal);
    start_turn = phrase->turn & 0xFF00;
    earlier = 0;
    linked_at_start = LINKED(column);
    solve(categories[category].rules);
}
