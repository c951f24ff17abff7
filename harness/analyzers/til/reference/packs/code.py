"""The code that rules compile to, and the compiler of augmentations. firmware/til/rules.c runs the same.

An instruction that succeeds goes on to `next`. Afterwards its bindings are undone and `other` is tried, so
every solution is found, in Prolog's order. Instruction 0 fails.
"""

from enum import IntEnum
from typing import NamedTuple

from ..prolog.terms import Literal, Struct, Term, Var, arguments, functor, struct, subterms
from ..prolog.tokens import Place
from ..prolog.writer import write_atom, write_term
from .store import Encoder

FAIL = 0
MOST_INSTRUCTIONS = 2500
MOST_NESTED = 40
"""The firmware's stack has room for this many instructions between two daughters."""


class Op(IntEnum):
    CORNER = 0  # The mother `category` must link to a goal at the phrase's start.
    SEEK = 1  # Wait for a daughter of `category`, keeping the variables in `first`.
    BUILD = 2  # Make a phrase of `category`, with the arguments `first`.
    MATCH = 3  # Unify `first` with the arguments of the daughter just found.
    UNIFY = 4
    IDENTICAL = 5
    MEMBER = 6
    LESS = 7
    EQUAL = 8
    IS = 9
    IF = 10  # `first` is the condition's code, and `second` that of the else branch.
    SUCCEED = 11  # The end of a condition: look for no more solutions.


class Instruction(NamedTuple):
    op: Op
    category: int = 0
    first: int = 0
    second: int = 0
    next: int = FAIL
    other: int = FAIL


_TESTS = {"=": Op.UNIFY, "==": Op.IDENTICAL, "member": Op.MEMBER, "<": Op.LESS, "=:=": Op.EQUAL, "is": Op.IS}
_OPPOSITES = {"\\=": "=", "\\==": "==", ">=": "<", "=<": ">", "=\\=": "=:="}
SUPPORTED = "= \\= == \\== member memberchk < > =< >= =:= =\\= is , ; -> \\+ not true fail false"


class Code:
    """Equal instructions are stored once, so rules that end alike share their ends."""

    def __init__(self, encoder: Encoder) -> None:
        self.instructions = [Instruction(Op.SUCCEED)]
        self._encoder = encoder
        self._numbers: dict[Instruction, int] = {}
        self._depths = [0]

    def add(self, instruction: Instruction, place: Place) -> int:
        if instruction not in self._numbers:
            op, _, first, second, onward, other = instruction
            within = [first, second, onward] if op is Op.IF else [FAIL if op is Op.SEEK else onward]
            depth = 1 + max(self._depths[number] for number in within)
            if depth > MOST_NESTED:
                raise place.error(f"more than {MOST_NESTED} goals stand between two daughters of this rule")
            if len(self.instructions) > MOST_INSTRUCTIONS:
                raise place.error(
                    f"the rules need more than {MOST_INSTRUCTIONS:,} instructions of the parser"
                )
            self._numbers[instruction] = len(self.instructions)
            self.instructions.append(instruction)
            self._depths.append(max(depth, self._depths[other]))
        return self._numbers[instruction]

    def goal(self, goal: Term, onward: int, other: int, place: Place) -> int:
        """Code that runs `onward` for each solution of the goal, and then `other`."""
        name, args = functor(goal)[0], arguments(goal)
        match name, args:
            case "true", ():
                return self.add(Instruction(Op.UNIFY, next=onward, other=other), place) if other else onward
            case "fail" | "false", ():
                return other
            case ",", (left, right):
                return self.goal(left, self.goal(right, onward, FAIL, place), other, place)
            case ";" | "|", (Struct("->", (condition, then)), otherwise):
                branches = [self.goal(branch, onward, FAIL, place) for branch in (then, otherwise)]
                found = self.goal(condition, self.add(Instruction(Op.SUCCEED), place), FAIL, place)
                return self.add(Instruction(Op.IF, 0, found, branches[1], branches[0], other), place)
            case ";" | "|", (left, right):
                return self.goal(left, onward, self.goal(right, onward, other, place), place)
            case _, (left, right) if name in _TESTS:
                _check_arithmetic(name, left, right, place)
                first, second = (self._encoder.term(side, place) for side in (left, right))
                return self.add(Instruction(_TESTS[name], 0, first, second, onward, other), place)
        return self.goal(_simpler(goal, place), onward, other, place)


def _simpler(goal: Term, place: Place) -> Term:
    name, args = functor(goal)[0], arguments(goal)
    match name, args:
        case "->", (_, _):
            return struct(";", goal, "fail")
        case "\\+" | "not", (negated,):
            return struct(";", struct("->", negated, "fail"), "true")
        case "memberchk", (_, _):
            return struct("->", Struct("member", args), "true")
        case ">", (left, right):
            return struct("<", right, left)
        case _, (_, _) if name in _OPPOSITES:
            return struct("\\+", Struct(_OPPOSITES[name], args))
    named = f"{write_atom(name)}/{len(args)}" if isinstance(goal, str | Struct) else "a variable or a number"
    raise place.error(f"the parser cannot run {named} in an augmentation; it has {SUPPORTED}")


def _check_arithmetic(name: str, left: Term, right: Term, place: Place) -> None:
    evaluated = {"is": [right], "<": [left, right], "=:=": [left, right]}.get(name, [])
    for part in (part for side in evaluated for part in subterms(side)):
        if not isinstance(part, Var | int | Literal) and functor(part) not in (("+", 2), ("-", 2)):
            named = f"{write_term(functor(part)[0])}/{functor(part)[1]}"
            raise place.error(f"the parser cannot evaluate {named}; its arithmetic has integers, + and -")
