"""The interpreter's calls of DOS. They run on the machine, so they take the time that a program's would."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from emu.board import CARRY, Board, linear
from emu.dos.files.drive import DIRECTORY
from emu.errors import DiskFull, MachineError, NotEnoughMemory
from proper16_base.options import option

INPUT, OUTPUT, ERRORS = range(3)
READING, UPDATING = 0, 2
LONGEST_PATH = 80
_TRANSFER_AREA, _SEARCH_BYTES = 0x80, 43
_BUFFER_PARAGRAPHS = 0xF00
_LONGEST_INLINE_TEXT = 120
_IS_DEVICE = 0x80


class CommandFailed(Exception):
    """The text is for the job's standard error, and the job goes on."""


class Listed(NamedTuple):
    name: str
    attributes: int
    time: int
    date: int
    size: int

    @property
    def is_directory(self) -> bool:
        return bool(self.attributes & DIRECTORY)


class Dos:
    def __init__(self, board: Board, call: Callable[[dict[str, int | bytes]], None]) -> None:
        """`call` runs INT 21h with these registers. One that is given as bytes points to a copy of them."""
        self.board, self.regs, self._call = board, board.regs, call
        self.codepage = board.settings.codepage

    def call(self, ax: int, **values: int | bytes | str) -> bool:
        """Text is a path. False if the call set the carry flag."""
        if any(isinstance(value, str) and len(value) > LONGEST_PATH for value in values.values()):
            return False
        self.check_spelling("".join(value for value in values.values() if isinstance(value, str)))
        coded = {
            name: self.encode(f"{value}\0") if isinstance(value, str) else value
            for name, value in values.items()
        }
        self._call({"ax": ax, **coded})
        return not self.regs.flags & CARRY

    def encode(self, text: str) -> bytes:
        return text.encode(self.codepage, "replace")

    def check_spelling(self, text: str, *, is_shown: bool = False) -> None:
        """A character that DOS lacks would become `?`, which in a name is a wildcard."""
        try:
            text.encode(self.codepage)
        except UnicodeEncodeError as error:
            message = f"{self.codepage} has no {text[error.start]!r}; choose another {option('codepage')}"
            if not is_shown:
                raise MachineError(message) from None
            self.board.notice("spelling", message)

    def say(self, text: str, handle: int = OUTPUT) -> None:
        self.write(handle, self.encode(text))

    def open(self, path: str, mode: int = READING) -> int | None:
        return self.regs.ax if self.call(0x3D00 | mode, dx=path) else None

    def create(self, path: str) -> int:
        if not self.call(0x3C00, cx=0, dx=path):
            raise CommandFailed(f"File creation error: {path}")
        return self.regs.ax

    def close(self, handle: int) -> None:
        self.call(0x3E00, bx=handle)

    def is_device(self, handle: int) -> bool:
        return self.call(0x4400, bx=handle) and bool(self.regs.dx & _IS_DEVICE)

    def read_all(self, handle: int, most: int = 1 << 32) -> bytes:
        """Up to a little more than `most`. What is typed ends at a Ctrl-Z."""
        data, is_device = bytearray(), self.is_device(handle)
        with self._buffer() as (segment, room):
            while (
                len(data) <= most and self.call(0x3F00, bx=handle, cx=room, ds=segment, dx=0) and self.regs.ax
            ):
                data += (piece := self.board.cpu.read(linear(segment), self.regs.ax))
                # CLOCK$ never ends, but it does not end a line either.
                if is_device and (b"\x1a" in piece or not piece.endswith(b"\n")):
                    break
        return bytes(data)

    def write(self, handle: int, data: bytes) -> None:
        if 0 < len(data) <= _LONGEST_INLINE_TEXT:
            self._write(handle, len(data), dx=data)
        elif data:
            with self._buffer() as (segment, room):
                for start in range(0, len(data), room):
                    self.board.cpu.write(linear(segment), piece := data[start : start + room])
                    self._write(handle, len(piece), ds=segment, dx=0)

    def find(self, pattern: str, attributes: int = 0) -> list[Listed]:
        self.call(0x1A00, dx=_TRANSFER_AREA)
        address, found = linear(self.regs.ds, _TRANSFER_AREA), []
        more = self.call(0x4E00, cx=attributes, dx=pattern)
        while more:
            name = self.board.cpu.read(address + 30, _SEARCH_BYTES - 30).partition(b"\0")[0]
            found.append(Listed(name.decode(self.codepage).strip(), *self.board.unpack("BHHI", address + 21)))
            more = self.call(0x4F00)
        return found

    def current_letter(self) -> str:
        self.call(0x1900)
        return chr(ord("A") + self.regs.al)

    def full_path(self, path: str) -> str:
        """With its drive, from the root, and without dots."""
        path = path.upper().replace("/", "\\")
        letter, rest = (path[0], path[2:]) if path[1:2] == ":" else (self.current_letter(), path)
        if not rest.startswith("\\"):
            if not self.call(0x4700, dx=(ord(letter) - 0x40) & 0xFF or 0xFF, si=bytes(66)):
                raise CommandFailed(f"Invalid drive specification: {letter}:")
            current = self.board.read_string(linear(self.regs.ds, self.regs.si), b"\0", 66) or b""
            rest = f"{current.decode(self.codepage)}\\{rest}"
        parts: list[str] = []
        for part in rest.split("\\"):
            if part == "..":
                del parts[-1:]
            elif part not in ("", "."):
                parts.append(part)
        return f"{letter}:\\" + "\\".join(parts)

    def is_directory(self, path: str) -> bool:
        if "*" in path or "?" in path:
            return False
        full = self.full_path(path)
        return full.endswith("\\") or any(each.is_directory for each in self.find(full, DIRECTORY))

    def _write(self, handle: int, count: int, **place: int | bytes) -> None:
        if (
            self.call(0x4000, bx=handle, cx=count, **place)
            and self.regs.ax < count
            and not self.is_device(handle)
        ):
            raise DiskFull("the disk is full")

    @contextmanager
    def _buffer(self) -> Iterator[tuple[int, int]]:
        """As much memory as there is, up to 60 KB: its segment and its size."""
        paragraphs = _BUFFER_PARAGRAPHS
        if not self.call(0x4800, bx=paragraphs):
            paragraphs = self.regs.bx
            if paragraphs < 0x20 or not self.call(0x4800, bx=paragraphs):
                raise NotEnoughMemory("resident programs have left no memory for the batch file's commands")
        segment = self.regs.ax
        yield segment, paragraphs * 16
        self.call(0x4900, es=segment)
