"""From a layout's entry to the field that a compiler would make of it."""

from typing import NamedTuple

from corpus.copybook import Category, Item, Layout, Picture, Usage
from corpus.copybook.picture import with_decimal_comma
from corpus.records.fields.base import Field
from corpus.records.fields.computational import Binary, HexadecimalFloat, IeeeFloat, Packed
from corpus.records.fields.edited import Edited
from corpus.records.fields.text import Text
from corpus.records.fields.typed import Typing
from corpus.records.fields.wide import DBCS, NATIONAL, DoubleByteText, NationalText
from corpus.records.fields.zoned import MINUS, Zoned
from corpus.records.model.dialects import DIALECTS, GNUCOBOL, IBM, Dialect
from corpus.records.model.options import Options
from corpus.text.charsets import Bcd, Charset, find_charset
from proper16_base.options import option

_FLOAT_SIZES = {Usage.FLOAT: 4, Usage.DOUBLE: 8}
_BINARY = (Usage.BINARY, Usage.SHORT, Usage.NATIVE, Usage.COMPACT)


class Conventions(NamedTuple):
    """The options that shape fields, with their defaults filled in."""

    options: Options
    charset: Charset
    dialect: Dialect
    sign: str
    empty: str
    decimal_mark: str | None
    blanks: str | None

    @classmethod
    def of(cls, layout: Layout, options: Options, charset: Charset) -> "Conventions":
        dialect = DIALECTS[options.dialect or (IBM if charset.is_ebcdic else GNUCOBOL)]
        if charset.is_six_bit:
            sign = "minus-only" if isinstance(charset, Bcd) else "hitac"
        else:
            sign = IBM if charset.is_ebcdic else dialect.sign if options.dialect else "minus-only"
        empty = " " if options.empty == "blank" or (layout.is_open_ended and not options.empty) else "="
        mark, blanks = options.decimal_mark or layout.decimal_mark, options.blanks or layout.blanks
        return cls(options, charset, dialect, options.sign or sign, empty, mark, blanks)

    @property
    def is_native_little(self) -> bool:
        return (self.options.byte_order or self.dialect.byte_order) != "big"

    def boundary(self, item: Item, size: int) -> int:
        """What the offset of a SYNCHRONIZED field must be a multiple of."""
        if not item.synchronized or size not in (2, 4, 8):
            return 1
        if item.usage in _FLOAT_SIZES:
            return min(size, self.dialect.float_boundary)
        return min(size, self.dialect.binary_boundary) if item.usage in _BINARY else 1


def build_field(item: Item, conventions: Conventions) -> Field:
    """Raises ValueError, with the cause, for an item that these conventions cannot hold."""
    charset, usage, picture = conventions.charset, item.usage or Usage.DISPLAY, item.picture
    if usage is Usage.DISPLAY and picture and picture.category is not Category.WIDE_TEXT:
        return _display(item, picture, conventions)
    what = f"PIC {picture.mask}" if picture and picture.category is Category.WIDE_TEXT else usage.value
    if charset.is_six_bit:
        raise ValueError(f"{what} needs bytes of eight bits, and {charset.name} has six")
    if charset.unit > 1:
        raise ValueError(f"{what} is not supported where widths count characters")
    if item.synchronized and usage in _BINARY:
        _require_dialect("SYNCHRONIZED", conventions)
    if picture is None:
        if not conventions.options.floats:
            _require_dialect(usage.value, conventions)
        if (conventions.options.floats or conventions.dialect.floats) == "hex":
            return HexadecimalFloat(_FLOAT_SIZES[usage])
        return IeeeFloat(_FLOAT_SIZES[usage], conventions.is_native_little)
    if usage in (Usage.PACKED, Usage.PACKED_NO_SIGN):
        return Packed(picture, charset, usage is Usage.PACKED or picture.signed)
    if usage not in _BINARY:
        return _wide(item, picture, conventions)
    is_little = conventions.options.byte_order == "all-little" or (
        usage is Usage.NATIVE and conventions.is_native_little
    )
    size = _binary_size(picture, usage, conventions.dialect)
    return Binary(picture, charset, size, is_little, usage is not Usage.BINARY)


def _require_dialect(clause: str, conventions: Conventions) -> None:
    if conventions.options.dialect is None:
        advice = f"{option('dialect')} ({', '.join(DIALECTS)})"
        raise ValueError(f"{clause} is not supported without {advice}, since compilers differ")


def _display(item: Item, picture: Picture, conventions: Conventions) -> Field:
    charset, has_comma = conventions.charset, conventions.decimal_mark == "comma"
    picture = with_decimal_comma(picture) if has_comma else picture
    if picture.category is Category.TEXT:
        if "V" in picture.mask and not item.is_filler:
            raise ValueError(f"PIC {picture.written} has a V in an edit that we cannot read; make it PIC X")
        return Text(picture.width, charset, item.justified)
    if picture.category is Category.EDITED_NUMBER:
        return Edited(picture, charset, conventions.empty, item.blank_when_zero)
    style = MINUS if item.is_typed else conventions.sign
    own_styles = ("minus-only", IBM, "hitac", MINUS) if isinstance(charset, Bcd) else ("hitac", MINUS)
    if picture.signed and charset.is_six_bit and style not in own_styles:
        raise ValueError(f"{charset.name} lacks the characters of {option('sign', style)}")
    typing = Typing(conventions.blanks, has_comma, item.is_typed, takes_last_sign=not charset.is_six_bit)
    return Zoned(item, picture, charset, conventions.empty, style, typing)


def _wide(item: Item, picture: Picture, conventions: Conventions) -> Field:
    named = conventions.options.national
    is_double_byte = item.usage is Usage.DOUBLE_BYTE or picture.mask == "G"
    if is_double_byte or (named == DBCS and item.usage is not Usage.NATIONAL):
        return DoubleByteText(picture.width, conventions.charset, item.justified)
    charset = find_charset(NATIONAL if named in (None, DBCS) else str(named))
    if picture.category is Category.WIDE_TEXT:
        return NationalText(picture.width, charset, item.justified, is_named=named is not None)
    return _display(item, picture, conventions._replace(charset=charset))


def _binary_size(picture: Picture, usage: Usage, dialect: Dialect) -> int:
    digits = picture.width
    if picture.category is Category.TEXT:
        needed = digits
        if digits > 8:
            raise ValueError(f"{usage.value} holds at most 8 bytes")
        if picture.written.startswith("BINARY"):
            return digits
    else:
        # COMP-X makes no room for a sign, and past 18 digits there is always room for one.
        has_sign_bit = digits > 18 or (picture.signed and usage is not Usage.COMPACT)
        needed = (int(10**digits - 1).bit_length() + has_sign_bit + 7) // 8
    if usage is Usage.SHORT:
        if needed > 2:
            raise ValueError("COMP-0 has two bytes, and so at most four digits")
        return 2
    if usage is Usage.COMPACT or digits > 18:
        return needed
    return next(size for size in dialect.binary_sizes if size >= needed)
