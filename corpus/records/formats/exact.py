"""Rows that carry whatever the fields do not show, so that any file that decodes can be written again.

The key `_exact` holds one of these:
- in a first row of its own, the format's version and the file's options;
- in a row of its own, `between`: bytes that are no record, such as a tape mark;
- in a row of its own, `packed`: a stretch of the file as it was compressed;
- beside a record's fields, its `end` (see Run), and its `bytes` where encoding the fields may give others.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain, compress, islice
from typing import Any, BinaryIO

from corpus.containers import LINES
from corpus.containers.compressed import COMPRESSIONS, Repacker
from corpus.copybook import Layout
from corpus.errors import InputError
from corpus.records.coding.codec import RecordCodec
from corpus.records.coding.columns import cells_at
from corpus.records.coding.nodes import Views, descendants
from corpus.records.fields import Field
from corpus.records.formats.jsonl import json_lines
from corpus.records.model.errors import FieldError, RecordError
from corpus.records.model.options import Options
from corpus.records.model.reading import Reading
from corpus.records.model.values import EXACT_KEY, Columns, Row, agrees, rows_of
from corpus.records.stream.reader import Batch, RecordReader
from corpus.records.stream.writer import RecordWriter
from corpus.text.textio import clean
from proper16_base.options import option
from proper16_base.tables import Table

VERSION = 2
# Encoding is several times slower than decoding, so a plain decode checks only its first records.
SAMPLE_SIZE = 100

_SAVED_IN_1 = ("charset", "container", "record_format", "widths", "dialect", "table", "saved_as")
_SAVED = (
    *_SAVED_IN_1,
    "byte_order",
    "floats",
    "national",
    "table_room",
    "decimal_mark",
    "blanks",
    "sign",
    "views",
    "record_length",
    "compression",
)


def exact_events(reader: RecordReader, is_cleaned: bool) -> Iterator[Row | tuple[Columns, list[str]]]:
    """Rows that are no record, and batches of records with the JSON of each one's `_exact`, or "".

    `is_cleaned` says that text will be cleaned when it is read back, as that of CSV is.
    """
    options = replace(reader.options, compression=reader.compression)
    settings = {name: value for name in _SAVED if (value := getattr(options, name)) not in (None, ())}
    # Release 1 can encode a file that needs nothing newer.
    version = 1 if settings.keys() <= set(_SAVED_IN_1) else VERSION
    yield {
        EXACT_KEY: {"version": version}
        | {k: list(v) if isinstance(v, tuple) else v for k, v in settings.items()}
    }
    packed: list[bytes] = []
    reader.on_packed = packed.append
    for event in chain(reader.events(), [None]):
        yield from ({EXACT_KEY: {"packed": data.hex()}} for data in packed)
        packed.clear()
        if isinstance(event, Batch):
            yield event.columns, _extras(event, _doubtful(reader, event, is_cleaned))
        elif event:
            yield {EXACT_KEY: {"between": event.data.hex(), "what": getattr(event, "what", "tape mark")}}


def _extras(batch: Batch, doubtful: set[int]) -> list[str]:
    run = batch.run
    plain = {end: "" if end is None else f'{{"end": "{end.hex()}"}}' for end in set(run.ends)}
    extras = list(map(plain.__getitem__, run.ends))
    for index in doubtful:
        end = extras[index][1:-1] + ", " if extras[index] else ""
        extras[index] = f'{{{end}"bytes": "{run.contents[index].hex()}"}}'
    return extras


def _doubtful(reader: RecordReader, batch: Batch, is_cleaned: bool) -> set[int]:
    """The records that encoding their rows might not give back. Keeping too many does no harm."""
    codec, records = reader.codec, list(batch.run.contents)
    everything = range(len(records))
    doubtful: set[int] = set()
    if is_cleaned and clean(text := json_lines(batch.columns)) != text:
        doubtful = {index for index, line in enumerate(text.split("\n")) if clean(line) != line}
    if not isinstance(codec, RecordCodec):
        return doubtful | {
            n for n, row in enumerate(rows_of(batch.columns)) if _encoded(reader, row) != records[n]
        }
    nodes = list(descendants(codec.nodes))
    # Telling for these would take encoding each one.
    if (
        codec.is_recoded
        or codec.has_counters
        or any(isinstance(n, Views) or getattr(n, "at", None) is not None for n in nodes)
    ):
        return set(everything)
    whole = [index for index in everything if len(records[index]) == codec.size]
    records = [records[index] for index in whole]
    if codec.is_open_ended and codec.options.record_length:
        return set(everything)
    doubtful |= set(everything).difference(whole)
    for span in codec.spans(records[0]) if records else ():
        doubtful.update(
            compress(whole, span.leaf.field.doubtful(cells_at(records, span.start, span.leaf.size)))
        )
    return doubtful


def first_difference(reader: RecordReader, batch: Batch) -> RecordError | None:
    """The first place, early in a batch, that encoding its rows would not give back."""
    codec = reader.codec
    if not isinstance(codec, RecordCodec) or codec.is_recoded or codec.is_open_ended:
        return None
    pairs = zip(rows_of(batch.columns), batch.run.contents, strict=True)
    for index, (row, record) in enumerate(islice(pairs, SAMPLE_SIZE)):
        again = _encoded(reader, row)
        if reader.options.container == LINES and again and len(record) != len(again):
            record, again = record.rstrip(codec.charset.blank), again.rstrip(codec.charset.blank)
        if again != record:
            column = next(
                (n for n, (a, b) in enumerate(zip(record, again or b"", strict=False)) if a != b), 0
            )
            fault = codec.locate(
                f"encode would not give these bytes back; decode {option('exact', True)} keeps them",
                record,
                column,
            )
            return RecordError(reader.source, batch.first_number + index, batch.run.offsets[index], fault)
    return None


def saved_options(header: object, given: Options, source: str) -> Options:
    """The options of a first row, which those given must not contradict."""
    if not isinstance(header, dict) or header.get("version") not in (1, VERSION):
        raise InputError(
            f"{source}: the first row must give {EXACT_KEY} with version 1 or {VERSION}, "
            f"as decode {option('exact', True)} does"
        )
    saved: dict[str, Any] = {name: header[name] for name in _SAVED if name in header}
    stored = Reading.from_table(Table(saved, f"{source}: {EXACT_KEY}", InputError)).options
    options = replace(given, **{name: getattr(stored, name) for name in saved})
    clashes = [name for name in _SAVED[1:] if getattr(given, name) not in (None, (), getattr(options, name))]
    if given.charset and given.named_charset().name != options.named_charset().name and options.table is None:
        clashes.append("charset")
    if clashes:
        raise InputError(
            f"{source}: these rows keep the bytes of a file whose {clashes[0].replace('_', ' ')} is "
            f"{getattr(options, clashes[0])}; to change that, decode without {option('exact', True)}"
        )
    return options


class ExactWriter(RecordWriter):
    """Writes what the rows say and adds nothing, not even a tape's last marks."""

    def __init__(self, stream: BinaryIO, layout: Layout | None, options: Options) -> None:
        self._repacker = (
            Repacker(stream, options.compression) if options.compression in COMPRESSIONS else None
        )
        super().__init__(
            self._repacker.plain if self._repacker else stream, layout, replace(options, compression=None)
        )

    def close(self) -> None:
        self.mark()
        if self._repacker:
            self._repacker.finish()

    def write(self, row: Mapping[str, object], source: str = "rows") -> None:
        fields = dict(row)
        extra = fields.pop(EXACT_KEY, None) or {}
        try:
            if self._repacker and (packed := _bytes_under("packed", extra)) is not None:
                self._repacker.original.write(packed)
                return
            if (between := _bytes_under("between", extra)) is not None:
                self.framer.verbatim(between)
                return
            self.count += 1
            original = _bytes_under("bytes", extra)
            record = self.codec.encode(fields) if original is None else self._like(original, fields)
            try:
                self.framer.put_as_read(record, _bytes_under("end", extra))
            except FieldError as fault:
                raise self.located(fault, record) from None
        except FieldError as fault:
            raise RecordError(source, self.count, self.framer.offset, fault) from None

    def mark(self) -> None:
        self.framer.end_block()

    def _like(self, original: bytes, fields: Row) -> bytes:
        """The original bytes, with those of any field that the user has changed."""
        before = (
            self.codec.decode(original, [])
            if isinstance(self.codec, RecordCodec)
            else self.codec.decode(original)
        )
        if fields.keys() == before.keys() and agrees(fields, before):
            return original
        record = self.codec.encode(fields)
        if (
            isinstance(self.codec, RecordCodec)
            and not self.codec.is_recoded
            and (len(original) == len(record) or (self.codec.is_open_ended and len(original) > len(record)))
        ):
            merged = bytearray(original)
            for span in self.codec.spans(record):
                if span.leaf.key and not _same_value(
                    span.leaf.field, *(r[span.start : span.end] for r in (original, record))
                ):
                    merged[span.start : span.end] = record[span.start : span.end]
            with suppress(FieldError):
                if self.codec.decode(bytes(merged)) == self.codec.decode(record):
                    return bytes(merged)
        return record


def _same_value(field: Field, old: bytes, new: bytes) -> bool:
    try:
        return field.read(old) == field.read(new)
    except FieldError:
        # The field is in a view that this record does not use.
        return True


def _encoded(reader: RecordReader, row: Row) -> bytes | None:
    try:
        return reader.codec.encode(row)
    except FieldError:
        return None


def _bytes_under(name: str, extra: object) -> bytes | None:
    try:
        if not isinstance(extra, dict):
            raise TypeError
        return bytes.fromhex(extra[name]) if name in extra else None
    except (TypeError, ValueError):
        raise FieldError(f"it must be an object whose {name} is hexadecimal", field=EXACT_KEY) from None
