/* The twin of writing.asm. */
#include "rules.h"
#include "spelling.h"

static void write_label(unsigned label)
{
    register const u8 *text = labels + WORD_AT(labels + label + label);

    row_put(text + 1, *text);
}

void write_categories(void)
{
    register Symbol *symbol;

    for (symbol = first_symbol; symbol; symbol = NEXT(symbol))
        write_label(CATEGORY_LABEL(symbol));
}

static void write_place(Symbol *symbol)
{
    row_number(symbol->number, 0);
    if (IS_EMPTY(symbol))
        row_char('\'');
}

void write_phrases(void)
{
    for (Symbol *phrase = first_symbol; phrase; phrase = NEXT(phrase)) {
        write_label(CATEGORY_LABEL(phrase));
        row_char(':');
        row_number(phrase->first, 0);
        if (phrase->last != phrase->first) {
            row_char('-');
            row_number(phrase->last, 0);
        }
    }
}

void write_link_groups(void)
{
    Symbol *symbol;
    Link *link;
    int is_first = 1;

    for (symbol = first_symbol; symbol; symbol = NEXT(symbol)) {
        if (!(link = symbol->links))
            continue;
        if (!is_first)
            row_char(',');
        is_first = 0;
        write_place(symbol);
        do {
            write_label(role_labels + link->role);
            write_place(link->filler);
        } while ((link = link->next) != 0);
    }
}
