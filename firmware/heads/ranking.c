/* Picks one tree within a forest, or else the best row of fragments. */
#include "heads.h"

#define WORD_COST_FACTOR 8
#define ARC_COST 32
#define MOST_ARC_COST 96
#define FRAGMENT_COST 128
#define MOST_COST 30000

#define LEAF_BYTES 16
struct leaf {
    u16 tag, label, start, end;
    u16 form, word_class, last_form;
    struct record *word; /* In the chosen tree: its last word, and later its head word. */
};

/* A node's cheapest derivation. Nothing is counted, so the node's `many` can point to it, and its `packings`
 * to the next node that ends where it does. */
#define CHOICE_BYTES 16
struct choice {
    struct leaf *head, *first, *last;
    struct forest_node *left, *right;
    const char *name;
    u8 before, after;
    u16 strength;
};
#define CHOICE(node) ((struct choice *)(node)->many)
#define SAME_END(node) ((struct forest_node *)(node)->packings)

#define PLACE_BYTES 6
struct place {
    struct forest_node *ending;
    struct forest_node *fragment; /* The last of the cheapest cover up to here. */
    u16 cost;                     /* One more than that cover's, or 0 if there is none. */
};

#define VISIT_BYTES 6
struct visit {
    struct visit *next;
    struct forest_node *node;
    u16 depth;
};

u16 leaf_start, leaf_end;

static struct place *places, *last_place;
static struct choice tried;

static unsigned at_most(unsigned value, unsigned most)
{
    return value < most ? value : most;
}

static void try_leaf(unsigned tag, unsigned label)
{
    register struct leaf *leaf = workspace_take(sizeof(struct leaf), LEAF_BYTES);

    begin_words();
    words_are_of_tree = 1;
    note_leaf(leaf->tag = tag, leaf->label = label);
    leaf->start = leaf_start;
    leaf->end = leaf_end;
    leaf->form = text_code(records[1].text, records[1].bytes);
    leaf->word_class = name_code(records[1].word_class);
    leaf->last_form = text_code(last_record->text, last_record->bytes);
    heap_release(records);
    fill_bytes(&tried, 0, sizeof tried);
    tried.head = tried.first = tried.last = leaf;
}

static struct record *describe(u16 *fields, struct choice *described, unsigned gap)
{
    register u16 *field = fields;
    register struct choice *choice = described;

    field[FORM] = choice->head->form;
    field[CLASS] = choice->head->word_class;
    field[INITIAL] = choice->first->form;
    field[FINAL] = choice->last->last_form;
    field[GAP] = gap;
    return (struct record *)field;
}

/* Returns the cost of the arc. */
static unsigned try_join(struct choice *left, struct choice *right)
{
    register struct choice *one = left;
    register struct choice *other = right;
    unsigned distance = one->after + other->before + 1;
    int head_is_last = other->strength + right_wins > one->strength, cost;
    struct choice *head = head_is_last ? other : one;

    subjects[0] = describe(spare_fields + FIELDS, head_is_last ? one : other, gap_of(distance));
    subjects[1] = describe(spare_fields + 2 * FIELDS, head, 1 + head_is_last);
    weigh(RANKING, (struct record *)spare_fields);
    tried.head = head->head;
    tried.strength = head->strength;
    tried.first = one->first;
    tried.last = other->last;
    tried.before = at_most(one->before + (head_is_last ? distance : 0), PIECE_WORDS);
    tried.after = at_most(other->after + (head_is_last ? 0 : distance), PIECE_WORDS);
    cost = ARC_COST - scores[0];
    return cost < 0 ? 0 : at_most(cost, MOST_ARC_COST);
}

static void keep_tried(struct forest_node *kept)
{
    register struct forest_node *node = kept;
    register struct place *place;

    if ((tried.name = label_name(node->label)) != 0)
        tried.strength = strength_of(tried.name);
    if (!node->few) {
        node->many = workspace_take(sizeof(struct choice), CHOICE_BYTES);
        node->few = 1;
        if (tried.name) {
            place = places + tried.last->end;
            node->packings = (struct forest_packing *)place->ending;
            place->ending = node;
        }
    }
    copy_bytes(node->many, &tried, sizeof tried);
}

static void rank(struct forest_node *ranked, unsigned tag, struct forest_node *left, struct forest_node *right,
                 unsigned cost)
{
    register struct forest_node *node = ranked;

    cost = left ? at_most(left->cost + (right ? right->cost : 0), MOST_COST) : WORD_COST_FACTOR * cost;
    if (node->few && cost >= node->cost)
        return;
    if (!left) {
        try_leaf(tag, node->label);
    } else if (!right) {
        copy_bytes(&tried, CHOICE(left), sizeof tried);
    } else {
        cost = at_most(cost + try_join(CHOICE(left), CHOICE(right)), MOST_COST);
        if (node->few && cost >= node->cost)
            return;
    }
    tried.left = left;
    tried.right = right;
    node->cost = cost;
    keep_tried(node);
}

void begin_ranking(unsigned last_position)
{
    places = workspace_take((last_position + 1) * sizeof(struct place), (last_position + 1) * PLACE_BYTES);
    last_place = places + last_position;
    forest_ranker = rank;
}

static struct visit *visit_before(struct visit *next, struct forest_node *node, unsigned depth)
{
    register struct visit *visit = workspace_take(sizeof(struct visit), VISIT_BYTES);

    visit->next = next;
    visit->node = node;
    visit->depth = depth;
    return visit;
}

static struct visit *best_fragments(unsigned first_position)
{
    register struct place *place;
    register struct forest_node *node;
    struct visit *visits = 0;
    unsigned cost;

    places[first_position].cost = 1;
    for (place = places; place <= last_place; place++)
        for (node = place->ending; node; node = SAME_END(node)) {
            if ((cost = places[CHOICE(node)->first->start].cost) == 0)
                continue;
            cost = at_most(cost + node->cost + FRAGMENT_COST, MOST_COST + 1);
            if (!place->cost || cost < place->cost) {
                place->cost = cost;
                place->fragment = node;
            }
        }
    for (place = last_place; (node = place->fragment) != 0; place = places + CHOICE(node)->first->start)
        visits = visit_before(visits, node, 0);
    return visits;
}

/* Puts each node's children in after it, which makes the list a preorder. */
static void unfold(struct visit *visits)
{
    register struct visit *visit;
    register struct choice *choice;
    unsigned depth;

    for (visit = visits; visit; visit = visit->next) {
        choice = CHOICE(visit->node);
        depth = visit->depth + (choice->name != 0);
        if (choice->right)
            visit->next = visit_before(visit->next, choice->right, depth);
        if (choice->left)
            visit->next = visit_before(visit->next, choice->left, depth);
    }
}

static void note_leaves(struct visit *visit)
{
    register struct choice *choice;

    begin_words();
    words_are_of_tree = 1;
    for (; visit; visit = visit->next)
        if (!(choice = CHOICE(visit->node))->left) {
            note_leaf(choice->head->tag, choice->head->label);
            choice->head->word = last_record;
        }
}

/* Within a leaf, the first of the strongest words is the head. */
static struct record *link_leaf(struct record *first, struct record *last)
{
    register struct record *word;
    struct record *head = first;
    unsigned strength, most = 0;

    for (word = first; word <= last; word++)
        if ((strength = strength_of(word->word_class)) > most) {
            most = strength;
            head = word;
        }
    for (word = first; word <= last; word++)
        if (word != head)
            attach_word(word, head);
    return head;
}

static void write_nodes(struct visit *visit)
{
    register struct choice *choice;
    register struct record *word = records;
    unsigned count = 0;

    row_begin('B');
    for (; visit; visit = visit->next) {
        if (!(choice = CHOICE(visit->node))->name)
            continue;
        if (count++)
            row_char(' ');
        row_number(visit->depth, 1);
        row_char(',');
        row_string(choice->name);
        row_char(',');
        if (choice->left)
            continue;
        while (word != choice->head->word) {
            word++;
            row_put(word->text, word->bytes);
        }
    }
}

static void hang(struct forest_node *child, struct leaf *above)
{
    register struct choice *choice;

    if (!child)
        return;
    choice = CHOICE(child);
    if (is_flat && !choice->name)
        choice->head = above;
    else if (choice->head != above)
        attach_word(choice->head->word, above->word);
}

static void link_leaves(struct visit *visit)
{
    register struct choice *choice;
    struct record *first = records + 1, *last;

    for (; visit; visit = visit->next)
        if (!(choice = CHOICE(visit->node))->left) {
            last = choice->head->word;
            choice->head->word = link_leaf(first, last);
            first = last + 1;
        }
}

int write_chosen(struct forest_node *root, unsigned first_position)
{
    register struct visit *visit = root ? visit_before((struct visit *)0, root, 0) : best_fragments(first_position);
    register struct choice *choice;

    if (!visit)
        return 0;
    unfold(visit);
    note_leaves(visit);
    write_nodes(visit);
    if (!follows_trees)
        return 0;
    link_leaves(visit);
    for (; visit; visit = visit->next) {
        choice = CHOICE(visit->node);
        hang(choice->left, choice->head);
        hang(choice->right, choice->head);
    }
    link_words();
    return 1;
}
