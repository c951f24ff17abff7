"""What a copybook leaves unsaid about a file."""

from dataclasses import dataclass

from corpus.containers import CONTAINERS
from corpus.containers.prefixes import PREFIXES
from corpus.errors import InputError
from corpus.text.charsets import Charset, find_charset

FIXED = "fixed"
VARYING = "varying"
RDW = "rdw"
GNUCOBOL = "gnucobol"
IBM = "ibm"
CHARACTERS = "characters"
DEFAULT_CHARSET = "utf-8"

CHOICES = {
    "container": tuple(CONTAINERS),
    "record_format": (FIXED, VARYING, *PREFIXES),
    "widths": ("bytes", CHARACTERS),
    "dialect": (GNUCOBOL, IBM),
    "sign": ("hitac", IBM, GNUCOBOL, "minus-only"),
    "empty": ("equals", "blank"),
    "decimal_mark": ("point", "comma"),
    "line_end": ("lf", "crlf"),
}


@dataclass(frozen=True)
class Options:
    """A reader detects what is None, and a writer takes the default that docs/records.md gives."""

    charset: str | None = None
    container: str | None = None
    record_format: str | None = None
    widths: str | None = None
    dialect: str | None = None
    # The entries of the two-character code.
    table: str | None = None
    # The Unicode encoding that an editor saved the file in. Widths still count the bytes of `charset`.
    saved_as: str | None = None

    # For reading: one file of a tape, counted from 1, and whether a blank line is a blank record.
    tape_file: int | None = None
    keep_blank_lines: bool = False
    # The code page of the user's texts. It serves records too, if no charset is named or detected.
    encoding: str | None = None

    # For writing. `empty` fills a number that has no value.
    sign: str | None = None
    empty: str | None = None
    line_end: str | None = None
    blocking: int = 1

    # Whether to read what lies past the two marks that end a tape.
    past_end: bool = False
    # In edited pictures, and in the cells of a CSV file.
    decimal_mark: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise InputError(f"{name} is one of {', '.join(choices)}, not {getattr(self, name)!r}")
        if self.blocking < 1:
            raise InputError(f"a block holds one record or more, not {self.blocking}")

    def named_charset(self) -> Charset:
        return find_charset(self.charset or DEFAULT_CHARSET, self.table)

    def stored_charset(self) -> Charset:
        return find_charset(self.saved_as) if self.saved_as else self.named_charset()
