"""Terms as 16-bit codes, the same in both engines (firmware/til/terms.h).

A compound term is a pair of its functor and its arguments, and several arguments nest as pairs to the
right. Each pair is stored once, so terms are equal, but for the names of their variables, just when their
codes are. That lets the parser recognize a subgoal that it has met before with one comparison.
"""

from collections.abc import Sequence

from ..prolog import terms
from ..prolog.terms import Functor, Literal, Struct, Term, Var, arguments, functor
from ..prolog.tokens import Place

UNCONSTRAINED = 0
"""Arguments that are all variables found nowhere else. They match anything, with no work."""
VARIABLE_STEP = 4
FIRST_PAIR = 0x0100
PAIR_STEP = 6
GROUND = 0x4000
"""Codes from here up hold no variable."""
FIRST_ATOM = 0x8000
FIRST_INTEGER = 0xC000
ZERO = 0xE000

CONS, PLUS, MINUS = range(FIRST_ATOM, FIRST_ATOM + 3)

MOST_VARIABLES = FIRST_PAIR // VARIABLE_STEP - 1
MOST_PACK_PAIRS = 2000
INTEGERS = range(FIRST_INTEGER - ZERO, 0x10000 - ZERO)


class Pairs:
    def __init__(self, base: "Pairs | None" = None) -> None:
        self.parts: dict[int, tuple[int, int]] = dict(base.parts) if base else {}
        self._codes: dict[tuple[int, int], int] = dict(base._codes) if base else {}

    def code(self, left: int, right: int) -> int:
        if (left, right) not in self._codes:
            code = FIRST_PAIR + PAIR_STEP * len(self.parts) + GROUND * (min(left, right) >= GROUND)
            self._codes[left, right] = code
            self.parts[code] = left, right
        return self._codes[left, right]


class Encoder:
    """Gives codes to a pack's terms, whose variables `terms.numbered` has named."""

    def __init__(self) -> None:
        self.pairs = Pairs()
        self._atoms: dict[Functor, int] = {(terms.CONS, 2): CONS, ("+", 2): PLUS, ("-", 2): MINUS}

    def sequence(self, items: Sequence[Term], place: Place) -> int:
        code = UNCONSTRAINED
        for item in reversed(items):
            code = self._pair(self.term(item, place), code, place) if code else self.term(item, place)
        return code

    def term(self, term: Term, place: Place) -> int:
        match term:
            case Var(name):
                if int(name[1:]) >= MOST_VARIABLES:
                    raise place.error(
                        f"the parser takes at most {MOST_VARIABLES} variables in a rule or word"
                    )
                return VARIABLE_STEP * (int(name[1:]) + 1)
            case Literal(text):
                raise place.error(
                    f"the parser has atoms and integers, but no floats or strings such as {text}"
                )
            case int():
                if term not in INTEGERS:
                    raise place.error(f"the parser's integers run from {INTEGERS[0]} to {INTEGERS[-1]}")
                return ZERO + term
        atom = self._atoms.setdefault(functor(term), FIRST_ATOM + len(self._atoms))
        if atom >= FIRST_INTEGER:
            raise place.error(f"the pack has more than {FIRST_INTEGER - FIRST_ATOM:,} different atoms")
        return (
            self._pair(atom, self.sequence(arguments(term), place), place)
            if isinstance(term, Struct)
            else atom
        )

    def _pair(self, left: int, right: int, place: Place) -> int:
        code = self.pairs.code(left, right)
        if len(self.pairs.parts) > MOST_PACK_PAIRS:
            raise place.error(f"the pack's different terms take more than {MOST_PACK_PAIRS:,} cells")
        return code
