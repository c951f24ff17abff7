"""Any file of records as flat rows: whatever `decode` reads, CSV, JSON Lines or lines of text."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO

from corpus.containers import LINES, RAW, Window
from corpus.containers.window import CHUNK_SIZE
from corpus.errors import InputError
from corpus.records.coding.nodes import Leaf
from corpus.records.fields.base import FixedPoint
from corpus.records.formats import sheets
from corpus.records.formats.convert import Note, decoded_batches, sheet_columns
from corpus.records.formats.keys import Key, KeyPart, find_field, plain_name
from corpus.records.formats.sources import Source, named_form, opens_object
from corpus.records.model.errors import ErrorHandler, FieldError, RecordError, raise_error
from corpus.records.model.reading import CSV, JSONL, RECORDS, TEXT, Reading
from corpus.records.model.values import EXACT_KEY, Columns, Row, rows_of, to_number, to_text
from corpus.records.stream import whole
from corpus.records.stream.reader import RecordReader
from corpus.text.textio import STANDARD_INPUT, iter_data_lines
from proper16_base.options import offered

BATCH_ROWS = 1000
MOST_NESTING = 50

_HEADING = re.compile(r"(?!\d+$)[\w#][\w#().-]*(?: [\w#().-]+){0,2}(?<!\.)")


@contextmanager
def open_records(
    file: Path | str | BinaryIO,
    reading: Reading | None = None,
    name: str | None = None,
    on_note: Note | None = None,
    on_error: ErrorHandler = raise_error,
    expected: Sequence[str] = (),
) -> Iterator["RecordSource"]:
    """`name` stands for the file in messages, and its ending helps to tell what the file is.

    `expected` names fields that will be asked for, so that a sheet's header is found under a title.
    """
    with ExitStack() as stack:
        if isinstance(file, Path | str):
            name = name or str(file)
            try:
                file = stack.enter_context(open(file, "rb"))
            except OSError as error:
                raise InputError(f"{name}: {error.strerror}") from None
        yield RecordSource(file, name or STANDARD_INPUT, reading or Reading(), on_note, on_error, expected)


class RecordSource:
    """It can be read once. A table's entries are fields of their own, such as ITEM(2).WORD."""

    def __init__(
        self,
        stream: BinaryIO,
        name: str,
        reading: Reading,
        on_note: Note | None,
        on_error: ErrorHandler,
        expected: Sequence[str] = (),
    ) -> None:
        self.name = name
        self.notes: list[str] = []
        self._on_error = on_error
        self._batches: Iterator[Columns]
        note = on_note or self.notes.append
        window = Window.over(stream, name, reading.options.compression)
        self.form = reading.form or _form_of(window.peek(CHUNK_SIZE), name, reading)
        if self.form == RECORDS:
            reader = RecordReader(window, name, reading.layout, reading.options, on_error)
            columns = sheet_columns(reader)
            self._batches = (sheets.flattened(values, columns) for values in decoded_batches(reader, note))
            self.fields = [column.name for column in columns]
        else:
            source = Source(
                window.as_stream(),
                name,
                reading.layout,
                _encoding(reading),
                self.form,
                options=reading.options,
                note=note,
                is_lenient=True,
                expected=[part for each in expected for part in (each, *each.split(","))],
            )
            columns = source.columns
        self._leaves = {column.name: column.leaf for column in columns if column.leaf}
        if self.form != RECORDS:
            self._names: dict[str, str] = {}
            self._by_plain_name = {plain_name(name): name for name in self._leaves}
            batches = self._from_text(source)
            first = list(islice(batches, 1))
            self._batches = chain(first, batches)
            unseen = [whole.KEY] if self.form == TEXT else source.header or list(self._leaves)
            self.fields = list(first[0]) if first else list(map(self._own_name, unseen))

    def __iter__(self) -> Iterator[Row]:
        for batch in self._batches:
            yield from rows_of(batch)

    def batches(self) -> Iterator[Columns]:
        """Many rows at a time. In JSON Lines, a later batch may bring fields that `fields` lacks."""
        return self._batches

    def field(self, typed: str) -> str:
        """The name that rows use for a name that a user typed."""
        # JSON Lines with no rows names no fields, and so lacks none.
        return find_field(typed, self.fields, self.name) if self.fields else typed

    def key(self, typed: str | Sequence[str]) -> Key:
        """Of one field, or of several: a list, or their names with commas between."""
        names = [typed] if isinstance(typed, str) else typed
        split = (part for name in names for part in ([name] if name in self.fields else name.split(",")))
        return Key(tuple(self._key_part(self.field(name.strip())) for name in split))

    def is_untyped(self, field: str) -> bool:
        """Whether nothing says if the field's cells are numbers or text."""
        return self.form == CSV and field not in self._leaves

    def _key_part(self, field: str) -> KeyPart:
        leaf = self._leaves.get(field)
        if leaf and isinstance(leaf.field, FixedPoint):
            return KeyPart(field, leaf.field.whole_digits)
        return KeyPart(field, is_text=self.form == RECORDS and not (leaf and leaf.field.is_number))

    def _from_text(self, source: Source) -> Iterator[Columns]:
        rows = self._rows(source)
        names: dict[str, None] = {}
        while batch := list(islice(rows, BATCH_ROWS)):
            names |= dict.fromkeys(chain.from_iterable(batch))
            yield {name: [row.get(name) for row in batch] for name in names}

    def _rows(self, source: Source) -> Iterator[Row]:
        for number, entry in enumerate(source, 1):
            try:
                if isinstance(entry.row, FieldError):
                    raise entry.row
                if row := self._typed({whole.KEY: entry.row["TEXT"]} if self.form == TEXT else entry.row):
                    yield row
            except FieldError as fault:
                place, data = f"{self.name}: line {entry.line}", entry.text.encode(errors="replace")
                self._on_error(RecordError(place, number, None, fault, data))

    def _typed(self, given: Mapping[str, Any]) -> Row:
        row: Row = {}
        for path, value in _flat(given, "", 0):
            name = self._names.get(path) or self._names.setdefault(path, self._own_name(path))
            if name in row:
                raise FieldError("the row gives it twice", field=name[:60])
            leaf = self._leaves.get(name)
            try:
                row[name] = _as_field(value, leaf) if leaf else value
            except FieldError as fault:
                raise fault.at(name, 0) from None
        # `decode --exact` has rows that are no records.
        extra = given.get(EXACT_KEY)
        return {} if isinstance(extra, dict) and not extra.keys() <= {"end", "bytes"} else row

    def _own_name(self, path: str) -> str:
        """The layout's spelling. JSON may nest a field in groups, which rows leave out."""
        parts = plain_name(path).split(".")
        tails = (".".join(parts[first:]) for first in range(len(parts)))
        return next((self._by_plain_name[tail] for tail in tails if tail in self._by_plain_name), path)


def _flat(value: Any, name: str, depth: int) -> Iterator[tuple[str, Any]]:
    if depth > MOST_NESTING:
        raise FieldError(f"values are nested at most {MOST_NESTING} deep", field=name[:60])
    if isinstance(value, Mapping):
        for key, inner in value.items():
            if key != EXACT_KEY:
                yield from _flat(inner, f"{name}.{key}" if name else key, depth + 1)
    elif isinstance(value, list):
        for place, inner in enumerate(value, 1):
            yield from _flat(inner, f"{name}({place})", depth + 1)
    elif isinstance(value, bool | float):
        # JSON's true and false, and the NaN that some writers add to it.
        yield name, str(value).lower()
    else:
        yield name, value


def _as_field(value: object, leaf: Leaf) -> object:
    """The value as decoding the field would give it. One that the field could not hold stays as it is."""
    if not leaf.field.is_number:
        text = to_text(value)
        return None if value is None else text.lstrip(" ") if leaf.item.justified else text.rstrip(" ")
    number = to_number(value)
    if number is None or not isinstance(leaf.field, FixedPoint):
        return number
    if isinstance(value, str) and int(number.as_tuple().exponent) > 0:
        raise FieldError(
            f"{value!r} has an exponent, so a spreadsheet may have rounded it; write every digit"
        )
    with suppress(FieldError):
        return leaf.field.scaled(leaf.field.count_of(number, -(10**38), 10**38) or 0)
    return Decimal(number)


def _encoding(reading: Reading) -> str | None:
    options = reading.options
    names_code_page = options.charset and not (
        options.named_charset().is_six_bit or options.named_charset().is_ebcdic
    )
    return options.encoding or (options.charset if names_code_page else None)


def _form_of(head: bytes, name: str, reading: Reading) -> str:
    if form := named_form(name):
        return form
    lines: list[str] = []
    with suppress(InputError):
        found = iter_data_lines(io.BytesIO(head), _encoding(reading), name, named_by=offered("encoding"))
        for line in islice(filter(str.strip, found), 20):
            lines.append(line)
    if lines and opens_object(lines[0]) and lines[0].rstrip().endswith("}"):
        return JSONL
    if reading.layout:
        known = {plain_name(column.name) for column in sheets.layout_columns(reading.layout, reading.options)}
        cells = (re.split(f"[{sheets.DELIMITERS}]", line.strip()) for line in lines[: sheets.MOST_TITLE_ROWS])
        found_names = (sum(plain_name(cell.strip(' "')) in known for cell in row) for row in cells)
        return CSV if any(count >= min(len(known), 2) for count in found_names) else RECORDS
    if _is_table(lines[: -1 if len(head) == CHUNK_SIZE else None]):
        return CSV
    with suppress(InputError):
        reader = RecordReader(io.BytesIO(head), name, None, reading.options)
        if reader.options.container not in (RAW, LINES) or reader.codec.charset.is_six_bit:
            return RECORDS
    return TEXT if reading.is_plain else RECORDS


def _is_table(lines: list[str]) -> bool:
    """Whether the first line names columns, and the others have as many cells. Prose has commas too."""
    if len(lines) < 2:
        return False
    try:
        header, *rows = csv.reader(lines, delimiter=max(sheets.DELIMITERS, key=lines[0].count))
    except csv.Error:
        return False
    are_names = 1 < len(header) == len(set(header)) and all(map(_HEADING.fullmatch, header))
    return are_names and all(len(row) == len(header) for row in rows)
