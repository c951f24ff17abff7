"""What a copybook leaves unsaid about a file."""

from dataclasses import dataclass

from corpus.containers import CONTAINERS
from corpus.containers.compressed import COMPRESSIONS, NONE
from corpus.containers.pieces import MAX_BLOCK_SIZE
from corpus.containers.prefixes import PREFIXES
from corpus.errors import InputError
from corpus.records.model.dialects import DIALECTS, FUJITSU, GNUCOBOL, IBM
from corpus.text.charsets import Charset, find_charset
from proper16_base.options import option

FIXED = "fixed"
VARYING = "varying"
RDW = "rdw"
CHARACTERS = "characters"
DEFAULT_CHARSET = "utf-8"

CHOICES = {
    "container": tuple(CONTAINERS),
    "record_format": (FIXED, VARYING, *PREFIXES),
    "widths": ("bytes", CHARACTERS),
    "dialect": tuple(DIALECTS),
    "sign": ("hitac", IBM, GNUCOBOL, FUJITSU, "minus-only", "minus"),
    "byte_order": ("big", "little", "all-little"),
    "floats": ("ieee", "hex"),
    "national": ("utf-16-be", "utf-16-le", "dbcs"),
    "table_room": ("used", "full"),
    "blanks": ("pad", "zero"),
    "compression": (*COMPRESSIONS, NONE),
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
    # Where a file departs from its dialect. The order is that of COMP-5 and floats, or with all- of COMP too.
    byte_order: str | None = None
    floats: str | None = None
    # What PIC N holds.
    national: str | None = None
    # Whether a table with DEPENDING ON takes the room that it uses, or that of its full size.
    table_room: str | None = None
    # What blanks after a number's digits are.
    blanks: str | None = None
    # Rules that choose a record's view: VIEW:FIELD=VALUE, VIEW:LEVEL-88-NAME, or "all".
    views: tuple[str, ...] = ()
    # The length of records that go on past the layout's last field.
    record_length: int | None = None
    # What is no record: bytes at each end of the file, and lines at its start or with this beginning.
    header_bytes: int = 0
    trailer_bytes: int = 0
    header_lines: int = 0
    comment: str | None = None
    # Whether control characters in a text are no sign that its field is out of place.
    keep_controls: bool = False
    compression: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise InputError(f"{name} is one of {', '.join(choices)}, not {getattr(self, name)!r}")
        object.__setattr__(self, "views", (self.views,) if isinstance(self.views, str) else tuple(self.views))
        for name in ("record_length", "header_bytes", "trailer_bytes", "header_lines"):
            if not 0 <= (getattr(self, name) or 0) <= MAX_BLOCK_SIZE:
                raise InputError(f"{option(name)} is from 0 to {MAX_BLOCK_SIZE:,}, not {getattr(self, name)}")
        if self.blocking < 1:
            raise InputError(f"a block holds one record or more, not {self.blocking}")

    def named_charset(self) -> Charset:
        return find_charset(self.charset or DEFAULT_CHARSET, self.table)

    def stored_charset(self) -> Charset:
        return find_charset(self.saved_as) if self.saved_as else self.named_charset()
