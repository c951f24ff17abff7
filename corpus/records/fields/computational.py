"""Packed decimal, binary and floating-point numbers."""

import math
import re
import struct
from collections.abc import Iterable
from contextlib import suppress
from operator import not_
from typing import Any, Literal

from corpus.copybook import Category, Picture
from corpus.records.fields.base import Field, FixedPoint
from corpus.records.model.errors import FieldError
from corpus.records.model.values import Value, shown, to_number
from corpus.text.charsets import Charset

_SIGN_OF_NIBBLE = bytes.maketrans(b"abcdef", b"+-+-++")


class Packed(FixedPoint):
    """Two digits a byte. The last half-byte is the sign, except in COMP-6."""

    def __init__(self, picture: Picture, charset: Charset, has_sign_nibble: bool) -> None:
        # A byte of "=" is a sound packed number, -3, so blanks alone can mean no value.
        super().__init__(picture, charset, " ")
        self.has_sign_nibble = has_sign_nibble
        self.size = (picture.width + has_sign_nibble + 1) // 2

    def read(self, data: bytes) -> Value:
        nibbles = data.hex()
        digits, sign = (nibbles[:-1], nibbles[-1]) if self.has_sign_nibble else (nibbles, "f")
        if sign.isdigit() and self.has_no_value(data):
            return None
        if not digits.isdigit():
            place = len(digits) - len(digits.lstrip("0123456789"))
            raise self._fault(data, f"{digits[place].upper()} is no digit", place // 2)
        if sign.isdigit():
            raise self._fault(
                data, f"{sign} is no sign; a packed number that has none is COMP-6", self.size - 1
            )
        if sign in "bd" and not self.picture.signed:
            raise self._fault(
                data, f"the sign is minus, and PIC {self.picture.written} has none", self.size - 1
            )
        if int(digits) >= 10**self.picture.width:
            raise self._fault(data, f"there is one digit more than PIC {self.picture.written} has", 0)
        return self.scaled(-int(digits) if sign in "bd" else int(digits))

    def is_plausible(self, data: bytes) -> bool:
        nibbles = data.hex()
        if not self.has_sign_nibble:
            return nibbles.isdigit()
        return self.has_no_value(data) if nibbles[-1].isdigit() else nibbles[:-1].isdigit()

    def read_column(self, cells: list[bytes]) -> list[Any]:
        # Each number is laid out as its sign, its digits and a blank, for int() to read.
        stride = 2 * self.size + 1
        text = bytearray(b" " + b"".join(cells).hex(" ", self.size).encode())
        signs = text[stride - 1 :: stride].translate(_SIGN_OF_NIBBLE)
        text[::stride], text[stride - 1 :: stride] = signs, b" " * len(cells)
        if (
            not self.has_sign_nibble
            or signs.translate(None, b"+-" if self.picture.signed else b"+")
            or text.translate(None, b"0123456789+- ")
            or (self.picture.width % 2 == 0 and text[1::stride].strip(b"0"))
        ):
            return super().read_column(cells)
        return self.scaled_column(list(map(int, bytes(text).split())))

    def doubtful(self, cells: list[bytes]) -> Iterable[object]:
        if not self.has_sign_nibble:
            return [False] * len(cells)
        # Any other sign, and minus zero, is written in the usual way.
        usual = re.compile(r"\d*c|0*[1-9]\d*d" if self.picture.signed else r"\d*f")
        return map(not_, map(usual.fullmatch, map(bytes.hex, cells)))

    def write(self, value: object) -> bytes:
        count = self.count_in_picture(value)
        if count is None and self.has_sign_nibble:
            return self.no_value()
        if count is None:
            raise FieldError("COMP-6 has no way to show that it has no value; give it a number")
        sign = ("cd"[count < 0] if self.picture.signed else "f") if self.has_sign_nibble else ""
        return bytes.fromhex(f"{abs(count)}{sign}".zfill(2 * self.size))

    def _fault(self, data: bytes, cause: str, column: int) -> FieldError:
        return FieldError(f"in the packed number {data.hex(' ').upper()}, {cause}", column)


class Binary(FixedPoint):
    """Two's complement. Whatever the bytes hold is read, since compilers can be told to pass the picture."""

    def __init__(
        self,
        picture: Picture,
        charset: Charset,
        size: int,
        little_endian: bool,
        whole_range: bool,
    ) -> None:
        super().__init__(picture, charset, "")
        self.size = size
        self.is_little = little_endian
        self._order: Literal["big", "little"] = "little" if little_endian else "big"
        limit = 256**size // 2 if picture.signed else 256**size
        self._most = limit - 1 if whole_range else 10**picture.width - 1
        self._least = (-limit if whole_range else -self._most) if picture.signed else 0

    def read(self, data: bytes) -> Value:
        return self.scaled(int.from_bytes(data, self._order, signed=self.picture.signed))

    def bits(self, data: bytes) -> int:
        return int.from_bytes(data, self._order, signed=self.picture.signed).bit_length()

    def is_in_picture(self, data: bytes) -> bool:
        count = int.from_bytes(data, self._order, signed=self.picture.signed)
        return self.picture.category is not Category.NUMBER or abs(count) < 10**self.picture.width

    def doubtful(self, cells: list[bytes]) -> Iterable[object]:
        least, most = self.scaled(self._least), self.scaled(self._most)
        return [not least <= value <= most for value in self.read_column(cells)]

    def read_column(self, cells: list[bytes]) -> list[Any]:
        code = {1: "B", 2: "H", 4: "I", 8: "Q"}.get(self.size)
        if code is None:
            return super().read_column(cells)
        order, code = "<>"[self._order == "big"], code.lower() if self.picture.signed else code
        return self.scaled_column(list(struct.unpack(f"{order}{len(cells)}{code}", b"".join(cells))))

    def write(self, value: object) -> bytes:
        count = self.count_of(value, self._least, self._most)
        if count is None:
            raise FieldError("a binary field has no way to show that it has no value; give it a number")
        return count.to_bytes(self.size, self._order, signed=self.picture.signed)


class IeeeFloat(Field):
    """COMP-1 and COMP-2 on a PC."""

    def __init__(self, size: int, little_endian: bool) -> None:
        self.size = size
        self._format = struct.Struct("><"[little_endian] + ("f" if size == 4 else "d"))

    def read(self, data: bytes) -> float:
        number: float = self._format.unpack(data)[0]
        if not math.isfinite(number):
            raise FieldError(f"the bytes {data.hex(' ').upper()} are {number}, not a number")
        return _shortest(self, number)

    def write(self, value: object) -> bytes:
        try:
            return self._format.pack(_to_float(value))
        except OverflowError:
            raise FieldError(f"{shown(value)} is too wide for COMP-1") from None


class HexadecimalFloat(Field):
    """COMP-1 and COMP-2 on an IBM mainframe: a sign, a power of 16 biased by 64, and a fraction."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._bits = 8 * (size - 1)

    def read(self, data: bytes) -> float:
        number = math.ldexp(int.from_bytes(data[1:]), 4 * (data[0] % 128 - 64) - self._bits)
        return _shortest(self, -number if data[0] >= 128 else number)

    def write(self, value: object) -> bytes:
        number = _to_float(value)
        if number == 0:
            return bytes(self.size)
        power = max(math.ceil(math.frexp(number)[1] / 4), -64)
        fraction = round(math.ldexp(abs(number), self._bits - 4 * power))
        if fraction >> self._bits:
            power, fraction = power + 1, fraction >> 4
        if power > 63:
            raise FieldError(f"{shown(value)} is too wide for hexadecimal floating point")
        return bytes([128 * (number < 0) + power + 64]) + fraction.to_bytes(self.size - 1)


def _to_float(value: object) -> float:
    number = to_number(value)
    if number is None or not math.isfinite(float(number)):
        raise FieldError(f"a floating-point field needs a number in its range, not {shown(value)}")
    return float(number)


def _shortest(field: Field, number: float) -> float:
    """0.1, not 0.10000000149: the fewest digits that give the same four bytes."""
    if field.size == 4:
        for digits in range(1, 10):
            shorter = float(f"{number:.{digits}g}")
            with suppress(FieldError):
                if field.write(shorter) == field.write(number):
                    return shorter
    return number
