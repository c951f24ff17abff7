"""The hook that Unicorn calls as each block starts, in Python. `native/hook.c` is its twin.

It charges the block that has just ended, and lets the next one run unless the run should pause or the
block is about to do something that only `stepper.py` gets right.
"""

import signal
import threading
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from emu.cpu import blocks
from emu.cpu.blocks import Block
from emu.cpu.edges import OnEdge
from emu.cpu.effects import PUSH, REPEATED, STORE, Access
from emu.cpu.engine import Engine
from emu.cpu.hook import PROFILE_COLUMNS, ZONES
from emu.cpu.memory import MEGABYTE, SEGMENT, Memory
from emu.cpu.probes import read_facts
from emu.cpu.registers import CS, CX, DF, FLAGS, IF, SP, SS
from emu.cpu.rewrite import JUMP_TO_SELF
from emu.cpu.timeline import NO_RECIPE, Timeline

Supply = Callable[[int, int], Block]


class PythonHook:
    def __init__(
        self, engine: Engine, memory: Memory, timelines: list[Timeline], profile: memoryview | None
    ) -> None:
        self.instructions = self.queue_wait = 0
        self.on_edge: OnEdge | None = None
        self.interruptible = True
        self.near_deadline = False
        self._zone_starts: tuple[int, ...] = (MEGABYTE,) * (ZONES - 1)
        self._zones = [[0] * len(timelines) for _ in range(ZONES)]
        self._slow_wait_states = 0
        self._engine = engine
        self._memory = memory
        self._timelines = timelines
        self._lanes = [(0, 0, 0)] * len(timelines)
        self._profile = profile
        self._blocks: dict[tuple[int, bool], Block] = {}  # by address, and whether it is a step
        self._supply: Supply
        self._until = self._deadline = 0
        self._interrupt_pending = self._stepping = self._paused = self._translating = self._cut_short = False
        self._running: Block | None = None
        self._running_at = self._first_count = 0
        engine.add_python_hooks(self._on_block, self._on_fetch, self._on_slow_access, memory)

    def get(self, number: int) -> int:
        return self._engine.get(number)

    def set(self, number: int, value: int) -> None:
        self._engine.set(number, value)

    @property
    def cycles(self) -> int:
        return self._lanes[0][0]

    def lane(self, index: int) -> tuple[int, int, int]:
        return self._lanes[index]

    def place(self, index: int, state: int, phase: int) -> None:
        self._lanes[index] = self._lanes[index][0], state, phase

    def charge(self, recipes: tuple[int, ...], address: int, instructions: int) -> None:
        self.instructions += instructions
        zone = self._zones[bisect_right(self._zone_starts, address % MEGABYTE)]
        for index, timeline in enumerate(self._timelines):
            total, state, phase = self._lanes[index]
            cycles = queue_wait = 0
            for recipe in recipes:
                state, phase, spent, waited = timeline.play(state, phase, recipe)
                cycles, queue_wait = cycles + spent, queue_wait + waited
            self._lanes[index] = total + cycles, state, phase
            zone[index] += cycles
            if index == 0 and self._profile is not None:
                self.queue_wait += queue_wait
                row = address % MEGABYTE * PROFILE_COLUMNS
                for column, amount in enumerate((instructions, cycles, queue_wait)):
                    self._profile[row + column] += amount

    def set_zones(self, starts: tuple[int, ...]) -> None:
        self._zone_starts = starts

    def zone(self, index: int) -> tuple[int, int]:
        lanes = self._zones[index]
        return lanes[0], lanes[0] - lanes[-1]

    def set_slow(self, _start: int, _size: int, wait_states: int) -> None:
        self._slow_wait_states = wait_states

    def run(self, supply: Supply, until: int, deadline: int, interrupt_pending: bool) -> bool:
        """True if it paused between two blocks. It runs no block inside which `deadline` may fall."""
        self._until, self._deadline, self._interrupt_pending = until, deadline, interrupt_pending
        self._start(supply, stepping=False)
        return self._paused

    def step(self, supply: Supply) -> None:
        """Runs the one block at CS:IP, unchecked and uncharged."""
        self._start(supply, stepping=True)

    def _start(self, supply: Supply, stepping: bool) -> None:
        self._supply, self._stepping, self._running = supply, stepping, None
        self._paused = self._translating = False
        with _ctrl_c_deferred():
            (self._engine.start_step if stepping else self._engine.start)()

    def _on_fetch(self, address: int) -> None:
        """The first fetch after a block has run is the start of a translation."""
        if self._translating:
            return
        self._translating = True
        code = JUMP_TO_SELF
        try:
            if not self._cut_short:
                key = address, self._stepping
                self._blocks[key] = blocks.HAND_OVER
                self._blocks[key] = self._supply(address, self.get(CS))
                code = self._blocks[key].code
        finally:
            self._engine.scratch[address : address + len(code)] = code

    def _on_slow_access(self, size: int) -> None:
        waits, address = size * self._slow_wait_states, self._running_at % MEGABYTE
        zone = self._zones[bisect_right(self._zone_starts, address)]
        for index, (total, state, phase) in enumerate(self._lanes):
            self._lanes[index] = total + waits, state, phase
            zone[index] += waits
        if self._profile is not None:
            self._profile[address * PROFILE_COLUMNS + 1] += waits

    def _on_block(self, address: int) -> None:
        self._translating = False
        if self._cut_short:  # the jump-to-self that stands in for the block that Unicorn would cut short
            self._cut_short = False
            return
        finished, block = self._running, self._blocks[address, self._stepping]
        if finished and finished.repeat and address == self._running_at:
            return
        if self._stepping:
            admitted = finished is None
        else:
            if finished:
                self._settle(finished, address)
            self._paused = self._should_pause()
            admitted = not self._paused and self._admit(block, address)
        if admitted:
            self._running, self._running_at = block, address
            self._cut_short = bool(block.flags & blocks.CUTS_NEXT_SHORT)
        else:
            self._engine.stop()

    def _settle(self, block: Block, next_address: int) -> None:
        address = self._running_at
        if block.repeat:
            self.charge(block.repeat.recipes(self._first_count - self.get(CX), self.get(FLAGS)), address, 1)
        recipes = block.falling_through if next_address == address + block.length else block.branching
        for recipe, offset in zip(recipes, block.offsets, strict=True):
            self.charge((recipe,), address + offset, 1)
        if (edge := block.flags >> blocks.EDGE_SHIFT) and self.on_edge:
            site = address + (block.offsets[-1] if block.offsets else 0)
            self.on_edge(edge, site, next_address % MEGABYTE, self.get(SS), self.get(SP), self.cycles)
        self.interruptible = bool(block.flags & blocks.INTERRUPTIBLE_AFTER)

    def _should_pause(self) -> bool:
        return self._lanes[0][0] >= self._until or bool(self._interrupt_pending and self.get(FLAGS) & IF)

    def _may_pass_deadline(self, block: Block) -> bool:
        """Single steps are exact, so the C hook may be less cautious and still give the same numbers."""
        left = self._deadline - self._lanes[0][0]
        if block.repeat:
            return (self.get(CX) + 1) * blocks.MOST_ELEMENT_CYCLES >= left
        self.near_deadline = (len(block.offsets) + 1) * blocks.MOST_INSTRUCTION_CYCLES >= left
        return self.near_deadline

    def _admit(self, block: Block, address: int) -> bool:
        if block.flags & blocks.IN_PYTHON or (block.flags & blocks.TRAPPED and self._running):
            return False
        if self._may_pass_deadline(block):
            return False
        recipe = NO_RECIPE
        if block.probe:
            recipe = blocks.probed_recipe(block.family, read_facts(block.probe, self, self._memory.load))
            if recipe == NO_RECIPE:
                return False
        if block.repeat:
            self._first_count = self.get(CX)
        if not all(map(self._check, block.checks)):
            return False
        if block.probe:
            self.charge((recipe,), address, 1)
        return True

    def _check(self, access: Access) -> bool:
        """Whether Unicorn can be left to make this access. A store is marked as made."""
        base, offset = access.locate(self)
        size = access.size
        if access.kind & REPEATED:
            if not self._first_count or not (access.kind & STORE or offset & 1):
                return True
            size *= self._first_count
            if self.get(FLAGS) & DF:
                offset -= size - access.size
        if not 0 <= offset <= SEGMENT - size:
            return False
        if access.kind & STORE and not self._memory.mark_plain_store(base + offset, size):
            lost = not access.kind & REPEATED and self._memory.is_fixed(base + offset, size)
            if not lost:
                return False
        if access.kind & PUSH:
            self._memory.note_push(base >> 4, offset)
        return True


@contextmanager
def _ctrl_c_deferred() -> Iterator[None]:
    """ctypes swallows an exception raised on the way into a callback. Runs are short, so it can wait."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is None:
        yield
        return
    received = []
    previous = signal.signal(signal.SIGINT, lambda number, _: received.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
        if received:
            signal.raise_signal(signal.SIGINT)
