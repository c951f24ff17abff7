/* Builds, counts and lists a packed forest; see forest.h. */
#include "forest.h"
#include "limbs.h"

#define MOST_LIMBS 64
#define PACKING_BYTES 8
#define BRANCH_BYTES 10
#define DIGIT_GROUP 10000
#define MOST_DIGIT_GROUPS 78

void (*forest_ranker)(struct forest_node *, unsigned, struct forest_node *, struct forest_node *, unsigned);

static u16 wanted_trees;
static struct forest_branch *spare_branches;
static struct forest_branch *last_tree;
/* A product of two counts, or one count and its decimal digits. */
static u16 scratch[MOST_LIMBS + MOST_DIGIT_GROUPS];
static u16 one = 1;

void forest_reset(unsigned max_trees)
{
    wanted_trees = max_trees;
    workspace_used = 0;
    workspace_limit = 0xFFFF;
    spare_branches = 0;
    last_tree = 0;
    forest_ranker = 0;
}

static void store(struct forest_packing **place, unsigned tag, struct forest_node *left,
                  struct forest_node *right)
{
    register struct forest_packing *packing = workspace_take(sizeof(struct forest_packing), PACKING_BYTES);

    packing->tag = tag;
    packing->left = left;
    packing->right = right;
    packing->next = *place;
    *place = packing;
}

static void store_last(struct forest_node *node, unsigned tag, struct forest_node *left, struct forest_node *right)
{
    register struct forest_packing **place = &node->packings;

    while (*place)
        place = &(*place)->next;
    store(place, tag, left, right);
}

/* Points `limbs` at a node's count and returns its length. A missing child counts as one. */
static unsigned limbs_of(struct forest_node *node, u16 **limbs)
{
    if (!node) {
        *limbs = &one;
        return 1;
    }
    if (node->few != FOREST_MANY) {
        *limbs = &node->few;
        return 1;
    }
    *limbs = node->many + 1;
    return *node->many;
}

static void add_long_product(struct forest_node *node, struct forest_node *left,
                             struct forest_node *right)
{
    u16 *old, *first, *second;
    unsigned old_length = limbs_of(node, &old);
    unsigned first_length = limbs_of(left, &first);
    unsigned second_length = limbs_of(right, &second);
    unsigned length = first_length + second_length;
    register u16 *limb;

    if (length < old_length)
        length = old_length;
    length++;
    fill_bytes(scratch, 0, length << 1);
    copy_bytes(scratch, old, old_length << 1);
    for (limb = scratch; first_length; first_length--)
        add_multiple(limb++, second, second_length, *first++);
    for (limb = scratch + length; !*--limb;)
        length--;
    if (length > MOST_LIMBS)
        give_up("THE TREE COUNT NEEDS MORE THAN 1024 BITS");
    if (node->few != FOREST_MANY || length > old_length) {
        node->few = FOREST_MANY;
        node->many = workspace_take((length + 1) << 1, (length + 1) << 1);
        *node->many = length;
    }
    copy_bytes(node->many + 1, scratch, length << 1);
}

static void add_product(struct forest_node *node, struct forest_node *left, struct forest_node *right)
{
    unsigned trees = right ? limited_product(left->few, right->few) : left ? left->few : 1;

    if (trees < (unsigned)(FOREST_MANY - node->few))
        node->few += trees;
    else
        add_long_product(node, left, right);
}

void forest_derive(struct forest_node *node, unsigned tag, struct forest_node *left,
                   struct forest_node *right, unsigned cost)
{
    if (forest_ranker) {
        forest_ranker(node, tag, left, right, cost);
        return;
    }
    if (!node->few || cost < node->cost) {
        node->cost = cost;
        store(&node->packings, tag, left, right);
    } else if (node->few < wanted_trees) {
        store_last(node, tag, left, right);
    }
    add_product(node, left, right);
}

void forest_put_count(struct forest_node *node)
{
    u16 *limbs;
    unsigned length = limbs_of(node, &limbs);
    u16 *group = scratch + MOST_LIMBS;

    copy_bytes(scratch, limbs, length << 1);
    while (length) {
        *group++ = divide_limbs(scratch, length, DIGIT_GROUP);
        if (!scratch[length - 1])
            length--;
    }
    row_number(*--group, 1);
    while (group > scratch + MOST_LIMBS)
        row_number(*--group, 4);
}

/* Puts a branch for the node into a list, at `place`. */
static void sprout(struct forest_branch **place, struct forest_node *node, unsigned index, unsigned depth)
{
    register struct forest_branch *branch = spare_branches;

    if (branch)
        spare_branches = branch->next;
    else
        branch = workspace_take(sizeof(struct forest_branch), BRANCH_BYTES);
    branch->node = node;
    branch->index = index;
    branch->depth = depth;
    branch->next = *place;
    *place = branch;
}

/* The packing that holds the branch's tree. The branch's index becomes one within that packing. */
static struct forest_packing *choose(struct forest_branch *branch)
{
    register struct forest_packing *packing = branch->node->packings;
    unsigned trees;

    for (;; packing = packing->next) {
        trees = packing->left ? packing->left->few : 1;
        if (packing->right)
            trees = limited_product(trees, packing->right->few);
        if (branch->index < trees)
            return packing;
        branch->index -= trees;
    }
}

/* The list is its own agenda: a branch's children are put in after it, and reached next. */
struct forest_branch *forest_tree(struct forest_node *root, unsigned index)
{
    register struct forest_branch *branch;
    struct forest_packing *packing;
    unsigned depth;

    while ((branch = last_tree) != 0) {
        last_tree = branch->next;
        branch->next = spare_branches;
        spare_branches = branch;
    }
    sprout(&last_tree, root, index, 0);
    for (branch = last_tree; branch;) {
        packing = choose(branch);
        index = branch->index;
        depth = branch->depth + (branch->node->label != FOREST_AUXILIARY);
        if (packing->right) {
            sprout(&branch->next, packing->right, index ? index % packing->right->few : 0, depth);
            if (index)
                index /= packing->right->few;
        }
        if (branch->node->label == FOREST_AUXILIARY) {
            branch->node = packing->left;
            branch->index = index;
            continue;
        }
        if (packing->left)
            sprout(&branch->next, packing->left, index, depth);
        branch->tag = packing->tag;
        branch = branch->next;
    }
    return last_tree;
}
