"""PIC N and G: text with two bytes for each character."""

from contextlib import suppress

from corpus.records.fields.base import Field
from corpus.records.fields.text import decode, encode
from corpus.records.model.errors import FieldError
from corpus.records.model.values import shown, to_text
from corpus.text import shifted
from corpus.text.charsets import Charset
from proper16_base.options import option

NATIONAL = "utf-16-be"
DBCS = "dbcs"
WIDE_BLANK = "\u3000"

# What blanks look like, in UTF-16 with the high byte first, when they were something else.
_OTHER_BLANKS = {"\u2000": "utf-16-le", "\u4040": DBCS, "\u8140": DBCS, "\ua1a1": DBCS, "\u2020": DBCS}


def has_double_bytes(charset: Charset) -> bool:
    with suppress(UnicodeEncodeError):
        return not charset.is_unicode and len(charset.encode(WIDE_BLANK)) > 1
    return False


class _WideText(Field):
    is_number = False

    def __init__(self, width: int, charset: Charset, justified: bool) -> None:
        self.size = 2 * width
        self._charset = charset
        self._justified = justified

    def _bare(self, text: str) -> str:
        return (str.lstrip if self._justified else str.rstrip)(text, f" \0{WIDE_BLANK}")

    def _padded(self, text: str, data: bytes, blank: bytes) -> bytes:
        if len(data) > self.size:
            sizes = f"it takes {len(data) // 2} characters, and the field has {self.size // 2}"
            raise FieldError(f"{shown(text)} is too wide: {sizes}")
        padding = blank * ((self.size - len(data)) // 2)
        return padding + data if self._justified else data + padding


class NationalText(_WideText):
    def __init__(self, width: int, charset: Charset, justified: bool, is_named: bool) -> None:
        super().__init__(width, charset, justified)
        self._is_named = is_named

    def read(self, data: bytes) -> str:
        # A record that was filled with blanks before use.
        if data.count(data[0]) == len(data) and data[0] in b"\x20\x40":
            return ""
        text = decode(data, self._charset)
        is_swapped = len(text) > 2 and not any(data[1::2]) and all(data[::2])
        other = "utf-16-le" if is_swapped else _OTHER_BLANKS.get(text[0 if self._justified else -1])
        if other and not self._is_named:
            choice = f"{option('national', other)} or {option('national', NATIONAL)}"
            raise FieldError(
                f"its bytes do not look like UTF-16 with the high byte first; say which with {choice}"
            )
        return self._bare(text)

    def write(self, value: object) -> bytes:
        text = self._bare(to_text(value))
        return self._padded(text, encode(text, self._charset), self._charset.blank)


class DoubleByteText(_WideText):
    """The double-byte characters of the file's own code page, without its shift codes."""

    def __init__(self, width: int, charset: Charset, justified: bool) -> None:
        if not has_double_bytes(charset):
            advice = f"name one that has, such as {option('charset', 'cp930')} or shift_jis"
            raise ValueError(f"{charset.name} has no characters of two bytes; {advice}")
        super().__init__(width, charset, justified)
        self._shift = shifted.SHIFT_OUT if charset.name in shifted.NAMES else b""

    def read(self, data: bytes) -> str:
        while self._shift and data.endswith(b"\0\0"):
            data = data[:-2]
        try:
            return self._bare(decode(self._shift + data, self._charset))
        except FieldError as error:
            raise FieldError(error.cause, error.column - len(self._shift)) from None

    def write(self, value: object) -> bytes:
        text = self._bare(to_text(value))
        return self._padded(text, b"".join(map(self._code, text)), self._code(WIDE_BLANK))

    def _code(self, character: str) -> bytes:
        code = encode(character, self._charset)
        code = code[1:-1] if self._shift else code
        if len(code) != 2:
            raise FieldError(f"{character!r} does not take two bytes in {self._charset.name}")
        return code
