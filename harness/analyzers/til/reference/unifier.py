"""Unification and arithmetic on the codes of packs/store.py. The twin is firmware/til/terms.c.

Terms are never copied to be used. A term comes with a frame, which holds the values of its variables.
"""

from harness.toolkit.runtime import Refusal, Runtime

from .packs.store import (
    FIRST_ATOM,
    FIRST_INTEGER,
    FIRST_PAIR,
    GROUND,
    INTEGERS,
    MINUS,
    PLUS,
    VARIABLE_STEP,
    ZERO,
    Pairs,
)

RULE, KEPT, DAUGHTER, FROZEN = range(0, 4 * FIRST_PAIR, FIRST_PAIR)
"""The frames: of the rule, of what it kept from earlier daughters, of the new daughter, and of a result."""

MOST_NEW_PAIRS = 500
MOST_VISITS = 120
"""For one unification, result or sum. It bounds the stack, and stops a term that contains itself."""


class Unifier:
    def __init__(self, pack_pairs: Pairs, run: Runtime) -> None:
        self._run = run
        self._pairs = Pairs(pack_pairs)
        self._most_pairs = len(pack_pairs.parts) + MOST_NEW_PAIRS
        self._visits = self._next_variable = 0
        self.bindings: dict[int, tuple[int, int]] = {}
        """In the order made, so it is also the trail."""

    def undo(self, mark: int) -> None:
        while len(self.bindings) > mark:
            self.bindings.popitem()

    def resolve(self, term: int, frame: int) -> tuple[int, int]:
        while term < FIRST_PAIR and frame + term in self.bindings:
            self._run.count("binding followed")
            term, frame = self.bindings[frame + term]
        return term, frame

    def operands(self, term: int, functor: int) -> tuple[int, int] | None:
        """The two arguments of a resolved term, if it has this functor."""
        if FIRST_PAIR <= term < FIRST_ATOM and self._pairs.parts[term][0] == functor:
            return self._pairs.parts[self._pairs.parts[term][1]]
        return None

    def unify(self, left: int, left_frame: int, right: int, right_frame: int) -> bool:
        self._run.count("unification")
        self._visits = 0
        return self._unify(left, left_frame, right, right_frame)

    def freeze(self, term: int) -> int:
        """A rule's term with its values filled in, and its variables numbered afresh."""
        if not term or term >= GROUND:
            return term
        self._run.count("term frozen")
        mark, self._visits, self._next_variable = len(self.bindings), 0, 0
        frozen = self._freeze(term, RULE)
        self.undo(mark)
        return frozen

    def evaluate(self, term: int) -> int:
        self._visits = 0
        return self._evaluate(term, RULE)

    def _unify(self, left: int, left_frame: int, right: int, right_frame: int) -> bool:
        left, left_frame = self.resolve(left, left_frame)
        right, right_frame = self.resolve(right, right_frame)
        if left == right and (left >= GROUND or left_frame == right_frame):
            return True
        if left < FIRST_PAIR:
            self._bind(left_frame + left, right, right_frame)
            return True
        if right < FIRST_PAIR:
            self._bind(right_frame + right, left, left_frame)
            return True
        if max(left, right) >= FIRST_ATOM or min(left, right) >= GROUND:
            return False
        self._visit("pair unified")
        parts = zip(self._pairs.parts[left], self._pairs.parts[right], strict=True)
        return all(self._unify(one, left_frame, other, right_frame) for one, other in parts)

    def _bind(self, slot: int, term: int, frame: int) -> None:
        self._run.count("variable bound")
        self.bindings[slot] = term, frame

    def _visit(self, operation: str) -> None:
        self._run.count(operation)
        self._visits += 1
        if self._visits > MOST_VISITS:
            raise Refusal("A TERM IS TOO LARGE, OR CONTAINS ITSELF")

    def _freeze(self, term: int, frame: int) -> int:
        term, frame = self.resolve(term, frame)
        if term >= GROUND or frame == FROZEN:
            return term
        if term < FIRST_PAIR:
            self._next_variable += VARIABLE_STEP
            if self._next_variable == FIRST_PAIR:
                raise Refusal("A TERM IS TOO LARGE, OR CONTAINS ITSELF")
            self._bind(frame + term, self._next_variable, FROZEN)
            return self._next_variable
        self._visit("pair frozen")
        left, right = self._pairs.parts[term]
        code = self._pairs.code(self._freeze(left, frame), self._freeze(right, frame))
        if len(self._pairs.parts) > self._most_pairs:
            raise Refusal(f"THE NEW TERMS TAKE MORE THAN {MOST_NEW_PAIRS} CELLS")
        return code

    def _evaluate(self, term: int, frame: int) -> int:
        self._visit("number evaluated")
        term, frame = self.resolve(term, frame)
        if term >= FIRST_INTEGER:
            return term - ZERO
        for functor, sign in ((PLUS, 1), (MINUS, -1)):
            if operands := self.operands(term, functor):
                value = self._evaluate(operands[0], frame) + sign * self._evaluate(operands[1], frame)
                if value in INTEGERS:
                    return value
        raise Refusal(f"ARITHMETIC NEEDS INTEGERS FROM {INTEGERS[0]} TO {INTEGERS[-1]}")
