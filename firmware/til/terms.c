/* Unification and arithmetic; see terms.h. */
#include "terms.h"

#define MOST_NEW_PAIRS 500
/* For one unification, result or sum. It bounds the stack, and stops a term that contains itself. */
#define MOST_VISITS 120
#define BUCKETS 128
#define MOST_INTEGER 8191

u16 *trail_top;
u16 resolved_frame;

struct binding bindings[(FROZEN + FIRST_PAIR) / VARIABLE_STEP];
static u16 trail[FROZEN / VARIABLE_STEP];
static const u8 *pack_pairs, *pack_buckets;
static struct pair new_pairs[MOST_NEW_PAIRS];
static u16 first_new_pair, next_new_pair;
static u16 buckets[BUCKETS];
static u16 visits, next_variable;

void terms_start(const u8 *pairs, unsigned bytes, const u8 *first_in_buckets)
{
    pack_pairs = pairs;
    pack_buckets = first_in_buckets;
    first_new_pair = FIRST_PAIR + bytes;
    trail_top = trail;
}

void terms_reset(void)
{
    undo(trail);
    copy_bytes(buckets, pack_buckets, sizeof buckets);
    next_new_pair = first_new_pair;
}

static struct pair *pair_of(unsigned term)
{
    term &= GROUND - 1;
    if (term < first_new_pair)
        return (struct pair *)(pack_pairs + (term - FIRST_PAIR));
    return (struct pair *)((u8 *)new_pairs + (term - first_new_pair));
}

static unsigned code_of_pair(unsigned left, unsigned right)
{
    u16 *bucket = buckets + ((left + left + left + right) & (BUCKETS - 1));
    register struct pair *pair;
    unsigned term;

    for (term = *bucket; term; term = pair->next) {
        pair = pair_of(term);
        if (pair->left == left && pair->right == right)
            return term;
    }
    if ((unsigned)(next_new_pair - first_new_pair) == sizeof new_pairs)
        give_up("THE NEW TERMS TAKE MORE THAN 500 CELLS");
    pair = pair_of(next_new_pair);
    pair->left = left;
    pair->right = right;
    pair->next = *bucket;
    *bucket = left >= GROUND && right >= GROUND ? next_new_pair + GROUND : next_new_pair;
    next_new_pair += sizeof(struct pair);
    return *bucket;
}

const struct pair *operands(unsigned term, unsigned functor)
{
    register struct pair *pair;

    if (term < FIRST_PAIR || term >= FIRST_ATOM)
        return 0;
    pair = pair_of(term);
    return pair->left == functor ? pair_of(pair->right) : 0;
}

static void refuse_term(void)
{
    give_up("A TERM IS TOO LARGE, OR CONTAINS ITSELF");
}

static int unify_in(unsigned left, unsigned left_frame, unsigned right, unsigned right_frame)
{
    register struct pair *one, *other;

    for (;;) {
        if (left < FIRST_PAIR) {
            left = resolve(left, left_frame);
            left_frame = resolved_frame;
        }
        if (right < FIRST_PAIR) {
            right = resolve(right, right_frame);
            right_frame = resolved_frame;
        }
        if (left == right && (left >= GROUND || left_frame == right_frame))
            return 1;
        if (left < FIRST_PAIR) {
            bind_variable(left_frame + left, right, right_frame);
            return 1;
        }
        if (right < FIRST_PAIR) {
            bind_variable(right_frame + right, left, left_frame);
            return 1;
        }
        if ((left | right) >= FIRST_ATOM || (left & right) >= GROUND)
            return 0;
        if (++visits > MOST_VISITS)
            refuse_term();
        one = pair_of(left);
        other = pair_of(right);
        if (!unify_in(one->left, left_frame, other->left, right_frame))
            return 0;
        left = one->right;
        right = other->right;
    }
}

int unify(unsigned left, unsigned right, unsigned right_frame)
{
    visits = 0;
    return unify_in(left, RULE, right, right_frame);
}

static unsigned freeze_in(unsigned term, unsigned frame)
{
    register struct pair *pair;

    term = resolve(term, frame);
    frame = resolved_frame;
    if (term >= GROUND || frame == FROZEN)
        return term;
    if (term < FIRST_PAIR) {
        if ((next_variable += VARIABLE_STEP) == FIRST_PAIR)
            refuse_term();
        bind_variable(frame + term, next_variable, FROZEN);
        return next_variable;
    }
    if (++visits > MOST_VISITS)
        refuse_term();
    pair = pair_of(term);
    term = freeze_in(pair->left, frame);
    return code_of_pair(term, freeze_in(pair->right, frame));
}

unsigned freeze(unsigned term)
{
    u16 *mark;

    if (!term || term >= GROUND)
        return term;
    mark = trail_top;
    visits = next_variable = 0;
    term = freeze_in(term, RULE);
    undo(mark);
    return term;
}

static int evaluate_in(unsigned term, unsigned frame)
{
    register const struct pair *pair;
    int value = MOST_INTEGER + 1;

    if (++visits > MOST_VISITS)
        refuse_term();
    term = resolve(term, frame);
    frame = resolved_frame;
    if (term >= FIRST_INTEGER)
        return (int)(term & (GROUND - 1)) - MOST_INTEGER - 1;
    if ((pair = operands(term, PLUS)) != 0) {
        value = evaluate_in(pair->left, frame);
        value += evaluate_in(pair->right, frame);
    } else if ((pair = operands(term, MINUS)) != 0) {
        value = evaluate_in(pair->left, frame);
        value -= evaluate_in(pair->right, frame);
    }
    if (value > MOST_INTEGER || value < -MOST_INTEGER - 1)
        give_up("ARITHMETIC NEEDS INTEGERS FROM -8192 TO 8191");
    return value;
}

int evaluate(unsigned term)
{
    visits = 0;
    return evaluate_in(term, RULE);
}
