"""Memory with a limit, so that a line too big for the firmware is refused and the run goes on.

The twin is firmware/forest/workspace.c.
"""

from harness.toolkit.runtime import Refusal, Runtime

NO_LIMIT = 0xFFFF
FULL = "THE LINE NEEDS MORE MEMORY THAN THE FIRMWARE HAS FOR IT"


class Workspace:
    def __init__(self, run: Runtime, limit: int = NO_LIMIT) -> None:
        self._run = run
        self.used = 0
        self.limit = limit
        self.may_overflow = False
        """Lets the reference go on where the firmware stops, pricing the work as if there were room."""
        self.overflowed = False

    def take(self, size: int) -> None:
        self.used += size
        if self.used <= self.limit:
            self._run.allocate(size)
        elif self.may_overflow:
            self.overflowed = True
            self._run.count("allocation")
            self._run.count("byte allocated", size)
        else:
            raise Refusal(FULL)

    def mark(self) -> tuple[int, int]:
        return self.used, self._run.heap_mark()

    def release(self, mark: tuple[int, int], keeping: int = 0) -> None:
        """Gives back all that was taken since `mark`, but for its first `keeping` bytes."""
        self.used = mark[0] + keeping
        self._run.heap_release(mark[1] + keeping)
