"""One record under a column ruler, with its fields' names and values."""

import unicodedata
from collections.abc import Iterator, Sequence

from corpus.records.coding.nodes import Span
from corpus.records.formats.jsonl import json_value
from corpus.records.model.errors import FieldError
from corpus.text.charsets import Charset
from corpus.text.columns import aligned

WIDTH = 80
MOST_COLUMNS = 4000
MOST_FIELDS = 500
UNPRINTABLE = "·"
# Stands for the later bytes of a character that takes several.
CONTINUED = "‥"


def draw(record: bytes, charset: Charset, spans: Sequence[Span]) -> Iterator[str]:
    unit = charset.unit
    cells = _cells(record[: MOST_COLUMNS * unit], charset, spans)
    for left in range(0, len(cells), WIDTH):
        numbers = range(left + 1, min(left + WIDTH, len(cells)) + 1)
        if tens := "".join(f"{number:>10}" for number in numbers if number % 10 == 0):
            yield tens
        yield "".join(str(number % 10) for number in numbers)
        yield "".join(cells[left : left + WIDTH])
        yield from _labels(
            [(s.start // unit - left, s.name) for s in spans if s.start // unit + 1 in numbers]
        )
        yield ""
    if len(record) > MOST_COLUMNS * unit:
        yield f"(the first {MOST_COLUMNS} of {len(record) // unit} columns)"
    if spans:
        yield from aligned(
            [("Columns", "Field", "Picture", "Value"), *(_line(s, record, unit) for s in spans[:MOST_FIELDS])]
        )
    if len(spans) > MOST_FIELDS:
        yield f"(the first {MOST_FIELDS} of {len(spans)} fields)"


def _line(span: Span, record: bytes, unit: int) -> tuple[str, str, str, str]:
    first, last = span.start // unit + 1, span.end // unit
    item, cell = span.leaf.item, record[span.start : span.end]
    usage = item.usage.value if item.usage and item.usage.value != "DISPLAY" else ""
    try:
        if len(cell) < span.leaf.field.size:
            value = "(past the record's end)"
        else:
            value = json_value(span.leaf.field.read(cell)) if span.leaf.key else ""
    except FieldError as error:
        value = f"({error.cause})"
    if span.leaf.field.is_binary:
        value += f"  [{cell.hex(' ').upper()}]"
    picture = f"{item.picture.written if item.picture else ''} {usage}".strip()
    shown = "".join(c if c.isprintable() else UNPRINTABLE for c in value[:200])
    return f"{first}-{last}" if last > first else str(first), span.name, picture, shown


def _labels(starts: list[tuple[int, str]]) -> list[str]:
    """Each name after a bar at its field's first column, on the first line that has room for it."""
    lines: list[str] = []
    for column, name in sorted(starts, key=lambda start: start[0]):
        index = next((index for index, line in enumerate(lines) if len(line) <= column), len(lines))
        lines[index : index + 1] = ["".join(lines[index : index + 1]).ljust(column) + f"|{name}"]
    return lines


def _cells(record: bytes, charset: Charset, spans: Sequence[Span]) -> list[str]:
    """What to print in each column, so that the record lines up with the ruler on a terminal."""
    cells: list[str] = []
    unit = charset.unit
    while (start := len(cells) * unit) < len(record):
        cells += _character_cells(record[start : start + 8], charset)
    for span in spans:
        if span.leaf.field.is_binary and span.end <= len(cells):
            cells[span.start : span.end] = UNPRINTABLE * span.leaf.field.size
    return cells


def _character_cells(ahead: bytes, charset: Charset) -> list[str]:
    for size in range(1, len(ahead) // charset.unit + 1):
        try:
            text = charset.decode(ahead[: size * charset.unit])
        except UnicodeDecodeError:
            continue
        if len(text) != 1 or not text.isprintable() or unicodedata.category(text).startswith("M"):
            return [UNPRINTABLE] * size
        if unicodedata.east_asian_width(text) in "WF" and size > 1:
            return [text, "", *CONTINUED * (size - 2)]
        return [text, *CONTINUED * (size - 1)]
    return [UNPRINTABLE]
