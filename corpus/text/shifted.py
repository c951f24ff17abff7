"""IBM's Japanese mainframe code pages, in which shift codes enclose the characters of two bytes.

No Python library has their tables, so they are read from the C library's iconv on first use.
"""

import codecs
from functools import cache
from typing import Any, NamedTuple

from corpus.errors import InputError

NAMES = ("cp930", "cp939")
SHIFT_OUT, SHIFT_IN = b"\x0e", b"\x0f"


class _Tables(NamedTuple):
    # By a character's bytes: one outside the shift codes, or two inside.
    character_of: dict[bytes, str]
    bytes_of: dict[str, bytes]


class _Iconv:
    def __init__(self, to: str, start: str) -> None:
        # Every run imports this module, and few read such a code page.
        import ctypes

        self._library = library = ctypes.CDLL(None)
        library.iconv_open.restype = ctypes.c_ssize_t
        library.iconv.restype = ctypes.c_ssize_t
        self._handle = ctypes.c_void_p(library.iconv_open(to.encode(), start.encode()))
        if self._handle.value in (None, ctypes.c_void_p(-1).value):
            raise OSError
        self._out = ctypes.create_string_buffer(16)

    def convert(self, data: bytes) -> bytes:
        """Empty for what has no exact counterpart."""
        import ctypes

        source, target = ctypes.c_char_p(data), ctypes.c_void_p(ctypes.addressof(self._out))
        left, room = ctypes.c_size_t(len(data)), ctypes.c_size_t(len(self._out))
        self._library.iconv(self._handle, None, None, None, None)
        is_inexact = self._library.iconv(self._handle, *map(ctypes.byref, (source, left, target, room)))
        return b"" if is_inexact else self._out.raw[: len(self._out) - room.value]

    def close(self) -> None:
        self._library.iconv_close(self._handle)


@cache
def _tables(name: str) -> _Tables:
    theirs = f"IBM{name[2:]}"
    try:
        reader, writer = _Iconv("UTF-8", theirs), _Iconv(theirs, "UTF-8")
    except (OSError, AttributeError, TypeError):
        raise InputError(f"{name} needs a C library whose iconv knows {theirs}, as glibc's does") from None
    singles = (bytes([byte]) for byte in range(256))
    pairs = (bytes([first, second]) for first in range(0x40, 0xFF) for second in range(0x40, 0xFF))
    character_of = {code: reader.convert(code).decode() for code in singles}
    character_of |= {code: reader.convert(SHIFT_OUT + code).decode() for code in pairs}
    character_of = {code: character for code, character in character_of.items() if character}
    bytes_of = {character: code for code, character in character_of.items()}
    for code, character in character_of.items():
        # Of two codes for one character, iconv knows the usual one.
        if bytes_of[character] != code and writer.convert(character.encode()).removeprefix(SHIFT_OUT) == code:
            bytes_of[character] = code
    reader.close()
    writer.close()
    return _Tables(character_of, bytes_of)


def _decode(name: str, data: bytes, errors: str, width: int, is_final: bool) -> tuple[str, int, int]:
    """The text, how many bytes it took, and how many the next character has."""
    character_of = _tables(name).character_of
    text, place = [], 0
    while place < len(data):
        if data[place : place + 1] == (SHIFT_OUT if width == 1 else SHIFT_IN):
            width, place = 3 - width, place + 1
            continue
        code = data[place : place + width]
        if len(code) < width and not is_final:
            break
        # A shift code out of turn is no character: the field began or ended in the wrong place.
        if len(code) == width and code in character_of:
            text.append(character_of[code])
            place += width
            continue
        reason = "incomplete character" if len(code) < width else "no such character"
        error = UnicodeDecodeError(name, data, place, place + len(code), reason)
        replacement, place = codecs.lookup_error(errors)(error)
        text.append(str(replacement))
    return "".join(text), place, width


def _encode(name: str, text: str, errors: str) -> bytes:
    bytes_of = _tables(name).bytes_of
    codes, width = [], 1
    for place, character in enumerate(text):
        code = bytes_of.get(character)
        if code is None:
            error = UnicodeEncodeError(name, text, place, place + 1, "no such character")
            replacement = codecs.lookup_error(errors)(error)[0]
            code = replacement if isinstance(replacement, bytes) else _encode(name, replacement, "strict")
        if (len(code) == 2) != (width == 2):
            codes.append(SHIFT_OUT if width == 1 else SHIFT_IN)
            width = 3 - width
        codes.append(code)
    return b"".join(codes) + SHIFT_IN * (width == 2)


def codec_info(name: str) -> codecs.CodecInfo:
    def encode(text: str, errors: str = "strict") -> tuple[bytes, int]:
        return _encode(name, text, errors), len(text)

    def decode(data: Any, errors: str = "strict") -> tuple[str, int]:
        return _decode(name, bytes(data), errors, 1, True)[:2]

    class Encoder(codecs.IncrementalEncoder):
        def encode(self, input: str, final: bool = False) -> bytes:
            return _encode(name, input, self.errors)

    class Decoder(codecs.BufferedIncrementalDecoder):
        width = 1

        def _buffer_decode(self, input: Any, errors: str, final: bool) -> tuple[str, int]:
            text, taken, self.width = _decode(name, bytes(input), errors, self.width, final)
            return text, taken

    return codecs.CodecInfo(encode, decode, incrementalencoder=Encoder, incrementaldecoder=Decoder, name=name)
