"""Reading a record file as rows, in constant memory."""

from collections.abc import Callable, Iterator
from typing import BinaryIO, NamedTuple

from corpus.containers import LINES, RAW, TAPES, Between, Damage, Mark, Piece, Run, Window, is_seven_track
from corpus.containers.prefixes import PREFIXES
from corpus.containers.window import CHUNK_SIZE
from corpus.copybook import Layout
from corpus.errors import InputError
from corpus.records.coding.codec import RecordCodec
from corpus.records.coding.cutting import Cutter
from corpus.records.detect.doubts import control_doubt
from corpus.records.detect.hints import hint_for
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
        on_bad_field: ErrorHandler | None = None,
    ) -> None:
        """With `on_bad_field`, a field that does not read goes to it and is None, and its record is kept."""
        self.source = source
        window = stream if isinstance(stream, Window) else Window.over(stream, source, options.compression)
        self._window, self.compression = window, window.compression
        # For whoever must give the compressed file back, this takes its bytes as they are read.
        self.on_packed: Callable[[bytes], None] | None = None
        window.hold_back(options.trailer_bytes)
        self._header = window.take(options.header_bytes)
        if len(self._header) < options.header_bytes:
            raise InputError(f"{source}: the file is shorter than its header and trailer")
        size = None if window.size is None else window.size - options.header_bytes - options.trailer_bytes
        self._head = window.peek(CHUNK_SIZE)
        detected = detect(window, source, size, layout, options)
        self.options, self._preamble = detected.options, detected.preamble
        # Why the file cannot be decoded until an option says more.
        self.doubts = detected.doubts
        # What was passed over or decided. It grows as the file is read.
        self.notes = [f"{source}: {note}" for note in detected.notes]
        self._on_bad_field = on_bad_field
        if options.tape_file and self.options.container not in TAPES:
            raise InputError(
                f"{source}: {option('tape_file', flag='--file')} picks a file on a tape, "
                f"and this file is {self.options.container}"
            )
        self.codec = RecordCodec(layout, self.options) if layout else WholeCodec(self.options)
        self._size = size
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
        for piece in self.checked_pieces():
            if isinstance(piece, Run):
                yield from self.decoded(piece)
            elif isinstance(piece, Damage):
                self.report(piece)
            else:
                yield piece

    def checked_pieces(self) -> Iterator[Piece]:
        """The same as `pieces`, but a file whose reading is in doubt is refused."""
        if not self.finds_records and self._head:
            raise InputError(
                f"{self.source}: nothing in the file shows where records end; give its {option('layout')}"
            )
        for doubt in self.doubts:
            raise InputError(f"{self.source}: {doubt}")
        last = b""
        for piece in self.pieces():
            last = piece.contents[-1] if isinstance(piece, Run) else last
            yield piece
        if self.options.tape_file and not last and not self.count:
            raise InputError(f"{self.source}: the tape has no records in file {self.options.tape_file}")
        if (
            isinstance(self.codec, RecordCodec)
            and self.options.container == RAW
            and _decodes(self.codec, last)
        ):
            for doubt in control_doubt(self.codec, last, "last"):
                raise InputError(f"{self.source}: {doubt}")

    def pieces(self) -> Iterator[Piece]:
        """The file cut into records, but not decoded."""
        said: set[str] = set()
        for piece in self._cut():
            if isinstance(piece, Between) and piece.is_worth_a_note and piece.what not in said:
                said.add(piece.what)
                self.notes.append(
                    f"{self.source}: not decoded: {piece.what} "
                    f"(decode {option('exact', True)} keeps every byte)"
                )
            self._pass_on_packed()
            yield piece
        self._pass_on_packed()

    def _cut(self) -> Iterator[Piece]:
        window = self._window
        if self._header:
            yield Between(self._header, "file header")
        # In a unit file the table's records count as records, as they do for the engines.
        if self._preamble and not self.holds_units:
            what = "byte-order mark" if self.options.saved_as else "table of the two-character code"
            yield Between(window.take(self._preamble), what)
        codec = self.codec if isinstance(self.codec, RecordCodec) else None
        yield from Cutter(self.options, codec, RECORD_SIZE if self.holds_units else None).pieces(window)
        if self.options.trailer_bytes and not self.options.tape_file:
            window.hold_back(0)
            yield from (Between(chunk, "file trailer") for _, chunk in window.chunks())

    def _pass_on_packed(self) -> None:
        while self._window.packed:
            data = self._window.packed.pop(0)
            if self.on_packed and data:
                self.on_packed(data)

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

    def _decode(self, record: bytes, offset: int) -> Row:
        if self._on_bad_field is None or not isinstance(self.codec, RecordCodec):
            return self.codec.decode(record)
        faults: list[FieldError] = []
        row = self.codec.decode(record, faults)
        for fault in faults:
            self._on_bad_field(RecordError(self.source, self.count, offset, fault))
        return row

    def _hint(self, record: bytes, fault: FieldError) -> str:
        if self.seems_ebcdic:
            return f"; the file looks like EBCDIC, so try {option('charset', EBCDIC)}"
        if not isinstance(self.codec, RecordCodec):
            return ""
        return hint_for(fault, record, self.codec, is_first=self.count == 1, file_size=self._size)

    def _one_by_one(self, run: Run) -> Iterator[Batch]:
        rows: list[Row] = []
        for index, record in enumerate(run.contents):
            self.count += 1
            try:
                rows.append(self._decode(record, run.offsets[index]))
            except FieldError as fault:
                if rows:
                    yield Batch(self.count - len(rows), run.part(index - len(rows), index), columns_of(rows))
                    rows = []
                fault.cause += self._hint(record, fault)
                line_end = run.ends[index] if self.options.container == LINES else None
                self.on_error(
                    RecordError(
                        self.source, self.count, run.offsets[index], fault, record + (line_end or b"")
                    )
                )
        if rows:
            size = len(run.contents)
            yield Batch(self.count - len(rows) + 1, run.part(size - len(rows), size), columns_of(rows))


def _decodes(codec: RecordCodec, record: bytes) -> bool:
    try:
        return bool(record and codec.decode(record))
    except FieldError:
        return False
