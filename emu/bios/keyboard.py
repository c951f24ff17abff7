"""INT 16h. The keys come from standard input, where a zero byte and a scan code stand for a special key."""

from emu.bios.services import serves
from emu.board import ZERO, Board
from emu.board.streams import Input
from emu.devices.keyboard import SCAN_CODES

_SHIFT_FLAGS = 0x417
_BUFFER_HEAD = 0x41A
_EMPTY_BUFFER = 0x1E


def _key_word(character: int) -> int:
    letter_with_control = character + 0x40 if character < 0x20 else character
    return SCAN_CODES.get(character, SCAN_CODES.get(letter_with_control, 0)) << 8 | character


class Keyboard:
    def __init__(self, board: Board) -> None:
        self._board = board
        board.pack("HH", _BUFFER_HEAD, _EMPTY_BUFFER, _EMPTY_BUFFER)

    @property
    def _input(self) -> Input:
        return self._board.streams.input

    @serves(0x16, 0x00, 0x10)
    def read_key(self) -> None:
        key = self._input.read_key()
        if key is None:
            raise self._board.no_more_input()
        self._board.regs.ax = _key_word(key) if key else self._read_scan_code() << 8

    @serves(0x16, 0x01, 0x11)
    def check_for_key(self) -> None:
        key = self._input.peek_key()
        self._board.return_flag(ZERO, key is None)
        if key is None:
            self._board.found_no_input()
        elif key:
            self._board.regs.ax = _key_word(key)
        else:
            position = self._input.position
            self._input.position += 1
            self._board.regs.ax = self._read_scan_code() << 8
            self._input.position = position

    @serves(0x16, 0x02, 0x12)
    def read_shift_keys(self) -> None:
        self._board.regs.al = self._board.read_byte(_SHIFT_FLAGS)

    def _read_scan_code(self) -> int:
        return int.from_bytes(self._input.read(1))
