/* The twin of linking.asm. */
#include "rules.h"
#include "stages.h"

void add_link(Symbol *symbol, unsigned role, Symbol *filler)
{
    Link *link, **place = &symbol->links;

    for (; (link = *place) != 0 && link->filler->number <= filler->number; place = &link->next)
        if (link->filler == filler && link->role == role)
            return;
    if (link_count++ == MOST_LINKS)
        refuse_growth();
    link = allocate(sizeof(Link));
    link->next = *place;
    *place = link;
    link->role = role;
    (link->filler = filler)->linked = 1;
    mark(symbol, first_role_bit + role);
}

Symbol **list_symbols(void)
{
    Symbol *symbol, **place;
    Symbol **symbols;
    unsigned bytes = sizeof *symbols;

    for (symbol = first_symbol; symbol; symbol = NEXT(symbol))
        bytes += sizeof *symbols;
    place = symbols = allocate(bytes);
    for (symbol = first_symbol; symbol; symbol = NEXT(symbol))
        *place++ = symbol;
    return symbols;
}

static void discard(Symbol *symbol)
{
    NEXT(symbol) = PREV(symbol) = BEFORE(symbol) = 0;
    if (!symbol->linked) {
        NEXT(symbol) = spare;
        spare = symbol;
    }
}

void keep_passing(Symbol **symbols, unsigned test)
{
    Symbol *symbol, *last = 0;

    first_symbol = 0;
    while ((symbol = *symbols++) != 0) {
        if (!passes(FEATURES(symbol), test)) {
            discard(symbol);
            continue;
        }
        NEXT(symbol) = 0;
        BEFORE(symbol) = paragraph_end;
        if ((PREV(symbol) = last) != 0)
            NEXT(last) = symbol;
        else
            first_symbol = symbol;
        paragraph_end = last = symbol;
    }
}
