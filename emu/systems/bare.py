"""No system at all: a flat image runs from 1000:0100 to its first HLT, on a board without devices."""

from collections.abc import Sequence
from pathlib import Path

from emu.board import Board, linear
from emu.dos.services.startup import read_program
from emu.errors import MachineError, NotEnoughMemory
from emu.hardware import format_size
from emu.profiler.recorder import Module, Recorder
from emu.systems.system import Exit, Step, System

_SEGMENT, _ENTRY = 0x1000, 0x100
_START = linear(_SEGMENT, _ENTRY)


class Bare(System):
    devices = ()

    def __init__(self, code: bytes | None = None) -> None:
        """Without `code`, the step's program is read."""
        self._code = code

    def boot(self, board: Board) -> None:
        self.board = board
        board.ports.on_empty_port = lambda _port, _use: None

    def start(self, step: Step, recorder: Recorder | None) -> str:
        ram, regs = self.board.settings.ram, self.board.regs
        name = self._name = Path(step.program).name
        code = read_program(Path(step.program), ram) if self._code is None else self._code
        if not code:
            raise MachineError(f"{name}: the file is empty")
        if max(_START + len(code), linear(_SEGMENT) + 0x10000) > ram:
            raise NotEnoughMemory(
                f"{name}: too big for {format_size(ram)} of RAM, as a bare image starts at 64K"
            )
        self._image = range(_START, _START + len(code))
        self.board.cpu.write(_START, code)
        regs.cs = regs.ds = regs.es = regs.ss = _SEGMENT
        regs.ip, regs.sp = _ENTRY, 0xFFFE
        return name

    def ended(self) -> bool:
        return False

    def finish(self) -> Exit:
        return Exit(0, self.board.regs.as_dict(), self._image, load_address=0)

    def modules(self) -> Sequence[Module]:
        return [(self._name, _SEGMENT, _SEGMENT)]
