"""Writing rows as a record file, in constant memory."""

from collections.abc import Mapping
from dataclasses import replace
from typing import BinaryIO

from corpus.containers import CONTAINERS, LINES, RAW, is_seven_track
from corpus.copybook import Layout
from corpus.records.coding.codec import RecordCodec
from corpus.records.model.errors import FieldError, RecordError
from corpus.records.model.options import DEFAULT_CHARSET, FIXED, VARYING, Options
from corpus.records.stream.framer import Framer
from corpus.records.stream.whole import WholeCodec
from corpus.text.charsets import SIX_BIT, TwoCharacter
from corpus.units import RECORD_SIZE, encode_table, table_for


class RecordWriter:
    """With no layout, a row is one text under the key RECORD."""

    def __init__(self, stream: BinaryIO, layout: Layout | None, options: Options) -> None:
        self.options = with_defaults(options, layout)
        self.codec = RecordCodec(layout, self.options) if layout else WholeCodec(self.options)
        self.framer = Framer(stream, self.options)
        # Records so far, the refused ones too.
        self.count = 0
        self._is_started = False

    def write(self, row: Mapping[str, object], source: str = "rows") -> None:
        """A refused row raises RecordError, with its offset in the output, and writes nothing."""
        self._start()
        self.count += 1
        try:
            self.put(self.codec.encode(row))
        except FieldError as fault:
            raise RecordError(source, self.count, self.framer.offset, fault) from None

    def put(self, record: bytes) -> None:
        try:
            self.framer.put(record)
        except FieldError as fault:
            raise self.located(fault, record) from None

    def located(self, fault: FieldError, record: bytes) -> FieldError:
        """Adds the field to a fault that the container found."""
        if not isinstance(self.codec, RecordCodec):
            return fault
        before = self.codec.to_working(record[: fault.column])
        field = self.codec.locate(fault.cause, self.codec.to_working(record), len(before)).field
        return FieldError(fault.cause, fault.column, field, fault.column)

    def mark(self) -> None:
        """Ends one file of a tape; another follows."""
        self._start()
        self.framer.mark()

    def close(self) -> None:
        """Ends a tape with two marks. The stream stays open."""
        self.mark()
        self.mark()
        self.framer.close()

    def _start(self) -> None:
        if not self._is_started and self.options.table is not None:
            write_table(self.framer, self.options.table)
        self._is_started = True


def with_defaults(options: Options, layout: Layout | None) -> Options:
    is_raw = (layout and not layout.is_open_ended) or options.record_format
    container = options.container or (RAW if is_raw else LINES)
    options = replace(
        options,
        container=container,
        record_format=options.record_format or CONTAINERS[container].record_format,
        charset=options.charset or (SIX_BIT if is_seven_track(container) else DEFAULT_CHARSET),
    )
    if isinstance(options.named_charset(), TwoCharacter):
        options = replace(options, table=table_for("") if options.table is None else options.table)
    else:
        options = replace(options, table=None)
    if layout and options.record_format is None:
        codec = RecordCodec(layout, options)
        # In a raw file, nothing would tell 01 levels of different lengths apart.
        varies = codec.slides or (codec.varies and container != RAW)
        options = replace(options, record_format=VARYING if varies else FIXED)
    return options


def write_table(framer: Framer, table: str) -> None:
    """The table of the two-character code goes before the data, in blocks of its own."""
    for record in unit_records(encode_table(table)):
        framer.put(record)
    framer.end_block()


def unit_records(data: bytes) -> list[bytes]:
    return [data[start : start + RECORD_SIZE] for start in range(0, len(data), RECORD_SIZE)]
