"""A step's memory and disk requests against time."""

from typing import NamedTuple

from emu.systems.system import System

MOST_MOMENTS = 400
_FIRST_INTERVAL = 4096


class Moment(NamedTuple):
    """Every figure counts from the start of the job."""

    cycles: int
    used_bytes: int
    """What the running program has loaded or written."""
    disk_reads: int
    disk_writes: int


class Timeline:
    """Looks on where the CPU pauses anyway, at each tick or sooner, so that it cannot change a cycle."""

    def __init__(self, system: System, start: int, requests: tuple[int, int]) -> None:
        """`start` and `requests` are the clock and the disk's counts when the job began."""
        self._system, self._start, self._requests = system, start, requests
        self._interval = _FIRST_INTERVAL
        self._load_address: int | None = None
        self._moments = [self._moment(0)]

    def ended(self) -> bool:
        """Stands in for the system's own."""
        ended, moments = self._system.ended(), self._moments
        if self._system.board.clock.now - self._start >= moments[-1].cycles + self._interval:
            moments.append(self._moment(self._used_bytes()))
            if len(moments) >= MOST_MOMENTS:
                del moments[1::2]
                lasted = moments[-1].cycles - moments[0].cycles
                self._interval = max(self._interval, 2 * lasted // MOST_MOMENTS)
        return ended

    def finish(self) -> tuple[Moment, ...]:
        return *self._moments, self._moment(self._used_bytes())

    def _moment(self, used_bytes: int) -> Moment:
        (reads, writes), (old_reads, old_writes) = self._system.disk_requests(), self._requests
        cycles = self._system.board.clock.now - self._start
        return Moment(cycles, used_bytes, reads - old_reads, writes - old_writes)

    def _used_bytes(self) -> int:
        if self._load_address is None:
            self._load_address = self._system.standing().load_address
        board = self._system.board
        return board.cpu.written().count(1, self._load_address, board.settings.ram)
