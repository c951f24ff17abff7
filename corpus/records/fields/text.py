"""Text fields and FILLER."""

from collections.abc import Iterable
from itertools import repeat
from operator import contains

from corpus.records.fields.base import Field
from corpus.records.model.errors import FieldError
from corpus.records.model.values import shown, to_text
from corpus.text.charsets import Charset, SingleByte
from corpus.text.textio import clean

PADDING = " \0"


class Text(Field):
    """Blanks and NULs on the side that COBOL pads are dropped; those on the other side are kept."""

    is_number = False
    is_binary = False

    def __init__(self, width: int, charset: Charset, justified: bool = False) -> None:
        self.size = width * charset.unit
        self.charset = charset
        self.justified = justified
        self._strip = str.lstrip if justified else str.rstrip

    def read(self, data: bytes) -> str:
        return self._strip(decode(data, self.charset), PADDING)

    def read_column(self, cells: list[bytes]) -> list[str]:
        try:
            return list(map(self._strip, self.charset.decode_each(cells), repeat(PADDING)))
        except UnicodeDecodeError:
            return super().read_column(cells)

    def doubtful(self, cells: list[bytes]) -> Iterable[object]:
        charset = self.charset
        if charset.name != "utf-8" and not (isinstance(charset, SingleByte) and charset.is_one_to_one):
            return super().doubtful(cells)
        # In a six-bit code, the zero byte is a character like any other.
        return [False] * len(cells) if charset.is_six_bit else map(contains, cells, repeat(0))

    def write(self, value: object) -> bytes:
        text = self._strip(to_text(value), " ")
        data = encode(text, self.charset)
        unit = self.charset.unit
        if len(data) > self.size:
            sizes = f"it takes {self.charset.amount(len(data))}, and the field has {self.size // unit}"
            raise FieldError(f"{shown(text)} is too wide: {sizes}")
        padding = self.charset.blank * ((self.size - len(data)) // unit)
        return padding + data if self.justified else data + padding


class Filler(Field):
    """Bytes that have no name. They are written as their VALUE, or as blanks."""

    is_number = False
    is_binary = False

    def __init__(self, content: bytes, charset: Charset) -> None:
        self.size = len(content)
        self.content = content
        self.charset = charset

    def read(self, data: bytes) -> None:
        check(data, self.charset)

    def doubtful(self, cells: list[bytes]) -> Iterable[object]:
        return map(self.content.__ne__, cells)

    def write(self, value: object) -> bytes:
        return self.content


def decode(data: bytes, charset: Charset) -> str:
    try:
        return charset.decode(data)
    except UnicodeDecodeError as error:
        raise FieldError(charset.explain(error), error.start) from None


def check(data: bytes, charset: Charset) -> None:
    try:
        charset.check(data)
    except UnicodeDecodeError as error:
        raise FieldError(charset.explain(error), error.start) from None


def encode(text: str, charset: Charset) -> bytes:
    try:
        return charset.encode(text)
    except UnicodeEncodeError as error:
        if (composed := clean(text)) != text:
            return encode(composed, charset)
        character = text[error.start]
        advice = "; hitac-text holds any character" if charset.is_six_bit else ""
        raise FieldError(f"{charset.name} has no {character!r} (U+{ord(character):04X}){advice}") from None
