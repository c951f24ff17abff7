"""Spells out an ID rule's optional daughters."""

from collections.abc import Iterator
from itertools import chain, product
from math import prod
from typing import NamedTuple

from ..prolog.terms import NIL, Term
from ..prolog.tokens import Place
from .notation import Daughter, IdRule, Item

MAX_RULES = 100_000


class PlainRule(NamedTuple):
    """An ID rule with nothing optional left in it."""

    mother: Term
    daughters: tuple[Daughter, ...]
    place: Place

    @property
    def terms(self) -> list[Term]:
        return [self.mother, *(daughter.term for daughter in self.daughters)]


class Budget:
    """Counts rules before they are made, and refuses the one that takes the total past the limit."""

    def __init__(self) -> None:
        self.left = MAX_RULES

    def spend(self, rules: int, place: Place) -> None:
        self.left -= rules
        if self.left < 0:
            raise place.error(
                f"with this rule the grammar expands past the limit of {MAX_RULES:,} DCG rules;"
                " order more of its daughters, or group some under a new category"
            )


def choice_count(items: tuple[Item, ...]) -> int:
    return prod(1 if isinstance(item, Daughter) else choice_count(item.items) + 1 for item in items)


def plain_rules(rule: IdRule) -> list[PlainRule]:
    return [PlainRule(rule.mother, daughters, rule.place) for daughters in _choices(rule.items)]


def _choices(items: tuple[Item, ...]) -> Iterator[tuple[Daughter, ...]]:
    ways = [[(item,)] if isinstance(item, Daughter) else [*_choices(item.items), ()] for item in items]
    for parts in product(*ways):
        yield tuple(daughter for daughter in chain(*parts) if daughter.term != NIL)
