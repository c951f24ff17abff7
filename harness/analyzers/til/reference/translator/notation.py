"""Reads ID files and LP files, in the paper's notation and our two additions to it."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from ..prolog.reader import Reader
from ..prolog.terms import (
    CONS,
    NIL,
    Literal,
    Struct,
    Term,
    Var,
    arguments,
    functor,
    split_chain,
    struct,
    variables,
)
from ..prolog.tokens import Kind, Place
from ..prolog.writer import write_term

MAX_DAUGHTERS = 64

_CONTROL = (",", ";", "|", "->", "*->", "\\+", "{}")


class Daughter(NamedTuple):
    """A category, a list of words, or an augmentation as the term `{Goal}`."""

    term: Term
    number: int | None = None
    is_head: bool = False

    @property
    def is_augmentation(self) -> bool:
        return is_augmentation(self.term)

    @property
    def is_ordered(self) -> bool:
        """Augmentations without a number take no part in ordering: they go to the rule's end."""
        return self.number is not None or not self.is_augmentation


class OptionalGroup(NamedTuple):
    items: tuple["Item", ...]


Item: TypeAlias = Daughter | OptionalGroup


class IdRule(NamedTuple):
    mother: Term
    items: tuple[Item, ...]
    place: Place


class Metarule(NamedTuple):
    pattern: IdRule
    result: IdRule


class DcgRule(NamedTuple):
    mother: Term
    body: tuple[Term, ...]
    place: Place


class Clause(NamedTuple):
    """Prolog other than a grammar rule, passed through as it was typed."""

    text: str


class LpRule(NamedTuple):
    """A chain of categories. An integer in it stands for the augmentation of that number."""

    chain: tuple[Term, ...]
    place: Place


@dataclass
class IdFile:
    # A DcgRule here is a direct rule, marked with `+`.
    rules: list[IdRule | DcgRule] = field(default_factory=list)
    metarules: list[Metarule] = field(default_factory=list)
    clauses: list[Clause] = field(default_factory=list)


def is_augmentation(term: Term) -> bool:
    return functor(term) == ("{}", 1)


def is_words(term: Term) -> bool:
    return term == NIL or functor(term) == (CONS, 2)


def is_category(term: Term) -> bool:
    return isinstance(term, str | Struct) and any(character.isalnum() for character in functor(term)[0])


def all_daughters(items: tuple[Item, ...]) -> list[Daughter]:
    return [
        daughter
        for item in items
        for daughter in ([item] if isinstance(item, Daughter) else all_daughters(item.items))
    ]


def read_id_file(text: str, source: str) -> IdFile:
    reader, found = Reader(text, source), IdFile()
    while reader.token.kind is not Kind.END:
        if reader.accept("+") or reader.at(":-"):
            direct = _direct_clause(reader)
            if isinstance(direct, Clause):
                found.clauses.append(direct)
            else:
                found.rules.append(direct)
            continue
        rule = _id_rule(reader)
        if reader.accept("==>"):
            found.metarules.append(Metarule(rule, _id_rule(reader)))
        else:
            _refuse_variable_daughters(rule)
            found.rules.append(rule)
        reader.expect_period("`,` or a period")
    return found


def _direct_clause(reader: Reader) -> DcgRule | Clause:
    place, start = reader.place, reader.token.start
    term = reader.term()
    reader.expect_period("an operator or a period")
    match term:
        case Struct("-->", (mother, body)) if is_category(split_chain(mother, ",")[0]):
            _check_callable(body, place)
            return DcgRule(mother, tuple(split_chain(body, ",")), place)
        case Struct(":-", (*heads, body)) if all(map(is_category, heads)):
            _check_callable(body, place)
        case _ if not is_category(term):
            raise place.error(
                "syntax error: `+` must be followed by a DCG rule with `-->`, or a Prolog clause"
            )
    return Clause(reader.text[start : reader.previous.end])


def _check_callable(goal: Term, place: Place) -> None:
    """Prolog would refuse to load a number among goals."""
    if isinstance(goal, int) or (isinstance(goal, Literal) and goal.text[0] not in '"`'):
        raise place.error(f"syntax error: {write_term(goal)} is not a Prolog goal")
    if functor(goal)[0] in _CONTROL:
        for part in arguments(goal):
            _check_callable(part, place)


def _id_rule(reader: Reader) -> IdRule:
    place = reader.place
    mother = _category(reader)
    if reader.at("<<"):
        raise place.error("this is an LP rule; the ID file comes first, and the LP file second")
    reader.expect("-->")
    items = _items(reader)
    if len(all_daughters(items)) > MAX_DAUGHTERS:
        raise place.error(f"the rule has more than {MAX_DAUGHTERS} daughters")
    return IdRule(mother, items, place)


def _items(reader: Reader) -> tuple[Item, ...]:
    with reader.nested():
        items = [_item(reader)]
        while reader.accept(","):
            items.append(_item(reader))
    return tuple(items)


def _item(reader: Reader) -> Item:
    if reader.accept("("):
        group = OptionalGroup(_items(reader))
        reader.expect(")", "`,` or `)`")
        return group
    if reader.token.kind is Kind.NUMBERED_BRACE:
        number = int(reader.advance().text)
        return Daughter(_augmentation(reader), number)
    if reader.accept("{"):
        return Daughter(_augmentation(reader))
    if reader.at("[") or reader.token.kind is Kind.VARIABLE:
        return Daughter(reader.term(0))
    is_head = reader.accept("^")
    category = _category(reader)
    if reader.at("(") and reader.token.line == reader.previous.line:
        raise reader.place.error(
            f"syntax error at `{write_term(category)} (`: optional daughters need a comma before them, "
            "and an argument must follow its category with no blank"
        )
    return Daughter(category, is_head=is_head)


def _augmentation(reader: Reader) -> Term:
    place, goal = reader.place, reader.term()
    _check_callable(goal, place)
    reader.expect("}")
    return struct("{}", goal)


def _category(reader: Reader) -> Term:
    if reader.token.kind not in (Kind.NAME, Kind.QUOTED) or not is_category(reader.token.text):
        raise reader.unexpected("a category such as `np` or `np(Class)`")
    return reader.term(0)


def _refuse_variable_daughters(rule: IdRule) -> None:
    for daughter in all_daughters(rule.items):
        if isinstance(daughter.term, Var):
            name = daughter.term.name
            raise rule.place.error(f"{name} is a variable; a category begins with a small letter")


def read_lp_file(text: str, source: str) -> list[LpRule]:
    reader, rules = Reader(text, source), []
    while reader.token.kind is not Kind.END:
        place, chain = reader.place, [_lp_symbol(reader)]
        if reader.at("-->"):
            raise place.error("this is an ID rule; the ID file comes first, and the LP file second")
        reader.expect("<<")
        chain.append(_lp_symbol(reader))
        while reader.accept("<<"):
            chain.append(_lp_symbol(reader))
        reader.expect_period("`<<` or a period")
        if len(chain) > MAX_DAUGHTERS:
            raise place.error(f"the rule orders more than {MAX_DAUGHTERS} symbols")
        rules.append(LpRule(tuple(chain), place))
    return rules


def _lp_symbol(reader: Reader) -> Term:
    if reader.token.kind is Kind.NUMBERED_BRACE:
        number = int(reader.advance().text)
        reader.expect("}")
        return number
    place = reader.place
    symbol = reader.term(0) if reader.at("[") or reader.token.kind is Kind.VARIABLE else _category(reader)
    if found := variables([symbol]):
        raise place.error(f"an LP rule may name constants but not variables, and this has {found[0].name}")
    return symbol
