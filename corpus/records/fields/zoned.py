"""DISPLAY numbers: a character for each digit, and the sign in one of them or beside them."""

from typing import Any

from corpus.copybook import Picture
from corpus.copybook.model import Sign
from corpus.records.fields.base import FixedPoint
from corpus.records.fields.text import check
from corpus.records.model.errors import FieldError
from corpus.records.model.values import Value, around_gaps
from corpus.text.charsets import Charset
from proper16_base.options import option

DIGITS = "0123456789"
# For each convention, the digits 0 to 9 of a positive number and of a negative one.
SIGNED_DIGITS = {
    "hitac": (DIGITS, "-JKLMNOPQR"),
    "ibm": ("{ABCDEFGHI", "}JKLMNOPQR"),
    "gnucobol": (DIGITS, "pqrstuvwxy"),
    "minus-only": (DIGITS, "}JKLMNOPQR"),
}


def _table(meanings: dict[str, str]) -> bytes:
    return "".join(meanings.get(chr(byte), "?") for byte in range(256)).encode()


# No character has two meanings, so every convention is read with no option.
_DIGIT_OF = _table(
    {c: DIGITS[n] for style in SIGNED_DIGITS.values() for row in style for n, c in enumerate(row)}
)
_SIGN_OF = _table(
    {c: s for style in SIGNED_DIGITS.values() for s, row in zip("+-", style, strict=True) for c in row}
)


class Zoned(FixedPoint):
    is_binary = False

    def __init__(
        self, picture: Picture, charset: Charset, empty: str, sign: Sign, style: str, blank_when_zero: bool
    ) -> None:
        super().__init__(picture, charset, empty)
        self._separate = picture.signed and sign.separate
        self._width = picture.width + self._separate
        self._sign_place = 0 if sign.leading else self._width - 1
        self._signed_digits = SIGNED_DIGITS[style]
        self._blank_when_zero = blank_when_zero
        self.size = self._width * charset.unit
        self._empty_cells = {
            charset.from_ascii(mark) * self._width for mark in "=" + " " * (not blank_when_zero)
        }

    def read(self, data: bytes) -> Value:
        text = self.charset.to_ascii(data)
        if text.isdigit() and not self._separate:
            return self.scaled(int(text))
        check(data, self.charset)
        if self.has_no_value(data):
            return self.scaled(0) if self._blank_when_zero and text.isspace() else None
        digits, negative = bytearray(text), False
        if self.picture.signed:
            negative = self._take_sign(digits, data)
        if not digits.lstrip(b" ").isdigit():
            raise self._not_a_digit(data, len(digits.lstrip(b" ").lstrip(DIGITS.encode())))
        return self.scaled(-int(digits) if negative else int(digits))

    def is_plausible(self, data: bytes) -> bool:
        return len(self.charset.to_ascii(data).translate(None, b"0123456789 =\0")) <= self.picture.signed

    def read_column(self, cells: list[bytes]) -> list[Any]:
        if self._empty_cells.isdisjoint(cells):
            return self._read_filled(cells)
        return around_gaps(cells, list(map(self._empty_cells.__contains__, cells)), self._read_filled, None)

    def _read_filled(self, cells: list[bytes]) -> list[Any]:
        # Each number is laid out as a sign or a blank, then its digits, then a comma, for int() to read.
        stride = self._width + 2
        gap = self.charset.from_ascii(", ")
        text = bytearray(b" " + self.charset.to_ascii(gap.join(cells)) + b",")
        if self.picture.signed and not self._move_signs(text, stride):
            return super().read_column(cells)
        expected = len(cells) * (1 + self.picture.signed)
        if len(text.translate(None, b"0123456789 ")) == expected and b" ," not in text:
            try:
                return self.scaled_column(list(map(int, bytes(text[:-1]).split(b","))))
            except ValueError:
                pass
        return super().read_column(cells)

    def write(self, value: object) -> bytes:
        count = self.count_in_picture(value)
        if count is None:
            return self.no_value()
        if count == 0 and self._blank_when_zero:
            return self.charset.blank * self._width
        text, place = f"{abs(count):0{self.picture.width}}", self._sign_place
        if self._separate:
            text = text[:place] + "+-"[count < 0] + text[place:]
        elif self.picture.signed:
            text = text[:place] + self._signed_digits[count < 0][int(text[place])] + text[place + 1 :]
        return self.charset.from_ascii(text)

    def _take_sign(self, digits: bytearray, data: bytes) -> bool:
        """Leaves the digits alone in `digits`, and says whether the number is negative."""
        place = self._sign_place
        if place == 0 and self._separate and digits.lstrip().startswith((b"+", b"-")):
            place = len(digits) - len(digits.lstrip())
        mark = digits[place]
        if self._separate:
            if mark not in b"+- ":
                raise self._fault(data, place, "where the sign + or - belongs")
            del digits[place]
            return mark == ord("-")
        if _DIGIT_OF[mark] == ord("?"):
            raise self._fault(data, place, "where a digit, with or without a sign, belongs")
        digits[place] = _DIGIT_OF[mark]
        return _SIGN_OF[mark] == ord("-")

    def _move_signs(self, text: bytearray, stride: int) -> bool:
        """Puts each number's sign before it. False if some sign is out of the ordinary."""
        place = 1 + self._sign_place
        marks = text[place::stride]
        signs = marks if self._separate else marks.translate(_SIGN_OF)
        if signs.translate(None, b"+-"):
            return False
        if not self._separate:
            text[place::stride] = marks.translate(_DIGIT_OF)
            text[::stride] = signs
        elif self._sign_place:
            # The digits move up over the sign's place.
            for column in range(place, 1, -1):
                text[column::stride] = text[column - 1 :: stride]
            text[1::stride] = signs
        return True

    def _not_a_digit(self, data: bytes, unread: int) -> FieldError:
        """`unread` counts the characters from the first that is no digit to the last digit's place."""
        trailing_sign = self._separate and self._sign_place > 0
        place = self._width - trailing_sign - max(unread, 1)
        mark = self.charset.to_ascii(data)[place]
        advice = ""
        if mark in b"+-" and (place == 0 or data.startswith(self.charset.blank)):
            advice = "; a sign of its own needs S and SIGN LEADING SEPARATE"
        elif place == self._width - 1 and _DIGIT_OF[mark] != ord("?"):
            advice = "; if it carries a sign, the picture needs an S"
        return self._fault(data, place, f"where a digit of PIC {self.picture.written} belongs{advice}")

    def _fault(self, data: bytes, place: int, cause: str) -> FieldError:
        column = place * self.charset.unit
        character = data[column : column + self.charset.unit]
        try:
            return FieldError(f"found {self.charset.decode(character)!r} {cause}", column)
        except UnicodeDecodeError:
            advice = (
                f"if the file is not {self.charset.name}, name its character set with {option('charset')}"
            )
            return FieldError(f"found byte 0x{character[0]:02X} {cause}; {advice}", column)
