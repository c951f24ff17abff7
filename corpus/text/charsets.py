"""The character sets of record files: the six-bit code, our two-character code, and Python's codecs."""

import codecs
from functools import cached_property, lru_cache

from corpus.errors import InputError
from corpus.text import bcd, sixbit
from corpus.text.codepages import EBCDIC, UNDEFINED, python_codec
from corpus.text.mixedcode import mixed_code, table_for
from proper16_base.options import option

SIX_BIT = "hitac"
TWO_CHARACTER = "hitac-text"
# With four bytes for every character, counting characters is counting bytes.
WIDE = "utf-32-be"

_ALL_BYTES = [bytes([byte]) for byte in range(256)]
# In these, a line feed is never part of another character, and no state outlasts it.
_LINE_FEED_STANDS_ALONE = {"utf-8", "shift_jis", "cp932", "euc_jp", "euc_kr", "gbk", "big5"}
_FRAMES = {
    SIX_BIT: sixbit.SOUND_BYTES,
    "hitac-even": bytes(byte ^ sixbit.PARITY_BIT for byte in sixbit.SOUND_BYTES),
    "hitac-no-parity": bytes(range(64)),
}
_ALIASES = {
    **{name.replace("-", ""): name for name in (*_FRAMES, *bcd.FRAMES, TWO_CHARACTER)},
    **dict.fromkeys(("hitac3010", "rca", "rca301", "sixbit"), SIX_BIT),
    **dict.fromkeys(("bcd", "ibm7090"), bcd.STORAGE),
    **dict.fromkeys(("twocharacter", "hitac2"), TWO_CHARACTER),
}


class Charset:
    """A Python codec. Errors are Python's own Unicode errors, which carry the position."""

    is_six_bit = False

    def __init__(self, name: str) -> None:
        self.name = name
        self.blank = self.encode(" ")
        # Bytes in the narrowest character: 1 but for UTF-16 and UTF-32.
        self.unit = len(self.blank)
        self.is_ebcdic = self.encode("0") == b"\xf0"
        self.is_even_width = name == WIDE
        self.is_unicode = name.startswith("utf")

    def decode(self, data: bytes) -> str:
        return data.decode(self.name)

    def encode(self, text: str) -> bytes:
        data = text.encode(self.name)
        # Some codecs put a look-alike in the place of a character that they lack: \ for ¥ in Shift-JIS.
        if data.decode(self.name, "replace") != text:
            for place, character in enumerate(text):
                if character.encode(self.name, "replace").decode(self.name, "replace") != character:
                    raise UnicodeEncodeError(self.name, text, place, place + 1, "")
        return data

    def decode_each(self, cells: list[bytes]) -> list[str]:
        """Where every character has the same size, every cell must have too."""
        if self.is_even_width:
            text, width = self.decode(b"".join(cells)), len(cells[0]) // self.unit
            return [text[start : start + width] for start in range(0, len(text), width)]
        if self.name in _LINE_FEED_STANDS_ALONE:
            texts = self.decode(b"\n".join(cells)).split("\n")
            if len(texts) == len(cells):
                return texts
        return list(map(self.decode, cells))

    def check(self, data: bytes) -> None:
        """Raises for bytes that are damaged whatever they stand for."""

    def has_byte(self, byte: bytes) -> bool:
        try:
            self.check(byte)
        except UnicodeDecodeError:
            return False
        return True

    def explain(self, error: UnicodeDecodeError) -> str:
        cause = f"byte 0x{error.object[error.start]:02X} is not valid {self.name}"
        if error.reason.startswith(("unexpected end", "incomplete", "truncated")):
            return (
                f"{cause}, or the field ends inside a character; name the file's character set with "
                f"{option('charset')}, or count widths with {option('widths', 'characters')}"
            )
        return f"{cause}; name the file's character set with {option('charset')}"

    def amount(self, size: int) -> str:
        """A size in bytes, in the units that widths count."""
        count = size // self.unit
        return f"{count} {'byte' if self.unit == 1 else 'character'}{'s' * (count != 1)}"

    def to_ascii(self, data: bytes) -> bytes:
        """A byte for each character of a number: its ASCII, or else "?"."""
        if self.unit == 1:
            return data.translate(self._ascii_of_byte)
        return data.decode(self.name, "replace").encode("ascii", "replace")

    def from_ascii(self, text: str) -> bytes:
        return text.encode(EBCDIC) if self.is_ebcdic else self.encode(text)

    @cached_property
    def _ascii_of_byte(self) -> bytes:
        # Signs are zones, not letters: 0xC0 is +0 in a German code page too, where it reads as "ä".
        name = EBCDIC if self.is_ebcdic else self.name
        return b"".join(
            byte.decode(name, "replace").encode("ascii", "replace") or b"?" for byte in _ALL_BYTES
        )

    @cached_property
    def line_ends(self) -> tuple[bytes, ...]:
        """The usual one first. A lone CR comes last, and counts only in a file with none of the others."""
        if self.is_ebcdic:
            return b"\x25", b"\x0d\x25", b"\x15", b"\x0d\x15", b"\r"
        return self.encode("\n"), self.encode("\r\n"), self.encode("\r")

    @cached_property
    def ctrl_z(self) -> bytes:
        return b"\x1a" if self.unit == 1 else self.encode("\x1a")


class SingleByte(Charset):
    """A character for each byte, from a table. That is faster than most of Python's codecs by name."""

    def __init__(self, name: str, characters: str) -> None:
        self.characters = characters
        self._byte_of = {ord(c): byte for byte, c in enumerate(characters) if c != UNDEFINED}
        # Where two bytes are one character, the codec knows which to write.
        self.is_one_to_one = len(self._byte_of) == 256 - characters.count(UNDEFINED)
        if not self.is_one_to_one:
            self._byte_of = {code: chr(code).encode(name, "replace")[0] for code in self._byte_of}
        super().__init__(name)
        self.is_even_width = True

    def decode(self, data: bytes) -> str:
        return codecs.charmap_decode(data, "strict", self.characters)[0]

    def encode(self, text: str) -> bytes:
        return codecs.charmap_encode(text, "strict", self._byte_of)[0]


class SixBit(SingleByte):
    """The HITAC 3010's code, a character and its parity bit in each byte."""

    is_six_bit = True

    def __init__(self, name: str, frames: bytes, glyphs: str = sixbit.GLYPHS) -> None:
        glyph_of = dict(zip(frames, glyphs, strict=True))
        super().__init__(name, "".join(glyph_of.get(byte, UNDEFINED) for byte in range(256)))
        self._frames = frames
        self._ascii_of_byte = self.characters.encode("ascii", "replace")
        # CR and Ctrl-Z are characters of this code. LF is not, as long as the parity is odd.
        self.line_ends = (b"\n",)
        self.ctrl_z = b""

    def check(self, data: bytes) -> None:
        if unsound := data.translate(None, self._frames):
            place = data.index(unsound[0])
            raise UnicodeDecodeError(self.name, data, place, place + 1, "")

    def explain(self, error: UnicodeDecodeError) -> str:
        byte = error.object[error.start]
        if byte in self._frames:
            return error.reason
        if self._frames == sixbit.SOUND_BYTES:
            is_throughout = 3 * len(error.object.translate(None, self._frames)) > len(error.object) + 3
            advice = f"; if most are so, name another six-bit code with {option('charset')}" * is_throughout
            return sixbit.describe_bad_parity(byte) + advice
        return f"bad parity: byte 0x{byte:02X} is no character of {self.name}"


class Bcd(SixBit):
    """IBM's six-bit code. Its signed zeros are other characters than ASCII's."""

    def __init__(self, name: str) -> None:
        super().__init__(name, bcd.FRAMES[name], bcd.GLYPHS)
        self._ascii_of_byte = self.characters.translate(str.maketrans(bcd.SIGNED_ZEROS)).encode(
            "ascii", "replace"
        )

    def from_ascii(self, text: str) -> bytes:
        return self.encode(text.translate({ord(ours): its for its, ours in bcd.SIGNED_ZEROS.items()}))


class TwoCharacter(SixBit):
    """The six-bit code, with two characters for each letter in our table, and an escape for the rest."""

    def __init__(self, table: str) -> None:
        self._code = mixed_code(table)
        super().__init__(TWO_CHARACTER, sixbit.SOUND_BYTES)
        self.is_even_width = self.is_one_to_one = False

    def decode(self, data: bytes) -> str:
        return self._code.decode(data)

    def encode(self, text: str) -> bytes:
        return self._code.encode(text)


@lru_cache(maxsize=32)
def find_charset(name: str, table: str | None = None) -> Charset:
    """`table` is for the two-character code."""
    ours = _ALIASES.get(name.lower().replace("-", "").replace("_", ""))
    if ours == TWO_CHARACTER:
        return TwoCharacter(table_for("") if table is None else table)
    if ours in bcd.FRAMES:
        return Bcd(ours)
    if ours:
        return SixBit(ours, _FRAMES[ours])
    try:
        codec = python_codec(name)
    except InputError as error:
        raise InputError(
            f"{error}; records may also be in {', '.join([*_FRAMES, *bcd.FRAMES])} or {TWO_CHARACTER}"
        ) from None
    if codec in ("utf-16", "utf-32"):
        # Python would put a byte-order mark before every field.
        return Charset(f"{codec}-le")
    characters = [_alone(byte, codec) for byte in _ALL_BYTES]
    return SingleByte(codec, "".join(characters)) if all(characters) else Charset(codec)


def _alone(byte: bytes, codec: str) -> str:
    """The character of one byte. It is empty where the byte starts a longer sequence."""
    try:
        return codecs.getincrementaldecoder(codec)().decode(byte)
    except UnicodeError:
        return UNDEFINED
