"""Prolog terms. An atom is a `str` and an integer an `int`."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

NIL = "[]"
CONS = "[|]"
ANONYMOUS = "_"


class Var(NamedTuple):
    name: str
    # Tells apart variables of one name: each `_` of a clause, and each fresh copy of a term.
    serial: int = 0


class Struct(NamedTuple):
    name: str
    args: tuple["Term", ...]


class Literal(NamedTuple):
    """A float or a string: passed on to Prolog as it was written."""

    text: str


Term: TypeAlias = Var | Struct | Literal | str | int
Functor: TypeAlias = tuple[str, int]


def struct(name: str, *args: Term) -> Struct:
    return Struct(name, args)


def arguments(term: Term) -> tuple[Term, ...]:
    return term.args if isinstance(term, Struct) else ()


def functor(term: Term) -> Functor:
    """The name and arity of an atom or a structure. Other terms have an empty name."""
    if isinstance(term, Struct):
        return term.name, len(term.args)
    return term if isinstance(term, str) else "", 0


def is_anonymous(term: Term) -> bool:
    return isinstance(term, Var) and term.name == ANONYMOUS


def make_list(items: Sequence[Term], tail: Term = NIL) -> Term:
    for item in reversed(items):
        tail = Struct(CONS, (item, tail))
    return tail


def split_chain(term: Term, operator: str) -> list[Term]:
    """The operands of a right-nested chain. For a list (operator CONS), the last one is its tail."""
    operands = []
    while isinstance(term, Struct) and functor(term) == (operator, 2):
        first, term = term.args
        operands.append(first)
    return [*operands, term]


def subterms(term: Term) -> Iterator[Term]:
    """The term and all within it, in the order written."""
    pending = [term]
    while pending:
        term = pending.pop()
        yield term
        pending.extend(reversed(arguments(term)))


def variables(terms: Iterable[Term]) -> list[Var]:
    """Each variable once, in order of first appearance."""
    return list(dict.fromkeys(part for term in terms for part in subterms(term) if isinstance(part, Var)))


def map_variables(term: Term, replace: Callable[[Var], Term]) -> Term:
    if isinstance(term, Var):
        return replace(term)
    if isinstance(term, Struct):
        return Struct(term.name, tuple([map_variables(arg, replace) for arg in term.args]))
    return term


def numbered(term: Term) -> Term:
    """The term with variables _0, _1 and so on, which makes terms equal if only their names differ."""
    seen: dict[Var, Var] = {}
    return map_variables(term, lambda var: seen.setdefault(var, Var(f"_{len(seen)}")))


class Names:
    """Makes up variables that capture none of those in some terms."""

    def __init__(self, terms: Iterable[Term]) -> None:
        self._taken = {var.name for var in variables(terms)}

    def unused(self, wanted: str) -> Var:
        while wanted in self._taken:
            wanted += "_"
        return Var(wanted)

    def take(self, wanted: str) -> Var:
        var = self.unused(wanted)
        self._taken.add(var.name)
        return var

    def rename(self, terms: Sequence[Term]) -> list[Term]:
        """Copies terms from another clause."""
        new = {var: self._fresh() for var in variables(terms) if not is_anonymous(var)}
        return [map_variables(term, lambda var: new.get(var) or self._fresh()) for term in terms]

    def _fresh(self) -> Var:
        return self.take(f"V{len(self._taken)}")
