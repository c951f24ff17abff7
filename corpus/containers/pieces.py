"""What reading a file yields. Every byte of the file belongs to exactly one piece."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from corpus.containers.window import Window

# The most that a SIMH length word can say; lines and P7B blocks keep to it too.
MAX_BLOCK_SIZE = 0xFFFFFF


class Grid(Sequence[bytes]):
    """Records of one size at even steps, left uncut so that their columns can be read in place."""

    def __init__(self, data: bytes, size: int, stride: int) -> None:
        self.data, self.size, self.stride = data, size, stride

    def __len__(self) -> int:
        return len(self.data) // self.stride

    def __iter__(self) -> Iterator[bytes]:
        return iter(self._records)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return self._records[index]
        start = range(0, len(self.data), self.stride)[index]
        return self.data[start : start + self.size]

    @cached_property
    def _records(self) -> list[bytes]:
        data, size = self.data, self.size
        return [data[start : start + size] for start in range(0, len(data), self.stride)]


class Run(NamedTuple):
    """Lines, blocks or records that follow each other. They travel together for speed."""

    contents: Sequence[bytes]
    offsets: Sequence[int]
    # What closes each: a line end, or a block's padding. None for a record whose block goes on.
    ends: Sequence[bytes | None]

    def part(self, start: int, stop: int) -> "Run":
        return Run(self.contents[start:stop], self.offsets[start:stop], self.ends[start:stop])


class Block(NamedTuple):
    """One block of a tape, before it is cut into records."""

    data: bytes
    offset: int
    # What `Tape.frame` needs, beside the data, to give `framed` again.
    end: bytes
    # The block as it stands in the image.
    framed: bytes


class Mark(NamedTuple):
    """A tape mark."""

    data: bytes


class Between(NamedTuple):
    """Sound bytes that hold no record: a blank line, an erase gap, a Ctrl-Z."""

    data: bytes
    what: str
    # Whether someone could take them for data, and should hear that they were passed over.
    is_worth_a_note: bool = False


class Damage(NamedTuple):
    offset: int
    data: bytes
    # Empty where these bytes continue the damage before them.
    cause: str
    # How many bytes of records were there before the break, if that is known.
    intact: int = 0


Piece = Run | Mark | Between | Damage
TapePiece = Block | Mark | Between | Damage


def damaged_rest(window: Window, cause: str) -> Iterator[Damage]:
    """Gives up on the rest of a file, where nothing shows the start of the next record."""
    for offset, chunk in window.chunks():
        yield Damage(offset, chunk, cause)
        cause = ""
