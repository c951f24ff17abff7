"""What a preference can ask about a word. firmware/heads/heads.h has the same fields, in the same order."""

from collections.abc import Sequence
from typing import NamedTuple

FIELDS = (
    *("form", "class", "detail", "initial", "final", "prefix"),
    *("entry", "exit", "blank", "tag", "gap", "lefts", "rights"),
    *("prev", "next", "first", "last", "head"),
)
FORM, CLASS, DETAIL, INITIAL, FINAL, PREFIX, ENTRY, EXIT, BLANK, TAG, GAP, LEFTS, RIGHTS = range(13)
PREV, NEXT, FIRST, LAST, HEAD = range(13, 18)
"""These lead to another word. `first` and `last` are the outermost dependents to the left and the right."""

TAGGING, LINKING, NAMING, RANKING = range(4)
DECISIONS = ("tag", "link", "relation", "rank")
SUBJECTS = (("w",), ("s0", "s1", "s2", "b0"), ("d", "h"), ("d", "h"))
"""For each decision, the words that it is about."""
MOVES = ("shift", "left", "right")
SHIFT, LEFT, RIGHT = range(3)

PREFIX_CHARACTERS = 3
MOST_GAP = 6

Record = list[int]
"""A word's fields. Record 0 of a line is all zeros, and stands for any word that is not there."""


class Word(NamedTuple):
    """What an analyzer knows of a word."""

    form: str
    word_class: str
    detail: str = ""
    entry: int = 0
    exit: int = 0
    blank: bool = False
    """Whether a blank follows it."""

    @property
    def texts(self) -> tuple[str, ...]:
        """The fields from `form` to `prefix`."""
        form = self.form
        return form, self.word_class, self.detail, form[:1], form[-1:], form[:PREFIX_CHARACTERS]


class Atom(NamedTuple):
    """A question such as `s0.last.form`: a subject, the fields that lead on from it, and the one to read."""

    subject: int
    steps: tuple[int, ...]
    field: int


def text_code(text: str) -> int:
    code = 0
    for byte in text.encode():
        code = (code * 263 + byte) & 0xFFFF
    return code


def feature_key(template: int, values: Sequence[int]) -> bytes:
    """No text has the byte FF. The first value leads, so that one word's weights share a page."""
    rest = 0
    for value in values[1:]:
        rest = (rest * 0x9E37 + value) & 0xFFFF
    return bytes((0xFF, values[0] & 0xFF, values[0] >> 8, template, rest & 0xFF, rest >> 8))


def blank_record() -> Record:
    return [0] * len(FIELDS)


def records_of(words: Sequence[Word]) -> list[Record]:
    records = [blank_record()]
    for number, word in enumerate(words, 1):
        record = blank_record()
        record[: BLANK + 1] = [*map(text_code, word.texts), word.entry, word.exit, 1 + word.blank]
        record[PREV], record[NEXT] = number - 1, (number + 1) % (len(words) + 1)
        records.append(record)
    return records


def answers(atoms: Sequence[Atom], records: Sequence[Record], subjects: Sequence[int]) -> list[int]:
    values = []
    for subject, steps, field in atoms:
        record = records[subjects[subject]]
        for step in steps:
            record = records[record[step]]
        values.append(record[field])
    return values
