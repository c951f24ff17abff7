"""What the parser remembers: the phrases found, and the subgoals that rules wait for.

Each is stored once, however many ways lead to it. The twin is firmware/til/chart.c.
"""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from typing import NamedTuple

from harness.toolkit.forest import NODE_BYTES, Forest, Node
from harness.toolkit.heads.preferences import preferences_table
from harness.toolkit.runtime import Runtime
from harness.toolkit.workspace import Workspace

from .packs.grammar import Grammar

SHARED_BYTES = 35_000
"""What the rules, the line and the chart share of the data segment, beside the program and the lattice."""

_COLUMN_BYTES = 4
_PHRASE_BYTES = NODE_BYTES + 6
_SUBGOAL_BYTES = 10


class Phrase(NamedTuple):
    start: int
    category: int
    args: int
    node: Node


class Subgoal(NamedTuple):
    """A rule that has found its daughters from `start` to here, and waits for one of `category`."""

    category: int
    seek: int
    """The instruction at which it waits."""
    start: int
    kept: int
    """The values of the variables that it will need."""
    found: Node


@dataclass
class Column:
    """One position between clusters."""

    agenda: list[Phrase] = field(default_factory=list)
    """The phrases that end here and are not used yet: short before long, and daughter before mother."""
    subgoals: list[Subgoal] = field(default_factory=list)
    linked: int = 0
    """The categories that link to one of the subgoals, as a bit mask."""


def set_bytes(grammar: Grammar) -> int:
    """The size of a set of categories in the firmware."""
    return 2 * ((len(grammar.categories) + 15) // 16)


def chart_room(grammar: Grammar) -> int:
    """The bytes that the rules' tables leave for the line and its chart."""
    categories = sum(9 + len(each.name.encode()) + 3 * set_bytes(grammar) for each in grammar.categories)
    rules = 10 * len(grammar.instructions) + 6 * len(grammar.pairs.parts)
    return SHARED_BYTES - categories - rules - len(preferences_table(grammar.preferences))


def _turn(phrase: Phrase) -> tuple[int, int]:
    return -phrase.start, phrase.category


class Chart:
    def __init__(self, grammar: Grammar, positions: int, reserved: int, run: Runtime) -> None:
        self._grammar = grammar
        self._run = run
        workspace = Workspace(run, min(run.options["chart-bytes"], max(0, chart_room(grammar) - reserved)))
        self.forest = Forest(run, run.options["max-trees"], workspace)
        self.columns = [Column() for _ in range(positions)]
        self.forest.workspace.take((_COLUMN_BYTES + set_bytes(grammar)) * positions)

    def phrase(self, start: int, end: int, category: int, args: int) -> Node:
        """The node of a phrase that has not been used yet. After use, its count of trees must not change."""
        agenda = self.columns[end].agenda
        first = bisect_left(agenda, (-start, category), key=_turn)
        after = bisect_right(agenda, (-start, category), key=_turn)
        for index in range(first, after):
            if agenda[index].args == args:
                self._run.count("agenda entry passed", index)
                return agenda[index].node
        self._run.count("agenda entry passed", after)
        self._run.count("phrase")
        self.forest.workspace.take(_PHRASE_BYTES)
        agenda.insert(after, Phrase(start, category, args, Node(self._grammar.categories[category].name)))
        return agenda[after].node

    def wait(self, position: int, subgoal: Subgoal, earlier: Node | None) -> None:
        """Notes a subgoal, whose `found` is the last daughter. `earlier` holds the daughters before that."""
        column, daughter = self.columns[position], subgoal.found
        if earlier is not None:
            for passed, known in enumerate(reversed(column.subgoals)):
                if known[:-1] == subgoal[:-1] and known.found.label is None:
                    self._run.count("subgoal compared", passed + 1)
                    self.derive(known.found, earlier, daughter)
                    return
            self._run.count("subgoal compared", len(column.subgoals))
            self.forest.workspace.take(NODE_BYTES)
            subgoal = subgoal._replace(found=Node(None))
            self.derive(subgoal.found, earlier, daughter)
        self.forest.workspace.take(_SUBGOAL_BYTES)
        column.subgoals.append(subgoal)
        column.linked |= self._grammar.categories[subgoal.category].links.corners

    def derive(self, node: Node, earlier: Node | None, daughter: Node) -> None:
        self._run.count("derivation")
        if earlier is None:
            self.forest.derive(node, 0, daughter, None, daughter.cost)
        else:
            self.forest.derive(node, 0, earlier, daughter, earlier.cost + daughter.cost)
