/* Memory with a limit; see workspace.h. */
#include "workspace.h"

u16 workspace_used;
u16 workspace_limit;

void workspace_full(void)
{
    give_up("THE LINE NEEDS MORE MEMORY THAN THE FIRMWARE HAS FOR IT");
}
