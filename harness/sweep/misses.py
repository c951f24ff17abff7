"""The lexicon cache's misses in any RAM, from one run of the reference.

Which pages an analysis asks for, and how its heap grows, do not depend on the RAM. So one record of both is
played back through the cache of each size, and through Belady's, which knows the future.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from heapq import heappop, heappush
from typing import NamedTuple

from emu import Settings
from emu.errors import MachineError
from emu.hardware import MOST_RAM
from emu.jobs.room import dos_room
from harness.engines import main_loop
from harness.engines.running import engine_input
from harness.replay.subjects.analyses import AnalysisJob
from harness.toolkit.lexicon.pages import Header
from harness.toolkit.memory import Memory, MemoryPlan, OutOfMemoryError, SegmentFullError
from harness.toolkit.runtime import ROOMY, Runtime


class Misses(NamedTuple):
    """After booting. Predicted."""

    requests: int
    clock: int
    """By the firmware's own algorithm."""
    optimum: int
    """The fewest that any algorithm could have in the same room."""
    cache_bytes: int
    """The room for pages once the heap is at its largest."""
    preloaded: bool
    """Whether booting reads the whole lexicon."""
    input_buffered: bool

    def plus(self, other: "Misses") -> "Misses":
        """Of two batches."""
        return self._replace(
            requests=self.requests + other.requests,
            clock=self.clock + other.clock,
            optimum=self.optimum + other.optimum,
            cache_bytes=min(self.cache_bytes, other.cache_bytes),
        )


class Event(Enum):
    PAGE = auto()
    HEAP = auto()
    SPARE = auto()
    PRELOAD = auto()


Trace = list[tuple[Event, int]]


@dataclass(frozen=True)
class MissJob:
    job: AnalysisJob
    rams: tuple[int, ...]

    def run(self) -> list[Misses | None]:
        """For each RAM. None where the batch would not fit in it."""
        job = self.job
        prepared = job.kit.load(job.conditions.lexicon_entries)
        analyzer, image, lexicon = prepared.analyzer, prepared.firmware, prepared.paged_lexicon
        plan = MemoryPlan(image.heap_start, ROOMY.memory_end)
        run = Runtime(lexicon, analyzer.option_numbers(job.options), plan, prepared.table)
        recorder = run.memory = _Recorder(plan, lexicon.header)
        try:
            main_loop.boot(run, prepared.program_name, lexicon.header, len(prepared.tables), prepared.table)
            for unit in engine_input(job.units.values()):
                main_loop.process_unit(run, analyzer, prepared.grammar, unit)
        except (OutOfMemoryError, SegmentFullError):
            return [None] * len(self.rams)
        rooms = (_program_bytes(job.conditions.settings, ram, prepared.program_name) for ram in self.rams)
        plans = [replace(plan, memory_end=room - image.data_start) for room in rooms]
        return [play_back(recorder.trace, each, lexicon.header) for each in plans]


def _program_bytes(settings: Settings, ram: int, program: str) -> int:
    try:
        if settings.boot:
            # A booted DOS is measured once, since its size does not follow the RAM.
            return dos_room(replace(settings, ram=MOST_RAM), program).program_bytes - (MOST_RAM - ram)
        return replace(settings, ram=ram).program_bytes
    except MachineError:
        return 0


class _Recorder(Memory):
    def __init__(self, plan: MemoryPlan, lexicon: Header) -> None:
        super().__init__(plan, lexicon)
        self.trace: Trace = []

    def allocate(self, size: int) -> bool:
        if grown := super().allocate(size):
            if self.trace and self.trace[-1][0] is Event.HEAP:
                self.trace.pop()
            self.trace.append((Event.HEAP, self.heap_high))
        return grown

    def spare(self, size: int) -> bool:
        self.trace.append((Event.SPARE, size))
        return False

    def preload(self) -> bool:
        self.trace.append((Event.PRELOAD, 0))
        return False

    def is_cached(self, page: int) -> bool:
        self.trace.append((Event.PAGE, page))
        return True


def play_back(trace: Trace, plan: MemoryPlan, lexicon: Header) -> Misses | None:
    pages: list[int] = []
    rooms: list[int] = []
    misses = room = 0
    preloaded = buffered = False
    try:
        memory = Memory(plan, lexicon)
        for event, number in trace:
            if event is Event.PAGE:
                pages.append(number)
                rooms.append(room)
                if not memory.is_cached(number):
                    memory.admit(number)
                    misses += 1
                continue
            if event is Event.HEAP:
                memory.allocate(number - memory.heap_top)
            elif event is Event.SPARE:
                buffered = memory.spare(number)
            else:
                preloaded = memory.preload()
            room = memory.room_in_slots()
    except (OutOfMemoryError, SegmentFullError):
        return None
    optimum = fewest_misses(pages, rooms, range(lexicon.page_count) if preloaded else ()) if misses else 0
    return Misses(len(pages), misses, optimum, room * lexicon.page_bytes, preloaded, buffered)


def fewest_misses(pages: Sequence[int], rooms: Sequence[int], present: Sequence[int] = ()) -> int:
    """Belady's rule: give up the page whose next use is farthest. `rooms` has the slots at each request."""
    never = len(pages)
    next_use, first_use = [never] * never, dict[int, int]()
    for time in reversed(range(never)):
        next_use[time], first_use[pages[time]] = first_use.get(pages[time], never), time
    cached = set(present)
    # A page's older entries name times that have passed, so they come up only after its newest.
    farthest = sorted((-first_use.get(page, never), page) for page in present)
    misses = 0
    for time, (page, room) in enumerate(zip(pages, rooms, strict=True)):
        while len(cached) + (page not in cached) > room:
            cached.discard(heappop(farthest)[1])
        misses += page not in cached
        cached.add(page)
        heappush(farthest, (-next_use[time], page))
    return misses
