/* Terms as 16-bit codes, their unification and their arithmetic.
 * harness/analyzers/til/reference/packs/store.py explains the codes, and unifier.py is the twin. */
#ifndef TERMS_H
#define TERMS_H

#include "bindings.h"

#define GROUND 0x4000
#define FIRST_ATOM 0x8000
#define FIRST_INTEGER 0xC000
#define ZERO 0xE000

#define CONS 0x8000
#define PLUS 0x8001
#define MINUS 0x8002

/* The frames: of the rule, of what it kept from earlier daughters, of the new daughter, and of a result. */
#define RULE 0x000
#define KEPT 0x100
#define DAUGHTER 0x200
#define FROZEN 0x300

struct pair {
    u16 left;
    u16 right;
    u16 next; /* In its hash bucket. */
};

void terms_start(const u8 *pairs, unsigned bytes, const u8 *buckets);
/* Forgets the last sentence's terms and bindings. */
void terms_reset(void);

/* The two arguments of a resolved term, if it has this functor; or null. */
const struct pair *operands(unsigned term, unsigned functor);
/* Unifies a rule's term with another. */
int unify(unsigned left, unsigned right, unsigned right_frame);
/* A rule's term with its values filled in, and its variables numbered afresh. */
unsigned freeze(unsigned term);
int evaluate(unsigned term);

#endif
