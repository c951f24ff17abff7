/* The rules whole again, for the backtracking search; see backtrack.h. */
#include "backtrack.h"

#define PART_BYTES 4
struct part {
    u16 left;
    u16 last;
};

struct rule **rules_starting;
int has_sentence_rules;

static struct part *parts;

/* `length` is at first the rule's last symbol. */
static void unfold(struct rule *unfolded)
{
    register struct rule *rule = unfolded;
    register u16 *item;
    unsigned label, last = rule->length;

    rule->length = 1;
    for (label = rule->step->left; label != NO_LEFT; label = parts[label].left)
        rule->length++;
    rule->body = workspace_take(rule->length << 1, rule->length << 1);
    item = rule->body + rule->length;
    *--item = last;
    for (label = rule->step->left; label != NO_LEFT; label = parts[label].left)
        *--item = label < settings.symbol_count ? label : parts[label].last;
    rule->same_start = rules_starting[*item];
    rules_starting[*item] = rule;
    has_sentence_rules |= rule->step->opens_sentence;
}

void unfold_rules(void)
{
    register const struct step *step = (const struct step *)steps;
    register struct rule *rule;
    struct rule *rules = workspace_take(rule_count * sizeof(struct rule), rule_count * RULE_BYTES);
    unsigned label;

    rules_starting = workspace_take(settings.symbol_count * sizeof(struct rule *), settings.symbol_count << 1);
    parts = workspace_take(settings.line_label * PART_BYTES, settings.line_label * PART_BYTES);
    for (label = 0; label < settings.symbol_count; label++)
        for (; step != (const struct step *)(steps + labels[label + 1].steps); step++)
            if (step->result < settings.symbol_count) {
                rule = rules + step->rule;
                rule->step = step;
                rule->length = label;
            } else if (step->result != settings.line_label) {
                parts[step->result].left = step->left;
                parts[step->result].last = label;
            }
    has_sentence_rules = 0;
    for (rule = rules + rule_count; rule != rules;)
        unfold(--rule);
}
