"""The files that `encode` reads: JSON Lines, CSV or plain text, as people save them."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import BinaryIO, NamedTuple

from corpus.containers.compressed import bare_name
from corpus.copybook import Layout
from corpus.errors import InputError
from corpus.records.formats import json_objects, unitrows
from corpus.records.formats.decimals import DecimalMarks
from corpus.records.formats.jsonl import parse_row
from corpus.records.formats.keys import plain_name
from corpus.records.formats.sheets import (
    DELIMITERS,
    EMPTY_ROW,
    MOST_TITLE_ROWS,
    SheetParser,
    columns_for,
    layout_nodes,
    unguarded,
)
from corpus.records.model.errors import FieldError
from corpus.records.model.options import Options
from corpus.records.model.reading import CSV, JSONL, TEXT
from corpus.records.model.values import EXACT_KEY, Row
from corpus.records.stream import whole
from corpus.text.textio import MAX_LINE_LENGTH, clean, iter_data_lines
from proper16_base.options import offered

# How many lines are looked at, before the first is read, for the way that numbers are written.
LOOK_AHEAD = 5000

_OPENS_OBJECT = re.compile(r'\s*\[?\s*\{\s*(?:["}]|$)')
_NAMED_DELIMITER = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_OWN_HEADERS = (set(unitrows.KEYS), {whole.KEY}, {whole.KEY, EXACT_KEY.upper()})


def named_form(file_name: str) -> str | None:
    name = bare_name(file_name)
    return (
        JSONL
        if name.endswith((".jsonl", ".ndjson", ".json"))
        else CSV
        if name.endswith((".csv", ".tsv"))
        else None
    )


def opens_object(line: str) -> bool:
    return bool(_OPENS_OBJECT.match(line))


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
        *,
        options: Options | None = None,
        note: Callable[[str], None] = lambda _: None,
        is_lenient: bool = False,
        expected: Sequence[str] = (),
    ) -> None:
        """A lenient source gives a CSV file's rows flat, with the columns that the layout lacks.

        `expected` names columns, by which a header is told from a title where there is no layout.
        """
        self._expected = expected
        self._options = options or Options()
        self.note = note
        self._is_lenient = is_lenient
        self.name = name
        self._nodes = layout_nodes(layout, self._options) if layout else []
        self.columns = list(columns_for(self._nodes))
        # A CSV file's names, once it has been read that far.
        self.header: list[str] = []
        self._lines: Iterator[tuple[int, str]] = enumerate(
            iter_data_lines(stream, encoding, name, named_by=offered("encoding")), 1
        )
        first = list(islice(((n, line) for n, line in self._lines if clean(line).strip()), 1))
        self._lines = chain(first, self._lines)
        self._is_spread = bool(first) and json_objects.is_spread(first[0][1])
        self.form = form or self._guess(first[0][1] if first else "")
        # The lines before the first row, which a file of rejected rows needs too.
        self.heading = ""

    def __iter__(self) -> Iterator[Entry]:
        if self.form == CSV:
            return self._from_csv()
        filled = ((number, line) for number, line in self._lines if clean(line).strip())
        if self.form == JSONL and self._is_spread:
            return (self._from_json(*each) for each in json_objects.objects(filled, self.name))
        return (self._from_json(*line) if self.form == JSONL else self._from_text(*line) for line in filled)

    def _guess(self, line: str) -> str:
        if opens_object(line) or named_form(self.name) == JSONL:
            return JSONL
        names = {name.strip(' "').upper() for name in re.split(f"[{DELIMITERS}]", line.strip())}
        return CSV if self._nodes or names in _OWN_HEADERS or named_form(self.name) else TEXT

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
        delimiter, header = self._find_header()
        if header is None:
            return
        delimiter = delimiter or max(DELIMITERS, key=header[1].count)
        is_spaced = self._is_spaced(header[1], delimiter)
        records = _csv_records(chain([header], self._lines), delimiter, is_spaced, self.name)
        marks = DecimalMarks(
            delimiter, self._options.decimal_mark, lambda note: self.note(f"{self.name}: {note}")
        )
        for number, text, cells in islice(records, 1):
            self.heading += text
            try:
                parser = SheetParser(cells, self._nodes, marks, self._is_lenient)
            except FieldError as fault:
                field = f", field {fault.field}" if fault.field else ""
                raise InputError(f"{self.name}: line {number}{field}: {fault.cause}") from None
            self.header = parser.names
            yield from _sheet_entries(records, parser)

    def _is_spaced(self, header: str, delimiter: str) -> bool:
        """Blanks after delimiters are spacing if the header has one, or if every cell has, numbers too."""
        ahead = list(islice(self._lines, 50))
        self._lines = chain(ahead, self._lines)
        names, *rows = (
            re.sub(r'"[^"]*"', '""', line).rstrip().split(delimiter)[1:]
            for line in (header, *(line for _, line in ahead))
        )
        numbers = {plain_name(column.name) for column in self.columns if column.is_number}
        cells = [cell for row in rows for cell in row if cell]
        if not numbers.isdisjoint(map(plain_name, names)) and cells and all(cell[0] == " " for cell in cells):
            return True
        return any(name.startswith(" ") for name in names)

    def _find_header(self) -> tuple[str | None, tuple[int, str] | None]:
        """The delimiter, if Excel's first line names it, and the header, which may stand under a title."""
        filled = (line for line in self._lines if not EMPTY_ROW.fullmatch(clean(line[1])))
        known = set(map(plain_name, [column.name for column in self.columns] or self._expected))
        delimiter = None
        titles: list[tuple[int, str]] = []
        for number, line in islice(filled, MOST_TITLE_ROWS):
            cells = re.split(f"[{re.escape(delimiter or DELIMITERS)}]", line)
            names = {plain_name(unguarded(cell.strip(' "\r\n'))) for cell in cells}
            if not titles and (named := _NAMED_DELIMITER.fullmatch(line)):
                self.heading, delimiter = line, named[1]
            elif not known or known & names:
                if titles:
                    self.note(f"{self.name}: the header is line {number}; the lines above it are passed over")
                return delimiter, (number, line)
            else:
                titles.append((number, line))
        self._lines = chain(titles[1:], self._lines)
        return delimiter, titles[0] if titles else None


def _sheet_entries(records: Iterator[tuple[int, str, list[str]]], parser: SheetParser) -> Iterator[Entry]:
    ahead = list(islice(records, LOOK_AHEAD))
    for _, _, cells in ahead:
        parser.learn(cells)
    for number, text, cells in chain(ahead, records):
        try:
            yield Entry(number, text, _with_exact(parser.row(cells)))
        except FieldError as fault:
            yield Entry(number, text, fault)


def _csv_records(
    lines: Iterable[tuple[int, str]], delimiter: str, is_spaced: bool, name: str
) -> Iterator[tuple[int, str, list[str]]]:
    """Each record's first line number, its text and its cells. Empty rows are passed over."""
    taken: list[tuple[int, str]] = []

    def remembered() -> Iterator[str]:
        for line in lines:
            taken.append(line)
            yield clean(line[1])

    csv.field_size_limit(MAX_LINE_LENGTH)
    try:
        for cells in csv.reader(remembered(), delimiter=delimiter, skipinitialspace=is_spaced, strict=True):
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
