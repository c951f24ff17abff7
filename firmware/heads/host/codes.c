/* The twin of codes.asm. */
#include <string.h>

#include "heads.h"

unsigned text_code(const u8 *text, unsigned bytes)
{
    u16 code = 0;
    while (bytes--)
        code = code * 263 + *text++;
    return code;
}

unsigned name_code(const char *name)
{
    return text_code((const u8 *)name, strlen(name));
}

const u8 *answer_atoms(const u8 *atoms, unsigned count, u16 *values, struct record *record_0)
{
    while (count--) {
        struct record *record = subjects[*atoms++];
        for (unsigned steps = *atoms++; steps; steps--)
            record = (struct record *)((u8 *)record_0 + record->field[*atoms++]);
        *values++ = record->field[*atoms++];
    }
    return atoms;
}

const u8 *make_key(const u8 *template, const u16 *values, u8 *key)
{
    unsigned number = *template++, count = *template++, first = values[*template++];
    u16 rest = 0;

    while (--count)
        rest = rest * 0x9E37u + values[*template++];
    memcpy(key, (u8[]){0xFF, first, first >> 8, number, rest, rest >> 8}, 6);
    return template;
}
