"""Makes DOS calls from the host, through the small program that the booted DOS has started."""

from typing import NamedTuple

from emu.board import CARRY, Board, linear
from emu.board.loop import run
from emu.errors import BootFailed
from emu.systems.system import set_up_call

_HOST_PORT = 0xEC
_TABLE = 0x102
# The launcher's memory after its code: room for the arguments of a call, and then its stack.
_ARGUMENT_BYTES, _STACK_BYTES = 128, 256
_CALL_BUDGET = 500_000_000


class Table(NamedTuple):
    """Offsets in the launcher; see guest/launcher.asm."""

    make_call: int
    ctrl_c: int
    critical_error: int
    free_space: int


class Launcher:
    def __init__(self, board: Board, segment: int | None = None) -> None:
        """Without its `segment`, the first program that reports is taken for it."""
        self._board = board
        self._segment = segment
        self.has_reported = False
        board.ports.claim(_HOST_PORT, self, write=self._report)

    @property
    def segment(self) -> int:
        return self._segment or 0

    @property
    def table(self) -> Table:
        return Table(*self._board.unpack("4H", linear(self.segment, _TABLE)))

    @property
    def paragraphs(self) -> int:
        """What it needs to keep."""
        return -(-(self.table.free_space + _ARGUMENT_BYTES + _STACK_BYTES) // 16)

    def begin(self, **values: int | bytes) -> None:
        """Sets up a call of INT 21h. A register given as bytes points to a copy of them."""
        room = range(self.table.free_space, self.paragraphs * 16)
        set_up_call(self._board, self.segment, self.table.make_call, room, values)
        self.has_reported = False

    def call(self, **values: int | bytes) -> bool:
        """Makes the call, and says whether it left the carry clear. Its results are in the registers."""
        board = self._board
        self.begin(**values)
        if not run(board, lambda: self.has_reported, _CALL_BUDGET, board.clock.now):
            raise BootFailed(f"the booted DOS halted at {board.place()}")
        return not board.regs.flags & CARRY

    def require(self, what: str, **values: int | bytes) -> int:
        """A call that must succeed. Returns AX."""
        if not self.call(**values):
            raise BootFailed(f"the booted DOS cannot {what}: error {self._board.regs.ax}")
        return self._board.regs.ax

    def _report(self, _value: int) -> None:
        segment = self._board.regs.cs
        if self._segment is None and self._board.cpu.read(linear(segment), 2) == b"\xcd\x20":
            self._segment = segment
        if segment == self._segment:
            self.has_reported = True
            self._board.cpu.stop()
