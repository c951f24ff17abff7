"""The one place that reads what users type and save.

However an editor saved a text, the result is that of the clean file: UTF-8, LF line ends, composed accents
and plain spaces. A legacy code page is never guessed; the user names it.

Each reader takes `named_by`: how its caller lets the user name one, such as `option("encoding")`. Without it,
an error advises saving the file as UTF-8.
"""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from corpus.errors import EncodingError, InputError
from corpus.text.codepages import EBCDIC, looks_like_ebcdic, python_codec

MAX_LINE_LENGTH = 16_000_000
STANDARD_INPUT = "standard input"
CTRL_Z = "\x1a"

_CHUNK_SIZE = 1 << 16
# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_LIKELY_CODE_PAGES = ("cp1250", "cp852", "cwi-2", "cp1252", "shift_jis", "euc_jp", "tis-620")
_NO_BREAK_SPACE = re.compile("[\u00a0\u2007\u202f]")
# NFC would swap these for other characters (variant kanji, the ohm sign) or reorder them (Thai marks),
# though no accent is being composed.
_KEPT_AS_TYPED = re.compile("([\u0e00-\u0e7f\u2126\u212a\u212b\uf900-\ufaff\U0002f800-\U0002fa1f]+)")


def read_text(path: Path | str, encoding: str | None = None, *, named_by: str | None = None) -> str:
    with _opened(path) as stream:
        return _whole(stream, str(path), encoding, named_by)


def decode_text(data: bytes, source: str, encoding: str | None = None, *, named_by: str | None = None) -> str:
    return _whole(io.BytesIO(data), source, encoding, named_by)


def iter_lines(
    file: Path | str | BinaryIO,
    encoding: str | None = None,
    source: str | None = None,
    *,
    named_by: str | None = None,
) -> Iterator[tuple[int, str]]:
    """Streams (line number from 1, line without its end), blank lines included.

    `source` names the file in errors. It defaults to the path, or for a stream to "standard input".
    """
    if isinstance(file, Path | str):
        with _opened(file) as stream:
            yield from iter_lines(stream, encoding, source or str(file), named_by=named_by)
        return
    for number, line in enumerate(_lines(file, source or STANDARD_INPUT, encoding, named_by), 1):
        yield number, clean(line.removesuffix("\n"))


def iter_data_lines(
    stream: BinaryIO, encoding: str | None, source: str, *, named_by: str | None = None
) -> Iterator[str]:
    """Streams lines with their own ends and nothing cleaned, for formats whose values may hold anything."""
    for line in _lines(stream, source, encoding, named_by, is_data=True):
        if line.strip(CTRL_Z):
            yield line.rstrip(CTRL_Z)


def clean(text: str) -> str:
    """Composes accents, makes no-break spaces plain, and drops the marks that joined files leave inside."""
    if text.isascii():
        return text
    text = _NO_BREAK_SPACE.sub(" ", text).replace("\ufeff", "")
    if unicodedata.is_normalized("NFC", text):
        return text
    stretches = _KEPT_AS_TYPED.split(text)
    stretches[::2] = [unicodedata.normalize("NFC", stretch) for stretch in stretches[::2]]
    return "".join(stretches)


def marked_encoding(head: bytes) -> tuple[str, int] | None:
    """The encoding that a byte-order mark declares, and the mark's length."""
    return next(((name, len(mark)) for mark, name in _MARKS.items() if head.startswith(mark)), None)


def unmarked_utf16(head: bytes) -> str | None:
    """In UTF-16 without a mark, spaces and line ends put their zero bytes all on one side."""
    fewer, more = sorted((head[::2].count(0), head[1::2].count(0)))
    return (
        _utf16_order(head) if more > max(len(head) // 200, 4 * fewer) and _has_utf16_spacing(head) else None
    )


@contextmanager
def _opened(path: Path | str) -> Iterator[BinaryIO]:
    try:
        stream = Path(path).open("rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    with stream:
        yield stream


def _whole(stream: BinaryIO, source: str, encoding: str | None, named_by: str | None) -> str:
    return clean("".join(_lines(stream, source, encoding, named_by)))


def _lines(
    stream: BinaryIO, source: str, encoding: str | None, named_by: str | None, is_data: bool = False
) -> Iterator[str]:
    """Decoded lines, each ending in LF but perhaps the last. Data keeps its own line ends and controls."""
    number = 0
    pending = ""
    try:
        for text in _decoded(stream, encoding, translate=not is_data):
            lines = io.StringIO(text, newline="").readlines() or [""]
            lines[0] = pending + lines[0]
            pending = "" if lines[-1].endswith(("\n", "\r")) else lines.pop()
            for line in lines:
                number += 1
                yield _checked(line, source, number, named_by, is_data)
            _checked(pending, source, number + 1, named_by, is_data)
    except UnicodeDecodeError as error:
        raise EncodingError(f"{source}: line {number + 1}: {_explain(error, encoding, named_by)}") from None
    if last := _checked(pending, source, number + 1, named_by, is_data):
        yield last


def _checked(line: str, source: str, number: int, named_by: str | None, is_data: bool) -> str:
    if len(line) > MAX_LINE_LENGTH:
        raise InputError(f"{source}: line {number} is longer than {MAX_LINE_LENGTH:,} characters")
    if is_data:
        return line
    if "\0" in line:
        advice = f"that {named_by} must name" if named_by else "other than UTF-8"
        raise InputError(
            f"{source}: line {number} holds a NUL character, so this is not a text file, "
            f"or it is in an encoding {advice}"
        )
    # DOS ends a file with Ctrl-Z; appending to such a file leaves one at the start of a line.
    if CTRL_Z in line:
        return line.removesuffix("\n").strip(CTRL_Z) + "\n" * line.endswith("\n")
    return line


def _decoded(stream: BinaryIO, encoding: str | None, translate: bool) -> Iterator[str]:
    """Decoded chunks. On an error, the text before the bad byte comes first, so that its line is known."""
    # read1 hands on a typed line at once, where read would wait for a full chunk.
    read = getattr(stream, "read1", stream.read)
    head = read(_CHUNK_SIZE)
    if 0 < len(head) < 4 and not head.endswith(b"\n"):
        head += stream.read(4)
    codec, mark_length = _choose(head, encoding)
    decoder = codecs.getincrementaldecoder(codec)()
    newlines = io.IncrementalNewlineDecoder(None, translate)
    rest = iter(lambda: read(_CHUNK_SIZE), b"") if head else ()
    try:
        for chunk in chain([head[mark_length:]], rest):
            yield newlines.decode(decoder.decode(chunk))
        yield newlines.decode(decoder.decode(b"", final=True), final=True)
    except UnicodeDecodeError as error:
        yield newlines.decode(error.object[: error.start].decode(codec, "replace"), final=True)
        raise


def _choose(head: bytes, encoding: str | None) -> tuple[str, int]:
    """A mark outranks the option, which may be meant for another file of the same command."""
    named = python_codec(encoding) if encoding else None
    if marked := marked_encoding(head):
        return marked
    if named and named not in ("utf-16", "utf-32"):
        return named, 0
    if named == "utf-32":
        return ("utf-32-be" if head.startswith(b"\0\0") else "utf-32-le"), 0
    if named:
        return _utf16_order(head), 0
    return unmarked_utf16(head) or "utf-8", 0


def _utf16_order(head: bytes) -> str:
    return "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"


def _has_utf16_spacing(head: bytes) -> bool:
    """Tells UTF-16 from text with a stray NUL: every line feed, or else every byte, has a zero by it."""
    if b"\n" in head:
        return 2 * max(head.count(b"\n\0"), head.count(b"\0\n")) > head.count(b"\n") and len(head) % 2 == 0
    return 3 * head.count(0) > len(head)


def _explain(error: UnicodeDecodeError, encoding: str | None, named_by: str | None) -> str:
    byte = error.object[error.start]
    save = "save the file as UTF-8"
    if encoding or error.encoding != "utf-8":
        name = error.encoding if error.encoding.startswith("utf") else encoding
        advice = f"name the file's real encoding with {named_by}" if named_by else save
        return f"byte 0x{byte:02X} is not valid {name}; {advice}"
    if looks_like_ebcdic(error.object[:4096]):
        advice = f"name its code page, such as {EBCDIC}, with {named_by}" if named_by else save
        return f"the file is not UTF-8, and looks like EBCDIC; {advice}"
    if not named_by:
        return f"byte 0x{byte:02X} is not UTF-8; {save}"
    before = re.split(rb"[\s,;\"]", error.object[max(0, error.start - 12) : error.start])[-1]
    after = re.split(rb"[\s,;\"]", error.object[error.start : error.start + 12])[0]
    return (
        f"byte 0x{byte:02X} is not UTF-8, and the bytes of a legacy code page are ambiguous; "
        f"name the code page with {named_by}{_readings(before + after)}, or {save}"
    )


def _readings(word: bytes) -> str:
    """Shows a word in the likely code pages, so that the user can pick the right one."""
    readings: dict[str, list[str]] = {}
    for name in _LIKELY_CODE_PAGES:
        reading = word.decode(python_codec(name), "replace")
        if reading.isprintable() and "\ufffd" not in reading:
            readings.setdefault(reading, []).append(name)
    shown = ", ".join(f'{" or ".join(names)} reads "{reading}"' for reading, names in readings.items())
    return f" ({shown})" if shown else ""
