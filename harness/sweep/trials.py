"""The jobs of a sweep, for which a machine that is too small is a result."""

import hashlib
import re
from bisect import bisect_left
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from emu import Settings
from emu.errors import MachineError
from emu.hardware import KB, LEAST_RAM, MOST_RAM
from harness.replay.results import BatchResult
from harness.replay.subject import BatchJob
from harness.replay.subjects.programs import CONSOLE_STAGES

# Short of memory, a program may spill to the disk and take much longer, or crash and never end.
MOST_SLOWDOWN = 50
SPARE_CYCLES = 50_000_000
_NUMBER = re.compile(r" *\b[0-9][0-9,]*\b")


@dataclass(frozen=True)
class Answer:
    """What a DOS program did on its recorded machine.

    Such a program has its own way to fail for want of memory, so it fits where it does the same. The
    numbers that it prints are left out, since assemblers and compilers say how much memory was free.
    """

    digest: str
    cycles: int

    @classmethod
    def of(cls, batch: BatchResult) -> "Answer":
        (record,) = batch.records
        results = [
            [_NUMBER.sub("#", line) for line in lines] if stage in CONSOLE_STAGES else lines
            for stage, lines in record.goldens.items()
        ]
        return cls(hashlib.sha256(ascii(results).encode()).hexdigest(), record.cost.total)


@dataclass(frozen=True)
class Trial:
    job: BatchJob
    answer: Answer | None = None

    def run(self) -> BatchResult | str:
        """Text says why the batch does not fit."""
        try:
            batch = self.job.run()
        except MachineError as error:
            return str(error)
        if self.answer and Answer.of(batch).digest != self.answer.digest:
            record = batch.records[0]
            return (
                f"run {record.number}: the program does not do what it did on the recorded machine "
                f"(exit status {record.goldens['status'][0]})"
            )
        return batch


@dataclass(frozen=True)
class LeastRoom:
    """Finds the least memory, from the PSP up, in which one batch fits."""

    trial: Trial
    too_little: int
    """Known from the swept sizes, like the next, to spare some runs."""
    enough: int | None

    def run(self) -> int:
        """More than any machine has, if it fits none."""
        machines = machines_by_room(self.trial.job.conditions.settings)
        rooms = sorted(room for room in machines if self.too_little < room < (self.enough or MOST_RAM))

        def fits(room: int) -> bool:
            return self._fits(machines[room])

        # Most analyzers fit the smallest machine, so the search widens from there.
        low, high = 0, 1
        while high <= len(rooms) and not fits(rooms[high - 1]):
            low, high = high, high * 2 + 1
        least = bisect_left(rooms, True, low, min(high - 1, len(rooms)), key=fits)
        return rooms[least] if least < len(rooms) else self.enough or MOST_RAM

    def _fits(self, settings: Settings) -> bool:
        job, answer = self.trial.job, self.trial.answer
        if answer:
            budget = min(settings.max_cycles, answer.cycles * MOST_SLOWDOWN + SPARE_CYCLES)
            settings = replace(settings, max_cycles=budget)
        return not isinstance(Trial(job.under(replace(job.conditions, settings=settings)), answer).run(), str)


@lru_cache(maxsize=4)
def machines_by_room(settings: Settings) -> dict[int, Settings]:
    """The machine with the least RAM for each amount that a program can get.

    More RAM does not always give more room, since a larger machine boots a larger DOS.
    """
    machines = {}
    for ram in range(MOST_RAM, LEAST_RAM - 1, -KB):
        with suppress(MachineError):
            machine = replace(settings, ram=ram)
            machines[machine.program_bytes] = machine
    return machines


def least_ram(settings: Settings, rooms_needed: Collection[int]) -> int | None:
    needed = max(rooms_needed)
    return min(
        (each.ram for room, each in machines_by_room(settings).items() if room >= needed), default=None
    )
