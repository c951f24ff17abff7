/* The twin of matching.asm. */
#include "rules.h"
#include "spelling.h"

static const u8 *rule;
static int applied;

static void match(const u8 *step);

int passes(const u8 *features, unsigned test)
{
    const u8 *pair = tests + test;
    int has_one = 0;

    for (; pair[0] != TEST_ENDS; pair += 2) {
        if (pair[0] % 2 == 0) {
            if (!has_one && !(features[pair[0] / 2] & pair[1]))
                return 0;
            has_one = 0;
        } else if (pair[0] % 4 == 1) {
            has_one |= features[pair[0] / 4] & pair[1];
        } else if (features[pair[0] / 4] & pair[1]) {
            return 0;
        }
    }
    return 1;
}

Symbol *first_passing(Symbol *symbol, unsigned test)
{
    while (symbol && !passes(FEATURES(symbol), test))
        symbol = NEXT(symbol);
    return symbol;
}

static int is_possible(const u8 *keys)
{
    return present[keys[0]] & keys[1] && present[keys[2]] & keys[3];
}

static int may_enter(const u8 *package)
{
    const u8 *keys = PACKAGE_RULES(package) + PAGE_KEY_BYTES, *end = package + PACKAGE_BYTES(package);

    if (PACKAGE_KIND(package) != PAGED)
        return passes(present, PACKAGE_GATE(package));
    while (keys != end && !is_possible(keys))
        keys += 4;
    return keys != end;
}

/* Goes on with the next step, and says whether this one is settled. */
static int found(const u8 *step, Symbol *symbol)
{
    if (STEP_MODE(step) == NO)
        return 1;
    variables[(step - RULE_STEPS(rule)) / STEP_BYTES] = symbol;
    match(step + STEP_BYTES);
    return STEP_MODE(step) == FIRST;
}

static int offer(const u8 *step, Symbol *symbol)
{
    return passes(FEATURES(symbol), STEP_TEST(step)) && found(step, symbol);
}

static int walk(const u8 *step, Symbol *symbol, unsigned way)
{
    while ((symbol = symbol->way[way]) != 0) {
        if (offer(step, symbol))
            return 1;
        if (STEP_OPERAND(step) == NEIGHBOUR_ONLY)
            break;
        if (STEP_OPERAND(step) && passes(FEATURES(symbol), WORD_AT(barriers + STEP_OPERAND(step))))
            break;
    }
    return 0;
}

static int search(const u8 *step, Symbol *origin)
{
    switch (STEP_MOTION(step)) {
    case NEAR:
        return walk(step, origin, LEFT) || walk(step, origin, RIGHT);
    case ALONG_LINK:
        for (Link *link = origin->links; link; link = link->next)
            if (link->role == STEP_OPERAND(step) && offer(step, link->filler))
                return 1;
        return 0;
    case IS:
        return offer(step, origin);
    case LIKE:
        return same_name(origin, variables[STEP_OPERAND(step)]) && found(step, origin);
    default:
        return walk(step, origin, STEP_MOTION(step));
    }
}

static void match(const u8 *step)
{
    if (*step == STEPS_END) {
        applied = 1;
        act(step + 1, rule + RULE_BYTES(rule));
    } else if (!search(step, variables[STEP_ORIGIN(step)]) && STEP_MODE(step) == NO) {
        match(step + STEP_BYTES);
    }
}

static int apply_everywhere(void)
{
    const u8 *step = RULE_STEPS(rule);

    applied = 0;
    for (Symbol *symbol = first_symbol; (variables[0] = first_passing(symbol, STEP_TEST(step))) != 0;) {
        match(step + STEP_BYTES);
        symbol = NEXT(variables[0]);
    }
    return applied;
}

int run_packages(const u8 *package)
{
    while (PACKAGE_KIND(package)) {
        int pass_applied = 0;

        if (!skipping || may_enter(package))
            for (rule = PACKAGE_KIND(package) == PAGED ? fetch_rules(package) : PACKAGE_RULES(package);
                 RULE_BYTES(rule); rule += RULE_BYTES(rule))
                if ((!skipping || is_possible(RULE_KEYS(rule))) && apply_everywhere()) {
                    pass_applied = 1;
                    if (rule_applied(rule))
                        return 1;
                }
        if (!pass_applied || PACKAGE_KIND(package) != CYCLE)
            package += PACKAGE_BYTES(package);
    }
    return 0;
}
