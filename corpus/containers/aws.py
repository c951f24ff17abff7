"""AWS tape images, and HET, which is the same with each block compressed.

A block is one chunk or several. A chunk's header has its length and that of the chunk before, low byte
first, and then flags.
"""

import bz2
import io
import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from corpus.containers.base import Clues, Likeness, Tape
from corpus.containers.pieces import MAX_BLOCK_SIZE, Block, Damage, Mark, TapePiece, damaged_rest
from corpus.containers.window import Window

_HEADER = struct.Struct("<HHBB")
LARGEST_CHUNK = 0xFFFF
STARTS_BLOCK, IS_MARK, ENDS_BLOCK = 0x80, 0x40, 0x20
ZLIB, BZIP2 = 0x01, 0x02


class _Header(NamedTuple):
    length: int
    previous: int
    flags: int
    more_flags: int

    @property
    def is_sound(self) -> bool:
        if self.flags & IS_MARK:
            return self.flags == IS_MARK and self.length == 0
        return self.length > 0 and self.flags & ~(STARTS_BLOCK | ENDS_BLOCK) in (0, ZLIB, BZIP2)


class Aws(Tape):
    name = "aws"
    title = "AWS tape image"
    suffixes = (".aws",)
    header_size = _HEADER.size
    _compresses = False

    def __init__(self) -> None:
        self._previous = 0
        # Whether the last block was framed anew, so that the header after it must be told its length.
        self._is_changed = False

    @classmethod
    def sniff(cls, clues: Clues) -> Likeness:
        headers = list(_headers(clues.head))
        if not headers or headers[0].previous or not headers[0].flags & (STARTS_BLOCK | IS_MARK):
            return Likeness.NONE
        is_compressed = any(header.flags & (ZLIB | BZIP2) for header in headers)
        if cls._compresses != (is_compressed or Het.is_named(clues.name)):
            return Likeness.NONE
        second = _header(clues.window, _HEADER.size + headers[0].length)
        is_linked = second is not None and second.previous == headers[0].length
        is_alone = clues.total == _HEADER.size + headers[0].length
        return Likeness.CERTAIN.when(is_linked or is_alone or cls.is_named(clues.name))

    def read(self, window: Window) -> Iterator[TapePiece]:
        while ahead := window.peek(_HEADER.size):
            header, offset = _header(window), window.offset
            if header and header.flags == IS_MARK:
                yield Mark(self.verbatim(window.take(_HEADER.size)))
                continue
            try:
                if header is None or not header.flags & STARTS_BLOCK:
                    raise ValueError(f"{ahead.hex(' ')} is no header of an {self.name.upper()} block")
                size, stored = _chunks(window)
            except ValueError as error:
                yield from damaged_rest(window, f"torn block: {error}")
                return
            framed = window.take(size)
            try:
                block = _expanded(stored, header.flags)
            except ValueError as error:
                yield Damage(offset, framed, f"bad block: {error}")
                continue
            # No two compressors need agree, so any but the plain framing is kept whole.
            is_plain = not self._compresses and framed == self._chunked(block, 0)
            self.verbatim(framed)
            yield Block(block, offset + _HEADER.size, b"" if is_plain else framed, framed)

    def frame(self, block: bytes, end: bytes | None = None) -> bytes:
        as_read = next(type(self)().read(Window(io.BytesIO(end))), None) if end else None
        if isinstance(as_read, Block) and as_read.data == block:
            return self.verbatim(as_read.framed)
        packed = zlib.compress(block) if self._compresses else block
        framed = self._chunked(packed, ZLIB) if len(packed) < len(block) else self._chunked(block, 0)
        self._is_changed = False
        self.verbatim(framed)
        self._is_changed = end != b""
        return framed

    def mark(self) -> bytes:
        return self.verbatim(_HEADER.pack(0, self._previous, IS_MARK, 0))

    def verbatim(self, data: bytes) -> bytes:
        if headers := list(_headers(data)):
            if self._is_changed:
                data = _HEADER.pack(*headers[0]._replace(previous=self._previous)) + data[_HEADER.size :]
            self._previous, self._is_changed = headers[-1].length, False
        return data

    def _chunked(self, stored: bytes, method: int) -> bytes:
        parts, previous = [], self._previous
        for start in range(0, len(stored), LARGEST_CHUNK):
            chunk = stored[start : start + LARGEST_CHUNK]
            flags = method | STARTS_BLOCK * (start == 0) | ENDS_BLOCK * (start + len(chunk) == len(stored))
            parts += [_HEADER.pack(len(chunk), previous, flags, 0), chunk]
            previous = len(chunk)
        return b"".join(parts)


class Het(Aws):
    name = "het"
    title = "compressed AWS tape image"
    suffixes = (".het",)
    _compresses = True


def _header(window: Window, skip: int = 0) -> _Header | None:
    data = window.peek(_HEADER.size, skip)
    header = _Header(*_HEADER.unpack(data)) if len(data) == _HEADER.size else None
    return header if header and header.is_sound and not header.more_flags else None


def _headers(data: bytes) -> Iterator[_Header]:
    window, skip = Window(io.BytesIO(data)), 0
    while header := _header(window, skip):
        yield header
        skip += _HEADER.size + header.length


def _chunks(window: Window) -> tuple[int, bytes]:
    """The size in the image of the block ahead, and its chunks joined. Raises ValueError."""
    size, chunks = 0, []
    while (header := _header(window, size)) and not (size and header.flags & (STARTS_BLOCK | IS_MARK)):
        chunks.append(window.peek(header.length, size + _HEADER.size))
        size += _HEADER.size + header.length
        if len(chunks[-1]) < header.length:
            raise ValueError(f"its header says {header.length} bytes, but the file ends first")
        if size > MAX_BLOCK_SIZE:
            raise ValueError(f"it does not end within {MAX_BLOCK_SIZE:,} bytes")
        if header.flags & ENDS_BLOCK:
            return size, b"".join(chunks)
    raise ValueError("its last chunk is missing")


def _expanded(stored: bytes, flags: int) -> bytes:
    if not flags & (ZLIB | BZIP2):
        return stored
    expander = zlib.decompressobj() if flags & ZLIB else bz2.BZ2Decompressor()
    try:
        block = expander.decompress(stored, MAX_BLOCK_SIZE)
    except (zlib.error, OSError) as error:
        raise ValueError(f"it does not decompress ({error})") from None
    if not expander.eof or not block:
        raise ValueError(f"it does not decompress to a whole block of at most {MAX_BLOCK_SIZE:,} bytes")
    return block
