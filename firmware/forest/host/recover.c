/* The twin of recover.asm. */
#include <setjmp.h>

#include "workspace.h"

static jmp_buf way_out;
static const char *given_reason;
static int is_trying;

const char *try_work(void (*work)(void))
{
    given_reason = 0;
    is_trying = 1;
    if (!setjmp(way_out))
        work();
    is_trying = 0;
    return given_reason;
}

void give_up(const char *reason)
{
    if (!is_trying)
        refuse(reason);
    given_reason = reason;
    longjmp(way_out, 1);
}
