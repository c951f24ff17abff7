"""Python's codecs by name, with the code pages that Python lacks: CWI-2, and those of IBM's mainframes."""

import codecs
import re
from importlib import import_module

from corpus.errors import InputError
from corpus.text import shifted

EBCDIC = "cp037"

# Each is a code page that Python has, with some bytes changed.
_VARIANTS = {
    "cwi-2": (
        "cp437",
        dict(zip(b"\x8d\x8f\x93\x95\x96\x97\x98\xa7", "ÍÁőÓűÚŰŐ", strict=True))
        # As glibc has them. The forint sign has no code point but a private one.
        | dict(zip(b"\x9f\xe1\xe6\xed\xf8\xf9\xfa", "\ue01fβμ∅∘·•", strict=True)),
    ),
    "cp1047": ("cp037", dict(zip(b"\x5f\xad\xb0\xba\xbb\xbd", "^[¬Ý¨]", strict=True))),
    "cp1160": ("cp838", {0xFE: "€"}),
}
UNDEFINED = "\ufffe"
_ALIASES = {
    "cwi": "cwi-2",
    "cwi2": "cwi-2",
    "cphu": "cwi-2",
    "ebcdic": "cp037",
    "utf8sig": "utf-8",
    "windows874": "cp874",
}
# Python offers these as text encodings, but they rewrite text and are not character sets.
_NOT_CHARACTER_SETS = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined", "charmap"}


def python_codec(name: str) -> str:
    """The name under which Python knows a user's name for a character set."""
    squeezed = name.lower().replace("-", "").replace("_", "")
    if number := re.fullmatch(r"(?:cp|ibm|ccsid)0*([0-9]{2,4})", squeezed):
        name = f"cp{number[1]:0>3}"
    try:
        codec = codecs.lookup(_ALIASES.get(squeezed, name)).name
        if codec not in _NOT_CHARACTER_SETS:
            "A".encode(codec)  # Refuses codecs such as base64.
            return codec
    except (LookupError, ValueError):
        pass
    raise InputError(
        f"unknown encoding {name!r}; use cwi-2 or the name of a Python codec, "
        "such as utf-8, cp852, cp1250, cp037 (EBCDIC), shift_jis or tis-620"
    )


def looks_like_ebcdic(data: bytes) -> bool:
    """For a hint in a message; which EBCDIC code page it is, the bytes cannot say."""
    text = data.decode(EBCDIC)
    letters = sum(character.isascii() and character.isalnum() for character in text)
    return letters > 1 and 10 * (letters + text.count(" ")) > 6 * len(text.replace("\0", ""))


def _table_of(name: str) -> str | None:
    """The character of each byte."""
    if name in _VARIANTS:
        base, changes = _VARIANTS[name]
        return "".join(changes.get(byte) or bytes([byte]).decode(base) for byte in range(256))
    if not re.fullmatch("cp[0-9]+", name):
        return None
    try:
        table: str = import_module(f"ebcdic.{name}").decoding_table
    except ImportError:
        return None
    # The library follows Java, which reads NEL as LF and so could not write it back.
    return (table[:0x15] + "\x85" + table[0x16:]).replace("\ufffd", UNDEFINED)


def _find_variant(name: str) -> codecs.CodecInfo | None:
    name = name.replace("_", "-")
    if name in shifted.NAMES:
        return shifted.codec_info(name)
    if (characters := _table_of(name)) is None:
        return None
    byte_of = {ord(c): byte for byte, c in enumerate(characters) if c != UNDEFINED}
    if name in ("cp838", "cp1160"):
        # The Thai tone marks have a second code each, for a printer's raised forms.
        byte_of |= {
            ord(characters[byte]): byte
            for byte in range(0xED, 0xFD)
            if characters.count(characters[byte]) > 1
        }

    def encode(text: str, errors: str = "strict") -> tuple[bytes, int]:
        return codecs.charmap_encode(text, errors, byte_of)

    def decode(data: "codecs.ReadableBuffer", errors: str = "strict") -> tuple[str, int]:  # type: ignore[name-defined]
        return codecs.charmap_decode(data, errors, characters)

    class Encoder(codecs.IncrementalEncoder):
        def encode(self, input: str, final: bool = False) -> bytes:
            return encode(input, self.errors)[0]

    class Decoder(codecs.IncrementalDecoder):
        def decode(self, input: object, final: bool = False) -> str:
            return decode(input, self.errors)[0]

    return codecs.CodecInfo(encode, decode, incrementalencoder=Encoder, incrementaldecoder=Decoder, name=name)


codecs.register(_find_variant)
