"""Watches a program's calls of a booted DOS, without changing them or their time."""

from emu.bios.rom import RESET_ADDRESS
from emu.board import Board, linear
from emu.errors import Crashed, MachineError
from emu.systems.booted.console import Console
from emu.systems.booted.launcher import Launcher
from emu.systems.booted.pipes import Pipes
from emu.systems.booted.polls import Polls

_DIVIDE_ERROR, _TERMINATE, _DOS, _STAY_RESIDENT = 0x00, 0x20, 0x21, 0x27
_READ, _WRITE, _SEEK, _DUPLICATE, _READ_LINE, _FLUSH_AND_READ = 0x3F, 0x40, 0x42, 0x45, 0x0A, 0x0C
_ENDINGS = (0x00, 0x31, 0x4C)
_READS_CHARACTER = (0x01, 0x07, 0x08, _READ_LINE, _FLUSH_AND_READ)
_ASKS_FOR_INPUT = (0x06, 0x0B)
_USES_HANDLE = (_READ, _SEEK, _DUPLICATE)
_ERRORS = 2
_CRITICAL_ERRORS = {0: "write protected", 2: "not ready", 4: "data error", 8: "sector not found"}


class Calls:
    def __init__(
        self, board: Board, launcher: Launcher, console: Console, pipes: Pipes, programs: range
    ) -> None:
        self._board, self._console, self._pipes = board, console, pipes
        self._dos_memory = range(programs.start)
        self.polls = Polls(board, programs)
        self.last_ending: dict[str, int] = {}
        """The registers with which a program last asked to end."""
        self._reads_lines = self.wants_late_input = self.has_overflowed = False
        traps = {
            _DIVIDE_ERROR: self._divide_overflow,
            _TERMINATE: self._note_ending,
            _STAY_RESIDENT: self._note_ending,
            _DOS: self._on_call,
        }
        handlers = {vector: board.read_pointer(vector * 4) for vector in traps}
        for vector, trap in traps.items():
            # A vector that DOS has left to the BIOS shares its IRET with others.
            if handlers[vector] < board.settings.ram:
                board.cpu.add_trap(handlers[vector], trap)
        board.cpu.add_trap(linear(launcher.segment, launcher.table.critical_error), self._critical_error)
        board.cpu.add_trap(RESET_ADDRESS, self._reset)

    def begin_step(self) -> None:
        self.last_ending = {}
        self._reads_lines = self.has_overflowed = self._console.input_is_taken = False

    def _on_call(self) -> None:
        board, regs, console = self._board, self._board.regs, self._console
        function = regs.ah
        uses_input = (
            function in _READS_CHARACTER
            or function in _ASKS_FOR_INPUT
            or (function in _USES_HANDLE and not regs.bx)
        )
        if uses_input and self._pipes.input_is_late and self._needs_input(function):
            self.wants_late_input = True
            board.cpu.stop()
            return
        if board.on_dos_call and linear(*board.return_address()) not in self._dos_memory:
            board.on_dos_call()
        to_errors = function == _WRITE and regs.bx == _ERRORS
        console.note_dos_call(board.cpu.read(board.ds_dx, regs.cx) if to_errors else None, function == _READ)
        if board.key_watch:
            self.polls.note_dos_call()
        if function not in _ASKS_FOR_INPUT:
            console.keys.note_work()
        if function in _ENDINGS:
            self._note_ending()
        elif uses_input:
            console.input_is_taken = self._pipes.input_is_file
            if not self._reads_lines and _READ_LINE in (function, regs.al * (function == _FLUSH_AND_READ)):
                self._reads_lines = True
                self._pipes.end_lines_as_typed(self._dos_memory)

    def _needs_input(self, function: int) -> bool:
        """A check for input gets the answer "none" while the pipe is silent."""
        if linear(*self._board.return_address()) in self._dos_memory:
            return False
        return function not in _ASKS_FOR_INPUT or not self._board.streams.input.is_silent()

    def _note_ending(self) -> None:
        self.last_ending = self._board.caller_registers()

    def _divide_overflow(self) -> None:
        self.has_overflowed = True
        segment, offset = self._board.return_address()
        raise Crashed(f"divide overflow in the instruction before {segment:04X}:{offset:04X}")

    def _critical_error(self) -> None:
        regs = self._board.regs
        device = "a device" if regs.ah & 0x80 else f"drive {chr(ord('A') + regs.al % 26)}:"
        cause = _CRITICAL_ERRORS.get(regs.di & 0xFF, f"error {regs.di & 0xFF}")
        raise MachineError(
            f"DOS met a critical error on {device} ({cause}), and the program has no handler for it"
        )

    def _reset(self) -> None:
        raise Crashed("the program restarts the machine, by a jump to FFFF:0000")
