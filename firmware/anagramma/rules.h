/* The tables of stages 2 to 5, as harness/analyzers/anagramma/compiler/syntax.py writes them, and their interpreter.
 * rules.inc repeats what the assembly routines need. */
#ifndef RULES_H
#define RULES_H

#include "symbols.h"

/* Sections, counted from the first after those of the morphology. */
enum { SETTINGS, TESTS, BARRIERS, FIELDS, FEATURE_BITS, LABELS, NAME_FILTER,
       NORMALIZATION, PARSING, EVALUATION, FRAMES };
#define syntax_table(section) table(MORPHOLOGY_SECTIONS + (section))
#define WORD_AT(place) (*(const u16 *)(place))

/* Tests are offsets into TESTS. */
typedef struct {
    u16 unfinished, visible, framed, negation, denial;
    /* NO_TEST where the pack declares none. */
    u16 suspected, conditional, content, at_risk, joined;
    u16 concept_bits, frame_bits; /* Offsets into FEATURE_BITS, which begins with the categories. */
    u16 role_labels;              /* The label of role 0. Before it are two for each category. */
    u8 feature_bytes, first_role_bit, modifier_role, antecedent_role;
} Settings;
extern Settings settings;
#define NO_TEST 0xFFFF

/* A test is pairs of a code and a mask, then TEST_ENDS. The code holds the offset of a feature byte:
 *     offset * 2        one of the masked features is required
 *     offset * 4 + 1    one of them will do; skip the pairs up to and with the next required one
 *     offset * 4 + 3    they are forbidden; such pairs come last */
#define TEST_ENDS 0xFF
extern const u8 *tests;
/* The tests that end searches, by the number in a step. */
extern const u16 *barriers;

/* A program is packages and then a zero. A package is this head, its rules and a zero. */
#define PACKAGE_KIND(package) ((package)[0])
#define CYCLE 2
/* In place of its rules, such a package has their key in the lexicon, and then the RULE_KEYS of each. */
#define PAGED 3
#define PAGE_KEY_BYTES 2
#define PACKAGE_GATE(package) WORD_AT((package) + 1)
#define PACKAGE_BYTES(package) WORD_AT((package) + 3)
#define PACKAGE_RULES(package) ((package) + 5)

/* A rule is this head, its steps, STEPS_END and its actions. */
#define RULE_BYTES(rule) ((rule)[0])
/* Twice an offset and a mask: the sentence must have had a feature of each. */
#define RULE_KEYS(rule) ((rule) + 1)
#define RULE_NUMBER(rule) WORD_AT((rule) + 5)
#define RULE_STEPS(rule) ((rule) + 7)
#define STEPS_END 0xFF

#define STEP_BYTES 4
#define STEP_MODE(step) ((step)[0] >> 6)
#define STEP_MOTION(step) ((step)[0] >> 3 & 7)
#define STEP_ORIGIN(step) ((step)[0] & 7)
/* A barrier (0 for none), a role or a variable, by the motion. */
#define STEP_OPERAND(step) ((step)[1])
#define NEIGHBOUR_ONLY 0xFF
#define STEP_TEST(step) WORD_AT((step) + 2)
enum { FIRST, EACH, NO };
/* The first three are indexes into a symbol's `way`. */
enum { RIGHT, LEFT, EARLIER, NEAR, ALONG_LINK, IS, LIKE };

/* An action is operation * 16 + target, and two operands. */
#define ACTION_BYTES 3
#define ACTION_OPERATION(action) ((action)[0] >> 4)
#define ACTION_TARGET(action) variables[(action)[0] & 15]
enum { SET, CATEGORY, COPY, COVER, ABSORB, LINK, INSERT, LIFT, JOIN };

#define MOST_VARIABLES 12
extern Symbol *variables[MOST_VARIABLES];

/* ---- matching.asm ---- */

int passes(const u8 *features, unsigned test);
/* The first symbol from this one on that passes, or null. */
Symbol *first_passing(Symbol *symbol, unsigned test);
/* Runs packages up to the zero that ends them, or until `rule_applied` says to stop; then it returns 1. */
int run_packages(const u8 *package);

/* ---- acting.asm ---- */

void act(const u8 *action, const u8 *end);

/* ---- rewriting.c ---- */

/* Whether packages and rules are skipped when the sentence lacks what they need. */
extern u8 skipping;
/* Fetches a paged package into the start of `tests`, and returns its first rule. */
const u8 *fetch_rules(const u8 *package);
/* As `passes`, but nothing passes NO_TEST. */
int passes_declared(Symbol *symbol, unsigned test);
/* Called after each rule that applied anywhere. Says whether to stop. */
int rule_applied(const u8 *rule);
/* The actions from LINK on, which are too rare or too long for assembly. */
void restructure(const u8 *action);
/* Tries the rules in order. If `parsing`, it ends, with 1, as soon as every symbol is distinguished. */
int run_program(unsigned section, unsigned trace_kind, int parsing);

#endif
