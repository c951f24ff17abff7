"""One record of a layout, as it stands in a file, to and from its row."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import repeat

from corpus.containers import LINES, Grid, Shape
from corpus.containers.prefixes import PREFIXES
from corpus.copybook import Layout
from corpus.errors import InputError
from corpus.records.coding.columns import read_columns
from corpus.records.coding.decoding import Decoder, ShortRecord
from corpus.records.coding.encoding import Encoder
from corpus.records.coding.nodes import Leaf, Node, Span, Table, Views, descendants, size_of, slides
from corpus.records.coding.plan import plan
from corpus.records.coding.recoding import Recoder
from corpus.records.fields import Conventions
from corpus.records.fields.text import check, decode, encode
from corpus.records.model.errors import FieldError
from corpus.records.model.options import FIXED, Options
from corpus.records.model.values import Columns, Row, columns_of
from corpus.text.charsets import SingleByte
from corpus.text.textio import clean
from proper16_base.options import option


class RecordCodec:
    """Faults are FieldErrors, with offsets in the record as the file has it.

    Arguments named `working` are in the working character set; see recoding.py.
    """

    def __init__(self, layout: Layout, options: Options) -> None:
        self.options = options
        self._recoder = Recoder(options)
        self.charset, self.working = self._recoder.stored, self._recoder.working
        self.is_recoded = self._recoder.is_needed
        self.nodes: list[Node] = plan(layout, Conventions.of(layout, options, self.working))
        # In working bytes, with every table full.
        self.size = self._fields_size = size_of(self.nodes)
        if options.record_length:
            self.size = options.record_length * self.working.unit
            if self.size < self._fields_size:
                said, needed = (
                    option("record_length", options.record_length),
                    self.working.amount(self._fields_size),
                )
                raise InputError(f"{layout.source}: its fields take {needed}, more than {said}")
        # Whether what follows the last field is columns that the layout leaves out.
        self.is_open_ended = layout.is_open_ended or self.size > self._fields_size
        # The most bytes that a record can take in the file.
        self.reach = self._recoder.most_stored(self.size)
        everything = list(descendants(self.nodes))
        self.has_binary = any(node.field.is_binary for node in everything if isinstance(node, Leaf))
        self.has_counters = any(node.counter for node in everything if isinstance(node, Table))
        self._has_records = any(node.are_records for node in everything if isinstance(node, Views))
        self.slides = slides(self.nodes)
        self.varies = self.slides or self._has_records
        self.has_types = any(
            isinstance(node, Views) and node.are_records and node.choice for node in self.nodes
        )
        self._in_lines = options.container == LINES
        self._is_padded = options.record_format == FIXED
        self._is_prefixed = options.record_format in PREFIXES
        self._padding = self.working.blank + b"\0"
        self._encoder = Encoder(self.nodes, self.working.blank)

    @property
    def shape(self) -> Shape:
        return Shape(self.size, self.has_binary, self.varies, self.is_recoded, self.is_open_ended)

    def decode(self, data: bytes, faults: list[FieldError] | None = None) -> Row:
        """A typed line is cleaned, like any text that a user saves, unless that would move its fields.

        With `faults`, a field that does not read is added to them, and has no value.
        """
        if faults is not None:
            with suppress(FieldError):
                return self.decode(data)
            return self._decode(data, faults)
        tidy = self._tidied(data)
        if tidy is None:
            return self._decode(data)
        before, after = (len(self._recoder.measured(line)) for line in (data, tidy))
        # A short line whose widths count bytes is more likely a program's, with its trailing blanks trimmed.
        if before > self.size or (self.working.unit > 1 and (before < self.size or before == after)):
            return self._decode(tidy)
        try:
            return self._decode(data)
        except FieldError:
            with suppress(FieldError):
                return self._decode(tidy)
            raise

    def decode_all(self, records: Sequence[bytes]) -> Columns:
        """The same as `decode` on each, but faster; a fault is raised without its place."""
        working = self._all_to_working(records) if self.is_recoded else records
        lengths = {working.size} if isinstance(working, Grid) else set(map(len, working))
        if self.is_open_ended and max(lengths) > self._fields_size and not self.options.record_length:
            working = [record[: self.size] for record in working]
            lengths = {min(length, self.size) for length in lengths}
        if self._in_lines and self.working.unit == 1 and min(lengths) < self.size >= max(lengths):
            working = list(map(bytes.ljust, working, repeat(self.size), repeat(self.working.blank)))
            lengths = {self.size}
        needs_cleaning = self.working.unit > 1 and self._tidied(self.charset.blank.join(records))
        if (
            self.has_counters
            or lengths != {self.size}
            or needs_cleaning
            or (self.is_open_ended and self.varies and not self.has_types)
        ):
            return columns_of(list(map(self.decode, records)))
        check(b"".join(working), self.working)
        return read_columns(self.nodes, working, 0, self._padding)

    def encode(self, row: Mapping[str, object]) -> bytes:
        data = self._encoder.encode(row)
        if self._is_padded:
            data = self.padded(data)
        return self._to_stored(data) if self.is_recoded else data

    def length(self, ahead: bytes) -> int:
        """How many of these bytes the next record takes, where only the record itself can tell."""
        if not self.is_recoded:
            return self._working_length(ahead)
        working = self._recoder.measured(ahead)
        length = self._working_length(working)
        return len(ahead) + 1 if length > len(working) else self._recoder.stored_size(ahead, length)

    def is_tidy(self, data: bytes) -> bool:
        """Whether a record that decodes holds nothing but padding outside its fields."""
        working = self.to_working(data)
        unused = bytearray(working)
        for span in self.spans(working):
            unused[span.start : span.end] = bytes(len(unused[span.start : span.end]))
        return not unused.strip(self._padding)

    def sure_spans(self, working: bytes) -> Iterator[Span]:
        """The fields that the record has for certain, and not only in one of several views."""
        return Decoder(working).spans(self.nodes, sure=True)

    def spans(self, working: bytes) -> Iterator[Span]:
        return Decoder(working).spans(self.nodes)

    def lost_spans(self, working: bytes) -> list[Span]:
        """The fields that a short record lacks, in whole or in part."""
        return [span for span in self.spans(working) if span.end > len(working)]

    def locate(self, cause: str, working: bytes, column: int) -> FieldError:
        """A fault at some column, with the name of the field there, or else of the last."""
        name, start = "", column
        for span in self.spans(working):
            name, start = span.name, min(span.start, column)
            if span.end > column:
                break
        return FieldError(cause, column, name, start)

    def shortfall(self, length: int) -> str:
        return f"short record: {length // self.working.unit} of {self.working.amount(self.size)}"

    def padded(self, working: bytes) -> bytes:
        return working + self.working.blank * ((self.size - len(working)) // self.working.unit)

    def to_working(self, data: bytes) -> bytes:
        if not self.is_recoded:
            return data
        try:
            return encode(decode(data, self.charset), self.working)
        except FieldError as error:
            before = self._recoder.measured(data[: error.column])
            field = self.locate(error.cause, before, len(before)).field
            raise FieldError(error.cause, error.column, field, error.column) from None

    def _all_to_working(self, records: Sequence[bytes]) -> list[bytes]:
        if self.working.unit > 1:
            with suppress(UnicodeError):
                return self._recoder.widened(records)
        return list(map(self.to_working, records))

    def _decode(self, data: bytes, faults: list[FieldError] | None = None) -> Row:
        working = self.to_working(data)
        try:
            return self._decode_working(self.padded(working) if self._in_lines else working, faults)
        except FieldError as error:
            if not self.is_recoded:
                raise
            column, start = (self._recoder.stored_size(data, place) for place in (error.column, error.start))
            raise FieldError(error.cause, column, error.field, start) from None

    def _decode_working(self, data: bytes, faults: list[FieldError] | None) -> Row:
        try:
            # Each field checks its own bytes too.
            check(data if faults is None else b"", self.working)
        except FieldError as error:
            raise self.locate(error.cause, data, error.column) from None
        if len(data) < self.size and self._is_prefixed:
            # A length prefix lets a program leave out the blanks at the end of a text.
            is_settled = not self.slides and (self.has_types or not self._has_records)
            if is_settled and not any(span.leaf.field.is_number for span in self.lost_spans(data)):
                data = self.padded(data)
        elif len(data) < self.size and (self._is_padded or not self.varies):
            raise self.locate(self.shortfall(len(data)), data, len(data))
        # Even where only blanks stick out, the fields of such a line have slipped.
        if len(data) > self.size and not self.is_open_ended and self._has_a_character_a_column(data):
            advice = option("widths", "characters")
            cause = f"long record: it has {self.size} characters but {len(data)} bytes; use {advice}"
            if not data[self.size :].strip(self._padding):
                cause += ", or if the widths do count bytes, take the blanks off the ends of the lines"
            raise self.locate(cause, data, self.size)
        row: Row = {}
        decoder = Decoder(data[: self._fields_size] if self.is_open_ended else data, self._padding, faults)
        try:
            end = decoder.read(self.nodes, 0, row)
        except ShortRecord as error:
            cause = f"short record: it ends after {self.working.amount(len(data))}"
            raise FieldError(cause, error.column, error.field, error.start) from None
        self._check_rest(data, end)
        return row

    def _check_rest(self, working: bytes, end: int) -> None:
        # Past a table that is not full, a fixed-length record holds whatever an earlier one left there.
        if self.is_open_ended:
            end = self.size if self.options.record_length else len(working)
        rest = working[self.size if self._is_padded and not self._in_lines else end :].lstrip(self._padding)
        if rest:
            cause = f"long record: data goes on past its {self.working.amount(end)}"
            raise self.locate(cause, working, len(working) - len(rest))

    def _has_a_character_a_column(self, working: bytes) -> bool:
        is_multibyte = self.working.unit == 1 and not isinstance(self.working, SingleByte)
        return is_multibyte and len(working.decode(self.working.name, "replace")) == self.size

    def _tidied(self, line: bytes) -> bytes | None:
        """A line of Unicode with its accents composed and its spaces plain; None if it is so already."""
        if not (self._in_lines and self.charset.is_unicode):
            return None
        text = line.decode(self.charset.name, "replace")
        tidy = clean(text)
        return None if tidy == text or "\ufffd" in text else self.charset.encode(tidy)

    def _working_length(self, ahead: bytes) -> int:
        if self._is_padded or not (self.has_types or (self.slides and not self._has_records)):
            return self.size
        try:
            return Decoder(ahead).extent(self.nodes)
        except ShortRecord:
            return len(ahead) + 1

    def _to_stored(self, working: bytes) -> bytes:
        text = decode(working, self.working)
        try:
            return self.charset.encode(text)
        except UnicodeEncodeError as error:
            character = text[error.start]
            cause = f"{self.charset.name} has no {character!r} (U+{ord(character):04X})"
            fault = self.locate(cause, working, len(self.working.encode(text[: error.start])))
            start = len(self._to_stored(working[: fault.start]))
            raise FieldError(cause, start, fault.field, start) from None
