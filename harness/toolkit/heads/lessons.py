"""What each of the four decisions learns from one sentence of a treebank."""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from harness.toolkit.heads.features import (
    CLASS,
    FINAL,
    FORM,
    INITIAL,
    LEFT,
    SHIFT,
    TAG,
    Record,
    blank_record,
)
from harness.toolkit.heads.moves import Moves, attach, measure_arc
from harness.toolkit.heads.perceptron import Perceptron

_RIVALS_WITHIN = 12
_STRAYING = 0.9
"""How often the linker goes on from its own mistake, and so learns to make the best of one."""


class Example(NamedTuple):
    """Each list begins with an element for record 0."""

    records: list[Record]
    tags: list[int]
    heads: list[int]
    relations: list[int]

    def fresh(self) -> list[Record]:
        return [record.copy() for record in self.records]


def tag(model: Perceptron, example: Example, learning: bool = True) -> list[int]:
    records = example.fresh()
    for number in range(1, len(records)):
        features = model.features(records, (number,))
        scores = model.scores(features)
        records[number][TAG] = chosen = scores.index(max(scores))
        if learning:
            model.correct(features, example.tags[number], chosen)
    return [record[TAG] for record in records]


def link(model: Perceptron, example: Example, chance: Random | None) -> None:
    """Goldberg and Nivre's training with a dynamic oracle. With no `chance`, it keeps to the right moves."""
    moves = Moves(example.fresh())
    dependents: list[list[int]] = [[] for _ in example.heads]
    for number, head in enumerate(example.heads):
        dependents[head].append(number)
    while allowed := moves.allowed():
        chosen = allowed[0]
        if len(allowed) > 1:
            features = model.features(moves.records, moves.subjects())
            scores = model.scores(features)
            losses = {move: _arcs_lost(moves, move, example.heads, dependents) for move in allowed}
            least = min(losses.values())
            chosen = max(allowed, key=scores.__getitem__)
            right = max((move for move in allowed if losses[move] == least), key=scores.__getitem__)
            model.correct(features, right, chosen)
            if not chance or chance.random() > _STRAYING:
                chosen = right
        moves.make(chosen)


def _arcs_lost(moves: Moves, move: int, heads: Sequence[int], dependents: Sequence[Sequence[int]]) -> int:
    stack, ahead = moves.stack, moves.ahead
    top = stack[-1]
    if move == SHIFT:
        head = heads[ahead]
        loses_head = head != top and head in stack if head else True
        return loses_head + sum(each in stack for each in dependents[ahead])
    head = heads[top]
    loses_head = (head > ahead or head == stack[-2]) if move == LEFT else head >= ahead
    return loses_head + sum(each >= ahead for each in dependents[top])


def name_relations(model: Perceptron, example: Example) -> None:
    records = example.fresh()
    arcs = [(number, head) for number, head in enumerate(example.heads) if head]
    for arc in arcs:
        attach(records, *arc)
    for arc in arcs:
        measure_arc(records, *arc)
        features = model.features(records, arc)
        scores = model.scores(features)
        model.correct(features, example.relations[arc[0]], scores.index(max(scores)))


def rank(model: Perceptron, example: Example) -> None:
    """Each phrase should fit its own head better than any other word nearby on that side."""
    heads = example.heads
    firsts, lasts = list(range(len(heads))), list(range(len(heads)))
    for number in range(1, len(heads)):
        above = number
        while above := heads[above]:
            firsts[above], lasts[above] = min(firsts[above], number), max(lasts[above], number)
    seen = [blank_record() for _ in heads]
    for record, full, first, last in zip(seen, example.records, firsts, lasts, strict=True):
        record[FORM], record[CLASS] = full[FORM], full[CLASS]
        record[INITIAL], record[FINAL] = example.records[first][FORM], example.records[last][FORM]
    for number, head in enumerate(heads):
        if not head:
            continue
        side = range(lasts[number] + 1, len(heads)) if head > number else range(firsts[number] - 1, 0, -1)
        features = {}
        for rival in (*side[:_RIVALS_WITHIN], head):
            measure_arc(seen, number, rival)
            features[rival] = model.features(seen, (number, rival))
        chosen = max(features, key=lambda rival: model.scores(features[rival])[0])
        if chosen != head:
            model.reward(features[head], 0, 1)
            model.reward(features[chosen], 0, -1)
