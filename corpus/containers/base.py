"""What a container is asked: whether a file is one of its kind, and how to read and write its blocks."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from enum import IntEnum
from typing import ClassVar, NamedTuple

from corpus.containers import compressed, prefixes
from corpus.containers.pieces import MAX_BLOCK_SIZE, TapePiece
from corpus.containers.window import Window
from corpus.text.charsets import Charset

LABEL_SIZE = 80


class Likeness(IntEnum):
    """How much a file looks like a container. The likeliest is taken, and of equals the first listed."""

    NONE = 0
    FAINT = 1
    LIKELY = 2
    CERTAIN = 3

    def when(self, condition: bool) -> "Likeness":
        return self if condition else Likeness.NONE


class Shape(NamedTuple):
    """What the layout says of its records."""

    size: int
    # Whether any byte can turn up in a record.
    has_binary: bool
    varies: bool
    # Whether `size` counts something other than the file's own bytes.
    is_recoded: bool
    # Whether a record may go on past the last field.
    is_open_ended: bool


class Clues(NamedTuple):
    """All that is known of a file before it is read. The window may be peeked at, but not taken from."""

    window: Window
    head: bytes
    # The size of the records' part of the file, where that is known.
    total: int | None
    name: str
    charset: Charset | None
    shape: Shape | None

    @property
    def is_whole(self) -> bool:
        return self.total == len(self.head)

    @property
    def is_prefixed(self) -> bool:
        """Whether it reads as records that each follow their length."""
        if any(form.chains(self.head, self.is_whole) for form in (prefixes.RDW, prefixes.GNUCOBOL)):
            return True
        # The rarer prefixes must reach the end, since a torn tape can pass for a few of them.
        longest = self.shape.size if self.shape else 0
        return any(
            form.chains(self.head, self.is_whole, longest) and form.reaches_end(self.head, self.is_whole)
            for form in prefixes.PREFIXES.values()
            if not form.is_repeated
        )

    def could_be_block(self, start: bytes, length: int) -> bool:
        """Whether a block of this start and length could hold the layout's records, or be a tape label."""
        shape = self.shape
        if shape is None or shape.varies or length % shape.size == 0 or length == LABEL_SIZE:
            return True
        return prefixes.RDW.length(start[: prefixes.RDW.size]) + prefixes.RDW.size == length


class CannotHold(ValueError):
    def __init__(self, cause: str, column: int = 0) -> None:
        super().__init__(cause)
        self.column = column


class Container:
    name: ClassVar[str]
    title: ClassVar[str] = ""
    # Endings of a file's name that mean this container.
    suffixes: ClassVar[tuple[str, ...]] = ()
    # Whether its bytes are six bits and parity, so that text in it is in a six-bit code.
    is_seven_track: ClassVar[bool] = False
    # The only record format that it holds, if there is just one.
    record_format: ClassVar[str | None] = None

    @classmethod
    def sniff(cls, clues: Clues) -> Likeness:
        return Likeness.NONE

    @classmethod
    def is_named(cls, file_name: str) -> bool:
        return compressed.bare_name(file_name).endswith(cls.suffixes)


class Raw(Container):
    """Records back to back. It is what a file is when it is nothing else."""

    name = "raw"


class Tape(Container, ABC):
    """Blocks of records, and marks between files. An instance serves one pass over one image."""

    # Bytes of the image that come before each block's own.
    header_size: ClassVar[int] = 0
    largest_block: ClassVar[int] = MAX_BLOCK_SIZE

    @abstractmethod
    def read(self, window: Window) -> Iterator[TapePiece]:
        """When it yields a piece, it has taken that piece's bytes and no more."""

    @abstractmethod
    def frame(self, block: bytes, end: bytes | None = None) -> bytes:
        """The next block, as it stands in the image. `end` is what `read` gave, if it was read."""

    @abstractmethod
    def mark(self) -> bytes: ...

    def check(self, block: bytes) -> None:
        """Raises CannotHold."""
        if not 0 < len(block) <= self.largest_block:
            raise CannotHold(
                f"a {self.name} block holds 1 to {self.largest_block:,} bytes, not {len(block):,}"
            )

    def verbatim(self, data: bytes) -> bytes:
        """The next bytes of the image, which `read` gave as a mark or as no record."""
        return data
