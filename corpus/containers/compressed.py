"""Files that are compressed as a whole. They are expanded as they are read, so their size has no limit."""

import bz2
import gzip
import io
import lzma
import re
import shutil
import tempfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple, cast

from corpus.errors import InputError

NONE = "none"


class Compression(NamedTuple):
    suffix: str
    signature: re.Pattern[bytes]
    open: Callable[[Any, str], Any]


COMPRESSIONS = {
    "gzip": Compression(
        ".gz",
        re.compile(rb"\x1f\x8b\x08[\0-\x1f]"),
        # With no name or time in it, the same records give the same file.
        lambda stream, mode: gzip.GzipFile("", mode, 6, stream, mtime=0),
    ),
    "bzip2": Compression(".bz2", re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)"), bz2.open),
    "xz": Compression(".xz", re.compile(rb"\xfd7zXZ\0"), lzma.open),
}
_ARCHIVES = {
    "a ZIP archive": re.compile(rb"PK\x03\x04.\0", re.DOTALL),
    "a Parquet file": re.compile(rb"PAR1\x15"),
    "packed by Unix compress": re.compile(rb"\x1f\x9d[\x8c-\x90]"),
    "packed by zstd": re.compile(rb"\x28\xb5\x2f\xfd"),
    "a tar archive": re.compile(rb".{257}ustar[\0 ]", re.DOTALL),
    "an XMIT file": re.compile(rb".\xe0\xc9\xd5\xd4\xd9\xf0\xf1", re.DOTALL),
}
SIGNATURE_SIZE = 263


def sniff(head: bytes, source: str) -> str | None:
    """Refuses the wrappings that we do not open, which would otherwise pass for records."""
    for what, signature in _ARCHIVES.items():
        if signature.match(head):
            raise InputError(f"{source}: this is {what}; take the records out of it first")
    return next((name for name, kind in COMPRESSIONS.items() if kind.signature.match(head)), None)


def named_by(file_name: str) -> str | None:
    return next(
        (name for name, kind in COMPRESSIONS.items() if file_name.lower().endswith(kind.suffix)), None
    )


def bare_name(file_name: str) -> str:
    """In small letters, and without a compression's ending."""
    compression = named_by(file_name)
    return file_name.lower().removesuffix(COMPRESSIONS[compression].suffix if compression else "")


def compressing(stream: BinaryIO, compression: str) -> BinaryIO:
    """Closing it ends the compressed data, and leaves `stream` open."""
    return cast(BinaryIO, COMPRESSIONS[compression].open(stream, "wb"))


class Pulled(io.RawIOBase):
    """A stream over a function that gives the next bytes."""

    def __init__(self, take: Callable[[int], bytes]) -> None:
        self._take = take

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._take(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def expanding(take: Callable[[int], bytes], compression: str, source: str) -> Callable[[int], bytes]:
    """From a function that gives compressed bytes, one that gives them expanded."""
    stream = COMPRESSIONS[compression].open(Pulled(take), "rb")

    def read(count: int) -> bytes:
        try:
            return cast(bytes, stream.read(count))
        except EOFError:
            raise InputError(
                f"{source}: the {compression} data ends too soon; the file is cut short"
            ) from None
        except (OSError, zlib.error, lzma.LZMAError) as error:
            raise InputError(f"{source}: the {compression} data is damaged ({error})") from None

    return read


class Repacker:
    """No two compressors need agree, so the original is given back if it still holds what was written."""

    def __init__(self, stream: BinaryIO, compression: str | None) -> None:
        self._stream, self._compression = stream, compression or ""
        self.original, self.plain = (cast(BinaryIO, tempfile.TemporaryFile()) for _ in range(2))  # noqa: SIM115

    def finish(self) -> None:
        with self.original, self.plain:
            is_unchanged = self._is_unchanged()
            self.original.seek(0)
            self.plain.seek(0)
            if is_unchanged:
                shutil.copyfileobj(self.original, self._stream)
            else:
                with compressing(self._stream, self._compression) as target:
                    shutil.copyfileobj(self.plain, target)

    def _is_unchanged(self) -> bool:
        has_original = self.original.tell() > 0
        self.original.seek(0)
        self.plain.seek(0)
        read = expanding(self.original.read, self._compression, "")
        with suppress(InputError):
            while (chunk := self.plain.read(1 << 20)) == read(1 << 20):
                if not chunk:
                    return has_original
        return False
