"""Tells when the guest waits for a key, from what the ROM notes in its data area, without any port."""

from emu.bios.rom import AWAITING_KEY, EMPTY_POLLS, KEY_HEAD
from emu.board import Board
from emu.devices.keyboard import Keyboard

_LOOK_CYCLES = 200_000
_POLLS_OF_A_WAIT = 8
# A program that does less than this between two polls does nothing but wait.
_OWN_CYCLES_OF_A_POLL = 1500


class KeyWait:
    def __init__(self, board: Board) -> None:
        self._board = board
        self.keyboard = board.device(Keyboard)
        self.idle_polls = 0
        """How many in a row have had no work between them."""
        self._next_look = self._own_cycles = 0
        self._polls = board.cpu.read_word(EMPTY_POLLS)
        self._was_busy = False

    def note_work(self) -> None:
        """DOS also polls, for Ctrl-C, while it prints and moves files."""
        self._was_busy = True

    @property
    def is_halted(self) -> bool:
        return bool(self._board.read_byte(AWAITING_KEY))

    def wants_key(self) -> bool:
        """Whether the guest has none, and is halted for one or has been asking for one again and again."""
        board = self._board
        if not self.is_halted and not self._has_been_polling():
            return False
        head, tail = board.unpack("HH", KEY_HEAD)
        return head == tail and not self.keyboard.is_sending

    def _has_been_polling(self) -> bool:
        board = self._board
        if board.cpu.cycles < self._next_look:
            return False
        self._next_look = board.cpu.cycles + _LOOK_CYCLES
        count, was_busy, self._was_busy = board.cpu.read_word(EMPTY_POLLS), self._was_busy, False
        polls, self._polls = (count - self._polls) & 0xFFFF, count
        own = board.clock.split().cpu
        work, self._own_cycles = own - self._own_cycles, own
        polling = polls >= _POLLS_OF_A_WAIT and not was_busy
        self.idle_polls = self.idle_polls + polls if polling and work < polls * _OWN_CYCLES_OF_A_POLL else 0
        return polling
