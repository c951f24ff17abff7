"""Linear precedence: the `n_precd` facts, and the orders of a rule's daughters that they allow."""

from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import combinations, pairwise

from ..prolog.terms import Struct, Term
from ..prolog.tokens import Place
from ..prolog.writer import write_term
from .notation import Daughter, LpRule


class Precedence:
    """`n_precd[b, a]` is the paper's fact that b cannot precede a, with the LP rule that says so."""

    def __init__(self, rules: Sequence[LpRule]) -> None:
        self.n_precd: dict[tuple[Term, Term], Place] = {}
        for chain, place in rules:
            for first, second in combinations(chain, 2):
                said = f"{_write(first)} << {_write(second)}"
                if first == second:
                    raise place.error(f"the LP rule contradicts itself: it says {said}")
                if earlier := self.n_precd.get((first, second)):
                    opposite = f"{_write(second)} << {_write(first)}"
                    raise place.error(f"{said} contradicts {opposite} on line {earlier.line}")
                self.n_precd.setdefault((second, first), place)

    def demanding(self, first: Daughter, second: Daughter) -> Place | None:
        """The LP rule that puts `first` before `second`, if there is one."""
        for later in _names(second):
            for earlier in _names(first):
                if place := self.n_precd.get((later, earlier)):
                    return place
        return None


def _names(daughter: Daughter) -> tuple[Term, ...]:
    """The LP symbols that stand for a daughter."""
    if daughter.number is not None:
        return (daughter.number,)
    return (daughter.term, daughter.term.name) if isinstance(daughter.term, Struct) else (daughter.term,)


def _write(symbol: Term) -> str:
    return f"{{{symbol}:}}" if isinstance(symbol, int) else write_term(symbol)


class Orders:
    """The linear extensions of the partial order on some daughters.

    Only a daughter whose predecessors are all placed is ever tried, so no work is spent on an order
    that is then thrown away. Sets of daughters are bit masks.
    """

    def __init__(self, daughters: Sequence[Daughter], precedence: Precedence, place: Place) -> None:
        self._daughters = daughters
        self._everyone = (1 << len(daughters)) - 1
        indices = range(len(daughters))
        before = {
            j: [i for i in indices if i != j and precedence.demanding(daughters[i], daughters[j])]
            for j in indices
        }
        self._refuse_cycle(before, precedence, place)
        for i, j in combinations(indices, 2):
            # Swapping equal daughters gives no new rule.
            if daughters[i] == daughters[j]:
                before[j].append(i)
        self._before = [sum(1 << i for i in before[j]) for j in indices]

    def _refuse_cycle(self, before: dict[int, list[int]], precedence: Precedence, place: Place) -> None:
        try:
            TopologicalSorter(before).prepare()
        except CycleError as error:
            cycle = [self._daughters[index] for index in error.args[1]]
            rules = sorted({rule for pair in pairwise(cycle) if (rule := precedence.demanding(*pair))})
            chain = " << ".join(_write(_names(daughter)[0]) for daughter in cycle)
            lines = ", ".join(f"line {rule.line}" for rule in rules)
            raise rules[-1].error(
                f"contradictory LP rules ({lines}) demand {chain}, which leaves no order for {place}"
            ) from None

    def _ready(self, left: int) -> list[int]:
        return [index for index, before in enumerate(self._before) if left >> index & 1 and not before & left]

    def count(self, most: int) -> int:
        """The number of orders, or some number above `most` as soon as it is known to be larger."""
        known = {0: 1}

        def completions(left: int) -> int:
            if left not in known:
                total = 0
                for index in self._ready(left):
                    total += completions(left ^ 1 << index)
                    if total > most:
                        break
                known[left] = total
            return known[left]

        return completions(self._everyone)

    def __iter__(self) -> Iterator[tuple[Daughter, ...]]:
        return self._complete((), self._everyone)

    def _complete(self, placed: tuple[Daughter, ...], left: int) -> Iterator[tuple[Daughter, ...]]:
        if not left:
            yield placed
        for index in self._ready(left):
            yield from self._complete((*placed, self._daughters[index]), left ^ 1 << index)
