"""Rows as CSV: a column for each field, and for each entry of a table.

A text that a spreadsheet would run as a formula gets an apostrophe before it, which reading takes off.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from types import NoneType, SimpleNamespace
from typing import Any, NamedTuple

from corpus.copybook import Layout
from corpus.errors import InputError
from corpus.records.coding.codec import RecordCodec
from corpus.records.coding.nodes import Leaf, Node, Table, keyed
from corpus.records.formats.decimals import DecimalMarks
from corpus.records.formats.jsonl import decimal_texts
from corpus.records.formats.keys import plain_name
from corpus.records.model.dialects import IBM
from corpus.records.model.errors import FieldError
from corpus.records.model.options import Options
from corpus.records.model.values import EXACT_KEY, Columns, Row, TableColumn, around_gaps, is_empty, to_number

DELIMITERS = ",;\t|"
MOST_TITLE_ROWS = 10
EMPTY_ROW = re.compile(r"[,;\s\ufeff\x1a]*")

# Apostrophes that were there already count, so that taking one off always gives the text back.
_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[-=+@＝＋－＠])")
_MAYBE_FORMULA = re.compile("\0" + _FORMULA.pattern)
_FIRST_CELL = re.compile(r"[^,\r]*")


class Column(NamedTuple):
    name: str
    # The keys and indexes that lead from a row to the value.
    path: tuple[str | int, ...]
    leaf: Leaf | None = None

    @property
    def is_number(self) -> bool:
        return self.leaf is not None and self.leaf.field.is_number


def layout_nodes(layout: Layout, options: Options) -> list[Node]:
    """For the names and kinds of fields, which few options change."""
    named = Options(dialect=options.dialect or IBM, decimal_mark=options.decimal_mark, views=("all",))
    try:
        return RecordCodec(layout, named).nodes
    except InputError:
        # PIC G and some VALUEs need the file's own character set.
        return RecordCodec(layout, replace(named, charset=options.charset)).nodes


def layout_columns(layout: Layout, options: Options) -> list[Column]:
    return list(columns_for(layout_nodes(layout, options)))


def columns_for(
    nodes: Sequence[Node], prefix: str = "", path: tuple[str | int, ...] = ()
) -> Iterator[Column]:
    for node in keyed(nodes):
        if isinstance(node, Leaf):
            yield Column(prefix + node.key, (*path, node.key), node)
            continue
        for index in range(node.most):
            name, entry = node.entry_name(prefix, index), (*path, node.key, index)
            if node.of_values:
                yield Column(name.removesuffix("."), entry, next(columns_for(node.body)).leaf)
            else:
                yield from columns_for(node.body, name, entry)


def csv_header(columns: Sequence[Column]) -> str:
    return _lines([[guarded(column.name) for column in columns]])


def csv_lines(values: Columns, columns: Sequence[Column]) -> str:
    return _lines(zip(*(_cells(_follow(values, column.path)) for column in columns), strict=True))


def flattened(values: Columns, columns: Sequence[Column]) -> Columns:
    return {column.name: _follow(values, column.path) for column in columns}


def guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _follow(column: Any, path: tuple[str | int, ...]) -> Sequence[Any]:
    """The values at the end of a path, from columns. None where a record has no such entry."""
    if not path:
        return column  # type: ignore[no-any-return]
    step, rest = path[0], path[1:]
    if isinstance(column, dict):
        return _follow(column[step], rest)
    if isinstance(column, TableColumn):
        return _follow(column.entries, rest)[int(step) :: column.length]
    return _follow(
        [v[step] if v and (isinstance(step, str) or step < len(v)) else None for v in column], rest
    )


def _cells(values: Sequence[Any]) -> Sequence[object]:
    """Apart from None, the values of a column have one type."""
    types = set(map(type, values))
    if types <= {int, float, NoneType}:
        return values
    if NoneType in types:
        return around_gaps(values, [value is None for value in values], _cells, "")
    if Decimal in types:
        return decimal_texts(values)
    return list(map(guarded, values)) if _MAYBE_FORMULA.search("\0" + "\0".join(values)) else values


def _lines(rows: Iterable[Sequence[object]]) -> str:
    lines: list[str] = []
    csv.writer(SimpleNamespace(write=lines.append)).writerows(rows)
    # Reading passes over a spreadsheet's empty rows. Quotes show that a blank record is not one of them.
    if any(map(EMPTY_ROW.fullmatch, lines)):
        lines = [
            _FIRST_CELL.sub(r'"\g<0>"', line, 1) if EMPTY_ROW.fullmatch(line) else line for line in lines
        ]
    return "".join(lines)


class SheetParser:
    """Turns the cells of a line into a row, by the names in the header."""

    def __init__(
        self, header: Sequence[str], nodes: Sequence[Node], marks: DecimalMarks, is_lenient: bool
    ) -> None:
        """A lenient parser gives flat rows, and keeps the columns that the layout lacks."""
        columns = list(columns_for(nodes))
        known = {plain_name(column.name): column for column in columns}
        known |= {column.name.upper(): column for column in columns}
        names = [unguarded(name).strip() for name in header]
        self._columns = [
            known.get(name.upper()) or known.get(plain_name(name)) or Column(name, (name,)) for name in names
        ]
        if known and not any(column.leaf for column in self._columns):
            raise FieldError(
                "it names no field of the layout; CSV needs a header, and JSON Lines starts with {"
            )
        strays = [c.name for c in self._columns if not c.leaf and c.name not in ("", EXACT_KEY)]
        if known and strays and not is_lenient:
            cause = "the layout has no such column, so its values would be lost; rename or delete it"
            raise FieldError(cause, field=strays[0][:60])
        if is_lenient:
            self._columns = [column._replace(path=(column.name,)) for column in self._columns]
        self.names = [column.name for column in self._columns if column.name not in ("", EXACT_KEY)]
        self._nodes = nodes
        self._has_tables = any(len(column.path) > 1 for column in self._columns)
        self._marks = marks
        uses = Counter(column.name for column in self._columns if column.name)
        if twice := [name for name, count in uses.items() if count > 1]:
            raise FieldError("the header names it twice", field=twice[0][:60])

    def learn(self, cells: Sequence[str]) -> None:
        """Looks at a line ahead, for the way that the file writes numbers."""
        for column, cell in zip(self._columns, cells, strict=False):
            if column.is_number:
                self._marks.learn(column.name, cell)

    def row(self, cells: Sequence[str]) -> Row:
        named = len(self._columns)
        if any(cell.strip() for cell in cells[named:]):
            raise FieldError(f"the line has {len(cells)} cells, and the header names {named}")
        if missing := [
            column.name for column in self._columns[len(cells) :] if column.name and column.name != EXACT_KEY
        ]:
            raise FieldError(f"the line ends after {len(cells)} of its {named} cells", field=missing[0][:60])
        row: Row = {}
        for column, cell in zip(self._columns, cells, strict=False):
            if not column.name and not cell.strip():
                continue
            if column.is_number:
                try:
                    cell = self._marks.plain(column.name, cell)
                except FieldError as fault:
                    raise fault.at(column.name, 0) from None
            place = row
            for step in column.path[:-1]:
                place = place.setdefault(step, {})  # type: ignore[arg-type]
            place[column.path[-1]] = unguarded(cell)  # type: ignore[index]
        if self._has_tables:
            _make_lists(self._nodes, row, {})
        return row


def _make_lists(nodes: Sequence[Node], row: Row, counts: dict[Leaf, object]) -> None:
    """A table's cells were gathered by index. Those past its count are dropped if they are empty."""
    for node in keyed(nodes):
        if isinstance(node, Leaf):
            counts[node] = row.get(node.key)
        elif isinstance(cells := row.get(node.key), dict):
            entries: list[Any] = [
                cells.get(index, None if node.of_values else {}) for index in range(max(cells) + 1)
            ]
            if node.counter:
                least = _count(node, counts)
                while len(entries) > least and is_empty(entries[-1]):
                    entries.pop()
            for entry in [] if node.of_values else entries:
                _make_lists(node.body, entry, counts)
            row[node.key] = entries


def _count(table: Table, counts: dict[Leaf, object]) -> int:
    try:
        count = to_number(counts.get(table.counter)) if table.counter else None
    except FieldError:
        # Encoding the counter reports this, with its place.
        count = None
    return table.least if count is None else int(max(min(count, Decimal(table.most)), Decimal(0)))
