"""What keeps a processor's registers and time, and what runs its code. Each has a C and a Python form."""

from typing import Protocol

from emu.cpu.decode import Instruction
from emu.cpu.edges import OnEdge
from emu.cpu.registers import RegisterFile

# How a run ends. The last is a pause between two elements of a REP, with IP still at its start.
HANDED_OVER, PAUSED, PAUSED_IN_REPEAT = range(3)
# A profile has a row for each address: executions, cycles, and cycles spent waiting for the queue.
PROFILE_COLUMNS = 3
# The address space is cut into this many zones, and the time is summed for the code in each.
ZONES = 4


class Hook(RegisterFile, Protocol):
    """Time is kept on a lane for each timeline: first the board itself, last the board without refresh."""

    instructions: int
    queue_wait: int
    on_edge: OnEdge | None
    """Once set, on a processor that keeps a profile, it hears of every call and return."""
    interruptible: bool
    near_deadline: bool
    """A block was refused because the deadline might have fallen inside it."""

    @property
    def cycles(self) -> int: ...

    def lane(self, index: int, /) -> tuple[int, int, int]:
        """The lane's cycles, state and phase."""

    def place(self, index: int, state: int, phase: int, /) -> None: ...

    def charge(self, recipes: tuple[int, ...], address: int, instructions: int, /) -> None: ...

    def set_zones(self, starts: tuple[int, ...], /) -> None:
        """Where each zone but the first starts."""

    def zone(self, index: int, /) -> tuple[int, int]:
        """The cycles of the code in a zone, and refresh's part of them."""

    def set_slow(self, start: int, size: int, wait_states: int, /) -> None: ...


class Executor(Protocol):
    def run(self, until: int, deadline: int, interrupt_pending: bool) -> int:
        """Runs from CS:IP, past a trap that stands there, until the next instruction needs Python.

        It pauses soon after `until`, and at the latest with the instruction that reaches `deadline`.
        """

    def resume(self, until: int, deadline: int, interrupt_pending: bool) -> int | None:
        """`run`, from between two elements of the REP at CS:IP. None if Python must go on with it."""

    def execute(self, instruction: Instruction, facts: int = 0) -> None:
        """Runs one instruction that needs no Python, as if it lay at CS:IP, without charging it."""

    def set_trap(self, address: int, present: bool) -> None: ...

    def guard(self, addresses: range) -> None:
        """Every address in the range is a trap, until another range is given."""

    def memory_changed(self) -> None:
        """Some addresses have become RAM."""
