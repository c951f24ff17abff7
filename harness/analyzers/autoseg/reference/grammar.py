"""An AUTOSEG pack, as the stages use it.

A symbol is a group letter and a category with nothing between them: `XN`, `BP-D`, `=PERIOD`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from harness.toolkit.heads.preferences import Preferences
from harness.toolkit.lattice import Connections

INDEPENDENT, MERGING, BETWEEN, CONTEXT, ENDING, SENTENCE, UNGROUPED = "XABC=S-"
UNKNOWN = "-"
"""The symbol of a stretch that the dictionary lacks: no group and no category."""

NO_CLASS = "-"
START_CLASS = "START"
"""What the first word of a line follows."""

# What a rule may ask to come next, besides a particular C word.
NO_CONTEXT = ""
ANY_CONTEXT = "*"
LINE_END = "$"

BLANK = 0x7F
"""The script number of white space."""
LAST_CODE_POINT = 0xFFFF
"""Any character beyond it is classed as this one."""
KEEP_EVERY_CUT = 999
"""The highest penalty, and so the beam that drops nothing."""


class Kind(NamedTuple):
    """What many dictionary entries have in common."""

    symbol: str
    word_class: str = NO_CLASS
    number: int = 0
    """The connection number; 0 may follow anything."""
    left: int = 0
    right: int = 0


class Entry(NamedTuple):
    headword: str
    kind: int
    cost: int
    information: str = ""


class Script(NamedTuple):
    """A class of characters, and how to guess at words made of them."""

    name: str
    always: bool = False
    """Whether to guess even where the dictionary has a word."""
    whole_run: bool = False
    lengths: int = 0
    guesses: tuple[Entry, ...] = ()


class Rule(NamedTuple):
    name: str
    result: str
    body: tuple[str, ...]
    context: str

    @property
    def makes_sentence(self) -> bool:
        return self.result[0] == SENTENCE


class Step(NamedTuple):
    """One way to use a finished phrase: alone, or joined to a `left` that ends where it starts."""

    left: int
    result: int
    rule: int
    context: str
    opens_sentence: bool


@dataclass(frozen=True)
class Steps:
    """The rules in binary form, over labels: the symbols' numbers, then first parts of rules, then the line.

    A one-child step always leads to a higher label.
    """

    symbols: Sequence[str]
    labels: Mapping[str, int]
    by_label: Sequence[Sequence[Step]]
    awaited: frozenset[int]
    """The labels that are some step's `left`."""

    @property
    def line_label(self) -> int:
        return len(self.by_label) - 1


@dataclass(frozen=True)
class Grammar:
    kinds: Sequence[Kind]
    """Kind 0 is that of an unknown stretch."""
    entries: Sequence[Entry]
    """Without the imported words, which only the lexicon holds."""
    imported_kinds: Mapping[str, int]
    scripts: Sequence[Script]
    range_ends: Sequence[int]
    """The last code point of each range of characters, ascending."""
    range_scripts: Sequence[int]
    matrix: Connections | None
    default_cost: int
    beam: int

    classes: Sequence[str]
    may_precede: Mapping[int, frozenset[str]]
    """RULE-2."""
    merges: Mapping[str, Mapping[str, str]]
    """RULE-3: for an A word, what each predecessor becomes."""
    rules: Sequence[Rule]
    """RULE-1."""
    steps: Steps

    spellings: Mapping[str, str]
    """How the pack writes each symbol."""
    upos: Mapping[str, str]
    preferences: Preferences | None
    workspace_bytes: int = 0
    """What the firmware's tables leave for one line."""


def context_allows(wanted: str, found: str) -> bool:
    """`found` is the C word that comes next, LINE_END or NO_CONTEXT."""
    return wanted in (found, ANY_CONTEXT) or (wanted == NO_CONTEXT and found == LINE_END)
