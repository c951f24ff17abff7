"""The translation of ID and LP rules to DCG rules, and those rules as Prolog text."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from corpus.text.textio import read_text
from proper16_base.options import option

from ..prolog.operators import ARGUMENT_PRIORITY
from ..prolog.terms import NIL, Names, Term, functor, struct
from ..prolog.writer import write_term
from .heads import pass_head_features
from .metarules import finite_closure
from .notation import Clause, DcgRule, IdFile, IdRule, is_augmentation, read_id_file, read_lp_file
from .options import Budget, PlainRule, choice_count, plain_rules
from .ordering import Orders, Precedence

# The variables that TIL attaches are singletons by design, and an ID file may scatter a category's rules.
DIRECTIVES = [
    ":- encoding(utf8).",
    *(f":- style_check(-{check})." for check in ("singleton", "discontiguous", "no_effect")),
]
# Names that a grammar may well use, and that SWI-Prolog keeps for itself unless told otherwise.
_ISO_PREDICATES = {
    2: ("clause", "close", "length", "phrase", "read", "sort", "write"),
    3: ("arg", "bagof", "catch", "compare", "findall", "functor", "op", "open", "phrase", "setof"),
    4: ("open",),
}


@dataclass(frozen=True)
class Translation:
    rules: list[DcgRule]
    clauses: list[Clause]
    id_count: int
    lp_count: int
    metarule_count: int
    n_precd_count: int

    @property
    def summary(self) -> str:
        metarules = [_count(self.metarule_count, "metarule")] if self.metarule_count else []
        lp_rules = f"{_count(self.lp_count, 'LP rule')} ({_count(self.n_precd_count, 'n_precd fact')})"
        dcg_rules = _count(len(self.rules), "DCG rule")
        return ", ".join([_count(self.id_count, "ID rule"), *metarules, lp_rules, dcg_rules])


def _count(number: int, thing: str) -> str:
    return f"{number} {thing}{'' if number == 1 else 's'}"


def translate_files(id_file: Path, lp_file: Path, encoding: str | None = None) -> Translation:
    id_text, lp_text = (read_text(file, encoding, named_by=option("encoding")) for file in (id_file, lp_file))
    return translate(id_text, lp_text, str(id_file), str(lp_file))


def translate(id_text: str, lp_text: str, id_source: str = "ID", lp_source: str = "LP") -> Translation:
    """Raises InputError, naming the source and line, for a grammar that is wrong or too large."""
    id_file = read_id_file(id_text, id_source)
    lp_rules = read_lp_file(lp_text, lp_source)
    precedence = Precedence(lp_rules)

    # Count everything first, so that a refusal comes before the work.
    budget = Budget()
    expansions: list[Iterator[DcgRule]] = []
    for rule in _with_options_and_metarules(id_file):
        if isinstance(rule, DcgRule):
            expansions.append(iter([rule]))
            continue
        rule = pass_head_features(rule)
        orders = Orders(
            [daughter for daughter in rule.daughters if daughter.is_ordered], precedence, rule.place
        )
        budget.spend(orders.count(budget.left), rule.place)
        expansions.append(_dcg_rules(rule, orders))

    distinct: dict[tuple[Term, ...], DcgRule] = {}
    for expansion in expansions:
        for made in expansion:
            distinct.setdefault((made.mother, *made.body), made)
    counts = len(id_file.rules), len(lp_rules), len(id_file.metarules), len(precedence.n_precd)
    return Translation(list(distinct.values()), id_file.clauses, *counts)


def _with_options_and_metarules(id_file: IdFile) -> list[PlainRule | DcgRule]:
    budget = Budget()
    for rule in id_file.rules:
        budget.spend(choice_count(rule.items) if isinstance(rule, IdRule) else 1, rule.place)
    rules: list[PlainRule | DcgRule] = []
    for rule in id_file.rules:
        rules += plain_rules(rule) if isinstance(rule, IdRule) else [rule]
    return rules + finite_closure([rule for rule in rules if isinstance(rule, PlainRule)], id_file.metarules)


def _dcg_rules(rule: PlainRule, orders: Orders) -> Iterator[DcgRule]:
    names = Names(rule.terms)

    def attached(symbol: Term, variable: str) -> Term:
        return struct(symbol, names.unused(variable)) if isinstance(symbol, str) else symbol

    mother = attached(rule.mother, "Ad")
    at_end = [daughter.term for daughter in rule.daughters if not daughter.is_ordered]
    for order in orders:
        body, position = [], 0
        for daughter in order:
            position += not is_augmentation(daughter.term)
            body.append(attached(daughter.term, f"Ad{position}"))
        yield DcgRule(mother, (*body, *at_end) or (NIL,), rule.place)


def write_rule(rule: DcgRule) -> str:
    body = ", ".join([write_term(item, ARGUMENT_PRIORITY) for item in rule.body])
    return f"{write_term(rule.mother)} --> {body}."


def dcg_program(translation: Translation) -> str:
    """The DCG rules as a Prolog program, one to a line."""
    clauses = [clause.text for clause in translation.clauses]
    heading = [f"% {translation.summary}", *DIRECTIVES, *_redefinitions(translation.rules)]
    return "\n".join([*heading, "", *clauses, *map(write_rule, translation.rules)]) + "\n"


def _redefinitions(rules: list[DcgRule]) -> Iterator[str]:
    for name, arity in dict.fromkeys(functor(rule.mother) for rule in rules):
        if name in _ISO_PREDICATES.get(arity + 2, ()):
            yield f":- redefine_system_predicate({name}({', '.join('_' * (arity + 2))}))."
