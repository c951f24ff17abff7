/* The last stage: chooses one tree, and gives every word a head. The twin is reference/heads.py. */
#include "clusters.h"
#include "heads.h"
#include "parser.h"

#define UNKNOWN_LABEL 0x100

static int is_linked;

const char *label_name(unsigned label)
{
    return label == UNKNOWN_LABEL ? "?" : label ? names + categories[label].name : (const char *)0;
}

/* `word` is null for an unknown one. */
static void note(unsigned start, unsigned end, const char *name, struct word *word)
{
    register struct record *record;
    register u8 *text = positions[start].text;
    unsigned readings = word ? word->reading_bytes / READING_BYTES : 0;

    record = note_word(text, positions[end].text - text, name,
                       readings > 1 ? label_name(READING_CATEGORY(READINGS(word) + READING_BYTES)) : "");
    record->field[ENTRY] = readings;
    record->field[BLANK_AFTER] = positions + end != last_position && class_at(positions[end].text)->kind == KIND_BLANK;
}

void note_leaf(unsigned tag, unsigned label)
{
    register struct lattice_arc *arc = positions[leaf_start = tag >> 8].arcs;
    register struct lattice_position *end = positions + (tag & 0xFF);

    while (arc && arc->next != end)
        arc = arc->sibling;
    leaf_end = past_blank(end);
    note(leaf_start, tag & 0xFF, label_name(label), WORD(arc));
}

void link_cut(void)
{
    register struct cut_word *each;
    register struct word *word;

    begin_words();
    for (each = cut; each != cut_end; each++)
        if ((word = each->word)->kind != KIND_BLANK)
            note(each->start, each->end,
                 label_name(word->reading_bytes ? READING_CATEGORY(READINGS(word)) : UNKNOWN_LABEL), word);
    link_words();
}

/* The beam may have dropped any word of the cheapest cut. */
static void keep_cut_alone(void)
{
    register struct lattice_position *position;
    register struct cut_word *each;

    for (position = positions; position != last_position; position++)
        position->arcs = 0;
    for (each = cut; each != cut_end; each++) {
        positions[each->start].arcs = &each->word->arc;
        each->word->arc.sibling = 0;
        each->word->arc.next = positions + each->end;
    }
}

static void enter_unknown_words(void)
{
    register struct cut_word *each;
    register struct forest_node *node;

    for (each = cut; each != cut_end; each++)
        if (!each->word->reading_bytes && each->word->kind != KIND_BLANK) {
            node = workspace_take(sizeof(struct forest_node), NODE_BYTES);
            node->label = UNKNOWN_LABEL;
            forest_derive(node, each->start << 8 | each->end, (struct forest_node *)0, (struct forest_node *)0, 0);
        }
}

static void choose_tree(void)
{
    struct forest_node *root;

    chart_reset(last_position - positions + 1, LINKER_BYTES);
    begin_ranking(last_position - positions);
    if (seeks_fragments)
        enter_unknown_words();
    root = fill_chart();
    is_linked = write_chosen(seeks_fragments ? (struct forest_node *)0 : root, past_blank(positions));
}

void find_heads(u8 *mark, int has_tree, int was_parsed)
{
    is_linked = 0;
    heap_release(mark);
    if (has_tree || (follows_trees && was_parsed)) {
        seeks_fragments = !has_tree;
        if (seeks_fragments)
            keep_cut_alone();
        try_work(choose_tree);
        seeks_fragments = 0;
        heap_release(mark);
    }
    if (!is_linked)
        link_cut();
}
