"""Head-feature passing: a mother shares with each daughter marked `^` whatever it leaves open.

As in GPSG, this is a default. A value that the rule spells out on the mother is not passed.
"""

from itertools import count

from ..prolog.terms import (
    ANONYMOUS,
    NIL,
    Names,
    Struct,
    Term,
    Var,
    arguments,
    functor,
    is_anonymous,
    map_variables,
)
from ..prolog.writer import write_term
from .notation import Daughter
from .options import PlainRule


def pass_head_features(rule: PlainRule) -> PlainRule:
    heads = [daughter.term for daughter in rule.daughters if daughter.is_head]
    if not heads:
        return rule
    return _Sharing(rule, heads).apply()


class _Sharing:
    def __init__(self, rule: PlainRule, heads: list[Term]) -> None:
        self._rule = rule
        self._names = Names(rule.terms)
        self._numbers = count(1)
        self._arity = max(1, *(len(arguments(term)) for term in [rule.mother, *heads]))

    def apply(self) -> PlainRule:
        rule = self._rule
        opened = [self._opened(daughter.term) for daughter in rule.daughters if daughter.is_head]
        mother, *heads = self._share_arguments([self._opened(rule.mother), *opened])
        daughters = tuple(Daughter(heads.pop(0)) if old.is_head else old for old in rule.daughters)
        return PlainRule(mother, daughters, rule.place)

    def _opened(self, category: Term) -> Struct:
        if isinstance(category, Struct):
            return category
        return Struct(functor(category)[0], (Var(ANONYMOUS),) * self._arity)

    def _share_arguments(self, terms: list[Struct]) -> list[Term]:
        if len({len(term.args) for term in terms}) > 1:
            raise self._mismatch()
        columns = [self._share(*column) for column in zip(*(term.args for term in terms), strict=True)]
        return [Struct(term.name, tuple(column[i] for column in columns)) for i, term in enumerate(terms)]

    def _share(self, mother: Term, *heads: Term) -> list[Term]:
        """What stands at one position of the mother and of each head."""
        given = [head for head in heads if not is_anonymous(head)]
        if is_anonymous(mother):
            if len(set(given)) > 1:
                raise self._mismatch()
            return [map_variables(given[0] if given else mother, self._name)] * (1 + len(heads))
        if not isinstance(mother, Struct) or not _has_gap(mother):
            # The tail of a list is part of its shape, which the heads must have too.
            return [mother, *(mother if mother == NIL and is_anonymous(head) else head for head in heads)]
        blank = Struct(mother.name, (Var(ANONYMOUS),) * len(mother.args))
        shaped = [blank if is_anonymous(head) else head for head in heads]
        alike = [head for head in shaped if isinstance(head, Struct) and head.name == mother.name]
        if len(alike) < len(heads):
            raise self._mismatch()
        return self._share_arguments([mother, *alike])

    def _name(self, var: Var) -> Var:
        return self._names.take(f"Head{next(self._numbers)}") if is_anonymous(var) else var

    def _mismatch(self) -> Exception:
        heads = " and ".join(write_term(head.term) for head in self._rule.daughters if head.is_head)
        mother = write_term(self._rule.mother)
        return self._rule.place.error(f"the features of {mother} do not line up with those of ^{heads}")


def _has_gap(term: Term) -> bool:
    return is_anonymous(term) or any(map(_has_gap, arguments(term)))
