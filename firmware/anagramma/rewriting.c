/* The rule interpreter that stages 2, 3 and 4 share: what matching.asm and acting.asm leave to C. */
#include "rules.h"
#include "spelling.h"
#include "stages.h"

Settings settings;
const u8 *tests;
const u16 *barriers;
Symbol *variables[MOST_VARIABLES];
u8 skipping;

static u8 trace_kind, is_parsing;

void restructure(const u8 *wanted)
{
    register const u8 *action = wanted;
    register Symbol *target = ACTION_TARGET(action);

    switch (ACTION_OPERATION(action)) {
    case LINK:
        add_link(target, action[1], variables[action[2]]);
        break;
    case INSERT:
        target = insert(variables[action[2]], action[1]);
        ACTION_TARGET(action) = target;
        break;
    case LIFT:
        lift(variables[0], target);
        break;
    case JOIN:
        join(target, variables[action[2]]);
    }
}

/* A page is the offset of its first rule, its tests, and its rules. */
const u8 *fetch_rules(const u8 *package)
{
    register const u8 *hit = lexicon_prefixes(PACKAGE_RULES(package), PAGE_KEY_BYTES);

    copy_bytes((u8 *)tests, HIT_VALUE(hit), HIT_VALUE_BYTES(hit));
    return tests + *tests;
}

int passes_declared(Symbol *symbol, unsigned test)
{
    return test != NO_TEST && passes(FEATURES(symbol), test);
}

static int is_finished(void)
{
    return is_parsing && !first_passing(first_symbol, settings.unfinished);
}

int rule_applied(const u8 *rule)
{
    if (options[TRACE]) {
        row_begin(trace_kind);
        row_number(RULE_NUMBER(rule), 0);
        row_char(':');
        write_categories();
    }
    return is_finished();
}

int run_program(unsigned section, unsigned kind, int parsing)
{
    trace_kind = kind;
    is_parsing = parsing;
    return is_finished() || run_packages(syntax_table(section));
}
