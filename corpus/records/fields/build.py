"""From a copybook's entry to the field that a compiler would make of it."""

from typing import NamedTuple

from corpus.copybook import Category, Item, Picture, Usage
from corpus.copybook.model import Sign
from corpus.records.fields.base import Field
from corpus.records.fields.computational import Binary, HexadecimalFloat, IeeeFloat, Packed
from corpus.records.fields.edited import Edited
from corpus.records.fields.text import Text
from corpus.records.fields.zoned import Zoned
from corpus.records.model.options import GNUCOBOL, IBM, Options
from corpus.text.charsets import Charset
from proper16_base.options import option

MAX_BINARY_DIGITS = 18


class Conventions(NamedTuple):
    """The options that shape fields, with their defaults filled in."""

    charset: Charset
    dialect: str
    dialect_is_named: bool
    sign: str
    empty: str

    @classmethod
    def of(cls, options: Options, charset: Charset) -> "Conventions":
        dialect = options.dialect or (IBM if charset.is_ebcdic else GNUCOBOL)
        if charset.is_six_bit or charset.is_ebcdic:
            sign = "hitac" if charset.is_six_bit else IBM
        else:
            sign = options.dialect or "minus-only"
        empty = " " if options.empty == "blank" else "="
        return cls(charset, dialect, options.dialect is not None, options.sign or sign, empty)


def build_field(item: Item, conventions: Conventions) -> Field:
    """Raises ValueError, with the cause, for an item that these conventions cannot hold."""
    charset, usage, picture = conventions.charset, item.usage or Usage.DISPLAY, item.picture
    if usage is Usage.DISPLAY and picture:
        return _display(item, picture, conventions)
    if charset.is_six_bit:
        raise ValueError(f"{usage.value} needs bytes of eight bits, and {charset.name} has six")
    if charset.unit > 1:
        raise ValueError(f"{usage.value} is not supported where widths count characters")
    if picture is None:
        require_dialect(usage.value, conventions)
        size = 4 if usage is Usage.FLOAT else 8
        return HexadecimalFloat(size) if conventions.dialect == IBM else IeeeFloat(size)
    if usage in (Usage.PACKED, Usage.PACKED_NO_SIGN):
        return Packed(picture, charset, usage is Usage.PACKED or picture.signed)
    little_endian = usage is Usage.NATIVE and conventions.dialect == GNUCOBOL
    return Binary(
        picture, charset, _binary_size(picture, usage, conventions), little_endian, usage is not Usage.BINARY
    )


def require_dialect(clause: str, conventions: Conventions) -> None:
    if not conventions.dialect_is_named:
        raise ValueError(
            f"{clause} is not supported without {option('dialect', IBM)} or another, since compilers differ"
        )


def _display(item: Item, picture: Picture, conventions: Conventions) -> Field:
    charset = conventions.charset
    if picture.category is Category.TEXT:
        return Text(picture.width, charset, item.justified)
    if picture.category is Category.EDITED_NUMBER:
        return Edited(picture, charset, conventions.empty, item.blank_when_zero)
    if picture.signed and charset.is_six_bit and conventions.sign != "hitac":
        raise ValueError(f"{charset.name} lacks the characters of {option('sign', conventions.sign)}")
    return Zoned(
        picture, charset, conventions.empty, item.sign or Sign(), conventions.sign, item.blank_when_zero
    )


def _binary_size(picture: Picture, usage: Usage, conventions: Conventions) -> int:
    digits = picture.width
    if digits > (8 if picture.category is Category.TEXT else MAX_BINARY_DIGITS):
        raise ValueError(f"{usage.value} holds at most {MAX_BINARY_DIGITS} digits, in 8 bytes")
    if picture.category is Category.TEXT:
        return digits
    if usage is Usage.COMPACT:
        return (int(10**digits - 1).bit_length() + picture.signed + 7) // 8
    if digits <= 2 and conventions.dialect == GNUCOBOL:
        return 1
    return 2 if digits <= 4 else 4 if digits <= 9 else 8
