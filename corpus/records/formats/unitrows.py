"""Unit files as rows of UNIT, KIND and TEXT, with continuation records joined."""

import io
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import BinaryIO, NamedTuple

from corpus import units
from corpus.containers import RAW, Damage, Piece, Run
from corpus.records.fields.text import encode
from corpus.records.model.errors import FieldError, RecordError, unit_fault
from corpus.records.model.options import DEFAULT_CHARSET, Options
from corpus.records.model.values import Row, to_text
from corpus.records.stream.framer import Framer
from corpus.records.stream.reader import RecordReader
from corpus.records.stream.writer import unit_records, write_table
from corpus.text import sixbit
from corpus.text.charsets import TWO_CHARACTER, find_charset
from proper16_base.options import option

KEYS = ("UNIT", "KIND", "TEXT")

_NUMBER = units.FIELDS["UNIT"]


class _Record(NamedTuple):
    number: int
    offset: int
    data: bytes


def read_unit_rows(reader: RecordReader, pieces: Iterable[Piece]) -> Iterator[Row]:
    """A damaged record costs its unit, and no other."""
    table = reader.options.table or ""
    expected: int | None = 1
    for group in _groups(reader, pieces):
        if group is None:
            expected = None
            continue
        digits = find_charset(TWO_CHARACTER).to_ascii(group[0].data[_NUMBER])
        stated = int(digits) if digits.isdigit() else 1
        if stated == 0 and expected == 1:
            continue
        number = expected or stated or 1
        data = b"".join(record.data for record in group)
        try:
            found = list(units.UnitReader(io.BytesIO(data), reader.source, table, number))
        except units.DamagedRecord as error:
            record = group[min(error.record, len(group)) - 1]
            reader.on_error(RecordError(reader.source, record.number, record.offset, unit_fault(error), data))
            expected = None
            continue
        expected = number + 1
        yield from ({"UNIT": number, "KIND": row.kind, "TEXT": row.text} for unit in found for row in unit)


def _groups(reader: RecordReader, pieces: Iterable[Piece]) -> Iterator[list[_Record] | None]:
    """The records that bear the same unit number; None where some were lost."""
    group: list[_Record] = []
    for piece in pieces:
        if isinstance(piece, Run):
            for data, offset in zip(piece.contents, piece.offsets, strict=True):
                if group and data[_NUMBER] != group[0].data[_NUMBER]:
                    yield group
                    group = []
                reader.count += 1
                group.append(_Record(reader.count, offset, data))
        elif isinstance(piece, Damage):
            if group:
                yield group
            group = []
            reader.report(piece)
            yield None
    if group:
        yield group


class UnitWriter:
    """Neighbouring rows with the same UNIT make one unit, and a row with none is a unit by itself."""

    def __init__(self, stream: BinaryIO, options: Options) -> None:
        self.framer = Framer(
            stream, replace(options, charset=TWO_CHARACTER, container=options.container or RAW)
        )
        self._table = options.table or ""
        self._held: units.Row | None = None
        self._label: object = None
        self._unit = 1
        self.count = 0
        write_table(self.framer, self._table)

    def write(self, row: Mapping[str, object], source: str = "rows") -> None:
        self.count += 1
        try:
            checked = _unit_row(row)
        except FieldError as fault:
            raise RecordError(source, self.count, self.framer.offset, fault) from None
        label = row.get("UNIT")
        self._release(ends_unit=label in (None, "") or label != self._label)
        self._held, self._label = checked, label

    def mark(self) -> None:
        self._release(ends_unit=True)
        self.framer.mark()

    def close(self) -> None:
        self.mark()
        self.mark()
        self.framer.close()

    def _release(self, ends_unit: bool) -> None:
        """A row is held back until the next shows whether it ends its unit."""
        if self._held:
            for record in unit_records(units.encode_row(self._held, self._unit, ends_unit, self._table)):
                self.framer.put(record)
            self._unit += ends_unit
            self._held = None


def _unit_row(row: Mapping[str, object]) -> units.Row:
    if unknown := [key for key in row if key not in KEYS] or ["TEXT"] * ("TEXT" not in row):
        cause = f"a row has TEXT, and perhaps UNIT and KIND; other fields need a {option('layout')}"
        raise FieldError(cause, field=unknown[0][:60])
    kind, text = to_text(row.get("KIND")) or units.TEXT_KIND, to_text(row["TEXT"])
    if len(kind) != 1 or kind not in sixbit.PRINTABLE:
        raise FieldError("a kind is one printable six-bit character", field="KIND")
    encode(text, find_charset(DEFAULT_CHARSET))
    return units.Row(kind, text)


def commonest_table(texts: Iterable[str]) -> str:
    """The table that gives two machine characters to the letters that these texts use most."""
    uses: Counter[str] = Counter()
    for text in texts:
        if not text.isascii():
            uses.update(text)
    return units.table_for("".join(letter for letter, _ in uses.most_common()))
