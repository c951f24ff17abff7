/* Stage 4: links predicates to arguments, anaphors to antecedents, and parallel parts to each other. */
#include "rules.h"
#include "spelling.h"
#include "stages.h"

Symbol *paragraph_end;

/* Phrases inside others come back into the string, so that a partial parse can be linked as well. */
void evaluate(Symbol **symbols)
{
    register Symbol *last;

    enter_stage(EVALUATION_STAGE);
    keep_passing(symbols, settings.visible);
    last = first_symbol ? paragraph_end : 0;
    run_program(EVALUATION, '4', 0);
    for (; last; last = NEXT(last))
        paragraph_end = last;
}

/* One row for the paragraph, since a later sentence may add to an earlier one. */
void write_links(void)
{
    register Symbol *symbol;

    enter_stage(EVALUATION_STAGE);
    first_symbol = 0;
    for (symbol = paragraph_end; symbol; symbol = BEFORE(symbol)) {
        NEXT(symbol) = first_symbol;
        first_symbol = symbol;
    }
    row_begin('E');
    write_link_groups();
}
