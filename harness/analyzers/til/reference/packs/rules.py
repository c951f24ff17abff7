"""Compiles rules for the parser. Rules with the same left corner and mother share their beginnings.

The 49 orders of one ID rule thus cost the parser little more than one rule does.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from graphlib import TopologicalSorter
from itertools import count
from typing import NamedTuple

from ..prolog.terms import (
    Functor,
    Struct,
    Term,
    Var,
    arguments,
    functor,
    is_anonymous,
    map_variables,
    numbered,
    subterms,
    variables,
)
from ..prolog.tokens import Place
from ..prolog.writer import write_term
from ..translator.corners import closure, daughters
from ..translator.notation import DcgRule, is_augmentation, is_words
from .code import FAIL, Code, Instruction, Op
from .store import Encoder

SPELLED = -1
"""In place of an arity, this marks the category of one word that a rule spells out."""


class _Step(NamedTuple):
    op: Op | None
    """None for an augmentation."""
    category: int
    terms: tuple[Term, ...]


class _Path(NamedTuple):
    steps: tuple[_Step, ...]
    place: Place


def category_key(daughter: Term, place: Place) -> Functor:
    if not is_words(daughter):
        return functor(daughter)
    word = arguments(daughter)[0]
    if not isinstance(word, str):
        raise place.error(f"a word in a rule must be an atom, which {write_term(word)} is not")
    return word, SPELLED


def parsing_order(keys: Sequence[Functor], rules: Iterable[DcgRule]) -> list[Functor]:
    """Puts an only daughter before its mother, so that a phrase is finished before it is used."""
    unary = [
        (category_key(only[0], rule.place), functor(rule.mother))
        for rule in rules
        if len(only := daughters(rule)) == 1
    ]
    above = closure(unary, keys)
    sorter: TopologicalSorter[Functor] = TopologicalSorter(dict.fromkeys(keys, ()))
    for daughter, mother in unary:
        if daughter not in above[mother]:
            sorter.add(mother, daughter)
    return list(sorter.static_order())


def constraining(args: Sequence[Term], uses: Mapping[Term, int] | None = None) -> tuple[Term, ...]:
    """The arguments, or none if each is a variable that occurs nowhere else."""
    uses = uses or Counter(args)
    return () if all(isinstance(arg, Var) and uses[arg] == 1 for arg in args) else tuple(args)


class RuleCompiler:
    def __init__(self, numbers: Mapping[Functor, int], encoder: Encoder) -> None:
        self._numbers = numbers
        self._encoder = encoder
        self.code = Code(encoder)

    def compile(self, rules: Iterable[DcgRule]) -> dict[int, int]:
        """For each category, the first instruction of the rules that have it as their left corner."""
        paths: defaultdict[int, list[_Path]] = defaultdict(list)
        for rule in rules:
            corner = self._numbers[category_key(daughters(rule)[0], rule.place)]
            paths[corner].append(_Path(self._steps(rule), rule.place))
        return {corner: self._alternatives(paths[corner], 0) for corner in paths}

    def _steps(self, rule: DcgRule) -> tuple[_Step, ...]:
        serials = count(1)
        whole = Struct("", (rule.mother, *rule.body))
        whole_named = map_variables(whole, lambda var: Var("", next(serials)) if is_anonymous(var) else var)
        mother, *body = arguments(whole_named)
        uses: Counter[Term] = Counter(part for part in subterms(whole_named) if isinstance(part, Var))
        category = self._numbers[functor(mother)]
        steps = [_Step(Op.CORNER, category, ())]
        past_corner = False
        for item in body:
            if is_augmentation(item):
                steps.append(_Step(None, 0, arguments(item)))
                continue
            if past_corner:
                steps.append(_Step(Op.SEEK, self._numbers[category_key(item, rule.place)], ()))
            past_corner = True
            if not is_words(item) and (args := constraining(arguments(item), uses)):
                steps.append(_Step(Op.MATCH, 0, args))
        steps.append(_Step(Op.BUILD, category, constraining(arguments(mother), uses)))
        renamed = arguments(numbered(Struct("", tuple(Struct("", step.terms) for step in steps))))
        return tuple(step._replace(terms=arguments(new)) for step, new in zip(steps, renamed, strict=True))

    def _alternatives(self, paths: Sequence[_Path], done: int) -> int:
        """The code for what follows the first `done` steps, which these rules have in common."""
        groups: defaultdict[_Step, list[_Path]] = defaultdict(list)
        for path in paths:
            groups[path.steps[done]].append(path)
        other = FAIL
        for (op, category, terms), group in reversed(groups.items()):
            place = group[0].place
            if op is Op.BUILD:
                # Two equal rules make two trees, as they do in Prolog.
                for _ in group:
                    args = self._encoder.sequence(terms, place)
                    other = self.code.add(Instruction(op, category, args, other=other), place)
                continue
            onward = self._alternatives(group, done + 1)
            if op is None:
                other = self.code.goal(terms[0], onward, other, place)
            else:
                first = self._encoder.sequence(_kept(group, done) if op is Op.SEEK else terms, place)
                other = self.code.add(Instruction(op, category, first, 0, onward, other), place)
        return other


def _kept(paths: Sequence[_Path], done: int) -> list[Var]:
    """The variables met so far that are needed again. Forgetting the rest lets more subgoals be merged."""
    later = set(variables(term for path in paths for step in path.steps[done:] for term in step.terms))
    return [
        var
        for var in variables(term for step in paths[0].steps[:done] for term in step.terms)
        if var in later
    ]
