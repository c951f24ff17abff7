"""The 83-key keyboard, which sends scan codes to the 8255 one at a time. Left out: repeat and reset."""

from collections import deque
from collections.abc import Iterable

from emu.board import Board, Device
from emu.devices.i8255 import PeripheralInterface

RELEASED = 0x80
CONTROL, LEFT_SHIFT, ALT = 0x1D, 0x2A, 0x38
_BYTES_A_SECOND = 1000
_KEYPAD_DIGITS = (0x52, 0x4F, 0x50, 0x51, 0x4B, 0x4C, 0x4D, 0x47, 0x48, 0x49)

# The rows of a US keyboard, by the scan code of the first key.
_ROWS = {
    0x01: ("\x1b1234567890-=\b\tqwertyuiop[]\r", "\x1b!@#$%^&*()_+\b\tQWERTYUIOP{}\r"),
    0x1E: ("asdfghjkl;'`", 'ASDFGHJKL:"~'),
    0x2B: ("\\zxcvbnm,./", "|ZXCVBNM<>?"),
    0x39: (" ",),
}
SCAN_CODES = {
    ord(key): first + index for first, rows in _ROWS.items() for row in rows for index, key in enumerate(row)
}
_UNSHIFTED = {ord(key) for rows in _ROWS.values() for key in rows[0]}


def stroke(key: int, *held: int) -> list[int]:
    """The scan codes of one press of a key, with others held down around it."""
    return [*held, key, key | RELEASED, *(each | RELEASED for each in reversed(held))]


def strokes_for(character: int) -> list[int]:
    """What types a byte. One that is on no key is entered by its number, with Alt and the keypad."""
    if character in SCAN_CODES:
        return stroke(SCAN_CODES[character], *[LEFT_SHIFT] * (character not in _UNSHIFTED))
    if character < 0x20:
        return stroke(SCAN_CODES[character + 0x40], CONTROL)
    digits = [code for digit in str(character) for code in stroke(_KEYPAD_DIGITS[int(digit)])]
    return [ALT, *digits, ALT | RELEASED]


class Keyboard(Device):
    def __init__(self) -> None:
        self._waiting: deque[int] = deque()
        self._queued_at = 0

    def attach(self, board: Board) -> None:
        super().attach(board)
        self._interface = board.device(PeripheralInterface)
        self._byte_cycles = board.settings.clock_hz // _BYTES_A_SECOND

    @property
    def is_sending(self) -> bool:
        return bool(self._waiting)

    def send(self, scan_codes: Iterable[int]) -> None:
        if not self._waiting:
            self._queued_at = self.board.clock.now
        self._waiting.extend(scan_codes)
        self.board.reschedule()

    def next_event(self) -> int | None:
        if not self._waiting or not self._interface.takes_scan_code:
            return None
        return max(self._queued_at, self._interface.cleared_at) + self._byte_cycles

    def advance(self, now: int) -> None:
        if (due := self.next_event()) is not None and due <= now:
            self._interface.receive(self._waiting.popleft())
