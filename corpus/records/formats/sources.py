"""The files that `encode` reads: JSON Lines, CSV or plain text, as people save them."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import BinaryIO, NamedTuple

from corpus.copybook import Layout
from corpus.errors import InputError
from corpus.records.coding.codec import RecordCodec
from corpus.records.formats import unitrows
from corpus.records.formats.jsonl import parse_row
from corpus.records.formats.sheets import DELIMITERS, EMPTY_ROW, SheetParser, columns_for
from corpus.records.model.errors import FieldError
from corpus.records.model.options import IBM, Options
from corpus.records.model.values import EXACT_KEY, Row
from corpus.records.stream import whole
from corpus.text.textio import MAX_LINE_LENGTH, clean, iter_data_lines
from proper16_base.options import option

JSONL = "jsonl"
CSV = "csv"
TEXT = "text"

_OPENS_OBJECT = re.compile(r'\s*\[?\s*\{\s*(?:["}]|$)')
_NAMED_DELIMITER = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_OWN_HEADERS = (set(unitrows.KEYS), {whole.KEY}, {whole.KEY, EXACT_KEY.upper()})


class Entry(NamedTuple):
    """A row, or the reason why its text is none."""

    line: int
    text: str
    row: Row | FieldError


class Source:
    """With no layout, a file that is neither JSON nor our own CSV is taken as lines of text."""

    def __init__(
        self,
        stream: BinaryIO,
        name: str,
        layout: Layout | None,
        encoding: str | None = None,
        form: str | None = None,
    ) -> None:
        self.name = name
        # Only the names and kinds of fields matter here, and no option changes those.
        self._nodes = RecordCodec(layout, Options(dialect=IBM)).nodes if layout else []
        self._lines: Iterator[tuple[int, str]] = enumerate(
            iter_data_lines(stream, encoding, name, named_by=option("encoding")), 1
        )
        first = list(islice(((n, line) for n, line in self._lines if clean(line).strip()), 1))
        self._lines = chain(first, self._lines)
        self.form = form or self._guess(first[0][1] if first else "")
        # The lines before the first row, which a file of rejected rows needs too.
        self.heading = ""

    def __iter__(self) -> Iterator[Entry]:
        if self.form == CSV:
            return self._from_csv()
        filled = ((number, line) for number, line in self._lines if clean(line).strip())
        return (self._from_json(*line) if self.form == JSONL else self._from_text(*line) for line in filled)

    def _guess(self, line: str) -> str:
        if _OPENS_OBJECT.match(line) or self.name.lower().endswith((".jsonl", ".ndjson", ".json")):
            return JSONL
        names = {name.strip(' "').upper() for name in re.split(f"[{DELIMITERS}]", line.strip())}
        return CSV if self._nodes or names in _OWN_HEADERS or self.name.lower().endswith(".csv") else TEXT

    def _from_json(self, number: int, line: str) -> Entry:
        try:
            return Entry(number, line, parse_row(line.lstrip("\ufeff")))
        except FieldError as fault:
            return Entry(number, line, fault)

    def _from_text(self, number: int, line: str) -> Entry:
        if "\0" in line:
            return Entry(number, line, FieldError("it holds a NUL character, so this is not a text file"))
        return Entry(number, line, {"TEXT": clean(line.rstrip("\r\n").strip("\x1a"))})

    def _from_csv(self) -> Iterator[Entry]:
        for number, first in self._lines:
            if named := _NAMED_DELIMITER.fullmatch(first):
                self.heading, delimiter, lines = first, named[1], self._lines
            else:
                delimiter, lines = max(DELIMITERS, key=first.count), chain([(number, first)], self._lines)
            yield from self._sheet_entries(_csv_records(lines, delimiter, self.name), delimiter)
            return

    def _sheet_entries(
        self, records: Iterator[tuple[int, str, list[str]]], delimiter: str
    ) -> Iterator[Entry]:
        columns = list(columns_for(self._nodes))
        parser = None
        for number, text, cells in records:
            try:
                if parser is None:
                    self.heading += text
                    parser = SheetParser(cells, columns, self._nodes, delimiter)
                else:
                    yield Entry(number, text, _with_exact(parser.row(cells)))
            except FieldError as fault:
                if parser is None:
                    field = f", field {fault.field}" if fault.field else ""
                    raise InputError(f"{self.name}: line {number}{field}: {fault.cause}") from None
                yield Entry(number, text, fault)


def _csv_records(
    lines: Iterable[tuple[int, str]], delimiter: str, name: str
) -> Iterator[tuple[int, str, list[str]]]:
    """Each record's first line number, its text and its cells. Empty rows are passed over."""
    taken: list[tuple[int, str]] = []

    def remembered() -> Iterator[str]:
        for line in lines:
            taken.append(line)
            yield clean(line[1])

    csv.field_size_limit(MAX_LINE_LENGTH)
    try:
        for cells in csv.reader(remembered(), delimiter=delimiter, strict=True):
            number, text = taken[0][0], "".join(line for _, line in taken)
            taken.clear()
            if not EMPTY_ROW.fullmatch(text):
                yield number, text, cells
    except csv.Error as error:
        raise InputError(f"{name}: line {taken[0][0]}: a quotation mark is out of place ({error})") from None


def _with_exact(row: Row) -> Row:
    """The cell of `_exact` holds JSON."""
    if cell := row.pop(EXACT_KEY, ""):
        row[EXACT_KEY] = parse_row(cell)
    return row
