"""Tells a key script's watch when a program on a booted DOS asks for a key."""

from emu.bios.keyboard import KeyBuffer
from emu.bios.rom import handler_address
from emu.bios.services import is_question
from emu.board import Board, linear

_KEYBOARD, _IDLE = 0x16, 0x28
_CHECKS = (0x01, 0x11)
# DOS waits for a key by polling. It also polls while it prints, but that counts as work.
_READING, _FILE_READ, _FLUSH_AND_READ, _DIRECT = (0x01, 0x07, 0x08, 0x0A), 0x3F, 0x0C, 0x06
_POLLS_OF_A_READ = 6


class Polls:
    def __init__(self, board: Board, programs: range) -> None:
        self._board, self._programs, self._buffer = board, programs, KeyBuffer(board)
        self._is_reading = self._is_asking = False
        self._polls_by_dos = 0

    def plug_in(self) -> None:
        board = self._board
        board.cpu.add_trap(handler_address(board, _KEYBOARD), self._on_keyboard_call)
        board.cpu.add_trap(board.read_pointer(_IDLE * 4), self._on_idle_call)

    def note_dos_call(self) -> None:
        regs, watch = self._board.regs, self._board.key_watch
        function = regs.al if regs.ah == _FLUSH_AND_READ else regs.ah
        self._is_reading = function in _READING or regs.ah == _FILE_READ
        self._is_asking = is_question(0x21, regs.ah) and (function != _DIRECT or regs.dl == 0xFF)
        self._polls_by_dos = 0
        if watch and not self._is_asking:
            watch.worked()

    def _on_keyboard_call(self) -> None:
        board, watch = self._board, self._board.key_watch
        if not watch or board.regs.ah not in _CHECKS:
            return
        if self._buffer.peek() is not None:
            self._polls_by_dos = 0
        elif linear(*board.return_address()) in self._programs:
            watch.polled()
        else:
            self._polls_by_dos += 1
            if self._is_reading and self._polls_by_dos >= _POLLS_OF_A_READ:
                watch.blocked()
            elif self._is_asking and not self._is_reading and self._polls_by_dos == 1:
                watch.polled()

    def _on_idle_call(self) -> None:
        """Other vectors share this handler."""
        board = self._board
        after = linear(*board.return_address())
        if (
            board.key_watch
            and after in self._programs
            and board.cpu.read(after - 2, 2) == bytes([0xCD, _IDLE])
        ):
            board.key_watch.polled(idle=True)
