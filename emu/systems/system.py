"""The seam between a machine and its operating system."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar

from emu.board import INTERRUPTS_ON, Board, Device, linear
from emu.devices import XT_DEVICES
from emu.errors import MachineError
from emu.profiler.recorder import Module, Recorder


@dataclass(frozen=True)
class Step:
    """One program to run."""

    program: Path | str
    """A host path, or a name on the drive."""
    arguments: str = ""
    env: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Exit:
    """How a step ended, as its system saw it."""

    status: int
    registers: dict[str, int]
    image: range
    """The addresses of the program's PSP and image."""
    load_address: int
    screen: bytes = b""
    disk_reads: int = 0
    disk_writes: int = 0
    booted_dos: str | None = None
    """The version that a booted DOS reports."""
    dos_memory: range = range(0)

    def owns(self, address: int) -> bool:
        """Whether a stack there is a program's, and not one of DOS's own."""
        return address not in self.dos_memory


class System(ABC):
    """For each step the machine calls `prepare` and `start`, runs until `ended`, and calls `finish`."""

    devices: ClassVar[tuple[type[Device], ...]] = XT_DEVICES
    board: Board
    in_batch = False
    """Between `begin_batch` and `end_batch` the steps share their handles and their disks."""

    @abstractmethod
    def boot(self, board: Board) -> None:
        """Brings the system up, on a board that has its `devices`. The time is no part of any step's."""

    def prepare(self, step: Step) -> None:  # noqa: B027
        """What comes before the step's time starts."""

    @abstractmethod
    def start(self, step: Step, recorder: Recorder | None) -> str:
        """Loads the program, so that its first instruction is next. Returns its name among the `modules`."""

    @abstractmethod
    def ended(self) -> bool:
        """Asked whenever the CPU pauses."""

    @abstractmethod
    def finish(self) -> Exit:
        """After `ended`, or after a HLT that nothing can end. The step's time is over."""

    @abstractmethod
    def modules(self) -> Sequence[Module]:
        """The code that is in memory now, for a profile."""

    def standing(self) -> Exit:
        """How things stand now, for the report of a run that has been stopped."""
        return Exit(0, self.board.regs.as_dict(), range(0), 0)

    def screen_text(self) -> bytes:
        return b""

    def disk_requests(self) -> tuple[int, int]:
        """The reads and the writes since power-on."""
        return 0, 0

    def plug_in_keyboard(self) -> None:
        """From now on keys come through INT 9, and `board.key_watch` is told what the program does."""
        raise MachineError("a bare machine has no keyboard")

    def begin_batch(self) -> dict[str, str]:
        """Connects the streams and the drives. Returns the variables that DOS starts with."""
        raise MachineError("a bare machine has no DOS")

    def begin_call(self, values: Mapping[str, int | bytes]) -> None:
        """Between two steps of a batch: sets up an INT 21h. A register given as bytes points to a copy."""
        raise MachineError("a bare machine has no DOS")

    def call_ended(self) -> bool:
        return self.ended()

    def end_batch(self) -> None:  # noqa: B027
        """Saves what the job has written."""

    def abandon(self) -> None:  # noqa: B027
        """In place of `finish` when the step ends in an error: saves what the program has written."""

    def shut_down(self) -> None:  # noqa: B027
        """Lets go of the host's files, however the job ended."""


def set_up_call(
    board: Board, segment: int, entry: int, room: range, values: Mapping[str, int | bytes]
) -> None:
    """Bytes are copied to the start of `room`, and the stack is at its end."""
    regs, free = board.regs, room.start
    regs.cs = regs.ds = regs.es = regs.ss = segment
    regs.ip, regs.sp, regs.flags = entry, room.stop, INTERRUPTS_ON
    for name, value in values.items():
        if isinstance(value, bytes):
            board.cpu.write(linear(segment, free), value)
            setattr(regs, name, free)
            free += len(value)
        else:
            setattr(regs, name, value)
