"""Looking ahead in a stream that may be a pipe, or compressed."""

import io
import os
import stat
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import BinaryIO

from corpus.containers import compressed
from corpus.errors import InputError

CHUNK_SIZE = 1 << 16


class Window:
    def __init__(self, stream: BinaryIO | Callable[[int], bytes]) -> None:
        self._read = stream if callable(stream) else stream.read
        self._buffer = b""
        self._start = 0
        # So many bytes at the end of the file stay out of sight.
        self._held_back = 0
        self.offset = 0
        # The file's size, where that is known before it is read.
        self.size: int | None = None
        self.compression: str | None = None
        # The compressed bytes read so far. Whoever reads on empties the list, or sets it to None.
        self.packed: list[bytes] | None = None

    @classmethod
    def over(cls, stream: BinaryIO, source: str, compression: str | None = None) -> "Window":
        """On the contents of a user's file, expanded if it is compressed."""
        outer = cls(stream)
        compression = compression or compressed.sniff(outer.peek(compressed.SIGNATURE_SIZE), source)
        if compression in (None, compressed.NONE):
            outer.size = _size_of(stream)
            return outer

        def take(count: int) -> bytes:
            data = outer.take(count)
            if inner.packed is not None:
                inner.packed.append(data)
            return data

        inner = cls(compressed.expanding(take, compression or "", source))
        inner.compression, inner.packed = compression, []
        if compressed.sniff(inner.peek(compressed.SIGNATURE_SIZE), source):
            raise InputError(f"{source}: it is compressed twice over; undo the outer {compression} first")
        return inner

    def peek(self, count: int, skip: int = 0) -> bytes:
        """The `count` bytes after the next `skip`; fewer only at the end of the file."""
        while (missing := self._start + skip + count + self._held_back - len(self._buffer)) > 0:
            more = self._read(max(missing, CHUNK_SIZE))
            if not more:
                count = max(count - missing, 0)
                break
            self._buffer = self._buffer[self._start :] + more
            self._start = 0
        start = self._start + skip
        return self._buffer[start : start + count]

    def take(self, count: int) -> bytes:
        data = self.peek(count)
        self._start += len(data)
        self.offset += len(data)
        return data

    def hold_back(self, count: int) -> None:
        self._held_back = count

    def chunks(self) -> Iterator[tuple[int, bytes]]:
        """Takes the rest, and gives each chunk with its offset."""
        while chunk := self.take(CHUNK_SIZE):
            yield self.offset - len(chunk), chunk

    def as_stream(self) -> BinaryIO:
        self.packed = None
        return io.BufferedReader(compressed.Pulled(self.take), CHUNK_SIZE)


def _size_of(stream: BinaryIO) -> int | None:
    if isinstance(stream, io.BytesIO):
        return stream.getbuffer().nbytes
    with suppress(OSError, AttributeError):
        status = os.fstat(stream.fileno())
        if stat.S_ISREG(status.st_mode):
            return status.st_size
    return None
