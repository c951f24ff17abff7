/* Level by level, backing up through the combinations of candidates; see backtrack.h.
 * The workspace is the stack: each level has its row, and then its candidates. */
#include "backtrack.h"

#define MOST_WORDS 100
#define MOST_LEVELS 200
#define COUNT_LIMBS 4

#define CELL_BYTES 8
struct cell {
    u16 symbol;
    u16 tag;
    struct cell *children; /* Side by side in a lower row. */
    u8 child_count;
    u8 is_new;
};

#define CANDIDATE_BYTES 8
struct candidate {
    struct cell *start, *end;
    struct rule *rule;
    struct candidate *earlier; /* In the combination that is being tried. */
};

#define LEVEL_BYTES 10
struct level {
    struct level *below;
    struct cell *row_end; /* The row follows the level, and the candidates follow the row. */
    struct candidate *candidates_end, *last_chosen;
    u16 used_below;
};

#define TWIG_BYTES 22
struct twig {
    struct forest_branch branch;
    struct forest_node node;
    struct cell *cell;
};

static struct level *level;
static struct cell *row, *row_end;
static struct unit **cut;
static u16 height, count[COUNT_LIMBS + 1], listed, wanted;

static void give_back(void *mark, unsigned used)
{
    heap_release(mark);
    workspace_used = used;
}

/* Where the rule's body ends, if it stands at `start` before what the rule allows. */
static struct cell *match(struct rule *rule, struct cell *start)
{
    register struct cell *cell = start;
    register u16 *item = rule->body;
    unsigned left = rule->length, found, context = rule->step->context;

    while (cell++, item++, --left)
        if (cell == row_end || cell->symbol != *item)
            return 0;
    found = cell == row_end ? LINE_END : labels[cell->symbol].group == 'C' ? cell->symbol : NO_CONTEXT;
    if (context == found || context == ANY_CONTEXT || (context == NO_CONTEXT && found == LINE_END))
        return cell;
    return 0;
}

static struct candidate *add_candidate(struct cell *start, struct cell *end, struct rule *rule)
{
    register struct candidate *candidate = workspace_take(sizeof(struct candidate), CANDIDATE_BYTES);

    candidate->start = start;
    candidate->end = end;
    candidate->rule = rule;
    return candidate;
}

static void find_candidates(void)
{
    register struct rule *rule;
    register struct cell *start;
    struct cell *end, *next_new = row;

    for (start = row; start != row_end; start++) {
        while (next_new < start || (next_new != row_end && !next_new->is_new))
            next_new++;
        for (rule = rules_starting[start->symbol]; rule; rule = rule->same_start)
            if (!rule->step->opens_sentence && (end = match(rule, start)) != 0 && next_new < end)
                add_candidate(start, end, rule);
    }
    level->candidates_end = (struct candidate *)heap_top;
}

static void make_phrase(struct cell *phrase, struct candidate *chosen)
{
    register struct cell *cell = phrase;
    register struct rule *rule = chosen->rule;

    cell->symbol = rule->step->result;
    cell->tag = rule->step->rule;
    cell->children = chosen->start;
    cell->child_count = rule->length;
    cell->is_new = 1;
}

static struct forest_branch *twig_before(struct forest_branch *next, struct cell *cell, unsigned depth)
{
    register struct twig *twig = workspace_take(sizeof(struct twig), TWIG_BYTES);

    twig->branch.next = next;
    twig->branch.node = &twig->node;
    twig->branch.tag = cell->tag;
    twig->branch.depth = depth;
    twig->node.label = cell->symbol;
    twig->cell = cell;
    return &twig->branch;
}

/* With no last sentence, the tree is the row's only cell. */
static void list_tree(struct candidate *sentence)
{
    register struct forest_branch *branch = 0;
    register struct cell *cell;
    struct forest_branch *tree;
    unsigned used = workspace_used, child;
    u8 *mark = heap_top;

    if (!sentence)
        branch = twig_before(branch, row, 0);
    for (; sentence; sentence = sentence->earlier) {
        make_phrase(cell = workspace_take(sizeof(struct cell), CELL_BYTES), sentence);
        branch = twig_before(branch, cell, 0);
    }
    for (tree = branch; branch; branch = branch->next)
        for (cell = ((struct twig *)branch)->cell, child = cell->child_count; child--;)
            branch->next = twig_before(branch->next, cell->children + child, branch->depth + 1);
    write_tree(++listed, tree);
    give_back(mark, used);
}

static void found_tree(struct candidate *sentence)
{
    register u16 *limb = count + 1;

    if (!wanted)
        while (!++*limb++)
            continue;
    else if (listed < wanted)
        list_tree(sentence);
}

/* Every way in which sentence rules cover the row. */
static void find_endings(void)
{
    register struct rule *rule = rules_starting[row->symbol];
    register struct cell *start = row;
    struct candidate *last = 0, *earlier;
    struct cell *end;

    for (;;) {
        for (; rule; rule = rule->same_start)
            if (rule->step->opens_sentence && (end = match(rule, start)) != 0)
                break;
        if (rule) {
            earlier = last;
            last = add_candidate(start, end, rule);
            last->earlier = earlier;
            if (end != row_end) {
                rule = rules_starting[(start = end)->symbol];
                continue;
            }
            found_tree(last);
        }
        if (!last)
            return;
        start = last->start;
        rule = last->rule->same_start;
        earlier = last->earlier;
        give_back(last, workspace_used - CANDIDATE_BYTES);
        last = earlier;
    }
}

static void open_level(unsigned length)
{
    unsigned used = workspace_used;
    register struct level *above;

    if (++height > MOST_LEVELS)
        give_up("THE BACKTRACKING SEARCH TAKES AT MOST 200 LEVELS");
    above = workspace_take(sizeof(struct level) + length * sizeof(struct cell), LEVEL_BYTES + length * CELL_BYTES);
    above->below = level;
    above->used_below = used;
    level = above;
    row = (struct cell *)(above + 1);
    above->row_end = row_end = row + length;
}

static void search_row(void)
{
    find_candidates();
    if (has_sentence_rules)
        find_endings();
    else if (row + 1 == row_end && labels[row->symbol].group == 'X')
        found_tree((struct candidate *)0);
}

/* One more candidate if any fits, or else the next in place of the last. Null after the last combination. */
static struct candidate *next_combination(void)
{
    register struct candidate *last = level->last_chosen;
    register struct candidate *next = last ? last + 1 : (struct candidate *)level->row_end;
    struct candidate *end = level->candidates_end;

    while (last && next != end && next->start < last->end)
        next++;
    while (next == end) {
        if (!last)
            return 0;
        next = last + 1;
        last = last->earlier;
    }
    next->earlier = last;
    return level->last_chosen = next;
}

static void rise(struct candidate *chosen)
{
    register struct cell *from = level->row_end;
    register struct cell *to;
    struct candidate *each;
    unsigned length = from - (struct cell *)(level + 1);

    for (each = chosen; each; each = each->earlier)
        length -= each->rule->length - 1;
    open_level(length);
    for (to = row_end; to-- != row;)
        if (chosen && chosen->end == from) {
            make_phrase(to, chosen);
            from = chosen->start;
            chosen = chosen->earlier;
        } else {
            from--;
            to->symbol = from->symbol;
            to->tag = from->tag;
            to->children = from->children;
            to->child_count = from->child_count;
        }
}

static void search_cut(unsigned length)
{
    register struct cell *cell;
    register struct unit **unit = cut;
    struct candidate *chosen;
    struct level *below;

    level = 0;
    height = 0;
    open_level(length);
    for (cell = row; cell != row_end; cell++, unit++) {
        cell->symbol = (*unit)->symbol;
        cell->tag = WORD_TAG + (*unit - units);
        cell->is_new = 1;
    }
    search_row();
    while (level) {
        if ((!wanted || listed < wanted) && (chosen = next_combination()) != 0) {
            rise(chosen);
            search_row();
        } else {
            below = level->below;
            give_back(level, level->used_below);
            level = below;
            height--;
        }
    }
}

/* Each path through stage 2's lattice in turn. */
static void search(void)
{
    register struct unit *unit = units;
    register struct unit *end = units + unit_count;
    unsigned length = 0, position = 1, last = last_unit_position();

    while (!wanted || listed < wanted) {
        while (unit != end && unit->start != position)
            unit++;
        if (unit != end) {
            if (length == MOST_WORDS)
                give_up("THE BACKTRACKING SEARCH TAKES AT MOST 100 WORDS");
            cut[length++] = unit;
            position = unit->next;
            unit = units;
            if (position != last)
                continue;
            search_cut(length);
        }
        if (!length)
            return;
        unit = cut[--length];
        position = unit++->start;
    }
}

struct forest_node *count_by_backtracking(void)
{
    static struct forest_node total;

    unfold_rules();
    cut = workspace_take(MOST_WORDS * sizeof(struct unit *), MOST_WORDS << 1);
    fill_bytes(count, 0, sizeof count);
    wanted = 0;
    search();
    for (count[0] = COUNT_LIMBS; count[0] && !count[count[0]];)
        count[0]--;
    total.few = count[0] > 1 ? FOREST_MANY : count[1];
    total.many = count;
    return count[0] ? &total : (struct forest_node *)0;
}

void list_by_backtracking(unsigned trees)
{
    listed = 0;
    if ((wanted = trees) != 0)
        search();
}
