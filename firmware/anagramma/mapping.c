/* Stage 5: writes a frame for each symbol that one of the pack's patterns selects. */
#include "rules.h"
#include "spelling.h"
#include "stages.h"

/* A frame is this head, a title and its slots. A zero length ends the table.
 * A text is its length and its bytes. A slot is a text, whether it holds base forms, how many sources
 * it has, and those: a role and a test each. */
#define FRAME_BYTES(frame) WORD_AT(frame)
#define FRAME_TEST(frame) WORD_AT((frame) + 2)
#define FRAME_REPEATED_ROLE(frame) ((frame)[4])
#define FRAME_TITLE(frame) ((frame) + 5)
#define AFTER_TEXT(text) ((text) + 1 + (text)[0])
#define SOURCE_ROLE(source) ((source)[0])
#define SOURCE_TEST(source) WORD_AT((source) + 1)
#define SOURCE_BYTES 3
/* For a source, the symbol itself. */
#define NO_ROLE 0xFF

u8 in_doubt;

/* Of the slot being written: its name until that is written, and the source's last filler so far. */
static const u8 *slot_name;
static u8 holds_base_forms;
static Symbol *previous;

static void offer_filler(const u8 *source, Symbol *offered)
{
    register Symbol *filler = offered;

    if (!passes(FEATURES(filler), SOURCE_TEST(source)))
        return;
    if (slot_name)
        row_put(slot_name + 1, *slot_name);
    else if (!holds_base_forms && previous && previous->last + 1 == filler->first)
        row_char(' ');
    else
        row_string(", ");
    if (holds_base_forms)
        write_base_form(filler);
    else
        write_wording(filler);
    slot_name = 0;
    previous = filler;
}

/* `only` is this copy's filler of the repeated role. */
static void write_frame(const u8 *frame, Symbol *symbol, Link *only)
{
    register const u8 *at = FRAME_TITLE(frame);
    register Link *link;
    const u8 *end = frame + FRAME_BYTES(frame);
    unsigned sources;

    row_begin('F');
    row_char(passes(FEATURES(symbol), settings.negation) ? '-' : in_doubt ? '?' : '+');
    if (passes_declared(symbol, settings.conditional))
        row_string("conditional ");
    else if (passes_declared(symbol, settings.suspected))
        row_string("suspected ");
    row_put(at + 1, *at);
    for (at = AFTER_TEXT(at); at != end;) {
        slot_name = at;
        at = AFTER_TEXT(at);
        holds_base_forms = *at++;
        for (sources = *at++; sources; sources--, at += SOURCE_BYTES) {
            previous = 0;
            if (SOURCE_ROLE(at) == NO_ROLE)
                offer_filler(at, symbol);
            else if (only && SOURCE_ROLE(at) == only->role)
                offer_filler(at, only->filler);
            else
                for (link = symbol->links; (link = with_role(link, SOURCE_ROLE(at))) != 0; link = link->next)
                    offer_filler(at, link->filler);
        }
    }
}

static void map_symbol(Symbol *symbol)
{
    register const u8 *frame = syntax_table(FRAMES);
    register Link *link;

    for (; FRAME_BYTES(frame); frame += FRAME_BYTES(frame))
        if (passes(FEATURES(symbol), FRAME_TEST(frame))) {
            link = with_role(symbol->links, FRAME_REPEATED_ROLE(frame));
            do
                write_frame(frame, symbol, link);
            while (link && (link = with_role(link->next, link->role)) != 0);
            return;
        }
}

/* The numbers of the content words that no frame holds. There is no row for none. */
static void write_unused(void)
{
    register Symbol *symbol;
    register unsigned begun = 0;

    for (symbol = first_symbol; symbol; symbol = NEXT(symbol)) {
        if (symbol->word->flags & WRITTEN || !passes(FEATURES(symbol), settings.content))
            continue;
        if (!begun++)
            row_begin('U');
        row_char(' ');
        row_number(symbol->number, 0);
        if (passes_declared(symbol, settings.at_risk))
            row_char('!');
    }
}

void map_frames(void)
{
    register Symbol *symbol = first_symbol;

    enter_stage(MAPPING_STAGE);
    for (; (symbol = first_passing(symbol, settings.framed)) != 0; symbol = NEXT(symbol))
        map_symbol(symbol);
    if (settings.content != NO_TEST)
        write_unused();
}
