"""The processor as the machine sees it."""

import enum
import mmap
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, Self

from emu.cpu.bus import BusTiming
from emu.cpu.edges import OnEdge
from emu.cpu.hook import HANDED_OVER, PAUSED_IN_REPEAT, PROFILE_COLUMNS, ZONES, Executor, Hook
from emu.cpu.memory import MEGABYTE, Memory, nonzero_rows
from emu.cpu.native_hook import native_hook
from emu.cpu.quirks import Ports
from emu.cpu.registers import CS, IF, IP, Registers
from emu.cpu.stepper import Stepper
from emu.cpu.tiers import Tiers
from emu.cpu.timeline import timeline_for
from emu.cpu.timing import HARDWARE_INTERRUPT
from emu.errors import MachineError

XT_BUS = BusTiming()
_NEVER = 1 << 62


def _no_controller() -> None:
    raise MachineError("an interrupt was requested, but nothing answers its acknowledgement")


class Stop(enum.Enum):
    BUDGET = enum.auto()
    HALT = enum.auto()
    REQUESTED = enum.auto()


class InstructionCost(NamedTuple):
    executions: int
    cycles: int
    queue_wait: int


class Cpu:
    """An 8088 with its memory. Addresses are linear and wrap at 1 MB.

    Callbacks run between instructions. They may change anything and may raise, but must not call `run`.
    """

    def __init__(
        self,
        ram_bytes: int = 640 * 1024,
        timing: BusTiming = XT_BUS,
        *,
        profile: bool = False,
        trace: Callable[[], None] | None = None,
        native: bool = True,
        translate: bool | None = None,
    ) -> None:
        """`trace` runs before every instruction. `native` and `translate` change only the host's time."""
        self._memory = Memory(ram_bytes)
        self._ports = Ports()
        # The same run is timed without refresh too, so that refresh's share is an exact difference.
        boards = dict.fromkeys((timing, replace(timing, refresh=False)))
        self._timelines = [timeline_for(board) for board in boards]
        self._profile = (
            memoryview(mmap.mmap(-1, MEGABYTE * PROFILE_COLUMNS * 8)).cast("Q") if profile else None
        )
        hook = native_hook(self._memory, self._timelines, self._profile, self._ports) if native else None
        self.native = hook is not None
        self._hook: Hook
        self._executor: Executor
        if hook:
            # Only the interpreter reports calls and returns.
            self._hook, self._executor = hook, Tiers(hook, self._memory, False if profile else translate)
        else:
            from emu.cpu.translated import Translated

            self._executor = translated = Translated(self._memory, self._timelines, self._profile)
            self._hook = translated.hook
        self.counters = self._hook
        """`instructions` and, for a profile, `queue_wait`, for a reader who asks at every call."""
        self.regs = Registers(self._hook)
        self.intr = False
        """The interrupt request line."""
        self.acknowledge: Callable[[], int | None] = _no_controller
        """Gives the vector when a request is accepted, or None if the host has dealt with it."""
        self._stepper = Stepper(
            self._hook, self.regs, self._memory, self._executor, self._timelines[0], self._ports
        )
        self._stepper.most_wait_states = 2 * timing.memory_wait_states
        self._trace = trace
        self._on_guarded: Callable[[], None] | None = None
        self._deadline = _NEVER
        self._traps: dict[int, Callable[[], None]] = {}
        self._served_trap: int | None = None
        self._stopping = False
        self._guarded = range(0)
        self.reset_bus()

    @property
    def cycles(self) -> int:
        """The time so far, refresh included."""
        return self._hook.cycles

    @property
    def refresh_cycles(self) -> int:
        """How much sooner the same instructions would have ended without refresh."""
        return self.cycles - self._hook.lane(len(self._timelines) - 1)[0]

    @property
    def instructions(self) -> int:
        return self._hook.instructions

    @property
    def port_in(self) -> Callable[[int], int]:
        """Called for each byte that IN reads, with `cycles` at the instruction's start."""
        return self._ports.read

    @port_in.setter
    def port_in(self, callback: Callable[[int], int]) -> None:
        self._ports.read = callback

    @property
    def port_out(self) -> Callable[[int, int], None]:
        """Called for each byte that OUT writes, with `cycles` at the instruction's start."""
        return self._ports.write

    @port_out.setter
    def port_out(self, callback: Callable[[int, int], None]) -> None:
        self._ports.write = callback

    def run(self, until: int | None = None, *, exact: bool = False) -> Stop:
        """Run to HLT, to `stop`, or until `cycles` has reached `until`.

        With `exact`, it ends with the very instruction, or element of a REP, that reaches it.
        """
        budget = _NEVER if until is None else until
        self._deadline = budget if exact else _NEVER
        self._stopping = self._hook.near_deadline = False
        while not self._stopping:
            if self.intr and self.accept_interrupt():
                continue
            if self._hook.cycles >= budget:
                return Stop.BUDGET
            if not (self._may_run(self._address()) and self._run_on(budget)) and not self._advance():
                return Stop.HALT
        return Stop.REQUESTED

    def accept_interrupt(self) -> bool:
        """Takes the request, if the next instruction would."""
        # A trap and the instruction after it are one to an interrupt, or the trap would be served twice.
        return self._hook.interruptible and self._address() != self._served_trap and self._take_interrupt()

    def step(self) -> None:
        """Run one instruction, after the trap at its address if there is one."""
        self._stopping, self._deadline = False, _NEVER
        before = self.instructions
        while self.instructions == before and not self._stopping and self._advance():
            pass

    def stop(self) -> None:
        """From a callback: make `run` return when the callback has."""
        self._stopping = True

    def follow_calls(self, callback: OnEdge | None) -> None:
        """Only a processor that keeps a profile can."""
        self._hook.on_edge = self._stepper.on_edge = callback

    def set_zones(self, *starts: int) -> None:
        """Cuts the addresses into up to four zones. From now on, `zone_cycles` sums the code in each."""
        self._hook.set_zones((*starts, *[MEGABYTE] * (ZONES - 1 - len(starts))))

    def zone_cycles(self, index: int) -> tuple[int, int]:
        """The cycles of the code in a zone, and refresh's part of them."""
        return self._hook.zone(index)

    def add_trap(self, address: int, callback: Callable[[], None]) -> None:
        """Call `callback` before the instruction at `address`, which then runs unless CS:IP was moved."""
        if address not in self._traps:
            self._executor.set_trap(address, True)
        self._traps[address] = callback

    def remove_trap(self, address: int) -> None:
        del self._traps[address]
        self._executor.set_trap(address, False)
        self._served_trap = None if address == self._served_trap else self._served_trap

    def trap_at(self, address: int) -> Callable[[], None] | None:
        return self._traps.get(address)

    def guard(self, addresses: range, callback: Callable[[], None] | None) -> None:
        """One trap for a whole range, in which code is then stepped slowly. An empty range ends it."""
        self._executor.guard(addresses)
        self._guarded = addresses
        self._on_guarded = callback

    def reset_bus(self, queue_full: bool = False) -> None:
        """Time the next instruction as a run's first: as if it followed a jump, unless `queue_full`."""
        for index, timeline in enumerate(self._timelines):
            self._hook.place(index, *timeline.start(queue_full))

    def add_ram(self, start: int, size: int, wait_states: int = 0) -> None:
        """One stretch of RAM may have `wait_states` of its own, for each byte of an operand."""
        self._memory.add_ram(start, size)
        if wait_states:
            self._memory.slow = range(start, start + size)
            self._hook.set_slow(start, size, wait_states)
            self._stepper.most_wait_states += wait_states
        self._executor.memory_changed()

    def load_rom(self, address: int, data: bytes) -> None:
        self._memory.load_rom(address, data)

    def read(self, address: int, size: int) -> bytes:
        return self._memory.read(address, size)

    def write(self, address: int, data: bytes) -> None:
        """Store as the guest would: the bytes count as written, and only RAM takes them."""
        self._memory.write(address, data)

    def read_word(self, address: int) -> int:
        return int.from_bytes(self.read(address, 2), "little")

    def write_word(self, address: int, value: int) -> None:
        self.write(address, (value & 0xFFFF).to_bytes(2, "little"))

    def push(self, value: int) -> None:
        self._stepper.quirks.push(value)

    def pop(self) -> int:
        return self._stepper.quirks.pop()

    def written(self) -> bytes:
        """A byte for each address: 1 if the guest or the host has stored there."""
        return self._memory.written()

    def forget_written(self) -> None:
        """Clear `written`, `lowest_sp` and `highest_sp`."""
        self._memory.forget_written()

    def lowest_sp(self) -> dict[int, int]:
        """For each value of SS, the lowest offset to which anything was pushed."""
        return {ss: lowest for ss, (lowest, _) in self._memory.stack_ranges().items()}

    def highest_sp(self) -> dict[int, int]:
        """For each value of SS, the highest SP from which anything was pushed; 0 counts as 10000h."""
        return {ss: highest for ss, (_, highest) in self._memory.stack_ranges().items()}

    def profile(self) -> dict[int, InstructionCost]:
        """By address, adding up to `cycles`. A jump's time includes the wait for its target's first byte."""
        if self._profile is None:
            return {}
        rows = self._profile
        used = nonzero_rows(rows, 8 * PROFILE_COLUMNS)
        return {at: InstructionCost(*rows[at * PROFILE_COLUMNS : (at + 1) * PROFILE_COLUMNS]) for at in used}

    def close(self) -> None:
        """Drop the callbacks, which refer back to their machine, so that the last reference frees it."""
        self._traps.clear()
        self._trace = self._on_guarded = None
        self.acknowledge = _no_controller
        self._ports.unplug()
        self.follow_calls(None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _address(self) -> int:
        return ((self._hook.get(CS) << 4) + self._hook.get(IP)) % MEGABYTE

    def _may_run(self, address: int) -> bool:
        if self._trace or self._stepper.needed or self._interrupt_waits():
            return False
        is_trap = address in self._traps or address in self._guarded
        return not is_trap or (address == self._served_trap and not self.intr)

    def _run_on(self, budget: int) -> bool:
        """False if the instruction at CS:IP is now for Python to run."""
        stepper, before = self._stepper, self._hook.instructions
        resumed = stepper.unfinished is not None
        ending = (self._executor.resume if resumed else self._executor.run)(budget, self._deadline, self.intr)
        if ending is None:
            return False
        stepper.unfinished = None
        if ending == PAUSED_IN_REPEAT:
            stepper.unfinished = stepper.fetch()
        # A trap before a REP is served once, however often the REP pauses.
        at_served_repeat = stepper.unfinished and self._address() == self._served_trap
        if (resumed or self._hook.instructions != before) and not at_served_repeat:
            self._served_trap = None
        return ending != HANDED_OVER

    def _interrupt_waits(self) -> bool:
        return self.intr and bool(self.regs.flags & IF)

    def _take_interrupt(self, return_past: int = 0) -> bool:
        if not self._interrupt_waits():
            return False
        self.regs.ip += return_past
        if (vector := self.acknowledge()) is not None:
            self._stepper.interrupt(vector, HARDWARE_INTERRUPT)
        return True

    def _advance(self) -> bool:
        """Serve the trap at CS:IP, or else run the instruction there. False at a HLT that nothing ends."""
        address = self._address()
        trap = self._on_guarded if address in self._guarded else self._traps.get(address)
        if trap and address != self._served_trap:
            self._served_trap = address
            trap()
            return True
        instruction = self._stepper.fetch()
        if instruction.form.name == "hlt":
            # An interrupt that comes later must return past the HLT, which only this path sees to.
            self._hook.interruptible = False
            if not self._take_interrupt(instruction.length):
                return False
        else:
            if self._trace and not self._stepper.unfinished:
                self._trace()
            self._stepper.execute(instruction, 0 if self._interrupt_waits() else self._deadline)
        if not self._stepper.unfinished:
            self._served_trap = None
        return True
