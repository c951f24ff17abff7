/* Makes, moves and links symbols. */
#include "rules.h"

#define MOST_SYMBOLS 600
#define MOST_JOINED_BYTES 64

Symbol *first_symbol;
u8 present[MOST_FEATURE_BYTES];

const u8 *fields, *category_bits, *concept_bits, *frame_bits;

Symbol *spare;
u16 link_count;
u8 first_role_bit;

static u16 symbol_bytes, symbol_count;

void symbols_start(void)
{
    fields = syntax_table(FIELDS);
    category_bits = syntax_table(FEATURE_BITS);
    concept_bits = category_bits + settings.concept_bits;
    frame_bits = category_bits + settings.frame_bits;
    first_role_bit = settings.first_role_bit;
    symbol_bytes = sizeof(Symbol) + settings.feature_bytes;
}

void forget_symbols(void)
{
    symbol_count = link_count = 0;
    spare = 0;
}

void refuse_growth(void)
{
    refuse("the rules made too many symbols or links");
}

/* Zeroed, and chained by their NEXT pointers: spare ones first, and then one block of new ones. */
static Symbol *take_symbols(unsigned count)
{
    register Symbol *symbol, **place;
    Symbol *first;

    for (place = &first; count && (symbol = spare) != 0; count--) {
        spare = NEXT(symbol);
        fill_bytes(*place = symbol, 0, symbol_bytes);
        place = &NEXT(symbol);
    }
    if (count) {
        if ((symbol_count += count) > MOST_SYMBOLS)
            refuse_growth();
        symbol = allocate(count * symbol_bytes);
        do {
            *place = symbol;
            place = &NEXT(symbol);
            symbol = (Symbol *)((u8 *)symbol + symbol_bytes);
        } while (--count);
    }
    return first;
}

void fill_string(unsigned first_number)
{
    fill_bytes(present, 0, settings.feature_bytes);
    first_symbol = take_symbols(morpheme_count);
    mark(describe_morphemes(first_number), FINAL_BIT);
}

void join(Symbol *symbol, Symbol *prefix)
{
    register Word *first = prefix->word, *second = symbol->word;
    unsigned bytes = first->lemma_bytes + second->lemma_bytes;
    u8 word[MOST_JOINED_BYTES];
    Morpheme found;

    if (bytes > MOST_JOINED_BYTES)
        return;
    copy_bytes(word, first->lemma, first->lemma_bytes);
    copy_bytes(word + first->lemma_bytes, second->lemma, second->lemma_bytes);
    if (look_up(word, bytes, symbol->category, &found)) {
        clear_field(symbol, CONCEPT_FIELD);
        clear_field(symbol, FRAME_FIELD);
        if (found.concept)
            mark(symbol, concept_bits[found.concept]);
        if (found.frame)
            mark(symbol, frame_bits[found.frame]);
    }
}

Symbol *insert(Symbol *before, unsigned category)
{
    register Symbol *after = before, *symbol = take_symbols(1);

    symbol->word = after->word;
    symbol->number = symbol->first = symbol->last = after->number;
    mark(symbol, category_bits[symbol->category = category]);
    mark(symbol, EMPTY_BIT);
    PREV(symbol) = BEFORE(symbol) = after;
    NEXT(symbol) = NEXT(after);
    NEXT(after) = symbol;
    if ((after = NEXT(symbol)) != 0)
        PREV(after) = BEFORE(after) = symbol;
    return symbol;
}

void lift(Symbol *before, Symbol *last)
{
    register Symbol *first = NEXT(before), *end = NEXT(last);

    if (!first || !end)
        return;
    NEXT(before) = end;
    PREV(end) = before;
    while (NEXT(end))
        end = NEXT(end);
    NEXT(end) = first;
    PREV(first) = end;
    NEXT(last) = 0;
}
