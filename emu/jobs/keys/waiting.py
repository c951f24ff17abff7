"""Tells a program that waits for a key from one that only looks for one while it works."""

import enum
import zlib
from collections.abc import Callable

from emu.board import Board
from emu.devices.display import VIDEO_BYTES, VIDEO_MEMORY
from emu.hardware import Time

_TICK_COUNT = range(0x46C, 0x471)
# Where a booted machine's BIOS counts the polls.
_OWN_BIOS_DATA = range(0x4D0, 0x4E0)
_KEY_VECTOR, _FIRST_ROM = 9 * 4, 0xC0000
# Of each round of polls, the first few have the machine's state compared.
_POLLS_A_ROUND, _POLLS_COMPARED = 128, 10
_IDLE_CALLS, _CYCLES_OF_AN_IDLE_CALL = 32, 20_000
_CYCLES_OF_A_TIGHT_POLL = 1500
_LOOKS_A_COMPARISON = 4
# In seconds: for a loop that counts while it waits, and for one that does more. Each is quicker once known.
_TIGHT_SECONDS, _SLACK_SECONDS = (2.0, 0.1), (60.0, 2.0)
# For a program that makes no call at all, with the BIOS's key handler and with its own.
_STILL_SECONDS = (3.0, 0.2)


class Evidence(enum.Enum):
    BLOCKED = enum.auto()
    """It is in a call that needs a key."""
    STUCK = enum.auto()
    """Nothing will change before the next interrupt."""
    COUNTING = enum.auto()
    """It does next to nothing between polls."""
    GUESSED = enum.auto()
    """It has polled for long, and shown nothing."""


class WaitWatch:
    """The time of a wait is counted as idle, unless the wait is only guessed."""

    def __init__(
        self, board: Board, is_deaf: Callable[[], bool], on_wait: Callable[[Evidence], None]
    ) -> None:
        self._board, self._is_deaf, self._on_wait = board, is_deaf, on_wait
        self._known: set[tuple[Evidence, int]] = set()
        self._looks = 0
        self.idle_at_last_work = 0
        self._quiet_since: Time | None = None
        self._tight_since: Time | None = None
        self._idle_since: Time | None = None
        self._states: dict[int, Time] = {}
        """When the machine was first in each state, at a poll; `_still` has the same between polls."""
        self._still: dict[int, Time] = {}
        self._still_since: Time | None = None
        self._polls = self._idle_calls = self._own_cycles = 0

    def worked(self, *, on_screen: bool = False) -> None:
        """Drawing the same again is no work, which comparing the states will show."""
        self._quiet_since = self._tight_since = self._idle_since = None
        self._note_activity()
        if not on_screen:
            self._states = {}
            self.idle_at_last_work = self._board.clock.split().idle

    def blocked(self) -> None:
        if not self._is_deaf():
            self._report(Evidence.BLOCKED, self._tight_since)

    def polled(self, *, idle: bool = False) -> None:
        if self._is_deaf():
            return
        now = self._board.clock.split()
        own, self._own_cycles = now.cpu - self._own_cycles, now.cpu
        self._note_activity()
        self._quiet_since = self._quiet_since or now
        if own > _CYCLES_OF_A_TIGHT_POLL or not self._tight_since:
            self._tight_since = now
        if own > _CYCLES_OF_AN_IDLE_CALL or not self._idle_since:
            self._idle_since, self._idle_calls = now, 0
        self._idle_calls += idle
        self._polls += 1
        if self._polls % _POLLS_A_ROUND <= _POLLS_COMPARED:
            if (earlier := self._states.setdefault(self._state(), now)) is not now:
                self._report(Evidence.STUCK, earlier)
                return
        elif self._states:
            self._states = {}
        if self._idle_calls >= _IDLE_CALLS:
            self._report(Evidence.STUCK, self._idle_since)
        elif self._has_lasted(Evidence.COUNTING, now.total - self._tight_since.total, _TIGHT_SECONDS):
            self._report(Evidence.COUNTING, self._tight_since)
        elif self._has_lasted(Evidence.GUESSED, now.total - self._quiet_since.total, _SLACK_SECONDS):
            self._report(Evidence.GUESSED, None)

    def look(self) -> None:
        """About once a tick, for a program that watches the key buffer itself, or its own handler's flag."""
        board = self._board
        self._looks += 1
        is_due = 1 < self._looks <= _LOOKS_A_COMPARISON or not self._looks % _LOOKS_A_COMPARISON
        if not is_due or self._is_deaf() or board.clock.disk_is_busy:
            return
        now = board.clock.split()
        if (earlier := self._still.setdefault(self._state(), now)) is now:
            return
        # The loop passes through several states, and the wait began with the first that has come again.
        earlier = self._still_since = min(earlier, self._still_since or now, key=lambda time: time.total)
        if board.settings.seconds(now.total - earlier.total) >= _STILL_SECONDS[self.handles_keys_itself]:
            self._report(Evidence.COUNTING, earlier)

    @property
    def handles_keys_itself(self) -> bool:
        return self._board.read_pointer(_KEY_VECTOR) < _FIRST_ROM

    def _has_lasted(self, evidence: Evidence, cycles: int, limits: tuple[float, float]) -> bool:
        """A loop is known by the depth of its stack."""
        seconds, regs = self._board.settings.seconds(cycles), self._board.regs
        if seconds < limits[1]:
            return False
        loop = (evidence, regs.ss << 16 | regs.sp)
        if seconds >= limits[0]:
            self._known.add(loop)
        return loop in self._known

    def _state(self) -> int:
        board = self._board
        memory = memoryview(board.cpu.read(0, board.settings.ram))
        parts: tuple[memoryview | bytes, ...] = (
            memory[: _TICK_COUNT.start],
            memory[_TICK_COUNT.stop : _OWN_BIOS_DATA.start],
            memory[_OWN_BIOS_DATA.stop :],
            board.cpu.read(VIDEO_MEMORY, VIDEO_BYTES),
        )
        return hash((*map(zlib.crc32, parts), *board.regs.as_dict().values()))

    def _report(self, evidence: Evidence, since: Time | None) -> None:
        if since:
            self._board.clock.count_as_idle(since)
        self._restart()
        self._on_wait(evidence)

    def _note_activity(self) -> None:
        self._still, self._still_since, self._looks = {}, None, 0

    def _restart(self) -> None:
        self._quiet_since = self._tight_since = self._idle_since = None
        self._states = {}
        self._note_activity()
        self._polls = self._idle_calls = self._own_cycles = 0
