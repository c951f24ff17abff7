"""Metarules under finite closure: no metarule takes part twice in the derivation of one rule."""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

from ..prolog.terms import Names, Struct, Term, Var, functor, map_variables, variables
from .notation import MAX_DAUGHTERS, Daughter, Metarule, all_daughters, is_category
from .options import Budget, PlainRule, choice_count, plain_rules

Values: TypeAlias = dict[Var, Term]


def check_metarule(metarule: Metarule) -> None:
    pattern, result = metarule
    if not all(isinstance(item, Daughter) and not item.is_augmentation for item in pattern.items):
        raise pattern.place.error("a metarule's pattern cannot hold optional daughters or augmentations")
    rest, used = (
        [daughter.term for daughter in all_daughters(side.items) if isinstance(daughter.term, Var)]
        for side in metarule
    )
    if len(rest) > 1:
        raise pattern.place.error("a metarule's pattern may have only one variable for the other daughters")
    if unknown := [var for var in used if var not in rest]:
        raise result.place.error(f"{unknown[0].name} stands for no daughters in the metarule's pattern")


def finite_closure(rules: Sequence[PlainRule], metarules: Sequence[Metarule]) -> list[PlainRule]:
    """The rules that the metarules add."""
    for metarule in metarules:
        check_metarule(metarule)
    budget = Budget()
    derivations = [(rule, frozenset[int]()) for rule in rules]
    seen = {(rule.mother, rule.daughters, used) for rule, used in derivations}
    for rule, used in derivations:
        for index, metarule in enumerate(metarules):
            if index in used:
                continue
            for new in _apply(metarule, rule, budget):
                key = (new.mother, new.daughters, used | {index})
                if key not in seen:
                    seen.add(key)
                    derivations.append((new, key[2]))
    return [rule for rule, used in derivations if used]


def _apply(metarule: Metarule, rule: PlainRule, budget: Budget) -> Iterator[PlainRule]:
    pattern, result = metarule
    values = _match_category(pattern.mother, rule.mother, {})
    if values is None:
        return
    wanted = all_daughters(pattern.items)
    named: list[Term] = [daughter.term for daughter in wanted if not isinstance(daughter.term, Var)]
    for bound, matched, rest in _match_daughters(named, rule.daughters, values):
        if len(named) == len(wanted) and not all(daughter.is_augmentation for daughter in rest):
            continue
        budget.spend(choice_count(result.items), result.place)
        for template in plain_rules(result):
            new = _instantiate(template, rule, bound, dict(zip(named, matched, strict=True)), rest)
            if len(new.daughters) > MAX_DAUGHTERS:
                raise result.place.error(f"the metarule makes a rule of more than {MAX_DAUGHTERS} daughters")
            yield new


def _instantiate(
    template: PlainRule,
    rule: PlainRule,
    values: Values,
    matched: dict[Term, Daughter],
    rest: tuple[Daughter, ...],
) -> PlainRule:
    names = Names(rule.terms)
    own = {var: var if var.serial else names.take(var.name) for var in variables(template.terms)}

    def filled(term: Term) -> Term:
        return map_variables(term, lambda var: values.get(var, own[var]))

    daughters: list[Daughter] = []
    for daughter in template.daughters:
        if isinstance(daughter.term, Var):
            daughters += rest
        elif isinstance(daughter.term, str) and daughter.term in matched:
            daughters.append(matched[daughter.term])
        else:
            daughters.append(daughter._replace(term=filled(daughter.term)))
    if not any(isinstance(daughter.term, Var) for daughter in template.daughters):
        daughters += [daughter for daughter in rest if daughter.is_augmentation]
    same_mother = template.mother == functor(rule.mother)[0]
    return PlainRule(
        rule.mother if same_mother else filled(template.mother), tuple(daughters), template.place
    )


def _match_daughters(
    patterns: list[Term], daughters: tuple[Daughter, ...], values: Values
) -> Iterator[tuple[Values, list[Daughter], tuple[Daughter, ...]]]:
    """Each way to give every pattern a daughter: the values, those daughters, and the rest."""
    if not patterns:
        yield values, [], daughters
        return
    for index, daughter in enumerate(daughters):
        bound = _match_category(patterns[0], daughter.term, values)
        if bound is not None and daughter not in daughters[:index]:
            others = daughters[:index] + daughters[index + 1 :]
            for final, matched, rest in _match_daughters(patterns[1:], others, bound):
                yield final, [daughter, *matched], rest


def _match_category(pattern: Term, category: Term, values: Values) -> Values | None:
    """As in LP rules, a bare name matches that category with any argument."""
    if isinstance(pattern, str) and is_category(category):
        return values if pattern == functor(category)[0] else None
    bound = dict(values)
    return bound if _match(pattern, category, bound) else None


def _match(pattern: Term, term: Term, values: Values) -> bool:
    if isinstance(pattern, Var):
        return values.setdefault(pattern, term) == term
    if isinstance(pattern, Struct) and isinstance(term, Struct) and functor(pattern) == functor(term):
        return all(_match(*pair, values) for pair in zip(pattern.args, term.args, strict=True))
    return pattern == term
