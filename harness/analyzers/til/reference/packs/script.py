"""A pack's script.txt: its sets of characters, and the places where no word may end."""

import re
import sys
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple, TypeAlias

from corpus.pack import Line, Problems

from ..prolog.terms import Term
from .lexicon import read_category

BEFORE, AFTER = 2, 3
"""How many characters a join may look at, on each side of its place."""
MOST_JOINS = 15
MOST_CLASSES = 128
MOST_RANGES = 1000

Ranges: TypeAlias = list[range]
Join: TypeAlias = list[Ranges | None]

_CHARACTER = r"U\+[0-9A-Fa-f]{4,6}|\S"
_RANGE = re.compile(f"({_CHARACTER})(?:-({_CHARACTER}))?")
_NAME = re.compile("[a-z_]{2,}")


class Kind(IntEnum):
    """What a stretch of text is. A cluster's kind is that of its first character."""

    OTHER = 0
    LETTER = 1
    BLANK = 2
    WORD = 3


class CharacterClass(NamedTuple):
    joins: tuple[int, ...]
    """For each of the five characters that a join sees, a bit for every join that allows this one there."""
    kind: Kind = Kind.OTHER
    category: Term | None = None


@dataclass(frozen=True)
class Script:
    classes: list[CharacterClass]
    """The first is the edge of the line."""
    starts: list[int]
    """The code points at which the class changes, from 0."""
    class_numbers: list[int]

    def class_number(self, code_point: int) -> int:
        return self.class_numbers[bisect_right(self.starts, code_point) - 1]


def read_script(lines: Iterable[Line], whole_file: Line) -> Script:
    reader = _Reader()
    with Problems() as problems:
        for line in lines:
            with problems.caught():
                reader.read(line)
    return reader.script(whole_file)


class _Reader:
    def __init__(self) -> None:
        self._any = [range(sys.maxunicode + 1)]
        # Rows put a space between words, so a space is a blank in every script.
        self._sets = {"any": self._any, "blank": [range(0x20, 0x21)], "letter": []}
        self._joins: list[Join] = []
        self._tokens: list[tuple[Ranges, Term]] = []

    def read(self, line: Line) -> None:
        match line.text.split():
            case [name, "=", *members] if _NAME.fullmatch(name) and name != "any":
                found = [each for member in members for each in self._ranges(member, line)]
                if len(found) + sum(map(len, self._sets.values())) > MOST_RANGES:
                    raise line.error(f"the sets may list at most {MOST_RANGES:,} characters and ranges")
                self._sets.setdefault(name, []).extend(found)
            case ["join", *sides] if sides.count("|") == 1:
                self._join(sides[: sides.index("|")], sides[sides.index("|") + 1 :], line)
            case ["token", members, *category] if category:
                self._tokens.append((self._ranges(members, line), read_category(" ".join(category), line)))
            case _:
                raise line.error(
                    "expected `name = characters`, `join before | after` or `token set category`"
                )

    def _ranges(self, member: str, line: Line) -> Ranges:
        if member in self._sets:
            return self._sets[member] if member == "any" else list(dict.fromkeys(self._sets[member]))
        if not (found := _RANGE.fullmatch(member)):
            raise line.error(f"`{member}` is not a character, a range such as a-z, or a set defined above")
        first, last = (
            ord(end) if len(end) == 1 else int(end[2:], 16) for end in (found[1], found[2] or found[1])
        )
        if not first <= last <= sys.maxunicode:
            raise line.error(f"`{member}` holds no characters")
        return [range(first, last + 1)]

    def _join(self, before: list[str], after: list[str], line: Line) -> None:
        if not (1 <= len(before) <= BEFORE and 1 <= len(after) <= AFTER):
            raise line.error(f"a join names 1 to {BEFORE} characters before `|`, and 1 to {AFTER} after it")
        if len(self._joins) == MOST_JOINS:
            raise line.error(f"a script may have at most {MOST_JOINS} joins")
        named = [self._ranges(member, line) for member in before + after]
        self._joins.append([*[None] * (BEFORE - len(before)), *named, *[None] * (AFTER - len(after))])

    def script(self, whole_file: Line) -> Script:
        ranges = [each for members in self._sets.values() for each in members]
        ranges += [each for join in self._joins for members in join for each in members or []]
        ranges += [each for members, _ in self._tokens for each in members]
        ends = sorted({end for each in ranges for end in (each.start, each.stop)})
        classes = [CharacterClass(self._join_bits(None, is_blank=False))]
        starts, class_numbers = [], [0]
        for code_point in ends[:-1]:
            found = self._class(code_point)
            if found not in classes[1:]:
                classes.append(found)
            if (number := classes.index(found, 1)) != class_numbers[-1]:
                starts.append(code_point)
                class_numbers.append(number)
            if len(classes) > MOST_CLASSES:
                raise whole_file.error(f"the sets tell apart more than {MOST_CLASSES} kinds of character")
        return Script(classes, starts, class_numbers[1:])

    def _class(self, code_point: int) -> CharacterClass:
        if _holds(self._sets["blank"], code_point):
            return CharacterClass(self._join_bits(None, is_blank=True), Kind.BLANK)
        bits = self._join_bits(code_point, is_blank=False)
        if _holds(self._sets["letter"], code_point):
            return CharacterClass(bits, Kind.LETTER)
        category = next((term for members, term in self._tokens if _holds(members, code_point)), None)
        return CharacterClass(bits, Kind.OTHER, category)

    def _join_bits(self, code_point: int | None, is_blank: bool) -> tuple[int, ...]:
        """A blank, like the edge of the line, is in no set. One more join makes a run of blanks a cluster."""
        bits = [0] * (BEFORE + AFTER)
        for place in range(len(bits)):
            bits[place] = is_blank or place not in (BEFORE - 1, BEFORE)
            for number, join in enumerate(self._joins, 1):
                members = join[place]
                fits = members is None or (code_point is not None and _holds(members, code_point))
                bits[place] |= fits << number
        return tuple(bits)


def _holds(ranges: Ranges, code_point: int) -> bool:
    return any(code_point in each for each in ranges)
