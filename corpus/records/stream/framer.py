"""Puts finished records into a container."""

from typing import BinaryIO

from corpus.containers import LINES, TAPES
from corpus.containers.pieces import MAX_BLOCK_SIZE
from corpus.errors import InputError
from corpus.records.coding import prefixes
from corpus.records.model.errors import FieldError
from corpus.records.model.options import RDW, Options


class Framer:
    """A record that the container cannot hold raises FieldError, and nothing of it is written."""

    def __init__(self, stream: BinaryIO, options: Options) -> None:
        self._stream = stream
        self._format = options.record_format if options.record_format in prefixes.PREFIXED else None
        self._tape = TAPES.get(options.container or "")
        self._is_seven_track = options.container == "p7b"
        self._line_end = None
        self._charset = charset = options.stored_charset()
        if options.container == LINES:
            self._line_end = charset.line_ends[0]
            if options.line_end == "crlf":
                if charset.is_six_bit:
                    raise InputError(f"CR is a character of {charset.name}, so its lines end in LF alone")
                self._line_end = charset.line_ends[1]
        if options.blocking > 1 and not self._tape:
            raise InputError("--blocking is for tapes; add --container tap or p7b")
        if self._format and (options.container == LINES or (self._tape and self._format != RDW)):
            raise InputError(
                f"--record-format {self._format} does not go with --container {options.container}"
            )
        self._blocking = options.blocking
        self._block: list[bytes] = []
        self._block_size = 0
        self._written = 0

    @property
    def offset(self) -> int:
        """Where in the file the next record's own bytes will start."""
        prefix = prefixes.SIZE if self._format else 0
        if self._tape:
            return self._written + self._tape.HEADER_SIZE + prefix + self._block_size + prefix
        return self._written + prefix

    def put(self, record: bytes) -> None:
        self.put_as_read(record, None)
        if len(self._block) >= self._blocking:
            self.end_block()

    def put_as_read(self, record: bytes, end: bytes | None) -> None:
        """`end` is the record's own line end, or the padding of the block that it ends."""
        if self._line_end is not None:
            # A lone CR that was read as data will be read so again.
            self._check_line(record, self._charset.line_ends[: None if end is None else 1])
            self._write(record + (self._line_end if end is None else end))
            return
        try:
            if self._format:
                record = prefixes.prefix(len(record), self._format) + record
            if self._tape:
                self._tape.frame(record)
        except ValueError as error:
            column = next((n for n, byte in enumerate(record) if byte > 127 and self._is_seven_track), 0)
            raise FieldError(str(error), column) from None
        if not self._tape:
            self._write(record)
            return
        if self._block_size + len(record) > (
            prefixes.MOST - prefixes.SIZE if self._format else MAX_BLOCK_SIZE
        ):
            raise FieldError("the block is too large with this record in it; use a smaller --blocking")
        self._block.append(record)
        self._block_size += len(record)
        if end is not None:
            self.end_block(end)

    def end_block(self, padding: bytes | None = None) -> None:
        if self._tape and self._block:
            descriptor = prefixes.prefix(self._block_size, RDW) if self._format else b""
            self._write(self._tape.frame(descriptor + b"".join(self._block), padding))
            self._block, self._block_size = [], 0

    def verbatim(self, data: bytes) -> None:
        self.end_block()
        self._write(data)

    def mark(self) -> None:
        """Ends a file on a tape. Other containers have no marks."""
        if self._tape:
            self.verbatim(self._tape.MARK)

    def _check_line(self, record: bytes, ends: tuple[bytes, ...]) -> None:
        charset = self._charset
        for end in ends:
            column = record.find(end)
            while column > 0 and column % charset.unit:
                column = record.find(end, column + 1)
            if column >= 0:
                raise FieldError(
                    "it holds a line end, which would split the record; use another --container", column
                )

    def _write(self, data: bytes) -> None:
        self._stream.write(data)
        self._written += len(data)
