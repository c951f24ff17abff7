/* Splits the line into characters; see characters.h. The twin is in cuts.py. */
#include "characters.h"
#include "autoseg.h"

#define POSITION_BYTES 4
#define CHARACTER_BYTES (POSITION_BYTES + 2)
#define LAST_CODE_POINT 0xFFFF

struct lattice_position *positions;
u8 *character_scripts;
u8 *reached;
u16 character_count;

#define SEQUENCE_BYTES(lead) ((lead) < 0x80 ? 1 : (lead) < 0xE0 ? 2 : (lead) < 0xF0 ? 3 : 4)

static unsigned code_point(const u8 *sequence, unsigned bytes)
{
    register const u8 *at = sequence;

    if (bytes == 1)
        return *at;
    if (bytes == 2)
        return (at[0] & 0x1F) << 6 | (at[1] & 0x3F);
    if (bytes == 3)
        return ((unsigned)(at[0] & 0x0F) << 6 | (at[1] & 0x3F)) << 6 | (at[2] & 0x3F);
    return LAST_CODE_POINT;
}

static unsigned script_of(unsigned point)
{
    register const u16 *first = range_ends;
    unsigned count, half;

    /* The same number of halvings for every character. */
    for (count = settings.range_count; count > 1; count -= half) {
        half = count >> 1;
        if (first[half - 1] < point)
            first += half;
    }
    return range_scripts[first - range_ends];
}

static void make_room(void)
{
    register const u8 *at = line_text;
    unsigned count = 1, bytes;

    for (bytes = line_bytes; bytes; bytes--)
        if ((*at++ & 0xC0) != 0x80)
            count++;
    if (count > MOST_CHARACTERS + 1)
        give_up("THE LINE HAS MORE THAN 5000 CHARACTERS");
    positions = workspace_take(count * (sizeof(struct lattice_position) + 2), count * CHARACTER_BYTES);
    character_scripts = (u8 *)(positions + count);
    reached = character_scripts + count;
}

void classify_characters(void)
{
    register u8 *from = line_text;
    register struct lattice_position *position;
    u8 *to = from, *script_at;
    unsigned left, bytes, script, mark = AFTER_BLANK;

    make_room();
    position = positions;
    script_at = character_scripts;
    for (left = line_bytes; left; left -= bytes) {
        bytes = SEQUENCE_BYTES(*from);
        script = script_of(code_point(from, bytes));
        if (script == BLANK) {
            mark = AFTER_BLANK;
        } else {
            if (to != from)
                copy_bytes(to, from, bytes);
            position->text = to;
            position++;
            to += bytes;
            *script_at++ = script | mark;
            mark = 0;
        }
        from += bytes;
    }
    position->text = to;
    *script_at = AFTER_BLANK;
    character_count = script_at - character_scripts;
}
