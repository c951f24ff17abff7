"""The rows that the stages write and read. corpus/layouts/autoseg-*.cpy describe the same columns.

Numbers have fixed widths. Names come after them, padded, and a name that is too long pushes the rest along.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

WORD = "W"
REJECTION = "R"
UNIT = "U"
CANDIDATE = "K"
COUNT = "C"
ITEM = "J"
OVERFLOW = "+"
"""Only the reference writes it: it went on where the firmware would have refused."""

BEST_MARK = "*"
NO_VALUE = "===="
SYMBOL_WIDTH = 11
CLASS_WIDTH = 7

_WORD = re.compile(
    r"\d{4}[ *](\d{4})[ *](\d{4})[ *](\d{3})([ *])([^ ]+) +([^ ]+) +(\d\d)(.*)", re.ASCII | re.DOTALL
)
_UNIT = re.compile(
    r"\d{4}[ *](\d{4})[ *](\d{4})[ *](\d{3})([ *])(\d{4})[ *]([^ ]+)(.*)", re.ASCII | re.DOTALL
)


class Word(NamedTuple):
    """An arc of stage 1's lattice. Offsets count the line's characters from 0, without blanks."""

    start: int
    next: int
    penalty: int
    """How much dearer the cheapest cut through this word is than the cheapest of all."""
    best: bool
    symbol: str
    word_class: str
    number: int
    headword: str
    information: str

    def row(self, serial: int) -> str:
        return (
            f"{serial:04} {self.start:04} {self.next:04} {self.penalty:03}{_mark(self.best)}"
            f"{self.symbol:{SYMBOL_WIDTH}} {self.word_class:{CLASS_WIDTH}} {self.number:02} {self.headword}"
            + (f" {self.information}" if self.information else "")
        )


class WordUnit(NamedTuple):
    """An arc of stage 2's lattice: a word with the A words merged into it. Positions count from 1."""

    start: int
    next: int
    penalty: int
    best: bool
    width: int
    """How many words it holds."""
    symbol: str
    words: Sequence[int]
    """Their serial numbers, last first."""

    def row(self, serial: int) -> str:
        return (
            f"{serial:04} {self.start:04} {self.next:04} {self.penalty:03}{_mark(self.best)}"
            f"{self.width:04} {self.symbol:{SYMBOL_WIDTH}}" + "".join(f" {word:04}" for word in self.words)
        )


class Item(NamedTuple):
    """One line of the paper's output record. None is a field with no value, and 0 a link to nothing."""

    tree: int
    number: int
    level: int
    start: int
    next: int | None
    child: int | None
    sibling: int | None
    symbol: str
    source: str
    """A phrase's rule, or the serial number of a word's unit."""

    def row(self) -> str:
        numbers = self.tree, self.number, self.level, self.start, self.next, self.child, self.sibling
        fields = (NO_VALUE if number is None else f"{number:04}" for number in numbers)
        return f"{' '.join(fields)} {self.symbol:{SYMBOL_WIDTH}} {self.source}"


def parse_word(text: str) -> Word | None:
    if not (match := _WORD.fullmatch(text)) or match[1] >= match[2]:
        return None
    start, following, penalty, mark, symbol, word_class, number, rest = match.groups()
    headword, _, information = rest.strip(" ").partition(" ")
    numbers = int(start), int(following), int(penalty)
    return Word(*numbers, mark == BEST_MARK, symbol, word_class, int(number), headword, information)


def parse_unit(text: str) -> WordUnit | None:
    if not (match := _UNIT.fullmatch(text)) or match[1] >= match[2]:
        return None
    start, following, penalty, mark, width, symbol, rest = match.groups()
    words = [int(serial) for serial in re.findall("[0-9]{4}", rest)]
    return WordUnit(int(start), int(following), int(penalty), mark == BEST_MARK, int(width), symbol, words)


def parse_item(text: str) -> Item:
    tree, number, level, start, *links, symbol, source = text.split()
    following, child, sibling = (None if link == NO_VALUE else int(link) for link in links)
    return Item(int(tree), int(number), int(level), int(start), following, child, sibling, symbol, source)


def _mark(best: bool) -> str:
    return BEST_MARK if best else " "
