"""COBOL source text as sentences of words: margins, comments, continuation lines and literals."""

import re
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from itertools import groupby
from typing import NamedTuple

from corpus.copybook.model import CopybookError

INDICATOR_COLUMN = 6
RIGHT_MARGIN = 72
CARD_WIDTH = 80
MAX_CONTINUED_LENGTH = 10_000

_WORD = re.compile(
    r"""\*>.*
    | [A-Za-z]{0,2} (?: "(?:[^"]|"")*" | '(?:[^']|'')*' )
    | (?: [^\s"'.,;] | [.,;](?!\s|$|\*>) | ,(?=\.) )+
    | \S""",
    re.VERBOSE,
)
_NOT_CODE = re.compile(r"\s*+(?:[*/]|>>|\$SET\b|(?:EJECT|SKIP[123])[\s.]*+$|TITLE\s+['\"]|$)", re.IGNORECASE)
_CONDITIONAL = re.compile(r"\s*(>>\s*(?:IF|EVALUATE)|\$IF)\b", re.IGNORECASE)
_FILE_SECTION = re.compile(r"^[^*\n]*\bFILE\s+SECTION\s*\.", re.IGNORECASE)
_STORAGE_SECTION = re.compile(r"^[^*\n]*\b(?:WORKING-STORAGE|LINKAGE)\s+SECTION\s*\.", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"\bDECIMAL-POINT\s+(?:\d+\s+)?(?:IS\s+)?(?:\d+\s+)?COMMA\b", re.IGNORECASE)
# An entry that starts in the sequence area, where fixed form would lose its level and part of its name.
_AT_LEFT_EDGE = re.compile(r"(?=.{0,6}[A-Za-z])\s*(?:\d\d? +[A-Za-z]|(?i:COPY|PIC|PICTURE|VALUE|OCCURS) )")
_HAS_MARGIN = re.compile(r"(?:\d{6}.| {6}[-*/]|\w{6}[ */-]|[\w ]{6}\*|\d{3,5} +\S| {6}[ Dd] )")
_OTHER_SECTION = re.compile(r"\s*(?:[\w-]+\s+SECTION\s*\.|PROCEDURE\s+DIVISION)", re.IGNORECASE)


class Form(Enum):
    FREE = auto()
    # A sequence area, an indicator column, and nothing but a label past column 72.
    FIXED = auto()
    # The same, but code runs on past column 72.
    FIXED_WIDE = auto()
    # Each line in whichever form it has, as when copybooks are pasted together.
    MIXED = auto()


class Word(NamedTuple):
    text: str
    line: int
    source: str

    @property
    def upper(self) -> str:
        return self.text.upper()

    @property
    def is_quoted(self) -> bool:
        return self.text[-1] in "\"'"


def source_lines(text: str) -> list[str]:
    """A copybook from a mainframe ends its lines with NEL, or is card images with no line ends at all."""
    lines = re.split("[\n\x85]", text)
    if len(lines) == 1 and len(text) % CARD_WIDTH == 0 and has_margin(lines):
        return [text[start : start + CARD_WIDTH] for start in range(0, len(text), CARD_WIDTH)]
    return lines


def has_margin(lines: list[str]) -> bool:
    return all(line[:INDICATOR_COLUMN].isalnum() or not line[:INDICATOR_COLUMN].strip() for line in lines)


def says_decimal_comma(lines: list[str]) -> bool:
    code = (
        line.partition("*>")[0]
        for line in lines
        if "*" not in (line[INDICATOR_COLUMN:][:1], line.lstrip()[:1])
    )
    return bool(
        _DECIMAL_COMMA.search(
            " ".join(line[:RIGHT_MARGIN] if len(line) == CARD_WIDTH else line for line in code)
        )
    )


def split_words(code: str) -> list[str]:
    return [text for text in _WORD.findall(code) if text not in (",", ";") and not text.startswith("*>")]


def words_of(lines: list[str], form: Form, source: str) -> Iterator[Word]:
    """Of a whole program, the FILE SECTION is read, or else its other data."""
    last = None
    for last in _words(_code_lines(lines, form, source), source):
        yield last
    # A last full stop is often forgotten. But if the margin cut it off, it may have cut off more.
    if (
        last
        and last.text != "."
        and form is Form.FIXED
        and lines[last.line - 1].expandtabs()[RIGHT_MARGIN:].strip()
    ):
        raise CopybookError(source, last.line, "the entry has no full stop before column 73")


def sentences(words: Iterable[Word]) -> Iterator[list[Word]]:
    """The words up to each full stop."""
    for is_stop, sentence in groupby(words, lambda word: word.text == "."):
        if not is_stop:
            yield list(sentence)


def _words(lines: Iterable[tuple[int, str]], source: str) -> Iterator[Word]:
    in_sql = False
    for number, code in lines:
        for text in split_words(code):
            if text in ("'", '"'):
                raise CopybookError(source, number, "a literal has no closing quote")
            # DB2's generated copybooks declare the table before they describe its record.
            if in_sql or text.upper() == "EXEC":
                in_sql = text.upper() != "END-EXEC"
            else:
                yield Word(text, number, source)


def _code_lines(lines: list[str], form: Form, source: str) -> Iterator[tuple[int, str]]:
    """Lines of code with their numbers, continuation lines joined on."""
    start = next((number for number, line in enumerate(lines, 1) if _FILE_SECTION.match(line)), 0)
    is_file_section = bool(start)
    start = start or next((number for number, line in enumerate(lines, 1) if _STORAGE_SECTION.match(line)), 0)
    held_number, held = 0, ""
    for number, line in enumerate(lines[start:], start + 1):
        if form in (Form.FIXED, Form.FIXED_WIDE) and _AT_LEFT_EDGE.match(line.expandtabs()):
            raise CopybookError(source, number, "the entry starts before column 8, unlike the others")
        indicator, code = _areas(line.expandtabs(), form)
        if directive := _CONDITIONAL.match(indicator + code):
            raise CopybookError(source, number, f"the directive {directive[1]} is not supported")
        if indicator in "Dd" or _NOT_CODE.match(indicator + code):
            continue
        if indicator == "-":
            held = _continued(held, code.lstrip())
            if len(held) > MAX_CONTINUED_LENGTH:
                raise CopybookError(
                    source, number, f"a line continues past {MAX_CONTINUED_LENGTH:,} characters"
                )
            continue
        yield held_number, held
        if indicator != " ":
            cause = f"column 7 holds {indicator!r}, where fixed form has a blank, '*' or '-'"
            raise CopybookError(source, number, cause)
        if start and _OTHER_SECTION.match(code) and (is_file_section or "PROCEDURE" in code.upper()):
            return
        held_number, held = number, code
    yield held_number, held


def _areas(line: str, form: Form) -> tuple[str, str]:
    """A line's indicator and its code."""
    if form is Form.MIXED:
        # A label past the margin has no full stop, and code that ran on would have one.
        has_label = len(line.rstrip()) <= CARD_WIDTH and re.fullmatch(
            r"[\w-]*\s*", line[RIGHT_MARGIN:].lstrip()
        )
        is_labelled = has_label and (
            len(line.rstrip()) == CARD_WIDTH or line[:RIGHT_MARGIN].rstrip().endswith(".")
        )
        has_margin = _HAS_MARGIN.match(line.ljust(8)) and not re.match(
            r"(?i)(?:OCCURS|BINARY|FILLER|COMP-.) ", line
        )
        line = line[:RIGHT_MARGIN] if is_labelled else line
        form = Form.FIXED_WIDE if has_margin else Form.FREE
    if form is Form.FREE or line.lstrip().startswith(("*>", ">>")) or line.startswith("**"):
        return " ", line
    line = line.ljust(RIGHT_MARGIN)
    return line[INDICATOR_COLUMN], line[INDICATOR_COLUMN + 1 : RIGHT_MARGIN if form is Form.FIXED else None]


def _continued(code: str, rest: str) -> str:
    """An open literal runs to the margin and goes on after the next quote; a word goes on at once."""
    if rest[:1] in ("'", '"') and code.count(rest[0]) % 2:
        return code + rest[1:]
    return code.rstrip() + rest
