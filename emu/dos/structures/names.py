"""DOS's file names: eight and three characters, upper case, with `?` and `*` as wildcards."""

import re
from collections.abc import Container
from itertools import count
from typing import NamedTuple

_FORBIDDEN = re.compile(r'[\x00-\x1f."/\\\[\]:|<>+=;,]')
_SEPARATORS = b":;,=+<>|"
_BLANKS = b" \t"
_TERMINATORS = bytes(range(0x20)) + _SEPARATORS + _BLANKS + b'./"[]\\'

# The bits of AL for function 29h.
SKIP_SEPARATOR, KEEP_DRIVE, KEEP_NAME, KEEP_EXTENSION = 1, 2, 4, 8
BLANK_FCB_NAME = b"\0" + b" " * 11


class Names:
    """Names are text, and a single-byte code page turns them into the guest's bytes."""

    def __init__(self, encoding: str) -> None:
        self.encoding = encoding
        letters = set(self.decode(bytes(range(256))))
        usable = "".join(sorted(each for each in letters - set(" *?") if not _FORBIDDEN.match(each)))
        self._unusable = re.compile(f"[^{re.escape(usable)}]")
        self._capitals = {ord(letter): letter.upper() for letter in letters if letter.upper() in letters}

    def decode(self, data: bytes) -> str:
        return data.decode(self.encoding, "replace")

    def encode(self, text: str) -> bytes:
        return text.encode(self.encoding, "replace")

    def upper(self, text: str) -> str:
        return text.translate(self._capitals)

    def shorten(self, name: str) -> str | None:
        """A part of a path as DOS takes it, with what is too long cut off. None if it is not a name."""
        stem, _, extension = self.upper(name).partition(".")
        stem, extension = stem[:8].rstrip(" "), extension[:3].rstrip(" ")
        if not stem or _FORBIDDEN.search(stem + extension):
            return None
        return _joined(stem, extension)

    def alias(self, host_name: str, taken: Container[str]) -> str:
        """A host file's name in DOS: what typing its name would give, else a numbered one."""
        stem, dot, extension = host_name.rpartition(".")
        parts = (stem, extension) if dot else (host_name, "")
        stem, extension = (self._unusable.sub("_", self.upper(part)) for part in parts)
        name = _joined(stem[:8], extension[:3])
        for number in count(1):
            if name not in taken:
                break
            name = _joined(f"{stem[: 7 - len(str(number))]}~{number}", extension[:3])
        return name

    def to_field(self, name: str) -> bytes:
        """The eleven padded bytes of an FCB or a directory entry, with `*` spelt out as `?`."""
        stem, _, extension = (name, "", "") if name in (".", "..") else name.partition(".")
        return _padded(self.encode(stem), 8) + _padded(self.encode(extension), 3)

    def from_field(self, field: bytes) -> str:
        text = self.upper(self.decode(field))
        return _joined(text[:8].rstrip(" "), text[8:].rstrip(" "))


def has_wildcards(name: str) -> bool:
    return "?" in name or "*" in name


def matches(pattern: bytes, field: bytes) -> bool:
    return all(wanted in (0x3F, found) for wanted, found in zip(pattern, field, strict=True))


class ParsedName(NamedTuple):
    field: bytes
    """The drive, name and extension of an FCB."""
    length: int
    """How much of the text they took."""
    has_drive: bool
    has_wildcards: bool


def parse_fcb_name(text: bytes, options: int, old: bytes = BLANK_FCB_NAME) -> ParsedName:
    """Function 29h."""
    drive = old[:1] if options & KEEP_DRIVE else b"\0"
    stem = old[1:9] if options & KEEP_NAME else b" " * 8
    extension = old[9:12] if options & KEEP_EXTENSION else b" " * 3
    rest, is_wild = text.lstrip(_BLANKS), False
    if options & SKIP_SEPARATOR and rest and rest[0] in _SEPARATORS:
        rest = rest[1:].lstrip(_BLANKS)
    if has_drive := rest[1:2] == b":" and rest[0] not in _TERMINATORS:
        drive, rest = bytes([(rest[:1].upper()[0] - 0x40) & 0xFF]), rest[2:]
    word, rest = _split_word(rest)
    if word:
        stem = _padded(word, 8)
        is_wild = b"?" in stem
    if rest.startswith(b"."):
        word, rest = _split_word(rest[1:])
        extension = _padded(word, 3)
        is_wild |= b"?" in extension
    return ParsedName(drive + stem + extension, len(text) - len(rest), has_drive, is_wild)


def _split_word(text: bytes) -> tuple[bytes, bytes]:
    end = next((index for index, byte in enumerate(text) if byte in _TERMINATORS), len(text))
    return text[:end].upper(), text[end:]


def _padded(part: bytes, width: int) -> bytes:
    before, star, _ = part[:width].partition(b"*")
    return before.ljust(width, b"?" if star else b" ")


def _joined(stem: str, extension: str) -> str:
    return f"{stem}.{extension}" if extension else stem
