"""DCG rules as a left-corner parser needs them: flat, never empty, and with their link relation.

The BUP clauses and our own parser both start from here.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, product
from math import prod
from typing import TypeAlias, TypeVar

from ..prolog.terms import (
    CONS,
    NIL,
    Functor,
    Names,
    Struct,
    Term,
    arguments,
    functor,
    make_list,
    numbered,
    split_chain,
    struct,
    variables,
)
from ..prolog.writer import write_term
from .notation import MAX_DAUGHTERS, DcgRule, is_augmentation, is_category, is_words
from .options import Budget

Body: TypeAlias = tuple[Term, ...]
Key = TypeVar("Key")

MAX_MOTHERS = 2000
"""The link relation can grow with the square of this."""
WORD_LABEL = "word"
"""What a tree calls a word that a rule spells out among other daughters."""


def corner_rules(rules: Sequence[DcgRule]) -> list[DcgRule]:
    """Equivalent rules whose bodies hold only categories, `{Goal}` and `[word]`, and consume a word."""
    mothers = list({functor(rule.mother): rule.place for rule in rules}.values())
    if len(mothers) > MAX_MOTHERS:
        raise mothers[MAX_MOTHERS].error(
            f"a bottom-up parser takes rules for at most {MAX_MOTHERS:,} categories"
        )
    budget = Budget()
    flat = [rule._replace(body=body) for rule in rules for body in _sequences(rule.body, rule, budget)]
    unfolder = _EmptyPhrases(flat)
    return [made for rule in flat for made in unfolder.variants(rule) if daughters(made)]


def daughters(rule: DcgRule) -> list[Term]:
    return [item for item in rule.body if not is_augmentation(item)]


def closure(edges: Iterable[tuple[Key, Key]], keys: Iterable[Key]) -> dict[Key, list[Key]]:
    """For each key, itself and all that the edges lead to. From corners to mothers, this is `link`."""
    neighbours: defaultdict[Key, dict[Key, None]] = defaultdict(dict)
    for source, target in edges:
        neighbours[source][target] = None
    reached = {key: [key] for key in keys}
    for key, found in reached.items():
        seen = {key}
        for source in found:
            found += [target for target in neighbours[source] if target not in seen]
            seen.update(neighbours[source])
    return reached


def endless_rules(rules: Sequence[DcgRule]) -> list[DcgRule]:
    """The rules by which a phrase consists of itself alone, with no argument or test to stop them."""
    plain = [
        (functor(rule.body[0]), functor(rule.mother), rule)
        for rule in rules
        if len(rule.body) == 1 and is_category(rule.body[0]) and _matches_anything(rule.body[0])
    ]
    above = closure(((corner, mother) for corner, mother, _ in plain), (mother for _, mother, _ in plain))
    return [rule for corner, mother, rule in plain if corner in above[mother]]


def _matches_anything(category: Term) -> bool:
    return variables(arguments(category)) == list(arguments(category))


def _sequences(items: Sequence[Term], rule: DcgRule, budget: Budget) -> list[Body]:
    ways = [_alternatives(item, rule, budget) for item in items]
    if (total := prod(map(len, ways))) > 1:
        budget.spend(total, rule.place)
    if not is_category(rule.mother):
        raise rule.place.error("a bottom-up parser cannot push words back, as this rule's head does")
    return [tuple(chain(*parts)) for parts in product(*ways)]


def _alternatives(item: Term, rule: DcgRule, budget: Budget) -> list[Body]:
    if isinstance(item, Struct) and functor(item) in ((";", 2), ("|", 2)):
        return [body for side in item.args for body in _alternatives(side, rule, budget)]
    if functor(item) == (",", 2):
        return _sequences(split_chain(item, ","), rule, budget)
    if is_words(item) and (words := split_chain(item, CONS)).pop() == NIL:
        return [tuple(make_list([word]) for word in words)]
    if is_augmentation(item) or (is_category(item) and functor(item)[0] != "call"):
        return [(item,)]
    raise rule.place.error(
        f"a bottom-up parser cannot run `{write_term(item)}` as a daughter; "
        "it takes categories, lists of words, alternatives and {goals}"
    )


class _EmptyPhrases:
    """Replaces a daughter that covers no words by the goals and the unification that it amounts to."""

    def __init__(self, rules: Sequence[DcgRule]) -> None:
        self._budget = Budget()
        self._rules: dict[Functor, list[DcgRule]] = {}
        pending = list(rules)
        while found := [rule for rule in pending if self._can_vanish(rule)]:
            pending = [rule for rule in pending if not self._can_vanish(rule)]
            for rule in found:
                self._rules.setdefault(functor(rule.mother), []).append(rule)

    def _can_vanish(self, rule: DcgRule) -> bool:
        return all(is_augmentation(item) or functor(item) in self._rules for item in rule.body)

    def variants(self, rule: DcgRule) -> list[DcgRule]:
        if not any(functor(item) in self._rules for item in rule.body):
            return [rule]
        names = Names([rule.mother, *rule.body])
        ways = [[(item,), *self._vanishings(item, names, ())] for item in rule.body]
        return [rule._replace(body=body) for body in self._combined(ways, rule)]

    def _vanishings(self, category: Term, names: Names, within: tuple[Term, ...]) -> Iterator[Body]:
        for rule in self._rules.get(functor(category), []):
            # An empty phrase within itself would never end.
            if (phrase := numbered(rule.mother)) in within:
                continue
            self._budget.spend(1, rule.place)
            if len(within) == MAX_DAUGHTERS:
                raise rule.place.error(f"empty phrases nest more than {MAX_DAUGHTERS} deep")
            mother, *body = names.rename([rule.mother, *rule.body])
            ways: list[list[Body]] = [
                [(item,)] if is_augmentation(item) else list(self._vanishings(item, names, (*within, phrase)))
                for item in body
            ]
            for goals in self._combined(ways, rule):
                yield (*goals, struct("{}", struct("=", category, mother)))

    def _combined(self, ways: list[list[Body]], rule: DcgRule) -> list[Body]:
        longest = sum(max(map(len, way), default=0) for way in ways)
        self._budget.spend(prod(map(len, ways)) * (1 + longest // MAX_DAUGHTERS), rule.place)
        return [tuple(chain(*parts)) for parts in product(*ways)]
