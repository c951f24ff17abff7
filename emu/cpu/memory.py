"""The megabyte that the 8088 sees, and what is known about each byte of it."""

import mmap
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from emu.errors import MachineError

MEGABYTE = 1 << 20
SEGMENT = 1 << 16
PAGE = 4096

# A byte's marks.
WRITTEN = 1
CODE = 2  # a block may depend on it
FIXED = 4  # ROM, or nothing at all


def _marks_table(change: Callable[[int], int]) -> bytes:
    return bytes(change(marks) for marks in range(256))


_AFTER_STORE = _marks_table(lambda marks: marks if marks & FIXED else WRITTEN)
_WITH_CODE = _marks_table(lambda marks: marks | CODE)
_WITHOUT_WRITTEN = _marks_table(lambda marks: marks & ~WRITTEN)
_STRETCH_ROWS = 256
# Most pages are one of these, and comparing is much quicker than translating.
_UNWRITTEN = bytes(PAGE)
_NOT_WRITTEN = (_UNWRITTEN, bytes([FIXED]) * PAGE)
_PLAIN = bytes([0, WRITTEN])
_ONLY = {mark: bytes(marks & mark != 0 for marks in range(256)) for mark in (WRITTEN, CODE, FIXED)}


class Memory:
    def __init__(self, ram_bytes: int) -> None:
        self.data = mmap.mmap(-1, MEGABYTE)
        self.marks = bytearray(MEGABYTE)
        # Two numbers for each SS: how far below the segment's top a push has reached, and the
        # highest SP from which one was made.
        self.stacks = memoryview(mmap.mmap(-1, 8 * SEGMENT)).cast("I")
        # The start and end of each change to bytes that were marked as code, until `CodeMap` takes them.
        self.changed_code: list[tuple[int, int]] = []
        self.slow = range(0)
        """The addresses that have wait states of their own, as a display's memory does."""
        _check_ram(0, ram_bytes)
        self.data[ram_bytes:] = b"\xff" * (MEGABYTE - ram_bytes)
        self.marks[ram_bytes:] = bytes([FIXED]) * (MEGABYTE - ram_bytes)

    def add_ram(self, start: int, size: int) -> None:
        _check_ram(start, size)
        self.load_rom(start, bytes(size))
        self.marks[start : start + size] = bytes(size)

    def load_rom(self, address: int, data: bytes) -> None:
        """Put bytes anywhere, without counting them as written."""
        for start, end, taken in _pieces(address, len(data)):
            self._report_code(start, end)
            self.data[start:end] = data[taken : taken + end - start]

    def read(self, address: int, size: int) -> bytes:
        if 0 <= address <= MEGABYTE - size:
            return self.data[address : address + size]
        return b"".join(self.data[start:end] for start, end, _ in _pieces(address, size))

    def write(self, address: int, data: bytes) -> None:
        if 0 <= address < MEGABYTE and self.mark_plain_store(address, len(data)):
            self.data[address : address + len(data)] = data
            return
        for start, end, taken in _pieces(address, len(data)):
            piece = data[taken : taken + end - start]
            marks = self.marks[start:end]
            self._report_code(start, end)
            if 1 in marks.translate(_ONLY[FIXED]):
                choices = zip(marks, self.data[start:end], piece, strict=True)
                piece = bytes(old if mark & FIXED else new for mark, old, new in choices)
            self.data[start:end] = piece
            self.marks[start:end] = marks.translate(_AFTER_STORE)

    def read_wrapping(self, base: int, offset: int, size: int) -> bytes:
        """Bytes of the segment at `base`, where offset 0 follows offset FFFFh."""
        head = min(size, SEGMENT - offset)
        data = self.read(base + offset, head)
        return data if head == size else data + self.read(base, size - head)

    def write_wrapping(self, base: int, offset: int, data: bytes) -> None:
        head = SEGMENT - offset
        self.write(base + offset, data[:head])
        if len(data) > head:
            self.write(base, data[head:])

    def load(self, base: int, offset: int, size: int) -> int:
        return int.from_bytes(self.read_wrapping(base, offset, size), "little")

    def store(self, base: int, offset: int, size: int, value: int) -> None:
        self.write_wrapping(base, offset, (value & (1 << 8 * size) - 1).to_bytes(size, "little"))

    def mark_plain_store(self, address: int, size: int) -> bool:
        """Count bytes as written, unless they are code, or not RAM, or pass 1 MB."""
        marks = self.marks[address : address + size]
        if len(marks) < size or marks.translate(None, _PLAIN):
            return False
        self.marks[address : address + size] = bytes([WRITTEN]) * size
        return True

    def is_fixed(self, address: int, size: int = 1) -> bool:
        """Whether a store of a byte or a word here is lost altogether."""
        return bool(self.marks[address % MEGABYTE] & self.marks[(address + size - 1) % MEGABYTE] & FIXED)

    @contextmanager
    def passing_for_ram(self, address: int) -> Iterator[None]:
        """Unicorn's TLB hook judges a page by its first byte."""
        first = address % MEGABYTE // PAGE * PAGE
        marks, self.marks[first] = self.marks[first], 0
        try:
            yield
        finally:
            self.marks[first] = marks

    def mark_code(self, start: int, end: int) -> None:
        self.marks[start:end] = self.marks[start:end].translate(_WITH_CODE)

    def note_push(self, ss: int, sp: int) -> None:
        self.stacks[2 * ss] = max(self.stacks[2 * ss], SEGMENT - sp)
        self.stacks[2 * ss + 1] = max(self.stacks[2 * ss + 1], sp + 2)

    def stack_ranges(self) -> dict[int, tuple[int, int]]:
        used = nonzero_rows(self.stacks, 8)
        return {ss: (SEGMENT - self.stacks[2 * ss], self.stacks[2 * ss + 1]) for ss in used}

    def written(self) -> bytes:
        pages = (self.marks[at : at + PAGE] for at in range(0, MEGABYTE, PAGE))
        return b"".join(
            _UNWRITTEN if page in _NOT_WRITTEN else page.translate(_ONLY[WRITTEN]) for page in pages
        )

    def forget_written(self) -> None:
        for at in range(0, MEGABYTE, PAGE):
            if (page := self.marks[at : at + PAGE]) not in _NOT_WRITTEN:
                self.marks[at : at + PAGE] = page.translate(_WITHOUT_WRITTEN)
        for ss in nonzero_rows(self.stacks, 8):
            self.stacks[2 * ss] = self.stacks[2 * ss + 1] = 0

    def _report_code(self, start: int, end: int) -> None:
        if 1 in self.marks[start:end].translate(_ONLY[CODE]):
            self.changed_code.append((start, end))


def _check_ram(start: int, size: int) -> None:
    if start % PAGE or size % PAGE or not 0 <= start < start + size <= MEGABYTE:
        raise MachineError(
            f"{size} bytes of RAM at {start:05X}h: RAM comes in multiples of {PAGE} bytes, below 1 MB"
        )


def nonzero_rows(table: memoryview, row_bytes: int) -> Iterator[int]:
    """Nearly all of such a table is zero, and skipping that in stretches is many times as fast."""
    data, stretch = table.cast("B"), _STRETCH_ROWS * row_bytes
    empty, empty_row = bytes(stretch), bytes(row_bytes)
    for start in range(0, len(data), stretch):
        if (part := bytes(data[start : start + stretch])) != empty:
            rows = range(0, len(part), row_bytes)
            yield from ((start + at) // row_bytes for at in rows if not part.startswith(empty_row, at))


def _pieces(address: int, size: int) -> Iterator[tuple[int, int, int]]:
    """A range cut where it passes 1 MB and wraps: each piece's start, end, and offset in the range."""
    taken = 0
    while taken < size:
        start = (address + taken) % MEGABYTE
        end = min(start + size - taken, MEGABYTE)
        yield start, end, taken
        taken += end - start
