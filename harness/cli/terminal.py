"""The host's standard streams for a guest: a pipe as it is, and a terminal through the code page."""

import codecs
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import TextIO

from emu.board.streams import Sink, Source
from proper16_base.host import raw_terminal

_END_OF_INPUT = "\x04"
# What a terminal sends for a special key, and the scan code that a PC gives after a zero byte.
_SCAN_CODES = {"[A": 72, "[B": 80, "[C": 77, "[D": 75, "[H": 71, "[F": 79, "[2~": 82, "[3~": 83, "[5~": 73}
_SCAN_CODES |= {"[6~": 81, "OP": 59, "OQ": 60, "OR": 61, "OS": 62}
_SCAN_CODES |= {f"[{number}~": 63 + index for index, number in enumerate((15, 17, 18, 19, 20, 21))}


class TerminalOutput:
    def __init__(self, stream: TextIO, codepage: str) -> None:
        self._stream = stream
        self._codepage = codepage

    def write(self, data: bytes) -> None:
        self._stream.buffer.write(data.decode(self._codepage).encode(self._stream.encoding, "replace"))

    def flush(self) -> None:
        self._stream.flush()

    def isatty(self) -> bool:
        return True


class TerminalInput:
    """Keys as they are pressed, and without echo, since DOS does its own. Ctrl-D ends the input."""

    def __init__(self, stream: TextIO, codepage: str) -> None:
        self._descriptor = stream.fileno()
        self._decoder = codecs.getincrementaldecoder(stream.encoding)("replace")
        self._codepage = codepage
        self._modes = ExitStack()
        self._read: Callable[[int], bytes] | None = None

    def read1(self, size: int) -> bytes:
        typed = ""
        while not typed and (data := self._reader()(size)):
            typed = self._decoder.decode(data)
        typed = typed.partition(_END_OF_INPUT)[0].replace("\x7f", "\b")
        keys = typed.encode(self._codepage, "replace")
        for sequence, scan_code in _SCAN_CODES.items():
            keys = keys.replace(b"\x1b" + sequence.encode(), bytes([0, scan_code]))
        return keys

    def isatty(self) -> bool:
        return True

    def fileno(self) -> int:
        """The terminal is left alone until the guest shows an interest in it."""
        self._reader()
        return self._descriptor

    def close(self) -> None:
        self._modes.close()

    def _reader(self) -> Callable[[int], bytes]:
        if self._read is None:
            self._read = self._modes.enter_context(raw_terminal(self._descriptor))
        return self._read


def guest_output(stream: TextIO, codepage: str) -> Sink:
    return TerminalOutput(stream, codepage) if stream.isatty() else stream.buffer


@contextmanager
def guest_input(stream: TextIO | None, codepage: str) -> Iterator[bytes | Source]:
    if stream is None:
        yield b""
    elif not stream.isatty():
        yield stream.buffer  # type: ignore[misc]
    else:
        with closing(TerminalInput(stream, codepage)) as terminal:
            yield terminal


@contextmanager
def spare_keyboard(codepage: str) -> Iterator[Source | None]:
    """For someone who watches a program whose input is redirected. It is read through standard error."""
    if os.isatty(0) or not (sys.stdout.isatty() and sys.stderr.isatty()):
        yield None
    else:
        with closing(TerminalInput(sys.stderr, codepage)) as terminal:
            yield terminal
