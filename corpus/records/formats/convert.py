"""Whole-file jobs: from a record file to JSON Lines or CSV, and back."""

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import BinaryIO

from corpus import units
from corpus.containers import TAPES
from corpus.copybook import Layout
from corpus.errors import InputError
from corpus.records.coding.codec import RecordCodec
from corpus.records.formats import exact, sheets, unitrows
from corpus.records.formats.jsonl import json_line, json_lines
from corpus.records.formats.sources import Entry, Source
from corpus.records.model.errors import ErrorHandler, FieldError, RecordError
from corpus.records.model.options import Options
from corpus.records.model.reading import CSV, JSONL, TEXT
from corpus.records.model.values import EXACT_KEY, Columns, columns_of
from corpus.records.stream import whole
from corpus.records.stream.reader import Batch, RecordReader
from corpus.records.stream.writer import RecordWriter
from corpus.text.charsets import TwoCharacter
from proper16_base.options import option

# How many rows decide the table of the two-character code. Letters that only come later travel as escapes.
TABLE_SAMPLE = 2000

Note = Callable[[str], None]


def decoded_text(reader: RecordReader, form: str, is_exact: bool, note: Note) -> Iterator[str]:
    """The output of `decode`, piece by piece."""
    if form == TEXT:
        yield from _plain_lines(reader, note)
        return
    columns = sheet_columns(reader)
    if is_exact:
        if reader.holds_units:
            raise InputError(
                f"{reader.source}: to keep a unit file's every byte, add {option('layout', 'unit')}"
            )
        yield from _exact_text(reader, form, columns)
        return
    if form == CSV:
        yield sheets.csv_header(columns)
    for values in decoded_batches(reader, note, may_be_encoded=True):
        yield sheets.csv_lines(values, columns) if form == CSV else json_lines(values)


def decoded_batches(
    reader: RecordReader, note: Note | None, may_be_encoded: bool = False
) -> Iterator[Columns]:
    """Only rows that may be encoded again are worth a note on what they leave out."""
    if reader.holds_units:
        yield from (columns_of([row]) for row in unitrows.read_unit_rows(reader, reader.checked_pieces()))
        return
    for event in reader.events():
        if isinstance(event, Batch):
            if (
                may_be_encoded
                and event.first_number == 1
                and (difference := exact.first_difference(reader, event))
            ):
                reader.notes.append(str(difference))
            pass_on_notes(reader, note)
            yield event.columns
    pass_on_notes(reader, note)


def pass_on_notes(reader: RecordReader, note: Note | None) -> None:
    while note and reader.notes:
        note(reader.notes.pop(0))


def _plain_lines(reader: RecordReader, note: Note) -> Iterator[str]:
    if isinstance(reader.codec, RecordCodec):
        raise InputError(
            f"{option('form', TEXT, flag='--format')} is for files with no layout; fields need jsonl or csv"
        )
    for values in decoded_batches(reader, note):
        if not reader.holds_units or values["KIND"] == [units.TEXT_KIND]:
            yield "".join(f"{text}\n" for text in values["TEXT" if reader.holds_units else whole.KEY])


def sheet_columns(reader: RecordReader) -> list[sheets.Column]:
    if isinstance(reader.codec, RecordCodec):
        return list(sheets.columns_for(reader.codec.nodes))
    return [sheets.Column(key, (key,)) for key in (unitrows.KEYS if reader.holds_units else [whole.KEY])]


def _exact_text(reader: RecordReader, form: str, columns: list[sheets.Column]) -> Iterator[str]:
    columns = [*columns, sheets.Column(EXACT_KEY, (EXACT_KEY,))]
    blank = dict.fromkeys(str(column.path[0]) for column in columns)
    if form == CSV:
        yield sheets.csv_header(columns)
    for event in exact.exact_events(reader, is_cleaned=form == CSV):
        if isinstance(event, dict):
            cell = {EXACT_KEY: json.dumps(event[EXACT_KEY])}
            yield json_line(event) if form == JSONL else sheets.csv_lines(columns_of([blank | cell]), columns)
        elif form == CSV:
            yield sheets.csv_lines(event[0] | {EXACT_KEY: event[1]}, columns)
        else:
            lines = zip(json_lines(event[0]).split("\n"), event[1], strict=False)
            yield "".join(
                [
                    f'{line[:-1]}, "{EXACT_KEY}": {extra}}}\n' if extra else f"{line}\n"
                    for line, extra in lines
                ]
            )


def encode_sources(
    sources: Iterable[Source], out: BinaryIO, layout: Layout | None, options: Options, on_error: ErrorHandler
) -> None:
    """On a tape, each source becomes a file; in other containers they follow each other."""
    writer: RecordWriter | unitrows.UnitWriter | None = None
    counts: list[int] = []
    for source in sources:
        entries: Iterator[Entry] = iter(source)
        if writer is None:
            writer, entries = _writer_for(source, entries, out, layout, options)
        else:
            if len(counts) > 1 and counts[-1] == counts[-2] and options.container in TAPES:
                advice = (
                    f"reading it needs {option('past_end', True)} or {option('tape_file', flag='--file')}"
                )
                source.note(f"{source.name}: the empty file before it ends the tape, so {advice}")
            writer.mark()
        heading = None
        for entry in entries:
            try:
                _write(writer, entry, source)
            except RecordError as error:
                error.data = ((source.heading if heading is None else "") + entry.text).encode(
                    errors="replace"
                )
                heading = source.heading
                on_error(error)
        counts.append(writer.count)
    if writer:
        writer.close()


def _write(writer: RecordWriter | unitrows.UnitWriter, entry: Entry, source: Source) -> None:
    place = f"{source.name}: line {entry.line}"
    if isinstance(entry.row, FieldError):
        writer.count += 1
        raise RecordError(place, writer.count, writer.framer.offset, entry.row)
    is_whole_text = source.form == TEXT and isinstance(writer, RecordWriter)
    writer.write({whole.KEY: entry.row["TEXT"]} if is_whole_text else entry.row, place)


def _writer_for(
    source: Source, entries: Iterator[Entry], out: BinaryIO, layout: Layout | None, options: Options
) -> tuple[RecordWriter | unitrows.UnitWriter, Iterator[Entry]]:
    """The first rows show what kind of file is wanted. Returns the entries that remain to be written."""
    sample = list(islice(entries, 1))
    first = sample[0].row if sample and isinstance(sample[0].row, dict) else {}
    if EXACT_KEY in first:
        return exact.ExactWriter(
            out, layout, exact.saved_options(first[EXACT_KEY], options, source.name)
        ), entries
    has_own_charset = options.charset is not None and not options.named_charset().is_six_bit
    makes_units = layout is None and whole.KEY not in first and not (has_own_charset and source.form == TEXT)
    if makes_units and has_own_charset:
        raise InputError(f"{source.name}: these rows need a {option('layout')}")
    if options.table is None and (makes_units or isinstance(options.named_charset(), TwoCharacter)):
        sample += islice(entries, TABLE_SAMPLE - 1)
        texts = (
            json.dumps(e.row, ensure_ascii=False, default=str) for e in sample if isinstance(e.row, dict)
        )
        options = replace(options, table=unitrows.commonest_table(texts))
    writer = unitrows.UnitWriter(out, options) if makes_units else RecordWriter(out, layout, options)
    return writer, chain(sample, entries)
