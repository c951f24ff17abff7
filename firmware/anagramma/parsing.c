/* Stage 3: rewrites the string until every symbol is in the distinguished set, or the rules run out. */
#include "rules.h"
#include "spelling.h"
#include "stages.h"

Symbol **parse(void)
{
    Symbol **symbols;
    int parsed;

    enter_stage(PARSING_STAGE);
    symbols = list_symbols();
    parsed = run_program(PARSING, '3', 1);
    row_begin('P');
    row_char(parsed ? '+' : '-');
    write_phrases();
    return symbols;
}
