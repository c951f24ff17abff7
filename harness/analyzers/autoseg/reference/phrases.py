"""Stage 3: every phrase over stage 2's lattice, packed into a forest. The twin is firmware/autoseg/phrases.c.

Phrases are finished in the order of their ends, then shortest first, then by label. In that order a phrase's
children are all finished before it is, so its trees are counted as they are found.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from harness.analyzers.autoseg.reference import rows
from harness.analyzers.autoseg.reference.grammar import (
    CONTEXT,
    ENDING,
    LINE_END,
    NO_CONTEXT,
    Grammar,
    Step,
    context_allows,
)
from harness.analyzers.autoseg.reference.rows import WordUnit
from harness.analyzers.autoseg.reference.steps import NO_LEFT
from harness.toolkit.forest import NODE_BYTES, Forest, Node
from harness.toolkit.runtime import Refusal, Runtime

WORD_TAG = 0x8000
"""A leaf's tag is this plus its unit's index; a phrase's tag is its rule's index."""
MOST_COST = 30000
MOST_JOINS = 1_000_000
"""Past the firmware's memory, the reference stops here: 180 words under N <- N, N."""

POSITION_BYTES = 10
SHELF_BYTES = 6
PHRASE_BYTES = NODE_BYTES + 6


class _Phrase(Node):
    __slots__ = ("level", "start")

    def __init__(self, symbol: str | None, start: "_Position", level: int) -> None:
        super().__init__(symbol)
        self.start = start
        self.level = level  # The first at which the paper's search would meet it.


@dataclass(eq=False, slots=True)
class _Position:
    number: int
    context: str = NO_CONTEXT
    opens_sentence: bool = False
    arrivals: list[int] = field(default_factory=list)
    """The units that end here."""
    growing: dict[int, _Phrase] = field(default_factory=dict)
    """By label, the unfinished phrases from here to the current end."""
    shelves: dict[int, list[_Phrase]] = field(default_factory=lambda: defaultdict(list))
    """By label, the finished phrases that end here and that some rule continues."""


def parse(
    grammar: Grammar, units: Sequence[WordUnit], forest: Forest, run: Runtime, lists_candidates: bool
) -> Node | None:
    """The node of the whole line, if it has a tree."""
    return _Chart(grammar, units, forest, run, lists_candidates).parse() if units else None


class _Chart:
    def __init__(
        self,
        grammar: Grammar,
        units: Sequence[WordUnit],
        forest: Forest,
        run: Runtime,
        lists_candidates: bool,
    ) -> None:
        self._steps, self._units, self._forest, self._run = grammar.steps, units, forest, run
        self._lists_candidates = lists_candidates
        self._joins = self._lowest = 0
        self._root: Node | None = None

        last = max(unit.next for unit in units)
        forest.workspace.take(POSITION_BYTES * (last + 1))
        self._positions = [_Position(number) for number in range(last + 1)]
        for index, unit in enumerate(units):
            self._positions[unit.next].arrivals.append(index)
            self._positions[unit.next].opens_sentence |= unit.symbol[0] == ENDING
            if unit.symbol[0] == CONTEXT and not self._positions[unit.start].context:
                self._positions[unit.start].context = unit.symbol
        self._positions[1].opens_sentence = True
        self._positions[last].context = LINE_END

    def parse(self) -> Node | None:
        for end in self._positions:
            self._lowest = end.number
            for index in end.arrivals:
                unit = self._units[index]
                self._run.count("unit entered")
                phrase = self._phrase(self._positions[unit.start], self._steps.labels[unit.symbol], 0)
                self._forest.derive(phrase, WORD_TAG + index, None, None, unit.penalty)
            number = end.number
            while number > self._lowest:
                number -= 1
                growing = self._positions[number].growing
                while growing:
                    label = min(growing)
                    self._finish(label, growing.pop(label), end)
            self._run.count("span visited", end.number - self._lowest)
        return self._root

    def _phrase(self, start: _Position, label: int, level: int) -> _Phrase:
        """The growing phrase with this label, made if there is none."""
        if (phrase := start.growing.get(label)) is None:
            self._forest.workspace.take(PHRASE_BYTES)
            symbols = self._steps.symbols
            phrase = start.growing[label] = _Phrase(
                symbols[label] if label < len(symbols) else None, start, level
            )
            self._lowest = min(self._lowest, start.number)
        return phrase

    def _finish(self, label: int, phrase: _Phrase, end: _Position) -> None:
        if self._lists_candidates and phrase.label and phrase.level:
            self._run.count("candidate written")
            self._run.write(
                rows.CANDIDATE, f"{phrase.level:04} {phrase.start.number:04} {end.number:04} {phrase.label}"
            )
        if label == self._steps.line_label and phrase.start.number == 1 and end.context == LINE_END:
            self._root = phrase
        steps = self._steps.by_label[label]
        self._run.count("rule step tried", len(steps))
        for step in steps:
            if not context_allows(step.context, end.context):
                continue
            if step.left == NO_LEFT:
                self._apply(step, [phrase], None)
                continue
            shelves = phrase.start.shelves
            self._run.count("shelf searched")
            if step.left in shelves:
                self._run.count("shelf passed", list(shelves)[::-1].index(step.left))
                self._apply(step, shelves[step.left][::-1], phrase)
            else:
                self._run.count("shelf passed", len(shelves))
        if label in self._steps.awaited:
            if label not in end.shelves:
                self._forest.workspace.take(SHELF_BYTES)
            self._run.count("phrase shelved")
            end.shelves[label].append(phrase)

    def _apply(self, step: Step, lefts: list[_Phrase], right: _Phrase | None) -> None:
        if step.opens_sentence:
            self._run.count("sentence start checked", len(lefts))
            lefts = [left for left in lefts if left.start.opens_sentence]
        label, rule, derive = step.result, step.rule, self._forest.derive
        right_cost = right.cost if right else 0
        for left in lefts:
            phrase = left.start.growing.get(label) or self._phrase(left.start, label, MOST_COST)
            cost = left.cost + right_cost
            derive(phrase, rule, left, right, cost if cost < MOST_COST else MOST_COST)
            if self._lists_candidates:
                level = max(left.level, right.level if right else 0) + (phrase.label is not None)
                phrase.level = min(phrase.level, level)
        self._joins += len(lefts)
        if self._joins > MOST_JOINS and self._forest.workspace.overflowed:
            raise Refusal(f"THE FOREST NEEDS MORE THAN {MOST_JOINS} JOINS")
