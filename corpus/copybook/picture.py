"""PICTURE strings."""

import re
from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

MAX_DIGITS = 38
MAX_PICTURE_LENGTH = 255
MAX_WIDTH = 0xFFFFFF

SWAP_MARKS = str.maketrans(".,", ",.")

_LONGEST_NUMBER = 2 * MAX_DIGITS
_SYMBOL = re.compile(r"(CR|DB|[^()])(?:\(([^()]+)\))?")
_KNOWN = {*"XANG9SVPZ*+-$£,./B0", "CR", "DB"}
_NUMBER = re.compile(r"S?(?:9*V?9*|9+P+V?|V?P+9+)")
# Commas must mark thousands. Any other edited picture, such as a date, is safer as text.
_EDITED_NUMBER = re.compile(r"[-+$£]*B*[Z*]*9*(?:,[-+$£Z*9]{3})*(?:\.[-+$£Z*9]*)?B*(?:[-+]|CR|DB)?")


class Category(Enum):
    TEXT = auto()
    NUMBER = auto()
    EDITED_NUMBER = auto()
    # PIC N or G, with two bytes for each character.
    WIDE_TEXT = auto()


class Picture(NamedTuple):
    written: str
    category: Category
    # Characters as DISPLAY, without a separate sign. For a plain number, its digits.
    width: int
    # The value is the digits divided by ten to this power.
    scale: int = 0
    signed: bool = False
    # An edited picture's symbols, with repeats spelled out. A number's always have "." for its decimal mark.
    mask: str = ""
    # What stands in the record for that ".": itself, a comma, or for V nothing.
    point: str = "."
    has_decimal_comma: bool = False


def parse_picture(written: str, constants: Mapping[str, int]) -> Picture:
    """Raises ValueError with the cause."""
    if len(written) > MAX_PICTURE_LENGTH:
        raise ValueError(f"a picture is written in at most {MAX_PICTURE_LENGTH} characters")
    symbols, width = _expand(written.upper(), constants)
    kinds = set(symbols)
    if kinds <= set("S9VP"):
        return _number(written, symbols)
    if kinds & set("NG") and kinds - {"B"} in ({"N"}, {"G"}):
        return Picture(written, Category.WIDE_TEXT, width, mask=max(kinds - {"B"}))
    if re.fullmatch(r"S9+\.9+", symbols):
        # No compiler takes an S beside a written point, but other tools' layouts have it.
        return _number(written, symbols.replace(".", "V"))._replace(width=width - 1, mask=symbols)
    if kinds & set("SPNG") or (kinds & set("XA") and not kinds <= set("XA9B0/")):
        raise ValueError("these symbols cannot stand together")
    if kinds & set("XA") or width > _LONGEST_NUMBER:
        return Picture(written, Category.TEXT, width - symbols.count("V"))
    return _edited(written, symbols, has_decimal_comma=False)


def with_decimal_comma(picture: Picture) -> Picture:
    """As DECIMAL-POINT IS COMMA has it."""
    if picture.category not in (Category.TEXT, Category.EDITED_NUMBER) or not picture.mask:
        return picture
    symbols = picture.mask if picture.point else picture.mask.replace(".", "V")
    return _edited(picture.written, symbols, has_decimal_comma=True)


def _edited(written: str, symbols: str, has_decimal_comma: bool) -> Picture:
    mask = symbols.translate(SWAP_MARKS) if has_decimal_comma else symbols
    mask = mask.replace("V.", ".").replace(".V", ".")
    point = "" if "V" in mask else "," if has_decimal_comma else "."
    mask = mask.replace("V", ".")
    width = len(symbols.replace("V", ""))
    if not (_EDITED_NUMBER.fullmatch(mask) and _shows_digits(mask)):
        return Picture(written, Category.TEXT, width, mask=symbols)
    scale = len(re.findall("[Z*9]|[-+$£]", re.sub(r"(?<=[9Z*B.])[-+]$", "", mask).partition(".")[2]))
    signed = bool(set(mask) & set("+-CD"))
    return Picture(written, Category.EDITED_NUMBER, width, scale, signed, mask, point, has_decimal_comma)


def _shows_digits(symbols: str) -> bool:
    return bool(re.search(r"[Z*9]|([-+$£]),?\1", symbols))


def _expand(written: str, constants: Mapping[str, int]) -> tuple[str, int]:
    """The symbols with their repeats spelled out, as far as any number's go, and how many there are."""
    symbols = ""
    position = width = 0
    while position < len(written):
        match = _SYMBOL.match(written, position)
        if match is None:
            raise ValueError("a bracket is out of place")
        symbol, repeat = match[1], match[2] or "1"
        if symbol not in _KNOWN:
            raise ValueError(f"the symbol {symbol} is not supported")
        count = int(repeat[:20]) if repeat.isdecimal() else constants.get(repeat, 0)
        if count < 1:
            raise ValueError(f"({repeat}) is not a count of 1 or more")
        width += count * len(symbol)
        if width > MAX_WIDTH:
            raise ValueError(f"a field holds at most {MAX_WIDTH:,} characters")
        symbols += symbol * min(count, _LONGEST_NUMBER)
        position = match.end()
    return symbols, width


def _number(written: str, symbols: str) -> Picture:
    digits, zeros = symbols.count("9"), symbols.count("P")
    if digits + zeros > MAX_DIGITS:
        raise ValueError(f"a number has at most {MAX_DIGITS} digits")
    if not digits or not _NUMBER.fullmatch(symbols):
        raise ValueError("a number is an optional S, then 9s with at most one V")
    scale = len(symbols.partition("V")[2])
    if zeros:
        scale = digits + zeros if symbols.endswith("9") else -zeros
    return Picture(written, Category.NUMBER, digits, scale, symbols.startswith("S"))
