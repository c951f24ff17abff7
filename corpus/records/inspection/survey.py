"""What `inspect` finds out about a file: its structure, its damage and one record."""

from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from corpus.containers import CONTAINERS, LINES, RAW, TAPES, Between, Damage, Mark, Piece, Run, is_seven_track
from corpus.copybook import load_layout
from corpus.errors import InputError
from corpus.records.coding.codec import RecordCodec
from corpus.records.fields.text import check
from corpus.records.formats.unitrows import read_unit_rows
from corpus.records.inspection.ruler import WIDTH, draw
from corpus.records.model.errors import FieldError, RecordError
from corpus.records.model.options import FIXED
from corpus.records.stream.reader import RecordReader
from corpus.text.charsets import find_charset
from corpus.text.codepages import EBCDIC
from corpus.text.columns import aligned
from proper16_base.options import option

FORMAT_VERSION = 1
MOST_FILES = 500
MOST_PROBLEMS = 20


@dataclass
class Tally:
    """The records between two tape marks, or those of the whole file."""

    records: int = 0
    blocks: int = 0
    bytes: int = 0
    shortest: int = 0
    longest: int = 0

    def add(self, run: Run) -> None:
        sizes = list(map(len, run.contents))
        self.shortest = min([*sizes, self.shortest] if self.records else sizes)
        self.longest = max(*sizes, self.longest)
        self.records += len(sizes)
        self.blocks += len(sizes) - run.ends.count(None)
        self.bytes += sum(sizes)

    def sizes(self) -> str:
        return str(self.longest) if self.shortest == self.longest else f"{self.shortest} to {self.longest}"


class Survey:
    """Reads the whole file at once, and keeps the record whose number is `wanted`."""

    def __init__(self, reader: RecordReader, wanted: int = 1) -> None:
        self._reader = reader
        self._wanted = wanted
        self._is_tape = reader.options.container in TAPES
        self._record: tuple[bytes, int] | None = None
        self._total = Tally()
        self._files: dict[int, Tally] = {}
        self._marks = 0
        self._others: Counter[str] = Counter()
        self._problems: list[str] = []
        self.problem_count = 0
        reader.on_error = self._note
        if reader.holds_units:
            deque(read_unit_rows(reader, self._counted(reader.pieces())), 0)
        else:
            for piece in self._counted(reader.pieces()):
                self._verify(piece)
        if self._record is None and wanted > 1:
            raise InputError(f"{reader.source}: there is no record {wanted}; the last is {reader.count}")

    def report(self) -> dict[str, Any]:
        options = self._reader.options
        return {
            "format": FORMAT_VERSION,
            "container": options.container,
            "charset": options.saved_as or options.charset,
            "record_format": options.record_format,
            "records": self._total.records if self._reader.finds_records else None,
            "marks": self._marks,
            "files": [{"file": number, **asdict(tally)} for number, tally in self._files.items()],
            "between_records": dict(self._others),
            "compression": self._reader.compression,
            "doubts": self._reader.doubts,
            "problem_count": self.problem_count,
            "problems": self._problems,
        }

    def lines(self) -> Iterator[str]:
        yield from aligned(list(self._facts()))
        if self._is_tape and self._files:
            yield ""
            rows = [
                (str(n), str(t.records), str(t.blocks), t.sizes(), str(t.bytes))
                for n, t in self._files.items()
            ]
            yield from aligned([("File", "Records", "Blocks", "Record size", "Bytes"), *rows])
        if self._record:
            yield ""
            yield from self._drawing(*self._record)
        if self._problems:
            yield ""
            yield from self._problems
        if self.problem_count > len(self._problems):
            yield f"(the first {len(self._problems)} of {self.problem_count} problems)"

    def _has_layout(self) -> bool:
        return isinstance(self._reader.codec, RecordCodec)

    def _counted(self, pieces: Iterator[Piece]) -> Iterator[Piece]:
        for piece in pieces:
            if isinstance(piece, Run):
                index = self._wanted - self._reader.count - 1
                if 0 <= index < len(piece.contents):
                    self._record = piece.contents[index], piece.offsets[index]
                self._total.add(piece)
                number = self._reader.options.tape_file or self._marks + 1
                if number in self._files or len(self._files) < MOST_FILES:
                    self._files.setdefault(number, Tally()).add(piece)
            elif isinstance(piece, Between):
                self._others[piece.what] += 1
            self._marks += isinstance(piece, Mark)
            yield piece

    def _verify(self, piece: Piece) -> None:
        reader = self._reader
        if isinstance(piece, Damage):
            reader.report(piece)
        elif isinstance(piece, Run) and self._has_layout():
            deque(reader.decoded(piece), 0)
        elif isinstance(piece, Run):
            # With no layout a record may be binary, so only parity can show damage.
            for record, offset in zip(piece.contents, piece.offsets, strict=True):
                reader.count += 1
                try:
                    check(record, reader.codec.charset)
                except FieldError as fault:
                    if not self._has_one_parity(record):
                        self._note(RecordError(reader.source, reader.count, offset, fault))

    def _has_one_parity(self, block: bytes) -> bool:
        """A seven-track tape may mix blocks of both parities: text was often even, and binary data odd."""
        is_uniform = len({frame.bit_count() % 2 for frame in set(block)}) == 1
        return is_seven_track(self._reader.options.container) and is_uniform

    def _note(self, error: RecordError) -> None:
        self.problem_count += bool(error.cause)
        if error.cause and len(self._problems) < MOST_PROBLEMS:
            self._problems.append(str(error))

    def _facts(self) -> Iterator[tuple[str, str]]:
        reader, total = self._reader, self._total
        options = reader.options
        yield "File", reader.source
        kind = CONTAINERS[options.container or RAW]
        yield "Container", f"{kind.name} ({kind.title})" if kind.title else kind.name
        if reader.compression:
            yield "Compression", reader.compression
        guess = f"; it looks like EBCDIC, and is shown as {EBCDIC}" if self._shows_ebcdic() else ""
        yield "Character set", "not named" + guess if guess else options.saved_as or options.charset or ""
        if options.table is not None:
            yield "Code table", f"{len(options.table)} entries, stored with the data"
        if options.record_format not in (None, FIXED):
            yield "Record format", str(options.record_format)
        if options.dialect:
            yield "Dialect", options.dialect
        if not self._reader.finds_records:
            yield "Contents", f"{total.bytes} bytes; a {option('layout')} would show where records end"
        else:
            sizes = f" of {total.sizes()} bytes" if total.records else ""
            marks = f", {_count(self._marks, 'tape mark')}" if self._is_tape else ""
            yield "Contents", f"{_count(total.records, 'record')}{sizes}{marks}"
        for what, count in self._others.items():
            yield "Also", what if count == 1 else f"{what} ({count} times)"
        yield from (("In doubt", doubt) for doubt in reader.doubts)
        if self.problem_count:
            yield "Problems", str(self.problem_count)

    def _shows_ebcdic(self) -> bool:
        return self._reader.seems_ebcdic and not self._has_layout()

    def _drawing(self, record: bytes, offset: int) -> Iterator[str]:
        reader = self._reader
        codec = RecordCodec(load_layout("unit"), reader.options) if reader.holds_units else reader.codec
        yield (
            f"Record {self._wanted}, at byte offset {offset}"
            if self._reader.finds_records
            else "The first bytes"
        )
        if not isinstance(codec, RecordCodec):
            charset = find_charset(EBCDIC) if self._shows_ebcdic() else codec.charset
            yield from draw(record if self._reader.finds_records else record[: 3 * WIDTH], charset, [])
            return
        try:
            working = codec.to_working(record)
        except FieldError:
            yield from draw(record, codec.charset, [])
            return
        if reader.options.container == LINES:
            working = codec.padded(working)
        yield from draw(working, codec.working, list(codec.spans(working)))


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
