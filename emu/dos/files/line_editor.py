"""Typing a line at DOS: echo, Backspace, Esc, F6, and F1 and F3, which copy from the line before."""

from collections.abc import Callable

_BACKSPACES = (0x08, 0x7F)
_TAB, _LINE_FEED, _ENTER, _END_OF_FILE, _ESCAPE = 0x09, 0x0A, 0x0D, 0x1A, 0x1B
_F1, _F3, _F6, _LEFT, _RIGHT = 0x3B, 0x3D, 0x40, 0x4B, 0x4D


class LineEditor:
    """A call that has to wait for a key starts again, so the line so far is kept here."""

    def __init__(self) -> None:
        self._line = bytearray()

    def cancel(self) -> None:
        self._line.clear()

    def edit(
        self,
        read_key: Callable[[], int | None],
        echo: Callable[[bytes], object],
        most: int,
        template: bytes = b"",
    ) -> bytes | None:
        """The line without its CR, or None if the input ended before any key."""
        line = self._line
        while (key := read_key()) != _ENTER:
            if key is None:
                if not line:
                    return None
                break
            special = read_key() if key == 0 else None
            if key in _BACKSPACES or special == _LEFT:
                echo(b"\b \b" * len(_shown(line.pop())) if line else b"")
            elif key == _ESCAPE:
                line.clear()
                echo(b"\\\r\n")
            elif key == _LINE_FEED:
                # One that comes first is the end of a redirected file's previous line.
                echo(b"\r\n" if line else b"")
            else:
                for character in [key] if key else _typed_by(special, template[len(line) :]):
                    echo(_shown(character) if len(line) < most else b"\a")
                    line.extend([character][: most - len(line)])
        echo(b"\r")
        self._line = bytearray()
        return bytes(line)


def _typed_by(special: int | None, rest: bytes) -> bytes:
    return {_F1: rest[:1], _RIGHT: rest[:1], _F3: rest, _F6: bytes([_END_OF_FILE])}.get(special or 0, b"")


def _shown(key: int) -> bytes:
    return bytes([0x5E, key + 0x40] if key < 0x20 and key != _TAB else [key])
