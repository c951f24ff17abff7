"""What a copybook says. Sizes and offsets depend on the compiler and character set, so they come later."""

from dataclasses import dataclass, field, replace
from enum import Enum
from typing import NamedTuple

from corpus.copybook.picture import Picture
from corpus.errors import InputError

FILLER = "FILLER"


class CopybookError(InputError):
    def __init__(self, source: str, line: int, cause: str) -> None:
        super().__init__(f"{source}: line {line}: {cause}")
        self.line = line


class Usage(Enum):
    DISPLAY = "DISPLAY"
    BINARY = "COMP"
    SHORT = "COMP-0"
    FLOAT = "COMP-1"
    DOUBLE = "COMP-2"
    PACKED = "COMP-3"
    NATIVE = "COMP-5"
    PACKED_NO_SIGN = "COMP-6"
    COMPACT = "COMP-X"
    NATIONAL = "NATIONAL"
    DOUBLE_BYTE = "DISPLAY-1"


class Literal(NamedTuple):
    """A VALUE. Hexadecimal literals, LOW-VALUES and HIGH-VALUES are bytes in any character set."""

    content: str | bytes
    repeated: bool = False


class Condition(NamedTuple):
    """Level 88: a name for some values of the field before it."""

    name: str
    # The least and the greatest of each range. A single value is both.
    ranges: tuple[tuple[Literal, Literal], ...]


class Sign(NamedTuple):
    leading: bool = False
    separate: bool = False


class Occurs(NamedTuple):
    least: int
    most: int
    # The counter's name and then its qualifiers, in capitals; empty for a table of fixed size.
    depending_on: tuple[str, ...] = ()


@dataclass(eq=False)
class Item:
    """One data description entry. A group's USAGE and SIGN are handed down to its fields."""

    level: int
    name: str
    line: int
    picture: Picture | None = None
    usage: Usage | None = None
    sign: Sign | None = None
    occurs: Occurs | None = None
    redefines: str | None = None
    value: Literal | None = None
    justified: bool = False
    blank_when_zero: bool = False
    synchronized: bool = False
    children: list["Item"] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)
    # The file that it stands in, if that is a copied one.
    source: str | None = None

    # Of a record: the items that add no bytes, but name some of them again.
    aliases: list["Item"] = field(default_factory=list)
    # Of such an item: the qualified names of the first and last item that it RENAMES, or else its offset.
    renames: tuple[tuple[str, ...], ...] = ()
    position: int | None = None

    # A number of a codebook or a FORMAT has a minus sign and perhaps a point, and never a sign in a digit.
    is_typed: bool = False
    has_exponent: bool = False

    @property
    def is_filler(self) -> bool:
        return self.name.upper() == FILLER


@dataclass(frozen=True)
class Layout:
    """The 01 levels of a copybook. Where there are several, they are views of the same record."""

    source: str
    records: tuple[Item, ...]
    # What `parse_layout` reads as this layout, with no other file, and the 01 level that was chosen from it.
    text: str = field(default="", repr=False)
    selected: str | None = None
    # Whether records may go on past the last field, as where a codebook leaves columns out.
    is_open_ended: bool = False
    # What the layout itself says of these options.
    decimal_mark: str | None = None
    blanks: str | None = None
    charset: str | None = None

    def select(self, name: str) -> "Layout":
        """The layout of one 01 level."""
        for record in self.records:
            if record.name.upper() == name.upper():
                return replace(self, records=(record,), selected=record.name)
        names = ", ".join(record.name for record in self.records)
        raise InputError(f"{self.source}: no 01 level is named {name}; there are {names}")
