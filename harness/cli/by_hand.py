"""A full-screen program used by hand: its screen on the terminal, and the terminal's keys as a key script.

The machine stands still for the first moments of each wait, so that the script is not full of pauses.
"""

import codecs
import re
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from corpus.text.atomic import write_text
from emu.bios.rom import ACTIVE_PAGE, CURSORS
from emu.board import Board
from emu.devices.display import ROWS, VIDEO_BYTES, VIDEO_MEMORY
from emu.errors import InputExhausted
from emu.jobs.keys.script import After, Glimpse, Item, Key, KeyScript, Pause, character_key, named_key, spell
from proper16_base.host import can_read, raw_terminal

_LEAVE = "\x1d"
_STILL_SECONDS, _BUSY_SECONDS, _FRAME_SECONDS = 2.0, 1.0, 0.05
_PAUSE_MILLISECONDS = 100
_COLUMNS, _PAGE_START = 0x44A, 0x44E
_OWN_SCREEN, _USERS_SCREEN = "\x1b[?1049h\x1b[2J\x1b[?7l", "\x1b[0m\x1b[?7h\x1b[?1049l"
_ANSI_COLOURS = (0, 4, 2, 6, 1, 5, 3, 7)
_LOW_GLYPHS = " ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼"
_TYPED = re.compile(r"\x1b[\[O]([0-9]*)(?:;([0-9]+))?([A-Z~])|\0(.)|(\x1b?)(.)", re.DOTALL)
_CONTROLS = {"\r": "Enter", "\n": "Enter", "\t": "Tab", "\x1b": "Esc", "\x7f": "Backspace", "\b": "Backspace"}
_SEQUENCES = {
    "A": "Up",
    "B": "Down",
    "C": "Right",
    "D": "Left",
    "H": "Home",
    "F": "End",
    "Z": "Shift-Tab",
    "P": "F1",
    "Q": "F2",
    "R": "F3",
    "S": "F4",
    "1": "Home",
    "2": "Ins",
    "3": "Del",
    "4": "End",
    "5": "PgUp",
    "6": "PgDn",
    **{str(code): f"F{n}" for n, code in enumerate((11, 12, 13, 14, 15, 17, 18, 19, 20, 21), 1)},
}
_BY_SCAN_CODE = {named_key(name).scan_codes[0]: name for name in _SEQUENCES.values() if "-" not in name}


def terminal_keys(typed: str, codepage: str) -> list[Key]:
    """What the XT's keyboard lacks is dropped."""
    keys = []
    for number, modifiers, final, scan_code, escape, character in _TYPED.findall(typed):
        with suppress(KeyError, ValueError):
            if final:
                bits = int(modifiers or 1) - 1
                held = "Ctrl-" * (bits >> 2 & 1) + "Alt-" * (bits >> 1 & 1) + "Shift-" * (bits & 1)
                keys.append(named_key(held + _SEQUENCES[number if final == "~" else final]))
            elif scan_code:
                keys.append(named_key(_BY_SCAN_CODE[ord(scan_code)]))
            elif character in _CONTROLS:
                keys += [named_key("Esc")] * len(escape) + [named_key(_CONTROLS[character])]
            elif escape or character < " ":
                keys.append(
                    named_key(f"Alt-{character.upper()}" if escape else f"Ctrl-{chr(ord(character) + 0x40)}")
                )
            else:
                keys.append(character_key(character, codepage))
    return keys


class _ScreenView:
    def __init__(self, codepage: str) -> None:
        self._glyphs = _LOW_GLYPHS + bytes(range(32, 256)).decode(codepage).replace("\x7f", "⌂")
        self._shown: dict[int, bytes] = {}

    def draw(self, board: Board) -> None:
        width, start = (
            40 if board.read_byte(_COLUMNS) == 40 else 80,
            board.cpu.read_word(_PAGE_START) % VIDEO_BYTES,
        )
        memory, text = board.cpu.read(VIDEO_MEMORY, VIDEO_BYTES) * 2, ""
        for row in range(ROWS):
            cells = memory[start + row * width * 2 : start + (row + 1) * width * 2]
            if self._shown.get(row) != cells:
                self._shown[row] = cells
                text += f"\x1b[{row + 1}H{self._row(cells)}"
        column, row = board.cpu.read(CURSORS + board.read_byte(ACTIVE_PAGE) % 8 * 2, 2)
        _show(f"{text}\x1b[{row + 1};{column + 1}H")

    def _row(self, cells: bytes) -> str:
        text, colours = "", -1
        for character, attribute in zip(cells[::2], cells[1::2], strict=True):
            if attribute != colours:
                colours, ink = attribute, (90 if attribute & 8 else 30) + _ANSI_COLOURS[attribute & 7]
                text += f"\x1b[{ink};{40 + _ANSI_COLOURS[attribute >> 4 & 7]}m"
            text += self._glyphs[character]
        return text


class _Hand:
    def __init__(self, read: Callable[[int], bytes], codepage: str) -> None:
        self._read, self._codepage, self._view = read, codepage, _ScreenView(codepage)
        self._decoder = codecs.getincrementaldecoder("utf-8")("ignore")
        self._ahead: list[Key] = []
        self._last_key = self._last_frame = time.monotonic()
        self._is_leaving = False
        self.typed: list[Item] = []

    def more(self, glimpse: Glimpse) -> Sequence[Item]:
        """One key at a time, so that each is placed by the rule that will place it in the replay."""
        now = time.monotonic()
        if glimpse.is_waiting or now - self._last_frame >= _FRAME_SECONDS:
            glimpse.screen()
            self._view.draw(glimpse.board)
            self._last_frame = now
            self._listen(0)
        if self._is_leaving and not (self._ahead and now - self._last_key < _BUSY_SECONDS):
            raise InputExhausted("the run was ended at the terminal")
        items: list[Item] = []
        if glimpse.is_waiting:
            is_fresh = not self.typed or not isinstance(self.typed[-1], Pause)
            while not self._ahead and not self._is_leaving:
                self._listen(_STILL_SECONDS if is_fresh else _PAUSE_MILLISECONDS / 1000)
                if not glimpse.is_blocked:
                    break
            items = [self._ahead.pop(0) if self._ahead else Pause(_PAUSE_MILLISECONDS)]
        elif self._ahead and glimpse.busy_milliseconds is not None and now - self._last_key >= _BUSY_SECONDS:
            # Someone who presses a key at a busy program means to interrupt it.
            items = [After(glimpse.busy_milliseconds), self._ahead.pop(0)]
        if items:
            self._last_key = time.monotonic()
        self.typed += items
        return items

    def _listen(self, seconds: float) -> None:
        if not self._is_leaving and can_read(sys.stdin.fileno(), seconds):
            data = self._read(4096)
            typed, leave, _ = self._decoder.decode(data).partition(_LEAVE)
            self._ahead += terminal_keys(typed, self._codepage)
            self._is_leaving = bool(leave) or not data


class _Unshown:
    """The output is on the screen already."""

    def write(self, data: bytes) -> None:
        pass

    def flush(self) -> None:
        pass

    def isatty(self) -> bool:
        return True


def _show(text: str) -> None:
    sys.stdout.buffer.write(text.encode(sys.stdout.encoding, "replace"))
    sys.stdout.flush()


@contextmanager
def by_hand(opening: KeyScript | None, save_to: Path | None, codepage: str) -> Iterator[dict[str, Any]]:
    """Gives the arguments of `Machine.run`. The keys of `opening` are typed first."""
    opening = opening or KeyScript()
    with raw_terminal(sys.stdin.fileno(), signals=False) as read:
        hand = _Hand(read, codepage)
        _show(_OWN_SCREEN)
        try:
            keys = KeyScript(opening.items, opening.name, hand.more)
            yield {"keys": keys, "stdout": _Unshown(), "stderr": _Unshown()}
        finally:
            _show(_USERS_SCREEN)
            if save_to:
                write_text(save_to, spell([*opening.items, *hand.typed], on_screen=True))
