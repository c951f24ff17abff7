"""Unit files: the 80-character records that both engines read and write.

A unit is a line of text, or the result for one. It is made of rows, and a row of one record or more.
Unit 0 holds the table of the mixed text code. corpus/layouts/unit.cpy describes the record.
"""

import io
from collections.abc import Iterable, Iterator
from functools import partial
from typing import BinaryIO, NamedTuple

from corpus.errors import InputError
from corpus.text import sixbit
from corpus.text.mixedcode import check_table, mixed_code, table_for

__all__ = [
    "RECORD_SIZE",
    "REFUSAL_KIND",
    "TEXT_KIND",
    "TEXT_SIZE",
    "DamagedRecord",
    "Row",
    "Unit",
    "UnitReader",
    "decode_units",
    "encode_row",
    "encode_table",
    "encode_unit",
    "encode_units",
    "is_unit_file",
    "iter_encoded",
    "table_for",
]

VERSION = 1
RECORD_SIZE = 80
TEXT_SIZE = 66
HEAD_SIZE = RECORD_SIZE - TEXT_SIZE
MAX_UNITS = 9_999_999
FIELDS = {
    "VERSION": slice(0, 1),
    "UNIT": slice(1, 8),
    "KIND": slice(8, 9),
    "PART": slice(9, 11),
    "MORE": slice(11, 12),
    "USED": slice(12, 14),
    "TEXT": slice(HEAD_SIZE, RECORD_SIZE),
}

TABLE_KIND = "#"
TEXT_KIND = "T"
REFUSAL_KIND = "*"

ROW_CONTINUES = "+"
ROW_ENDS = ","
UNIT_ENDS = "."

_PLAIN = mixed_code("")
_BLANK = _PLAIN.encode(" ")
_ASCII_OF_BYTE = (sixbit.GLYPHS * 4).encode("ascii", "replace")


class Row(NamedTuple):
    kind: str
    text: str


Unit = tuple[Row, ...]


class DamagedRecord(InputError):
    """A record that breaks the format."""

    def __init__(self, source: str, record: int, column: int, cause: str) -> None:
        """`record` counts from 1 and `column` from 0."""
        super().__init__(source, record, column, cause)
        self.source, self.record, self.column, self.cause = source, record, column, cause
        self.field = next(name for name, place in FIELDS.items() if column < place.stop)

    def __str__(self) -> str:
        offset = (self.record - 1) * RECORD_SIZE + self.column
        return f"{self.source}: record {self.record}, field {self.field}, byte offset {offset}: {self.cause}"


def encode_row(row: Row, unit_number: int, last: bool, table: str) -> bytes:
    """The records of one row. `last` says that the row ends its unit."""
    if len(row.kind) != 1 or row.kind not in sixbit.PRINTABLE:
        raise InputError(f"a row's kind must be one printable six-bit character, not {row.kind!r}")
    if unit_number > MAX_UNITS:
        raise InputError(f"a unit file holds at most {MAX_UNITS:,} units")
    try:
        pieces = mixed_code(table).split(row.text, TEXT_SIZE)
    except UnicodeEncodeError as error:
        raise InputError(
            f"unit {unit_number}: character {error.start + 1} is half a surrogate pair"
        ) from None
    marks = ROW_CONTINUES * (len(pieces) - 1) + (UNIT_ENDS if last else ROW_ENDS)
    return b"".join(
        _PLAIN.encode(f"{VERSION}{unit_number:07}{row.kind}{part % 100:02}{more}{len(piece):02}")
        + piece.ljust(TEXT_SIZE, _BLANK)
        for part, (piece, more) in enumerate(zip(pieces, marks, strict=True))
    )


def encode_unit(unit: Unit, unit_number: int, table: str) -> bytes:
    if not unit:
        raise InputError(f"unit {unit_number} has no rows")
    return b"".join(encode_row(row, unit_number, n == len(unit), table) for n, row in enumerate(unit, 1))


def encode_table(table: str) -> bytes:
    """Unit 0. Its own table is empty, so every entry is written as an escape."""
    check_table(table)
    return encode_row(Row(TABLE_KIND, table), 0, True, "")


def iter_encoded(units: Iterable[Unit], table: str) -> Iterator[bytes]:
    """A unit file, a unit at a time, starting with the table."""
    yield encode_table(table)
    for number, unit in enumerate(units, 1):
        yield encode_unit(unit, number, table)


def encode_units(units: Iterable[Unit], table: str) -> bytes:
    return b"".join(iter_encoded(units, table))


def decode_units(data: bytes, source: str) -> tuple[str, list[Unit]]:
    reader = UnitReader(io.BytesIO(data), source)
    return reader.table, list(reader)


def is_unit_file(head: bytes) -> bool:
    """Whether a file that starts with these bytes (14 are enough) is a unit file, perhaps a damaged one."""
    # Six-bit digits are ASCII controls and capitals; no text starts with a run of "@" and then 0x0B.
    usual = encode_table(table_for(""))[:HEAD_SIZE]
    place = slice(FIELDS["UNIT"].start, FIELDS["PART"].stop)
    return head[place] == usual[place] or sum(map(int.__eq__, head, usual)) >= HEAD_SIZE - 1


class Part(NamedTuple):
    """One record, checked by itself."""

    unit: int
    kind: str
    part: int
    more: str
    text: bytes


class UnitReader:
    """Reads the table at once, and the units as it is iterated."""

    def __init__(self, stream: BinaryIO, source: str, table: str = "", first_unit: int = 0) -> None:
        """To start after unit 0, give the file's table and the number of the unit that comes first."""
        self._source = source
        self._records = iter(partial(stream.read, RECORD_SIZE), b"")
        self._records_read = 0
        self._units_read = first_unit
        self.table = table
        if not first_unit:
            self.table = self._read_table()

    def __iter__(self) -> Iterator[Unit]:
        return iter(self._read_unit, None)

    def _read_table(self) -> str:
        unit = self._read_unit()
        if unit is None:
            raise InputError(f"{self._source}: the file is empty, and a unit file starts with its table")
        if [row.kind for row in unit] != [TABLE_KIND]:
            raise self._damage("KIND", f"unit 0 must be one row of kind {TABLE_KIND}, the table")
        try:
            check_table(unit[0].text)
        except InputError as error:
            raise self._damage("TEXT", str(error)) from None
        return unit[0].text

    def _read_unit(self) -> Unit | None:
        rows: list[Row] = []
        pieces: list[str] = []
        kind = ""
        for record in self._records:
            self._records_read += 1
            part = self._parse(record)
            self._check_order(part, kind, len(pieces))
            kind = part.kind
            pieces.append(self._text(part))
            if part.more != ROW_CONTINUES:
                rows.append(Row(kind, "".join(pieces)))
                pieces.clear()
            if part.more == UNIT_ENDS:
                self._units_read += 1
                return tuple(rows)
        if rows or pieces:
            raise self._damage("MORE", f"the file ends, though unit {self._units_read} continues")
        return None

    def _parse(self, record: bytes) -> Part:
        if (bad := sixbit.find_bad_parity(record)) is not None:
            raise self._damage_at(bad, sixbit.describe_bad_parity(record[bad]))
        head = record[:HEAD_SIZE].translate(_ASCII_OF_BYTE).decode()
        if head[0] != str(VERSION):
            newer = head[0].isdigit() and int(head[0]) > VERSION
            advice = "it needs a newer proper16" if newer else "this is no unit record"
            raise self._damage("VERSION", f"the format version is {head[0]}, not {VERSION}; {advice}")
        if len(record) < RECORD_SIZE:
            raise self._damage_at(len(record), f"short record: {len(record)} of {RECORD_SIZE} bytes")
        unit, part, used = (self._number(head, field) for field in ("UNIT", "PART", "USED"))
        kind, more = head[FIELDS["KIND"]], head[FIELDS["MORE"]]
        if kind not in sixbit.PRINTABLE:
            raise self._damage("KIND", "the kind is not a printable character")
        if more not in (ROW_CONTINUES, ROW_ENDS, UNIT_ENDS):
            raise self._damage("MORE", f"found {more!r} where '+', ',' or '.' belongs")
        if used > TEXT_SIZE:
            raise self._damage("USED", f"{used} characters cannot fit in {TEXT_SIZE}")
        if stray := record[HEAD_SIZE + used :].lstrip(_BLANK):
            raise self._damage_at(RECORD_SIZE - len(stray), f"text goes on past the {used} characters in use")
        return Part(unit, kind, part, more, record[HEAD_SIZE : HEAD_SIZE + used])

    def _number(self, head: str, field: str) -> int:
        digits = head[FIELDS[field]]
        if not digits.isdigit():
            raise self._damage(field, f"{digits!r} is not a number")
        return int(digits)

    def _check_order(self, part: Part, kind: str, parts_before: int) -> None:
        lost = "a record is missing or out of order"
        if part.unit != self._units_read:
            raise self._damage("UNIT", f"found unit {part.unit} where {self._units_read} belongs; {lost}")
        if part.part != parts_before % 100:
            raise self._damage("PART", f"found part {part.part} where {parts_before % 100} belongs; {lost}")
        if parts_before and part.kind != kind:
            raise self._damage("KIND", f"a row of kind {kind!r} continues as kind {part.kind!r}")

    def _text(self, part: Part) -> str:
        try:
            return mixed_code(self.table).decode(part.text)
        except UnicodeDecodeError as error:
            raise self._damage_at(HEAD_SIZE + error.start, error.reason) from None

    def _damage(self, field: str, cause: str) -> DamagedRecord:
        return self._damage_at(FIELDS[field].start, cause)

    def _damage_at(self, column: int, cause: str) -> DamagedRecord:
        return DamagedRecord(self._source, self._records_read, column, cause)
