/* AUTOSEG: runs the stages on one unit. harness/analyzers/autoseg/reference/pipeline.py is the twin. */
#include "autoseg.h"

#define STAGE_CUTS 1
#define STAGE_CONNECTIONS 2
#define STAGE_PHRASES 3
#define STAGE_TREES 4

u16 stack_bytes = 600;

struct word *words;
struct unit *units;
u16 word_count, unit_count;

static void make_units(u8 *mark)
{
    if (!word_count) {
        enter_stage(STAGE_CUTS);
        cut_line();
    }
    if (options[OPTION_LAST_STAGE] == STAGE_CUTS)
        return;
    enter_stage(STAGE_CONNECTIONS);
    connect_words();
    /* Stage 3 needs the units alone, and all the room that it can get. */
    copy_bytes(mark, units, unit_count * sizeof(struct unit));
    units = (struct unit *)mark;
    heap_release(units + unit_count);
    workspace_used = unit_count * UNIT_BYTES;
}

static void write_trees(struct forest_node *root)
{
    unsigned index;

    row_begin('C');
    if (!root) {
        row_char('0');
        return;
    }
    forest_put_count(root);
    enter_stage(STAGE_TREES);
    for (index = 0; index < root->few && index < options[OPTION_MAX_TREES]; index++)
        write_tree(index + 1, forest_tree(root, index));
}

void analyze_unit(void)
{
    u8 *mark = heap_top;

    forest_reset(options[OPTION_MAX_TREES]);
    workspace_limit = settings.workspace_bytes;
    read_rows();
    if (!unit_count)
        make_units(mark);
    if (options[OPTION_LAST_STAGE] == STAGE_CUTS || options[OPTION_LAST_STAGE] == STAGE_CONNECTIONS)
        return;
    enter_stage(STAGE_PHRASES);
    write_trees(parse_units());
}
