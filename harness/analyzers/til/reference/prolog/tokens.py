"""Splits Prolog text into tokens that know their line."""

import re
import sys
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from corpus.errors import InputError

MAX_DIGITS = 100


class Place(NamedTuple):
    source: str
    line: int

    def __str__(self) -> str:
        return f"{self.source}:{self.line}"

    def error(self, cause: str) -> InputError:
        return InputError(f"{self}: {cause}")


class Kind(Enum):
    NAME = auto()
    QUOTED = auto()
    VARIABLE = auto()
    INTEGER = auto()
    LITERAL = auto()
    PUNCTUATION = auto()
    NUMBERED_BRACE = auto()  # `{1:`, which is TIL's and not Prolog's
    PERIOD = auto()
    END = auto()


class Token(NamedTuple):
    kind: Kind
    text: str
    line: int
    start: int
    end: int


SYMBOL_CHARACTERS = "+-*/\\^<>=~:.?@#&$"
# The paper prints these for --> and <<.
_PRINTED = {"→": "-->", "≪": "<<"}
_ESCAPES = dict(zip("abfnrtves\\'\"`\n", [*"\a\b\f\n\r\t\v\x1b \\'\"`", ""], strict=True))
_ESCAPE = r"\\(?:x[0-9a-fA-F]+\\?|[0-7]+\\?|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)"
_LAYOUT = re.compile(r"(?:\s+|%[^\n]*|/\*.*?\*/)*+", re.DOTALL)
_TOKEN = re.compile(
    rf"""(?P<PERIOD>\.(?=\s|%|/\*|\Z))
    |\{{\s*(?P<NUMBERED_BRACE>[0-9]{{1,9}})\s*:
    |(?P<PUNCTUATION>[()\[\]{{}},|])
    |(?P<LITERAL>[0-9]+(?:\.[0-9]+(?:[eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)
        |0'(?:{_ESCAPE}|''|[^\n'])|"(?:{_ESCAPE}|""|[^"\\\n])*+"|`(?:{_ESCAPE}|[^`\\\n])*+`)
    |(?P<INTEGER>0x[0-9a-fA-F]+|0o[0-7]+|0b[01]+|[0-9]+)
    |'(?P<QUOTED>(?:{_ESCAPE}|''|[^'\\\n])*+)'
    |(?P<NAME>[!;→≪]|(?!/\*)[{re.escape(SYMBOL_CHARACTERS)}]+)""",
    re.VERBOSE | re.DOTALL,
)


def is_variable_name(word: str) -> bool:
    return word[0] == "_" or word[0].isupper()


def tokenize(text: str, source: str, line: int = 1) -> Iterator[Token]:
    """Yields every token, and END for ever after."""
    position = 0
    while layout := _LAYOUT.match(text, position):
        start = layout.end()
        if start == len(text):
            yield Token(Kind.END, "", line, start, start)
            continue
        line += text.count("\n", position, start)
        kind, spelling, position = _token_at(text, start, Place(source, line))
        yield Token(kind, spelling, line, start, position)
        line += text.count("\n", start, position)


def _token_at(text: str, start: int, place: Place) -> tuple[Kind, str, int]:
    if text[start].isidentifier():
        # Python's rule for identifiers admits Thai vowel and tone marks, which `\w` does not.
        end = start + 1
        while end < len(text) and f"a{text[end]}".isidentifier():
            end += 1
        word = text[start:end]
        return Kind.VARIABLE if is_variable_name(word) else Kind.NAME, word, end
    match = _TOKEN.match(text, start)
    if not match or not match.lastgroup:
        raise place.error(f"syntax error: {_unreadable(text, start)}")
    kind, spelling = Kind[match.lastgroup], match[match.lastgroup]
    if kind is Kind.QUOTED:
        spelling = re.sub(f"''|{_ESCAPE}", lambda found: _unescape(found[0], place), spelling, flags=re.S)
    elif kind is Kind.INTEGER:
        if len(spelling) > MAX_DIGITS:
            raise place.error(f"a number has more than {MAX_DIGITS} digits")
        spelling = str(int(spelling) if spelling.isdigit() else int(spelling, 0))
    else:
        spelling = _PRINTED.get(spelling, spelling)
    return kind, spelling, match.end()


def _unreadable(text: str, start: int) -> str:
    if text.startswith("/*", start):
        return "a /* comment is never closed"
    if text[start] in "'\"`":
        return f"the quotation mark {text[start]} is not closed on its line"
    return f"unexpected character {text[start]!r} (U+{ord(text[start]):04X})"


def _unescape(escape: str, place: Place) -> str:
    if escape[1:] in _ESCAPES:
        return _ESCAPES[escape[1]]
    digits = escape[1:].rstrip("\\")
    code = -1
    if digits[0] in "01234567":
        code = int(digits, 8)
    elif len(digits) > 1:
        code = int(digits[1:], 16)
    if not 0 <= code <= sys.maxunicode or 0xD800 <= code <= 0xDFFF:
        raise place.error(f"syntax error: {escape} names no character")
    return chr(code)
