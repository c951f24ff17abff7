/* Stage 3: rewrites the string until every symbol is in the distinguished set, or the rules run out. */
#include "rules.h"
#include "spelling.h"
#include "stages.h"

static Symbol **listed(void)
{
    register Symbol *symbol, **place;
    Symbol **symbols;
    unsigned bytes = sizeof *symbols;

    for (symbol = first_symbol; symbol; symbol = NEXT(symbol))
        bytes += sizeof *symbols;
    place = symbols = allocate(bytes);
    for (symbol = first_symbol; symbol; symbol = NEXT(symbol))
        *place++ = symbol;
    return symbols;
}

Symbol **parse(void)
{
    Symbol **symbols;
    int parsed;

    enter_stage(PARSING_STAGE);
    symbols = listed();
    parsed = run_program(PARSING, '3', 1);
    row_begin('P');
    row_char(parsed ? '+' : '-');
    write_phrases();
    return symbols;
}
