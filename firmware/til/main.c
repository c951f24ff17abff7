/* One line through TIL's three stages. harness/analyzers/til/reference/analysis.py is the twin. */
#include "parser.h"
#include "terms.h"

enum {
    TABLE_SETTINGS, TABLE_TRIE, TABLE_CLASSES, TABLE_CATEGORIES, TABLE_NAMES, TABLE_SETS, TABLE_CODE,
    TABLE_PAIRS, TABLE_BUCKETS
};
enum { STAGE_WORDS = 1, STAGE_PARSE, STAGE_TREES };

/* 40 nested instructions and a term of 120 pairs, with the runtime's share. */
u16 stack_bytes = 4000;

const struct settings *settings;
const u8 *character_trie;
const struct character_class *character_classes;
const struct category *categories;
const char *names;
const u8 *sets;
const u8 *code;

void analyzer_start(void)
{
    settings = (const struct settings *)table(TABLE_SETTINGS);
    character_trie = table(TABLE_TRIE);
    character_classes = (const struct character_class *)table(TABLE_CLASSES);
    categories = (const struct category *)table(TABLE_CATEGORIES);
    names = (const char *)table(TABLE_NAMES);
    sets = table(TABLE_SETS);
    code = table(TABLE_CODE);
    terms_start(table(TABLE_PAIRS), table_bytes(TABLE_PAIRS), table(TABLE_BUCKETS));
}

static void write_tree(struct forest_branch *first)
{
    register struct forest_branch *branch;

    row_begin('R');
    for (branch = first; branch; branch = branch->next) {
        if (branch != first)
            row_char(' ');
        if (branch->depth < 10)
            row_char('0' + branch->depth);
        else
            row_number(branch->depth, 1);
        row_char(':');
        row_string(names + categories[branch->node->label].name);
        if (branch->tag) {
            row_char('=');
            write_spelling(positions + (branch->tag >> 8), positions + (branch->tag & 0xFF));
        }
    }
}

void analyze_unit(void)
{
    struct forest_node *root;
    unsigned index;

    enter_stage(STAGE_WORDS);
    cut_words();

    enter_stage(STAGE_PARSE);
    keep_within_beam(options[OPTION_BEAM]);
    root = parse();
    row_begin('C');
    if (!root) {
        row_char('0');
        return;
    }
    forest_put_count(root);

    enter_stage(STAGE_TREES);
    for (index = 0; index < root->few && index < options[OPTION_MAX_TREES]; index++)
        write_tree(forest_tree(root, index));
}
