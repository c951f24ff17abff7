/* The pack: its resident tables, and queries of its paged lexicon.
 * harness/toolkit/tables.py and harness/toolkit/lexicon/pages.py describe the two files. */
#include "system.h"

#define TABLES_MAGIC 0x5450
#define LEXICON_MAGIC 0x4C50
#define PACK_FILE_FORMAT 1
#define MOST_QUERY_BYTES 255

struct tables_header {
    u16 magic, format, bytes;
};

struct lexicon_header {
    u16 magic, format, page_bytes, page_count, leaf_count, index_levels, hit_bytes;
};

static struct lexicon_header lexicon;
static u8 *hits;
/* Begins with each section's offset and size. */
static u16 *tables;

static void check_format(unsigned magic, unsigned expected, unsigned format)
{
    if (magic != expected || format != PACK_FILE_FORMAT)
        fail(FILE_ERROR, "The pack is of another format");
}

void load_pack(void)
{
    struct tables_header header;
    unsigned handle = open_or_fail("LEXICON.BIN");

    read_or_fail(handle, &lexicon, sizeof lexicon);
    check_format(lexicon.magic, LEXICON_MAGIC, lexicon.format);
    cache_start(handle, lexicon.page_bytes, lexicon.page_count);
    hits = allocate(lexicon.hit_bytes);

    handle = open_or_fail("TABLES.BIN");
    read_or_fail(handle, &header, sizeof header);
    check_format(header.magic, TABLES_MAGIC, header.format);
    tables = allocate(header.bytes);
    read_or_fail(handle, tables, header.bytes);
    dos_close(handle);
}

const u8 *table(unsigned section)
{
    return (u8 *)tables + tables[2 * section];
}

unsigned table_bytes(unsigned section)
{
    return tables[2 * section + 1];
}

const u8 *lexicon_prefixes(const u8 *query, unsigned length)
{
    unsigned page = lexicon.page_count - 1, levels = lexicon.index_levels;

    if (length > MOST_QUERY_BYTES)
        length = MOST_QUERY_BYTES;
    while (levels--)
        page = scan_page(cache_page(page), query, length, (u8 *)0);
    scan_page(cache_page(page), query, length, hits);
    return hits;
}
