"""Runs the code of packs/code.py when a rule has found a daughter. The twin is firmware/til/rules.c."""

from collections.abc import Sequence

from harness.toolkit.forest import Node
from harness.toolkit.runtime import Refusal, Runtime

from .chart import Chart, Phrase, Subgoal
from .packs.code import Instruction, Op
from .packs.grammar import Grammar
from .packs.store import CONS, FIRST_PAIR, ZERO
from .unifier import DAUGHTER, KEPT, RULE, Unifier

MOST_STEPS = 60_000


class Rules:
    def __init__(self, grammar: Grammar, chart: Chart, run: Runtime) -> None:
        self._grammar = grammar
        self._chart = chart
        self._run = run
        self._terms = Unifier(grammar.pairs, run)
        self._steps = 0

    def move_to(self, position: int, ahead: Sequence[int], any_may_end: bool) -> None:
        """`ahead` has the categories of the words that start here."""
        self._run.count("reading looked ahead", len(ahead))
        self._position = position
        self._may_begin, self._may_end = 0, -any_may_end
        for category in ahead:
            self._may_begin |= self._grammar.categories[category].links.goals
            self._may_end |= self._grammar.categories[category].links.predecessors

    def begin(self, corner: Phrase) -> None:
        """Tries the rules that have this phrase as their left corner."""
        self._enter(corner.start, None, corner)
        self._solve(self._grammar.categories[corner.category].rules)

    def resume(self, subgoal: Subgoal, daughter: Phrase) -> None:
        self._run.count("subgoal resumed")
        self._enter(subgoal.start, subgoal.found, daughter)
        seek = self._grammar.instructions[subgoal.seek]
        if not seek.first or self._terms.unify(seek.first, RULE, subgoal.kept, KEPT):
            self._solve(seek.next)
        self._terms.undo(0)

    def _enter(self, start: int, earlier: Node | None, daughter: Phrase) -> None:
        self._start, self._earlier, self._daughter = start, earlier, daughter

    def _solve(self, number: int) -> bool:
        """Tries an instruction and its alternatives. True if a condition succeeded, whose bindings stay."""
        mark = len(self._terms.bindings)
        while number:
            instruction = self._grammar.instructions[number]
            if self._is_futile(instruction):
                self._run.count("rule filtered by link")
            elif self._execute(number, instruction):
                return True
            self._terms.undo(mark)
            number = instruction.other
        return False

    def _is_futile(self, instruction: Instruction) -> bool:
        if instruction.op is Op.CORNER:
            return not self._chart.columns[self._start].linked >> instruction.category & 1
        if instruction.op is Op.SEEK:
            return not self._may_begin >> instruction.category & 1
        return instruction.op is Op.BUILD and not self._may_end >> instruction.category & 1

    def _execute(self, number: int, instruction: Instruction) -> bool:
        op, category, first, _, onward, _ = instruction
        self._step()
        match op:
            case Op.CORNER:
                self._run.count("rule begun")
                return self._solve(onward)
            case Op.MATCH:
                self._run.count("daughter matched")
                args = self._daughter.args
                return (not args or self._terms.unify(first, RULE, args, DAUGHTER)) and self._solve(onward)
            case Op.SEEK:
                self._run.count("daughter sought")
                subgoal = Subgoal(
                    category, number, self._start, self._terms.freeze(first), self._daughter.node
                )
                self._chart.wait(self._position, subgoal, self._earlier)
            case Op.BUILD:
                node = self._chart.phrase(self._start, self._position, category, self._terms.freeze(first))
                self._chart.derive(node, self._earlier, self._daughter.node)
            case _:
                self._run.count("goal called")
                return self._call(instruction)
        return False

    def _call(self, instruction: Instruction) -> bool:
        op, _, first, second, onward, _ = instruction
        terms, mark = self._terms, len(self._terms.bindings)
        match op:
            case Op.IF:
                return self._solve(onward if self._solve(first) else second)
            case Op.MEMBER:
                return self._member(first, second, onward)
            case Op.UNIFY:
                holds = terms.unify(first, RULE, second, RULE)
            case Op.IDENTICAL:
                holds = terms.unify(first, RULE, second, RULE) and len(terms.bindings) == mark
            case Op.LESS:
                holds = terms.evaluate(first) < terms.evaluate(second)
            case Op.EQUAL:
                holds = terms.evaluate(first) == terms.evaluate(second)
            case Op.IS:
                holds = terms.unify(first, RULE, ZERO + terms.evaluate(second), RULE)
            case _:
                return True
        return holds and self._solve(onward)

    def _member(self, element: int, items: int, onward: int) -> bool:
        terms, mark = self._terms, len(self._terms.bindings)
        items, frame = terms.resolve(items, RULE)
        while cell := terms.operands(items, CONS):
            self._step()
            self._run.count("member tried")
            if terms.unify(element, RULE, cell[0], frame) and self._solve(onward):
                return True
            terms.undo(mark)
            items, frame = terms.resolve(cell[1], frame)
        if items < FIRST_PAIR:
            raise Refusal("MEMBER REACHED THE UNBOUND END OF A LIST")
        return False

    def _step(self) -> None:
        self._steps += 1
        if self._steps > MOST_STEPS:
            raise Refusal(f"THE RULES TAKE MORE THAN {MOST_STEPS} STEPS")
