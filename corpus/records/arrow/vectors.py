"""One field of many records at once, with numpy. A row of `cells` is the field's bytes in one record.

Each function reads the usual cells, and marks the others as odd, for the field itself to read or refuse.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from corpus.records.arrow.types import INT64_DIGITS
from corpus.records.fields import Field
from corpus.records.fields.computational import Binary, Packed
from corpus.records.fields.text import PADDING, Text, decode
from corpus.records.fields.zoned import Zoned
from corpus.records.model.errors import FieldError
from corpus.text.charsets import Charset, SingleByte

Cells = NDArray[np.uint8]
Mask = NDArray[np.bool_]

_ALL_BYTES = bytes(range(256))
_POWERS = 10 ** np.arange(INT64_DIGITS + 1, dtype=np.int64)
_NO_PAIR = 255
# The two digits of each packed byte.
_PAIR_OF = bytes(int(text) if (text := f"{byte:02x}").isdigit() else _NO_PAIR for byte in range(256))


class Counts(NamedTuple):
    """Numbers as whole counts of their last digit's unit."""

    values: NDArray[np.int64]
    odd: Mask | None = None
    empty: Mask | None = None


def counts_of(field: Field, cells: Cells) -> Counts | None:
    """None for a kind of field that is not read here."""
    if isinstance(field, Binary):
        return _binary(field, cells)
    if isinstance(field, Packed) and 2 * field.size - field.has_sign_nibble <= INT64_DIGITS + 1:
        return _packed(field, cells) if field.picture.width <= INT64_DIGITS else None
    if isinstance(field, Zoned) and field.charset.unit == 1 and field.picture.width <= INT64_DIGITS:
        return _zoned(field, cells)
    return None


def texts_of(field: Text, cells: Cells) -> Any:
    """None for a character set that is not read here."""
    charset, (count, size) = field.charset, cells.shape
    is_single = isinstance(charset, SingleByte) and charset.is_even_width
    if not is_single and charset.name != "utf-8":
        return None
    stored = data = cells.tobytes()
    offsets = np.arange(0, (count + 1) * size, size, dtype=np.int32)
    if is_single:
        ascii_of, sizes = _text_tables(charset)
        data = stored.translate(ascii_of) if ascii_of or not stored.isascii() else stored
        if not data.isascii():
            data = decode(stored, charset).encode()
            offsets[1:] = _translated(stored, sizes).reshape(count, size).sum(axis=1).cumsum()
    texts = pa.StringArray.from_buffers(count, pa.py_buffer(offsets), pa.py_buffer(data))
    if not is_single and not data.isascii():
        try:
            texts.validate(full=True)
        except pa.ArrowInvalid:
            raise FieldError("some text is not UTF-8") from None
    return (pc.ascii_ltrim if field.justified else pc.ascii_rtrim)(texts, PADDING)


@lru_cache(maxsize=32)
def _text_tables(charset: SingleByte) -> tuple[bytes | None, bytes]:
    """Each byte's ASCII, or a byte past ASCII; None if it is its own. And the size of its UTF-8."""
    ascii_of = bytes(min(ord(character), 0x80) for character in charset.characters)
    is_own = ascii_of == bytes(min(byte, 0x80) for byte in range(256))
    return None if is_own else ascii_of, bytes(len(character.encode()) for character in charset.characters)


def _translated(data: bytes, table: bytes) -> Cells:
    """Several times faster than indexing a numpy table."""
    return np.frombuffer(data.translate(table), np.uint8)


def _horner(digits: Cells, base: int) -> NDArray[np.int64]:
    """`digits` has a row for each place, the highest first."""
    total: NDArray[Any] = np.zeros(digits.shape[1], np.int32 if base ** len(digits) < 2**31 else np.int64)
    for row in digits:
        total *= base
        total += row
    return total.astype(np.int64, copy=False)


def _binary(field: Binary, cells: Cells) -> Counts | None:
    if field.size > 8:
        return None
    values = _horner(cells.T[:: -1 if field.is_little else 1], 256)
    if not field.picture.signed:
        return Counts(values, values < 0)
    spare = 64 - 8 * field.size
    return Counts(values << spare >> spare)


def _packed(field: Packed, cells: Cells) -> Counts:
    whole = cells[:, : field.size - field.has_sign_nibble].T
    pairs = _translated(whole.tobytes(), _PAIR_OF).reshape(whole.shape)
    values, odd = _horner(pairs, 100), pairs.max(axis=0, initial=0) == _NO_PAIR
    if field.has_sign_nibble:
        digit, sign = np.divmod(np.ascontiguousarray(cells[:, -1]), 16)
        values = values * 10 + digit
        is_minus = (sign == 0xD) | (sign == 0xB)
        odd |= (digit > 9) | (sign < 0xA) | (is_minus & (not field.picture.signed))
    if field.picture.width < 2 * field.size - field.has_sign_nibble:
        odd |= cells[:, 0] > 0x0F
    return Counts(np.where(is_minus, -values, values) if field.has_sign_nibble else values, odd)


@lru_cache(maxsize=32)
def _ascii_table(charset: Charset) -> bytes:
    return charset.to_ascii(_ALL_BYTES)


def _zoned(field: Zoned, cells: Cells) -> Counts:
    # A row for each column of the field, so that every step below runs over adjacent bytes.
    text = _translated(cells.T.tobytes(), _ascii_table(field.charset)).reshape(cells.T.shape)
    digits, place = text - ord("0"), field.sign_place
    signs = None
    if field.is_separate:
        signs, digits = text[place], np.delete(digits, place, axis=0)
    elif field.picture.signed:
        marks = text[place].tobytes()
        signs, digits[place] = (
            _translated(marks, field.sign_of),
            _translated(marks, field.digit_of) - ord("0"),
        )
    values, odd = _horner(digits, 10), digits.max(axis=0) > 9
    if signs is not None:
        values = np.where(signs == ord("-"), -values, values)
        odd |= (signs != ord("-")) & (signs != ord("+"))
    if not odd.any() or field.is_separate:
        return Counts(values, odd)
    typed = _typed(field, text[:, odd])
    empty, unsettled = np.zeros_like(odd), odd.copy()
    values[odd], unsettled[odd], empty[odd] = typed.values, typed.odd, typed.empty
    return Counts(values, unsettled, empty)


def _typed(field: Zoned, text: Cells) -> Counts:
    """Blanks, perhaps a minus, and digits with perhaps a point among them."""
    count, scale = text.shape[1], field.picture.scale
    values, decimals = np.zeros(count, np.int64), np.zeros(count, np.int64)
    has_begun, has_digit, has_point, is_minus, odd = np.zeros((5, count), np.bool_)
    for row in text:
        digit = row - ord("0")
        is_digit, is_point = digit <= 9, row == ord(".")
        opens = ~has_begun & ((row == ord(" ")) | (row == ord("-")))
        odd |= ~(is_digit | opens | (is_point & ~has_point))
        values = np.where(is_digit, values * 10 + digit, values)
        decimals += has_point
        is_minus |= row == ord("-")
        has_begun |= row != ord(" ")
        has_digit |= is_digit
        has_point |= is_point
    shift = np.where(has_point, scale - decimals, 0)
    is_empty = ~has_begun & (field.read(field.charset.blank * field.size) is None)
    odd |= (~has_digit & ~is_empty) | (shift < 0) | (has_point & (len(text) + scale > INT64_DIGITS))
    values *= _POWERS[shift.clip(0, INT64_DIGITS)]
    return Counts(np.where(is_minus, -values, values), odd, is_empty)
