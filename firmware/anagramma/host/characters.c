/* The twin of characters.asm. */
#include "../morph_tables.h"

static unsigned character_bytes(const u8 *at)
{
    return *at < 0x80 ? 1 : *at < 0xE0 ? 2 : *at < 0xF0 ? 3 : 4;
}

static const WideCharacter *find_wide(const u8 *at)
{
    const WideCharacter *listed = (const WideCharacter *)(characters + WIDE_CHARACTERS);

    for (; *(const u8 *)listed; listed++)
        if (listed->spelling[0] == *at && same_bytes(listed->spelling, at, character_bytes(at)))
            return listed;
    return 0;
}

static unsigned role_of(const u8 *at)
{
    if (*at < 0x80)
        return characters[*at];
    return find_wide(at) ? find_wide(at)->role : LOWER;
}

unsigned role_at(const u8 *at)
{
    next_character = at < line_end ? at + character_bytes(at) : at;
    return at < line_end ? role_of(at) : BLANK;
}

const u8 *run_end(const u8 *at, unsigned roles, const u8 *limit)
{
    while (at < limit && role_of(at) & roles)
        at += character_bytes(at);
    return at;
}

void lower_case(u8 *to, const u8 *from, unsigned bytes)
{
    unsigned at;

    for (at = 0; at < bytes; at += character_bytes(from + at)) {
        const u8 *small = from + at;

        if (*small < 0x80)
            small = characters + ASCII_FOLDS + *small;
        else if (find_wide(small))
            small = find_wide(small)->small;
        copy_bytes(to + at, small, character_bytes(from + at));
    }
}

void make_key(u8 *key, const u8 *text, unsigned bytes)
{
    register u8 *at = key;

    lower_case(at, text, bytes);
    if (*text < 0x80 && characters[*text] & DIGIT)
        for (; bytes; bytes--, at++)
            if (*at > '0' && *at <= '9')
                *at = '0';
}
