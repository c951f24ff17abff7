/* The lexicon's page cache, in whatever RAM the heap leaves. harness/toolkit/memory.py is the twin.
 *
 * At the top of memory is a map from each page to its segment, or 0. The slots run down from below it, and
 * are replaced by the clock algorithm. */
#include "system.h"

/* A whole data segment, and the largest page. */
#define HEAP_REACH_PARAGRAPHS 0x1100
#define PRELOAD_SPARE_PARAGRAPHS 512
#define PRELOAD_CHUNK_BYTES 0x8000

u16 map_segment;

static u16 file, page_bytes, page_paragraphs, page_count;
static u16 slots_end;
/* Segments: the lowest slot in use, and the slot that the clock's hand passed last. */
static u16 lowest_slot, hand;

static void forget(unsigned slot)
{
    far_store(map_segment, far_word(slot, PAGE_NUMBER) << 1, 0);
}

static void read_pages(unsigned segment, unsigned bytes)
{
    if (dos_read_far(file, segment, bytes) != bytes)
        fail(FILE_ERROR, "The lexicon is cut short");
}

void cache_start(unsigned handle, unsigned bytes, unsigned count)
{
    unsigned page, map_paragraphs = (count + 7) >> 3, memory_end = far_word(psp_segment, PSP_MEMORY_END);

    if (memory_end < map_paragraphs)
        out_of_memory();
    file = handle;
    page_bytes = bytes;
    page_paragraphs = bytes >> 4;
    page_count = count;
    hand = lowest_slot = slots_end = map_segment = memory_end - map_paragraphs;
    cache_yield();
    for (page = 0; page < count; page++)
        far_store(map_segment, page << 1, 0);
}

unsigned cache_spare(unsigned paragraphs)
{
    if (slots_end - heap_end_segment() < HEAP_REACH_PARAGRAPHS + paragraphs)
        return 0;
    return hand = lowest_slot = slots_end -= paragraphs;
}

void cache_yield(void)
{
    unsigned heap_end = heap_end_segment();
    if (heap_end + page_paragraphs > slots_end)
        out_of_memory();
    while (lowest_slot < heap_end) {
        forget(lowest_slot);
        lowest_slot += page_paragraphs;
    }
}

/* One pass over the file is far quicker than a seek for each page. */
void cache_preload(void)
{
    unsigned room = slots_end - heap_end_segment(), pages = page_count - 1, page, slot, paragraphs;

    if (room < PRELOAD_SPARE_PARAGRAPHS || (room - PRELOAD_SPARE_PARAGRAPHS) / page_paragraphs < pages)
        return;
    lowest_slot = slots_end - pages * page_paragraphs;
    dos_seek_page(file, 1, page_bytes);
    for (slot = lowest_slot; slot < slots_end; slot += paragraphs) {
        paragraphs = slots_end - slot;
        if (paragraphs > PRELOAD_CHUNK_BYTES >> 4)
            paragraphs = PRELOAD_CHUNK_BYTES >> 4;
        read_pages(slot, paragraphs << 4);
    }
    for (page = 1, slot = lowest_slot; page < page_count; page++, slot += page_paragraphs)
        far_store(map_segment, page << 1, slot);
}

static unsigned free_slot(void)
{
    if (lowest_slot - heap_end_segment() >= page_paragraphs)
        return lowest_slot -= page_paragraphs;
    for (;;) {
        if (hand <= lowest_slot)
            hand = slots_end;
        hand -= page_paragraphs;
        if (!far_word(hand, PAGE_REFERENCED)) {
            forget(hand);
            return hand;
        }
        far_store(hand, PAGE_REFERENCED, 0);
    }
}

unsigned cache_load(unsigned number)
{
    unsigned slot = free_slot();

    dos_seek_page(file, number, page_bytes);
    read_pages(slot, page_bytes);
    far_store(map_segment, number << 1, slot);
    return slot;
}
