"""Reading a record file as rows, in constant memory."""

from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from corpus.containers import LINES, RAW, TAPES, Between, Damage, Mark, Piece, Run, Window, is_seven_track
from corpus.containers.prefixes import PREFIXES
from corpus.containers.window import CHUNK_SIZE
from corpus.copybook import Layout
from corpus.errors import InputError
from corpus.records.coding.codec import RecordCodec
from corpus.records.coding.cutting import Cutter
from corpus.records.detect.settle import detect
from corpus.records.model.errors import ErrorHandler, FieldError, RecordError, raise_error
from corpus.records.model.options import Options
from corpus.records.model.values import Columns, Row, columns_of, rows_of
from corpus.records.stream.whole import WholeCodec
from corpus.text.codepages import EBCDIC, looks_like_ebcdic
from corpus.units import RECORD_SIZE
from proper16_base.options import option


class Batch(NamedTuple):
    """Sound records that follow each other, with their values."""

    first_number: int
    run: Run
    columns: Columns


class RecordReader:
    """Detects the format at once, and reads as it is iterated. With no layout, a record is one text."""

    def __init__(
        self,
        stream: BinaryIO | Window,
        source: str,
        layout: Layout | None,
        options: Options,
        on_error: ErrorHandler = raise_error,
    ) -> None:
        self.source = source
        self._window = stream if isinstance(stream, Window) else Window.over(stream, source)
        self._window.packed = None
        self._head = self._window.peek(CHUNK_SIZE)
        self.options, self._preamble = detect(self._window, source, self._window.size, layout, options)
        if options.tape_file and self.options.container not in TAPES:
            raise InputError(
                f"{source}: {option('tape_file', flag='--file')} picks a file on a tape, "
                f"and this file is {self.options.container}"
            )
        self.codec = RecordCodec(layout, self.options) if layout else WholeCodec(self.options)
        self.holds_units = layout is None and self.options.table is not None
        is_divided = self.options.container != RAW or self.options.record_format in PREFIXES
        self.finds_records = layout is not None or self.holds_units or is_divided
        # Records so far, the rejected ones too.
        self.count = 0
        self.on_error = on_error
        self.seems_ebcdic = (
            options.charset is None
            and not is_seven_track(self.options.container)
            and looks_like_ebcdic(self._head[:4096])
        )

    def __iter__(self) -> Iterator[Row]:
        for event in self.events():
            if isinstance(event, Batch):
                yield from rows_of(event.columns)

    def events(self) -> Iterator[Batch | Mark | Between]:
        """All that the file holds, in order. Damage goes to the error handler."""
        if not self.finds_records and self._head:
            raise InputError(
                f"{self.source}: nothing in the file shows where records end; give its {option('layout')}"
            )
        for piece in self.pieces():
            if isinstance(piece, Run):
                yield from self.decoded(piece)
            elif isinstance(piece, Damage):
                self.report(piece)
            else:
                yield piece
        if self.options.tape_file and not self.count:
            raise InputError(f"{self.source}: the tape has no records in file {self.options.tape_file}")

    def pieces(self) -> Iterator[Piece]:
        """The file cut into records, but not decoded."""
        # In a unit file the table's records count as records, as they do for the engines.
        if self._preamble and not self.holds_units:
            what = "byte-order mark" if self.options.saved_as else "table of the two-character code"
            yield Between(self._window.take(self._preamble), what)
        codec = self.codec if isinstance(self.codec, RecordCodec) else None
        yield from Cutter(self.options, codec, RECORD_SIZE if self.holds_units else None).pieces(self._window)

    def decoded(self, run: Run) -> Iterator[Batch]:
        try:
            columns = self.codec.decode_all(run.contents)
        except FieldError:
            yield from self._one_by_one(run)
        else:
            self.count += len(run.contents)
            yield Batch(self.count - len(run.contents) + 1, run, columns)

    def report(self, damage: Damage) -> None:
        self.count += bool(damage.cause)
        fault = FieldError(damage.cause)
        if isinstance(self.codec, RecordCodec):
            broken_at = damage.intact if damage.intact < self.codec.size else 0
            fault.field = self.codec.locate("", b"", broken_at).field
        self.on_error(RecordError(self.source, self.count, damage.offset, fault, damage.data))

    def _one_by_one(self, run: Run) -> Iterator[Batch]:
        rows: list[Row] = []
        for index, record in enumerate(run.contents):
            self.count += 1
            try:
                rows.append(self.codec.decode(record))
            except FieldError as fault:
                if rows:
                    yield Batch(self.count - len(rows), run.part(index - len(rows), index), columns_of(rows))
                    rows = []
                if self.seems_ebcdic:
                    fault.cause += f"; the file looks like EBCDIC, so try {option('charset', EBCDIC)}"
                line_end = run.ends[index] if self.options.container == LINES else None
                self.on_error(
                    RecordError(
                        self.source, self.count, run.offsets[index], fault, record + (line_end or b"")
                    )
                )
        if rows:
            size = len(run.contents)
            yield Batch(self.count - len(rows) + 1, run.part(size - len(rows), size), columns_of(rows))
