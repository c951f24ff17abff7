/* Memory with a limit, so that a line too big for the data segment is refused and the run goes on.
 * harness/toolkit/workspace.py is the twin. */
#ifndef WORKSPACE_H
#define WORKSPACE_H

#include "runtime.h"

extern u16 workspace_used;
extern u16 workspace_limit;

/* Allocates `size`, or refuses the unit. `bytes` is the size on the 8088, where pointers are shorter than
 * in the host build; counting that makes both builds refuse the same lines.
 * It is take.asm on the 8088 and host/take.c elsewhere. */
void *workspace_take(unsigned size, unsigned bytes);
void workspace_full(void);

/* Calls `work`, and gives null or the reason for which it gave up. Calls do not nest. */
const char *try_work(void (*work)(void));
/* Leaves try_work, or else refuses the unit. Both are recover.asm on the 8088 and host/recover.c elsewhere. */
void give_up(const char *reason);

#endif
