"""Calls a program's handlers for Ctrl-C (INT 23h) and critical errors (INT 24h) in the midst of a call."""

from collections.abc import Callable
from typing import NoReturn

from emu.bios.services import IRET, ROM_SEGMENT, Diverted, stub_address, stub_offset
from emu.board import CARRY, Board, linear
from proper16_base.options import option

BY_CTRL_C, BY_CRITICAL_ERROR = 1, 2
_CTRL_C, _CRITICAL_ERROR, _DOS = 0x23, 0x24, 0x21
# After the stubs of the 256 vectors and of CALL 5.
_CTRL_C_CALLER, _CRITICAL_CALLER = stub_offset(257), stub_offset(258)
_SAVED = ("es", "ds", "bp", "di", "si", "dx", "cx", "bx", "ax")
_READING_THE_FAT, _MAY_RETRY_OR_FAIL, _NOT_READY = 0x02, 0x18, 2
_RETRY, _ABORT = 1, 2
# A disk driver's header is told by a clear top bit in its attributes, and this memory is zero.
_DISK_DRIVER = (0x70, 0x300)


class Handlers:
    def __init__(self, board: Board) -> None:
        self._board = board
        self.abort: Callable[[int], None] = lambda _how: None
        """Ends the current program."""
        self._failing_call = -1
        self._stack_at_break = 0
        for offset, vector, trap in (
            (_CTRL_C_CALLER, _CTRL_C, self._after_ctrl_c),
            (_CRITICAL_CALLER, _CRITICAL_ERROR, self._after_critical_error),
        ):
            board.cpu.load_rom(linear(ROM_SEGMENT, offset), bytes([0xCD, vector]) + IRET)
            board.cpu.add_trap(linear(ROM_SEGMENT, offset + 2), trap)

    def ctrl_c(self) -> NoReturn:
        regs = self._board.regs
        self._stack_at_break = regs.sp
        regs.flags &= ~CARRY
        regs.cs, regs.ip = ROM_SEGMENT, _CTRL_C_CALLER
        raise Diverted

    def drive_not_ready(self, number: int) -> None:
        """Returns if the call is to fail: nobody is there to answer `Abort, Retry, Ignore?`."""
        board, regs, letter = self._board, self._board.regs, chr(0x40 + number)
        hint = option("drive", f"{letter}:=FOLDER")
        board.notice(letter, f"drive {letter}: was not ready at {board.caller()}; {hint} puts a disk in it")
        has_handler = board.read_pointer(_CRITICAL_ERROR * 4) != stub_address(_CRITICAL_ERROR)
        if not has_handler or board.calls_served == self._failing_call:
            return
        for name in _SAVED:
            board.cpu.push(getattr(regs, name))
        may_fail = _MAY_RETRY_OR_FAIL * (board.settings.dos_version[0] >= 3)
        regs.ah, regs.al, regs.di = _READING_THE_FAT | may_fail, number - 1, _NOT_READY
        regs.bp, regs.si = _DISK_DRIVER
        regs.cs, regs.ip = ROM_SEGMENT, _CRITICAL_CALLER
        raise Diverted

    def _after_ctrl_c(self) -> None:
        """After an IRET the call starts again. After a RETF the carry asks for the program's end."""
        regs = self._board.regs
        if regs.sp != self._stack_at_break:
            self._board.cpu.pop()
            if regs.flags & CARRY:
                self._end(BY_CTRL_C)
                return
        regs.ip = stub_offset(_DOS)

    def _after_critical_error(self) -> None:
        board, answer = self._board, self._board.regs.al
        for name in reversed(_SAVED):
            setattr(board.regs, name, board.cpu.pop())
        if answer == _ABORT:
            self._end(BY_CRITICAL_ERROR)
            return
        # With no disk there is nothing to go on with, so to ignore the error is to fail.
        if answer != _RETRY:
            self._failing_call = board.calls_served + 1
        board.regs.ip = stub_offset(_DOS)

    def _end(self, how: int) -> None:
        self.abort(how)
        self._board.cpu.stop()
