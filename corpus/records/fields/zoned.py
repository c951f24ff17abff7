"""DISPLAY numbers: a character for each digit, and the sign in one of them or beside them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from operator import not_
from typing import Any

from corpus.copybook import Item, Picture
from corpus.copybook.model import Sign
from corpus.copybook.picture import MAX_DIGITS
from corpus.records.fields.base import FixedPoint
from corpus.records.fields.text import check
from corpus.records.fields.typed import Typing
from corpus.records.model.dialects import FUJITSU
from corpus.records.model.errors import FieldError
from corpus.records.model.values import Value, around_gaps, shown, to_number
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
# Fujitsu's P, Q and R are other digits than everyone else's, so its signs are read only when it is named.
FUJITSU_DIGITS = ("@ABCDEFGHI", "PQRSTUVWXY")
# Not a sign in a digit at all, but a minus before the digits.
MINUS = "minus"


def _table(meanings: dict[str, str]) -> bytes:
    return "".join(meanings.get(chr(byte), "?") for byte in range(256)).encode()


def _tables(*styles: tuple[str, str]) -> tuple[bytes, bytes]:
    """The digit and the sign of each character."""
    digits = {c: DIGITS[n] for style in styles for row in style for n, c in enumerate(row)}
    signs = {c: sign for style in styles for sign, row in zip("+-", style, strict=True) for c in row}
    return _table(digits), _table(signs)


# No character has two meanings, so every convention is read with no option.
_USUAL_TABLES = _tables(*SIGNED_DIGITS.values())
_OTHER_TABLES = {FUJITSU: _tables(FUJITSU_DIGITS, (DIGITS, "")), MINUS: _tables((DIGITS, ""))}


class Zoned(FixedPoint):
    is_binary = False

    def __init__(
        self, item: Item, picture: Picture, charset: Charset, empty: str, style: str, typing: Typing
    ) -> None:
        super().__init__(picture, charset, empty)
        sign, blank_when_zero = item.sign or Sign(), item.blank_when_zero
        self.is_separate = picture.signed and sign.separate
        self._width = picture.width + self.is_separate
        self.sign_place = 0 if sign.leading else self._width - 1
        self.digit_of, self.sign_of = _OTHER_TABLES.get(style, _USUAL_TABLES)
        self._signed_digits = FUJITSU_DIGITS if style == FUJITSU else SIGNED_DIGITS.get(style, (DIGITS, ""))
        self._writes_minus = style == MINUS and not self.is_separate
        self._typing = typing
        # Whether a minus in last place might be a typed one, and not the HITAC's signed zero.
        self.mistrusts_minus = picture.signed and not (
            self.is_separate or sign.leading or style in ("hitac", MINUS)
        )
        self._blank_when_zero = blank_when_zero
        self.size = self._width * charset.unit
        self._empty_cells = {
            charset.from_ascii(mark) * self._width for mark in "=" + " " * (not blank_when_zero)
        }

    def read(self, data: bytes) -> Value:
        text = self.charset.to_ascii(data)
        if text.isdigit() and not self.is_separate:
            return self.scaled(int(text))
        check(data, self.charset)
        if self.has_no_value(data):
            return self.scaled(0) if self._blank_when_zero and text.isspace() else None
        if self.mistrusts_minus and re.fullmatch(rb" +[0-9]+-", text):
            choice = f"{option('sign', MINUS)} or {option('sign', 'hitac')}"
            raise FieldError(
                f"{text.decode()!r} ends in a minus or in a zero with a sign; say which with {choice}"
            )
        try:
            return self._read_signed(text, data)
        except FieldError:
            typed = text.decode()
            if self._typing.is_missing(typed):
                return None
            if "." in typed and self.picture.signed and not self.is_separate:
                typed = self._with_plain_sign(typed)
            # A blank is a sound sign, and so no blank after the digits.
            has_last_sign = self.is_separate and self.sign_place > 0
            number = self._typing.read(typed.removesuffix(" " * has_last_sign), self.picture.scale)
            if number is None:
                raise
        with suppress(FieldError):
            return self.scaled(self.count_of(number, -(10**MAX_DIGITS), 10**MAX_DIGITS) or 0)
        return number

    def _with_plain_sign(self, typed: str) -> str:
        """Beside a written point, a digit may still carry the sign."""
        place, mark = self.sign_place, ord(typed[self.sign_place])
        if typed[place] in "-0123456789" or self.digit_of[mark] == ord("?"):
            return typed
        return chr(self.sign_of[mark]) + typed[:place] + chr(self.digit_of[mark]) + typed[place + 1 :]

    def _read_signed(self, text: bytes, data: bytes) -> Value:
        digits, negative = bytearray(text), False
        if self.picture.signed:
            negative = self._take_sign(digits, data)
        if not digits.lstrip(b" ").isdigit():
            raise self._not_a_digit(data, len(digits.lstrip(b" ").lstrip(DIGITS.encode())))
        return self.scaled(-int(digits) if negative else int(digits))

    def is_plausible(self, data: bytes) -> bool:
        others = self.charset.to_ascii(data).translate(None, b"0123456789 =\0.,+-")
        return len(others) <= self.picture.signed or others in b"EeDd"

    def doubtful(self, cells: list[bytes]) -> Iterable[object]:
        if self._blank_when_zero or self.charset.unit > 1 or self.picture.mask:
            return super().doubtful(cells)

        def one_of(characters: str) -> bytes:
            return b"[%s]" % re.escape(self.charset.from_ascii(characters))

        digit, zero, empty = one_of(DIGITS), one_of("0"), re.escape(self.no_value())
        plus, minus = ("+", "-") if self.is_separate else self._signed_digits
        if self._writes_minus or not self.picture.signed:
            usual = digit + b"+"
        else:
            # Minus zero is written as zero.
            signed, minus_zero = one_of(plus + minus), one_of(minus[0])
            forms = (
                (digit + b"*" + signed, zero + b"*" + minus_zero)
                if self.sign_place
                else (signed + digit + b"*", minus_zero + zero + b"*")
            )
            usual = b"(?!%s\\Z)%s" % forms[::-1]
        return map(not_, map(re.compile(usual + b"|" + empty).fullmatch, cells))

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
        if self._writes_minus:
            return self._typed(value)
        count = self.count_in_picture(value)
        if count is None:
            return self.no_value()
        if count == 0 and self._blank_when_zero:
            return self.charset.blank * self._width
        text, place = f"{abs(count):0{self.picture.width}}", self.sign_place
        if self.picture.mask:
            # The picture has a written point, which takes the place of the first digit.
            if text[0] != "0":
                raise FieldError(f"{shown(value)} is too wide for PIC {self.picture.written}")
            text = f"{text[1 : -self.picture.scale]}.{text[-self.picture.scale :]}"
        if self.is_separate:
            text = text[:place] + "+-"[count < 0] + text[place:]
        elif self.picture.signed:
            text = text[:place] + self._signed_digits[count < 0][int(text[place])] + text[place + 1 :]
        return self.charset.from_ascii(text)

    def _typed(self, value: object) -> bytes:
        """With a minus before the digits, and with a point only if the implied one will not do."""
        most = 10**self._width - 1
        try:
            count = self.count_of(value, -(most // 10) or -1, most)
            text = "" if count is None else f"{count:0{self._width}}"
        except FieldError:
            number = None if isinstance(value, str) and "e" in value.lower() else to_number(value)
            if number is None or not self._typing.is_expected or abs(number.adjusted()) > 999:
                raise
            plain = re.sub(r"^(-?)0(?=\.)", r"\1", f"{number:f}")
            text = min(plain + "." * ("." not in plain), re.sub(r"^(-?\d)E", r"\1.E", f"{number:E}"), key=len)
        if len(text) > self._width:
            raise FieldError(
                f"{shown(value)} is too wide for the {self._width} columns of {self.picture.written}"
            )
        return self.charset.from_ascii(text.rjust(self._width)) if text else self.no_value()

    def _take_sign(self, digits: bytearray, data: bytes) -> bool:
        """Leaves the digits alone in `digits`, and says whether the number is negative."""
        place = self.sign_place
        if place == 0 and self.is_separate and digits.lstrip().startswith((b"+", b"-")):
            place = len(digits) - len(digits.lstrip())
        mark = digits[place]
        if self.is_separate:
            if mark not in b"+- ":
                raise self._fault(data, place, "where the sign + or - belongs")
            del digits[place]
            return mark == ord("-")
        if self.digit_of[mark] == ord("?"):
            raise self._fault(data, place, "where a digit, with or without a sign, belongs")
        digits[place] = self.digit_of[mark]
        return self.sign_of[mark] == ord("-")

    def _move_signs(self, text: bytearray, stride: int) -> bool:
        """Puts each number's sign before it. False if some sign is out of the ordinary."""
        place = 1 + self.sign_place
        marks = text[place::stride]
        signs = marks if self.is_separate else marks.translate(self.sign_of)
        if signs.translate(None, b"+-") or (self.mistrusts_minus and b"-" in marks):
            return False
        if not self.is_separate:
            text[place::stride] = marks.translate(self.digit_of)
            text[::stride] = signs
        elif self.sign_place:
            # The digits move up over the sign's place.
            for column in range(place, 1, -1):
                text[column::stride] = text[column - 1 :: stride]
            text[1::stride] = signs
        return True

    def _not_a_digit(self, data: bytes, unread: int) -> FieldError:
        """`unread` counts the characters from the first that is no digit to the last digit's place."""
        trailing_sign = self.is_separate and self.sign_place > 0
        place = self._width - trailing_sign - max(unread, 1)
        mark = self.charset.to_ascii(data)[place]
        advice = ""
        if place == self._width - 1 and self.digit_of[mark] != ord("?"):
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
