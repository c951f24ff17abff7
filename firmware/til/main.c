/* One line through TIL's stages. harness/analyzers/til/reference/analysis.py is the twin. */
#include "heads.h"
#include "parser.h"
#include "terms.h"

enum {
    TABLE_SETTINGS, TABLE_TRIE, TABLE_CLASSES, TABLE_CATEGORIES, TABLE_NAMES, TABLE_SETS, TABLE_CODE,
    TABLE_PAIRS, TABLE_BUCKETS, TABLE_PREFERENCES
};
enum { STAGE_WORDS = 1, STAGE_PARSE, STAGE_TREES, STAGE_HEADS };

/* 40 nested instructions and a term of 120 pairs, with the runtime's share. */
u16 stack_bytes = 4000;

const struct settings *settings;
const u8 *character_trie;
const struct character_class *character_classes;
const struct category *categories;
const char *names;
const u8 *sets;
const u8 *code;

static int has_tree;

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
    preferences_start(TABLE_PREFERENCES);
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

static void find_trees(void)
{
    struct forest_node *root;
    unsigned index;

    enter_stage(STAGE_PARSE);
    keep_within_beam(options[OPTION_BEAM]);
    root = parse();
    row_begin('C');
    if (!root) {
        row_char('0');
        return;
    }
    has_tree = 1;
    forest_put_count(root);

    enter_stage(STAGE_TREES);
    for (index = 0; index < root->few && index < options[OPTION_MAX_TREES]; index++)
        write_tree(forest_tree(root, index));
}

void analyze_unit(void)
{
    u8 *text = input_text, *mark = heap_top;
    const char *refusal = 0;
    int parses = !(has_preferences && options[OPTION_SKIP_GRAMMAR]);

    linker_reset();
    enter_stage(STAGE_WORDS);
    while ((text = cut_piece(text)) != 0) {
        if (parses)
            refusal = "THE PARSER TAKES AT MOST 250 CHARACTER CLUSTERS";
        if (has_preferences) {
            enter_stage(STAGE_HEADS);
            link_cut();
            enter_stage(STAGE_WORDS);
        }
        heap_release(mark);
    }
    mark = heap_top;
    has_tree = 0;
    if (parses && !refusal)
        refusal = try_work(find_trees);
    if (has_preferences) {
        enter_stage(STAGE_HEADS);
        find_heads(mark, has_tree, parses && !refusal);
    }
    if (refusal)
        refuse(refusal);
}
