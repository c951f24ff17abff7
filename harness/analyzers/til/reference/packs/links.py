"""The link relation and its kin, by which the parser passes over rules that cannot succeed."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..translator.corners import closure

END_OF_LINE = 0
"""In place of a category, what follows the sentence."""


class Links(NamedTuple):
    """One category's relations, each a bit mask of categories."""

    corners: int
    """What it can begin with: the link relation."""
    goals: int
    """What can begin with it."""
    predecessors: int
    """What can end just before it."""


def find_links(rules: Iterable[tuple[int, Sequence[int]]], count: int, start: int) -> list[Links]:
    """Takes each rule as its mother and daughters. Categories are numbered from 1, up to `count`."""
    rules = list(rules)
    numbers = range(count + 1)
    corners = closure(((mother, body[0]) for mother, body in rules), numbers)
    goals = closure(((body[0], mother) for mother, body in rules), numbers)
    endings = closure(((mother, body[-1]) for mother, body in rules), numbers)
    predecessors = [0] * len(numbers)
    for before, after in {pair for _, body in rules for pair in pairwise(body)} | {(start, END_OF_LINE)}:
        ending = _mask(endings[before])
        for corner in corners[after]:
            predecessors[corner] |= ending
    return [Links(_mask(corners[each]), _mask(goals[each]), predecessors[each]) for each in numbers]


def _mask(categories: Iterable[int]) -> int:
    return sum(1 << category for category in categories)
