/* The twin of choosing.asm. */
#include "../morph_tables.h"

#define NO_COST 0xFFFF

const Reading *choose_reading(unsigned before, const Choices *choices, const Choices *following)
{
    const Reading *reading = choices->readings;
    const Reading *next;
    const Reading *chosen = reading;
    const u8 *after_chosen, *after;
    unsigned least = NO_COST, onwards;

    if (reading + 1 == choices->readings_end)
        return reading;
    after_chosen = pair_costs + before * weights.contexts;
    for (; reading != choices->readings_end; reading++) {
        after = pair_costs + reading->context * weights.contexts;
        onwards = following ? NO_COST : after[EDGE];
        if (following)
            for (next = following->readings; next != following->readings_end; next++)
                if (after[next->context] + next->cost < onwards)
                    onwards = after[next->context] + next->cost;
        onwards += after_chosen[reading->context] + reading->cost;
        if (onwards < least) {
            least = onwards;
            chosen = reading;
        }
    }
    return chosen;
}
