"""A user's input for an analyzer: lines of text, a unit file, or one field of a file of records."""

import dataclasses
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from io import BufferedReader
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple, cast

from corpus.errors import InputError
from corpus.records import Options, Reading, open_records, value_text
from corpus.text.textio import STANDARD_INPUT, clean, iter_lines
from corpus.units import RECORD_SIZE, Unit, UnitReader, is_unit_file
from harness.engines.lookalikes import HEAD_BYTES, records_likeness
from harness.toolkit.analyzer import text_unit
from proper16_base.options import offered, option

MOST_FIELDS_NAMED = 12


class Placed(NamedTuple):
    unit: Unit
    number: int
    """Its line, or its number among the units or records."""
    place: str
    """The file and that number, for messages."""
    key: str | None = None
    kept: Mapping[str, object] = MappingProxyType({})


@dataclass(frozen=True)
class Source:
    """How to get the texts out of a file."""

    reading: Reading = dataclasses.field(default_factory=Reading)
    field: str | None = None
    """Holds the text. Several, between commas, are joined by blanks."""
    key: str | None = None
    """A field's name, or several between commas."""
    keep: tuple[str, ...] = ()
    lines_only: bool = False
    """Each line is a text, whatever the file looks like."""

    @property
    def of_records(self) -> bool:
        return bool(self.field or self.key or self.keep or not self.reading.is_plain)


def read_input(path: Path | None, encoding: str | None = None) -> Iterator[Placed]:
    """Streams lines or units, for a command that takes nothing else. None is standard input."""
    return read_source(path, Source(Reading(options=Options(encoding=encoding)), lines_only=True))


def read_source(
    path: Path | None, source: Source, name: str | None = None, on_note: Callable[[str], None] | None = None
) -> Iterator[Placed]:
    """`name` stands for the file in messages."""
    name = name or (STANDARD_INPUT if path is None else str(path))
    with _opened(path) as stream:
        if source.of_records:
            yield from _records(stream, source, name, on_note)
        elif is_unit_file(stream.peek(RECORD_SIZE)):
            for number, unit in enumerate(UnitReader(stream, name), 1):
                yield Placed(unit, number, f"{name}: unit {number}")
        else:
            yield from _lines(stream, source, name)


def _opened(path: Path | None) -> AbstractContextManager[BufferedReader]:
    if path is None:
        return nullcontext(cast(BufferedReader, sys.stdin.buffer))
    return BufferedReader(path.open("rb", buffering=0), HEAD_BYTES)


def _lines(stream: BufferedReader, source: Source, name: str) -> Iterator[Placed]:
    """Lines lose their outer blanks, and empty ones are skipped."""
    encoding = source.reading.options.encoding
    likeness = None if source.lines_only else records_likeness(stream.peek(HEAD_BYTES), name, encoding)
    if likeness:
        layout = f"its {option('layout')} and " * likeness.needs_layout
        raise InputError(
            f"{name}: this looks like {likeness.what}, not like lines of text. Give {layout}the "
            f"{option('field')} that holds the text; or {option('lines')}, to take each line as it is"
        )
    for number, line in iter_lines(stream, encoding, name, named_by=offered("encoding")):
        if text := line.strip():
            yield Placed(text_unit(text), number, f"{name}: line {number}")


def _records(
    stream: BufferedReader, source: Source, name: str, on_note: Callable[[str], None] | None
) -> Iterator[Placed]:
    """A record whose text is blank is still a record. A repeated key gets `#2`, `#3` and so on."""
    expected = [each for each in (source.field, source.key) if each]
    with open_records(stream, source.reading, name, on_note, expected=expected) as records:
        if not source.field:
            more = ", ..." * (len(records.fields) > MOST_FIELDS_NAMED)
            known = ", ".join(records.fields[:MOST_FIELDS_NAMED]) + more
            raise InputError(
                f"{name}: say with {option('field')} which field holds the text; there are {known}"
            )
        typed = [source.field] if source.field in records.fields else source.field.split(",")
        parts = [records.field(each.strip()) for each in typed]
        key = records.key(source.key) if source.key else None
        kept = [records.field(each) for each in source.keep]
        seen = Counter[str]()
        for number, row in enumerate(records, 1):
            if not any(part in row for part in parts):
                # A header or a trailer, in a file of several types of record.
                continue
            text = " ".join(_as_line(row.get(part)) for part in parts).strip()
            label = key.text(row) if key else None
            if key:
                seen[identity := key.identity(row)] += 1
                label = label if seen[identity] == 1 else f"{label}#{seen[identity]}"
            place = f"{name}: record {number}" + (f" (key {label})" if key else "")
            yield Placed(text_unit(text), number, place, label, {each: row.get(each) for each in kept})
        if on_note and (repeated := [identity for identity, times in seen.items() if times > 1]):
            on_note(f"{name}: repeated keys, such as {repeated[0]}, are told apart by their order")


def field_text(value: object) -> str:
    return "" if value is None else value if isinstance(value, str) else value_text(value)


def _as_line(value: object) -> str:
    return " ".join(clean(field_text(value)).strip().splitlines())
