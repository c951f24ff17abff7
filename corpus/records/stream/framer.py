"""Puts finished records into a container."""

from typing import BinaryIO

from corpus.containers import CONTAINERS, LINES, RAW, TAPES
from corpus.containers.base import CannotHold
from corpus.containers.compressed import COMPRESSIONS, compressing
from corpus.containers.lines import Lines
from corpus.containers.prefixes import MOST, PREFIXES, RDW
from corpus.errors import InputError
from corpus.records.model.errors import FieldError
from corpus.records.model.options import Options
from proper16_base.options import option


class Framer:
    """A record that the container cannot hold raises FieldError, and nothing of it is written."""

    def __init__(self, stream: BinaryIO, options: Options) -> None:
        container = options.container or RAW
        self._is_compressed = options.compression in COMPRESSIONS
        self._stream = compressing(stream, options.compression or "") if self._is_compressed else stream
        self._prefix = PREFIXES.get(options.record_format or "")
        self._tape = TAPES[container]() if container in TAPES else None
        self._lines = None
        if container == LINES:
            self._lines = Lines(options.stored_charset(), crlf=options.line_end == "crlf")
        if options.blocking > 1 and not self._tape:
            raise InputError(
                f"{option('blocking')} is for tapes; add {option('container', 'tap')} or another"
            )
        if CONTAINERS[container].record_format not in (None, options.record_format) or (
            self._prefix and (self._lines or (self._tape and self._prefix != RDW))
        ):
            raise InputError(
                f"{option('record_format', options.record_format)} does not go with "
                f"{option('container', container)}"
            )
        self._blocking = options.blocking
        self._block: list[bytes] = []
        self._block_size = 0
        self._written = 0

    @property
    def offset(self) -> int:
        """Where in the file the next record's own bytes will start."""
        prefix = self._prefix.size if self._prefix else 0
        if self._tape:
            return self._written + self._tape.header_size + prefix + self._block_size + prefix
        return self._written + prefix

    def put(self, record: bytes) -> None:
        self.put_as_read(record, None)
        if len(self._block) >= self._blocking:
            self.end_block()

    def put_as_read(self, record: bytes, end: bytes | None) -> None:
        """`end` is the record's own line end, or what the container kept of the block that it ends."""
        try:
            if self._lines:
                record = self._lines.frame(record, end)
            if self._prefix:
                record = self._prefix.around(record)
            if self._tape:
                self._tape.check(record)
        except ValueError as error:
            raise FieldError(str(error), error.column if isinstance(error, CannotHold) else 0) from None
        if not self._tape:
            self._write(record)
            return
        if self._block_size + len(record) > (MOST - RDW.size if self._prefix else self._tape.largest_block):
            raise FieldError(
                f"the block is too large with this record in it; use a smaller {option('blocking')}"
            )
        self._block.append(record)
        self._block_size += len(record)
        if end is not None:
            self.end_block(end)

    def end_block(self, end: bytes | None = None) -> None:
        if self._tape and self._block:
            block = b"".join(self._block)
            self._write(self._tape.frame(RDW.around(block) if self._prefix else block, end))
            self._block, self._block_size = [], 0

    def verbatim(self, data: bytes) -> None:
        self.end_block()
        self._write(self._tape.verbatim(data) if self._tape else data)

    def mark(self) -> None:
        """Ends a file on a tape. Other containers have no marks."""
        if self._tape:
            self.end_block()
            self._write(self._tape.mark())

    def close(self) -> None:
        """Ends the compressed data, if it is so. The caller's stream stays open."""
        if self._is_compressed:
            self._stream.close()

    def _write(self, data: bytes) -> None:
        self._stream.write(data)
        self._written += len(data)
