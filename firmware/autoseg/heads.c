/* Stage 4: chooses one tree, and gives every word a head. */
#include "autoseg.h"
#include "characters.h"
#include "heads.h"

static struct chain **unit_chains;
static int is_linked;

const char *label_name(unsigned label)
{
    return label < settings.symbol_count ? NAME_TEXT(labels[label].name) : (const char *)0;
}

static void note(unsigned start, unsigned next, unsigned symbol, unsigned word_class)
{
    register struct record *record;
    register const struct kind *kind;
    u8 *text = positions[start].text;

    record = note_word(text, positions[next].text - text, label_name(symbol), NAME_TEXT(class_names[word_class]));
    record->field[BLANK_AFTER] = next != character_count && character_scripts[next] & AFTER_BLANK;
    if (best_kinds[start] && (kind = kinds + best_kinds[start] - 1)->symbol == symbol) {
        record->field[ENTRY] = kind->left;
        record->field[EXIT] = kind->right;
    }
}

void note_leaf(unsigned tag, unsigned label)
{
    register struct chain *link;
    register struct word *word;
    struct chain *noted = 0, *chain = unit_chains[tag - WORD_TAG];

    (void)label;
    leaf_start = units[tag - WORD_TAG].start;
    leaf_end = units[tag - WORD_TAG].next;
    /* A chain leads from its last word to its first. */
    while (noted != chain) {
        for (link = chain; link->parent != noted;)
            link = link->parent;
        word = link->last;
        note(word->start, word->next, word->symbol, word->word_class);
        noted = link;
    }
}

static void choose_tree(void)
{
    struct forest_node *root;

    unit_chains = list_unit_chains();
    begin_ranking(last_unit_position());
    root = parse_units(0);
    is_linked = write_chosen(root, 1);
}

static void link_best_cut(void)
{
    register const struct kind *kind;
    unsigned start, next;

    begin_words();
    for (start = 0; start < best_cut_end; start = next) {
        for (next = start + 1; next < best_cut_end && !best_kinds[next];)
            next++;
        kind = kinds + best_kinds[start] - 1;
        note(start, next, kind->symbol, kind->word_class);
    }
    link_words();
}

void find_heads(u8 *after_units, unsigned used_by_units, int has_tree)
{
    is_linked = 0;
    linker_reset();
    if (after_units && unit_count && (has_tree || follows_trees)) {
        heap_release(after_units);
        workspace_used = used_by_units;
        try_work(choose_tree);
    }
    if (is_linked || !best_cut_end)
        return;
    heap_release(words);
    link_best_cut();
}
