"""INT 16h, and the BIOS's buffer of keys.

Without a keyboard the keys come from standard input, where a special key is a zero byte and a scan code.
"""

from emu.bios.rom import KEY_HEAD, install_key_handler
from emu.bios.services import MustWait, serves
from emu.board import ZERO, Board
from emu.board.streams import Input
from emu.devices.keyboard import SCAN_CODES

_SHIFT_FLAGS = 0x417
_DATA_AREA, _BUFFER_SPAN = 0x400, 0x480
_BUFFER = range(0x1E, 0x3E)
_CTRL_C = 0x03


def _key_word(character: int) -> int:
    letter_with_control = character + 0x40 if character < 0x20 else character
    return SCAN_CODES.get(character, SCAN_CODES.get(letter_with_control, 0)) << 8 | character


class KeyBuffer:
    """Each key is a word: its scan code above its character."""

    def __init__(self, board: Board) -> None:
        self._board = board

    def peek(self) -> int | None:
        head, tail = self._board.unpack("HH", KEY_HEAD)
        return None if head == tail else self._board.cpu.read_word(_DATA_AREA + head)

    def take(self) -> int | None:
        if (key := self.peek()) is not None:
            start, end = self._board.unpack("HH", _BUFFER_SPAN)
            head = self._board.cpu.read_word(KEY_HEAD) + 2
            self._board.pack("H", KEY_HEAD, head if head < end else start)
        return key

    def clear(self) -> None:
        self._board.cpu.write(KEY_HEAD, self._board.cpu.read(KEY_HEAD + 2, 2))


class TypedInput(Input):
    """The keyboard as the built-in DOS reads it. A read that lacks a key takes none, and raises MustWait."""

    is_typed = True

    def __init__(self, board: Board) -> None:
        super().__init__(b"")
        self.is_terminal = True
        self._board, self._buffer = board, KeyBuffer(board)
        self._taken = bytearray()
        self._is_awaited = False

    def read(self, count: int) -> bytes:
        while len(self._taken) < count:
            if (key := self._buffer.take()) is None:
                self._is_awaited = True
                raise must_wait(self._board)
            self._taken += _as_bytes(key)
        self._is_awaited = False
        data = bytes(self._taken[:count])
        del self._taken[:count]
        self.position += count
        return data

    def read_key(self) -> int:
        return self.read(1)[0]

    def peek_key(self) -> int | None:
        if self._taken:
            return self._taken[0]
        return None if (key := self._buffer.peek()) is None else _as_bytes(key)[0]

    next_byte = peek_key

    def ready(self) -> bool:
        return self.peek_key() is not None

    def wait(self) -> bool:
        return True

    def drop_type_ahead(self) -> None:
        """Not when the call starts again, since then the key is the one that it waited for."""
        if not self._is_awaited:
            self._taken.clear()
            self._buffer.clear()


def _as_bytes(key: int) -> bytes:
    """Ctrl-Break leaves a zero word, which DOS takes for Ctrl-C."""
    return bytes([key & 0xFF] if key & 0xFF else [0, key >> 8] if key else [_CTRL_C])


def must_wait(board: Board) -> MustWait:
    if board.key_watch:
        board.key_watch.blocked()
    return MustWait()


class Keyboard:
    def __init__(self, board: Board) -> None:
        self._board, self._buffer = board, KeyBuffer(board)
        board.pack("HH", KEY_HEAD, _BUFFER.start, _BUFFER.start)
        board.pack("HH", _BUFFER_SPAN, _BUFFER.start, _BUFFER.stop)
        self._has_handler = False

    def plug_in(self) -> None:
        """From now on our ROM's INT 9 turns scan codes into keys."""
        if not self._has_handler:
            install_key_handler(self._board)
        self._has_handler = True

    @property
    def _input(self) -> Input:
        return self._board.streams.input

    @serves(0x16, 0x00, 0x10)
    def read_key(self) -> None:
        board = self._board
        if (word := self._buffer.take()) is not None:
            board.regs.ax = word
        elif board.key_watch:
            raise must_wait(board)
        elif (key := self._input.read_key()) is None:
            raise board.no_more_input()
        else:
            board.regs.ax = _key_word(key) if key else self._read_scan_code() << 8

    @serves(0x16, 0x01, 0x11)
    def check_for_key(self) -> None:
        board, word = self._board, self._buffer.peek()
        if word is None and not board.key_watch:
            word = self._peek_at_input()
        board.return_flag(ZERO, word is None)
        if word is None:
            board.found_no_input()
        else:
            board.regs.ax = word

    @serves(0x16, 0x02, 0x12)
    def read_shift_keys(self) -> None:
        self._board.regs.al = self._board.read_byte(_SHIFT_FLAGS)

    @serves(0x09)
    @serves(0x1B)
    def ignore_key_interrupt(self) -> None:
        """No key comes through here: INT 9 is the ROM's once there is a keyboard."""

    def _peek_at_input(self) -> int | None:
        key = self._input.peek_key()
        if key != 0:
            return key and _key_word(key)
        position = self._input.position
        self._input.position += 1
        scan_code = self._read_scan_code()
        self._input.position = position
        return scan_code << 8

    def _read_scan_code(self) -> int:
        return int.from_bytes(self._input.read(1))
