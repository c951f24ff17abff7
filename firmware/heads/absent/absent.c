/* Takes the place of firmware/heads, and of an analyzer's heads.c, in the lean image that runs packs without
 * preferences. Those then need no more memory for a stage that they never reach. */
#include "heads.h"

u8 has_preferences;

void preferences_start(unsigned section)
{
}

void linker_reset(void)
{
}

void find_heads(void)
{
}

void link_cut(void)
{
}
