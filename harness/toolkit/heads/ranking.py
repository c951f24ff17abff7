"""Picks one tree within a forest, or else the best row of fragments. The twin is firmware/heads/ranking.c.

The parser runs again, with a forest that keeps only each node's cheapest derivation. Where two parts meet,
the stronger gives the head, and the pack's `rank` weights price the arc between their head words.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from harness.toolkit.forest import Forest, Node
from harness.toolkit.heads.features import (
    CLASS,
    FINAL,
    FORM,
    GAP,
    INITIAL,
    RANKING,
    Record,
    Word,
    blank_record,
    text_code,
)
from harness.toolkit.heads.linker import PIECE_WORDS, Linker, note_words, weigh
from harness.toolkit.heads.moves import gap
from harness.toolkit.heads.preferences import Preferences
from harness.toolkit.runtime import Refusal, Runtime
from harness.toolkit.workspace import FULL, Workspace

CHOSEN_ROW = "B"
WORD_COST_FACTOR = 8
ARC_COST, MOST_ARC_COST = 32, 96
FRAGMENT_COST = 128
MOST_COST = 30000

_CHOICE_BYTES, _LEAF_BYTES, _PLACE_BYTES, _VISIT_BYTES = 16, 16, 6, 6


@dataclass(eq=False)
class Leaf:
    """The words under one leaf, and its place in the analyzer's lattice."""

    words: Sequence[Word]
    start: int
    end: int


class _Choice(NamedTuple):
    head: Leaf
    first: Leaf
    last: Leaf
    before: int
    """How many leaves stand before the head."""
    after: int
    strength: int
    children: tuple[Node, ...] = ()


class Ranking(Forest):
    def __init__(
        self,
        preferences: Preferences,
        run: Runtime,
        workspace: Workspace,
        last_position: int,
        leaf_of: Callable[[int, str], Leaf],
    ) -> None:
        """`leaf_of` takes a leaf's tag and label."""
        super().__init__(run, 1, workspace)
        self._preferences, self._leaf_of, self._last_position = preferences, leaf_of, last_position
        self._choices: dict[Node, _Choice] = {}
        self._ending: defaultdict[int, list[Node]] = defaultdict(list)
        run.count("ranking begun")
        workspace.take(_PLACE_BYTES * (last_position + 1))

    def derive(self, node: Node, tag: int, left: Node | None, right: Node | None, cost: int) -> None:
        self._run.count("derivation ranked")
        if left is None:
            cost = WORD_COST_FACTOR * cost
        else:
            cost = min(left.cost + (right.cost if right else 0), MOST_COST)
        if node.count and cost >= node.cost:
            return
        if left is None:
            choice = self._leaf(tag, node.label or "")
        elif right is None:
            choice = self._choices[left]._replace(children=(left,))
        else:
            choice, arc_cost = self._joined(left, right)
            cost = min(cost + arc_cost, MOST_COST)
            if node.count and cost >= node.cost:
                return
        self._run.count("derivation kept")
        if not node.count:
            self.workspace.take(_CHOICE_BYTES)
            if node.label:
                self._ending[choice.last.end].append(node)
        if node.label:
            choice = choice._replace(strength=self._strength(node.label))
        node.count, node.cost, self._choices[node] = 1, cost, choice

    def _leaf(self, tag: int, label: str) -> _Choice:
        self.workspace.take(_LEAF_BYTES)
        leaf = self._leaf_of(tag, label)
        self._run.count("leaf ranked")
        if len(leaf.words) > PIECE_WORDS:
            raise Refusal(FULL)
        note_words(len(leaf.words), self._run)
        texts = leaf.words[0].form, leaf.words[0].word_class, leaf.words[-1].form
        self._run.count("byte hashed", len("".join(texts).encode()))
        return _Choice(leaf, leaf, leaf, 0, 0, 0)

    def _strength(self, name: str) -> int:
        strengths = self._preferences.strengths
        self._run.count("strength sought")
        self._run.count("byte hashed", len(name.encode()))
        self._run.count(
            "strength passed", self._preferences.strength_places.get(text_code(name), len(strengths))
        )
        return self._preferences.strength(name)

    def _joined(self, left: Node, right: Node) -> tuple[_Choice, int]:
        self._run.count("arc priced")
        one, other = self._choices[left], self._choices[right]
        right_wins = other.strength + self._preferences.right_wins > one.strength
        dependent, head = (one, other) if right_wins else (other, one)
        distance = one.after + other.before + 1
        records = [blank_record(), _record(dependent, gap(distance)), _record(head, 1 + right_wins)]
        (fit,) = weigh(self._preferences.decisions[RANKING], records, (1, 2), self._run)
        before, after = (
            (one.before + distance, other.after) if right_wins else (one.before, other.after + distance)
        )
        sides = min(before, PIECE_WORDS), min(after, PIECE_WORDS)
        choice = _Choice(head.head, one.first, other.last, *sides, head.strength, (left, right))
        return choice, max(0, min(MOST_ARC_COST, ARC_COST - fit))

    def fragments(self, first_position: int) -> list[Node]:
        """The cheapest phrases that cover the line side by side."""
        covers: dict[int, tuple[int, Node | None]] = {first_position: (0, None)}
        self._run.count("position covered", self._last_position)
        for end in range(self._last_position + 1):
            self._run.count("fragment weighed", len(self._ending[end]))
            for node in reversed(self._ending[end]):
                if before := covers.get(self._choices[node].first.start):
                    cost = min(before[0] + node.cost + FRAGMENT_COST, MOST_COST)
                    if end not in covers or cost < covers[end][0]:
                        covers[end] = cost, node
        found: list[Node] = []
        position = self._last_position
        while position in covers and (fragment := covers[position][1]):
            found.insert(0, fragment)
            position = self._choices[fragment].first.start
        return found

    def write(self, roots: Sequence[Node], linker: Linker) -> bool:
        """Writes the chosen trees. If the pack follows its trees, it also links their words, and says so."""
        visits = list(self._preorder(roots))
        leaves = [choice.head for _, choice, _ in visits if not choice.children]
        words = [word for leaf in leaves for word in leaf.words]
        if len(words) > PIECE_WORDS:
            raise Refusal(FULL)
        if not words:
            return False
        note_words(len(words), self._run)
        self._run.count("leaf chosen", len(leaves))
        items = [
            f"{depth},{node.label},"
            + ("" if choice.children else "".join(word.form for word in choice.head.words))
            for node, choice, depth in visits
            if node.label
        ]
        self._run.count("chosen node written", len(items))
        self._run.write(CHOSEN_ROW, " ".join(items))
        if self._preferences.follows_trees:
            linker.link_fragments(words, self._heads(leaves, [node for node, _, _ in visits]))
        return self._preferences.follows_trees

    def _preorder(self, roots: Sequence[Node]) -> Iterator[tuple[Node, _Choice, int]]:
        pending = [(root, 0) for root in reversed(roots)]
        while pending:
            self.workspace.take(_VISIT_BYTES)
            self._run.count("chosen node visited")
            node, depth = pending.pop()
            yield node, self._choices[node], depth
            pending += [(child, depth + bool(node.label)) for child in reversed(self._choices[node].children)]

    def _heads(self, leaves: Sequence[Leaf], nodes: Sequence[Node]) -> dict[int, int]:
        """Within a leaf, the first of the strongest words is the head."""
        heads: dict[int, int] = {}
        numbers, start = {}, 1
        for leaf in leaves:
            strengths = [self._strength(word.word_class) for word in leaf.words]
            numbers[leaf] = own = start + strengths.index(max(strengths))
            heads |= {number: own for number in range(start, start + len(strengths)) if number != own}
            start += len(strengths)
        inherited: dict[Node, Leaf] = {}
        for node in nodes:
            above = inherited.get(node, self._choices[node].head)
            for child in self._choices[node].children:
                if self._preferences.is_flat and not child.label:
                    inherited[child] = above
                elif (below := self._choices[child].head) is not above:
                    heads[numbers[below]] = numbers[above]
        return heads


def _record(choice: _Choice, distance: int) -> Record:
    """Here `initial` and `final` are the forms of the phrase's first and last word."""
    record, head = blank_record(), choice.head.words[0]
    record[FORM], record[CLASS], record[GAP] = text_code(head.form), text_code(head.word_class), distance
    record[INITIAL], record[FINAL] = (
        text_code(choice.first.words[0].form),
        text_code(choice.last.words[-1].form),
    )
    return record
