"""Typing a line at DOS: echo, Backspace and Esc. The function keys' template editing is left out."""

from collections.abc import Callable

_BACKSPACES = (0x08, 0x7F)
_TAB, _LINE_FEED, _ENTER, _ESCAPE = 0x09, 0x0A, 0x0D, 0x1B


def edit_line(read_key: Callable[[], int | None], echo: Callable[[bytes], object], most: int) -> bytes | None:
    """The line without its CR, or None if the input ended before any key."""
    line = bytearray()
    while (key := read_key()) != _ENTER:
        if key is None:
            if not line:
                return None
            break
        if key in _BACKSPACES:
            echo(b"\b \b" * len(_shown(line.pop())) if line else b"")
        elif key == _ESCAPE:
            line.clear()
            echo(b"\\\r\n")
        elif key == 0:
            # A special key, whose scan code follows.
            read_key()
        elif key == _LINE_FEED:
            # One that comes first is the end of a redirected file's previous line.
            echo(b"\r\n" if line else b"")
        elif len(line) < most:
            line.append(key)
            echo(_shown(key))
        else:
            echo(b"\a")
    echo(b"\r")
    return bytes(line)


def _shown(key: int) -> bytes:
    return bytes([0x5E, key + 0x40] if key < 0x20 and key != _TAB else [key])
