"""Rows that carry whatever the fields do not show, so that any file that decodes can be written again.

The key `_exact` holds one of these:
- in a first row of its own, the format's version and the file's options;
- in a row of its own, `between`: bytes that are no record, such as a tape mark;
- beside a record's fields, its `end` (see Run), and its `bytes` where encoding the fields gives others.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from corpus.containers import LINES, Between, Mark
from corpus.errors import InputError
from corpus.records.coding.codec import RecordCodec
from corpus.records.fields import Field
from corpus.records.model.errors import FieldError, RecordError
from corpus.records.model.options import Options
from corpus.records.model.values import EXACT_KEY, Row, agrees, rows_of
from corpus.records.stream.reader import Batch, RecordReader
from corpus.records.stream.writer import RecordWriter
from proper16_base.options import option

VERSION = 1
# Encoding is several times slower than decoding, so a plain decode checks only its first records.
SAMPLE_SIZE = 100

_SAVED = ("charset", "container", "record_format", "widths", "dialect", "table", "saved_as")


def exact_rows(reader: RecordReader, as_read_back: Callable[[Row], Row]) -> Iterator[Row]:
    """`as_read_back` says what becomes of a row on its way through the output format."""
    settings = {name: getattr(reader.options, name) for name in _SAVED}
    yield {
        EXACT_KEY: {"version": VERSION}
        | {name: value for name, value in settings.items() if value is not None}
    }
    for event in reader.events():
        if isinstance(event, Mark | Between):
            yield {EXACT_KEY: {"between": event.data.hex(), "what": getattr(event, "what", "tape mark")}}
            continue
        for row, record, end in zip(rows_of(event.columns), event.run.contents, event.run.ends, strict=True):
            extra = {} if end is None else {"end": end.hex()}
            if _encoded(reader, as_read_back(row)) != record:
                extra["bytes"] = record.hex()
            yield row | {EXACT_KEY: extra} if extra else row


def first_difference(reader: RecordReader, batch: Batch) -> RecordError | None:
    """The first place, early in a batch, that encoding its rows would not give back."""
    codec = reader.codec
    if not isinstance(codec, RecordCodec) or codec.is_recoded:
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
    if not isinstance(header, dict) or header.get("version") != VERSION:
        raise InputError(
            f"{source}: the first row must give {EXACT_KEY} with version {VERSION}, "
            f"as decode {option('exact', True)} does"
        )
    saved: dict[str, Any] = {name: header[name] for name in _SAVED if name in header}
    if not all(isinstance(value, str) for value in saved.values()):
        raise InputError(f"{source}: the options under {EXACT_KEY} must be text")
    options = replace(given, **saved)
    clashes = [name for name in _SAVED[1:] if getattr(given, name) not in (None, getattr(options, name))]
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

    def write(self, row: Mapping[str, object], source: str = "rows") -> None:
        fields = dict(row)
        extra = fields.pop(EXACT_KEY, None) or {}
        try:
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
        before = self.codec.decode(original)
        if fields.keys() == before.keys() and agrees(fields, before):
            return original
        record = self.codec.encode(fields)
        if isinstance(self.codec, RecordCodec) and not self.codec.is_recoded and len(original) == len(record):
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
