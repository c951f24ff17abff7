"""Rules as both engines run them. The numbers of the enumerations are those of firmware/anagramma/rules.h."""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from corpus.pack import Line
from harness.analyzers.anagramma.reference.grammar.symbols import ANYTHING, Test

MOST_STEPS = 8
MOST_VARIABLES = 12
"""Variable n is what step n found. Inserted symbols take the numbers after the steps."""
PAGE_KEY = 0x02
"""Begins the lexicon keys of paged rules. No word begins so, and low keys are the quickest to find."""
PAGE_BYTES = 200
MOST_PAGES = 256


class Motion(IntEnum):
    RIGHT = 0
    LEFT = 1
    EARLIER = 2
    NEAR = 3
    LINK = 4
    IS = 5
    LIKE = 6


class Mode(IntEnum):
    FIRST = 0
    EACH = 1
    NO = 2


class Step(NamedTuple):
    """A search that starts from the symbol in variable `origin`. Step 0 is tried on every symbol."""

    motion: Motion
    mode: Mode
    origin: int
    test: Test
    barrier: Test | None = None
    """The search ends at a symbol that passes this. ANYTHING leaves only the neighbour."""
    operand: int = 0
    """The role that LINK follows, or the variable that LIKE compares with."""
    local: bool = True
    """Whatever it finds is in the string being rewritten."""

    @property
    def needs(self) -> tuple[int, ...]:
        """The sets of features of which the sentence must have one each, for this step to succeed."""
        return self.test.required if self.local and self.mode is not Mode.NO else ()


class Operation(IntEnum):
    SET = 0
    CATEGORY = 1
    COPY = 2
    COVER = 3
    ABSORB = 4
    LINK = 5
    INSERT = 6
    LIFT = 7
    JOIN = 8


class Action(NamedTuple):
    operation: Operation
    target: int
    """The variable that is changed, or that receives the inserted symbol."""
    what: int = 0
    """The bit to set, the category, the role, the field, or how many symbols are absorbed."""
    other: int = 0
    """The second variable; for SET, the field to clear first, if any."""


@dataclass(frozen=True)
class Rule:
    number: int
    line: Line
    steps: tuple[Step, ...]
    actions: tuple[Action, ...]
    texts: tuple[str, ...]
    """Each step as it was written."""
    keys: tuple[int, int]
    """Its two rarest needs that lie in one byte each. A sentence that lacks either is spared the rule."""


@dataclass(frozen=True)
class Package:
    name: str
    repeats: bool
    """Whether it is a cycle."""
    rules: tuple[Rule, ...]
    gate: Test = ANYTHING
    """No rule can apply to a sentence whose features together fail this."""
    page: int | None = None
    """If it has a number, the firmware fetches its rules from the lexicon when it is entered."""

    @property
    def page_key(self) -> bytes:
        return bytes((PAGE_KEY, self.page or 0))


Program = tuple[Package, ...]
