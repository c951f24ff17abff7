/* AUTOSEG: runs the stages on one unit. harness/analyzers/autoseg/reference/pipeline.py is the twin. */
#include "backtrack.h"
#include "heads.h"

enum { STAGE_CUTS = 1, STAGE_CONNECTIONS, STAGE_PHRASES, STAGE_TREES, STAGE_HEADS };

u16 stack_bytes = 600;

struct word *words;
struct unit *units;
u16 word_count, unit_count;
int wants_heads;
u16 *best_kinds, best_cut_end;

static u8 *unit_start, *after_units;
static u16 used_by_units;
static int has_tree;

static void make_units(void)
{
    if (!word_count) {
        enter_stage(STAGE_CUTS);
        cut_line();
    }
    if (options[OPTION_LAST_STAGE] == STAGE_CUTS || (wants_heads && options[OPTION_SKIP_GRAMMAR]))
        return;
    enter_stage(STAGE_CONNECTIONS);
    connect_words();
    if (wants_heads) {
        after_units = heap_top;
        used_by_units = workspace_used;
        return;
    }
    /* Stage 3 needs the units alone, and all the room that it can get. */
    copy_bytes(unit_start, units, unit_count * sizeof(struct unit));
    units = (struct unit *)unit_start;
    heap_release(units + unit_count);
    workspace_used = unit_count * UNIT_BYTES;
}

static void write_trees(struct forest_node *root)
{
    unsigned index, listed = options[OPTION_MAX_TREES];

    row_begin('C');
    if (!root) {
        row_char('0');
        return;
    }
    has_tree = 1;
    forest_put_count(root);
    enter_stage(STAGE_TREES);
    if (listed > root->few)
        listed = root->few;
    if (options[OPTION_STRATEGY])
        list_by_backtracking(listed);
    else
        for (index = 0; index < listed; index++)
            write_tree(index + 1, forest_tree(root, index));
}

static int stops_early(void)
{
    return options[OPTION_LAST_STAGE] == STAGE_CUTS || options[OPTION_LAST_STAGE] == STAGE_CONNECTIONS;
}

static void find_trees(void)
{
    if (!unit_count)
        make_units();
    if (stops_early() || (wants_heads && options[OPTION_SKIP_GRAMMAR]))
        return;
    enter_stage(STAGE_PHRASES);
    write_trees(options[OPTION_STRATEGY] ? count_by_backtracking() : parse_units(options[OPTION_CANDIDATES]));
}

void analyze_unit(void)
{
    const char *refusal;

    unit_start = heap_top;
    forest_reset(options[OPTION_MAX_TREES]);
    workspace_limit = settings.workspace_bytes;
    read_rows();
    wants_heads = has_preferences && !word_count && !unit_count && !stops_early()
                  && options[OPTION_LAST_STAGE] != STAGE_PHRASES;
    if (!wants_heads) {
        find_trees();
        return;
    }
    workspace_limit -= LINKER_BYTES;
    after_units = 0;
    best_cut_end = has_tree = 0;
    refusal = try_work(find_trees);
    enter_stage(STAGE_HEADS);
    find_heads(refusal && !has_tree ? (u8 *)0 : after_units, used_by_units, has_tree);
    if (refusal)
        refuse(refusal);
}
