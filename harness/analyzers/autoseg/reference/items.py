"""Writes one tree as the paper's output record. The twin is firmware/autoseg/items.c."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from harness.analyzers.autoseg.reference import rows
from harness.analyzers.autoseg.reference.grammar import ENDING, SENTENCE, Grammar
from harness.analyzers.autoseg.reference.phrases import WORD_TAG
from harness.analyzers.autoseg.reference.rows import Item, WordUnit
from harness.toolkit.runtime import Runtime
from harness.toolkit.workspace import Workspace

ITEM_BYTES = 20


class Twig(NamedTuple):
    """One node of a tree that is listed in preorder."""

    symbol: str
    tag: int
    depth: int


@dataclass(eq=False)
class _Placed:
    twig: Twig
    start: int
    next: int = 0
    level: int = 0
    number: int = 0
    child: "_Placed | None" = None
    sibling: "_Placed | None" = None


def write_tree(
    grammar: Grammar,
    units: Sequence[WordUnit],
    serial: int,
    twigs: Sequence[Twig],
    run: Runtime,
    workspace: Workspace,
) -> None:
    mark = workspace.mark()
    workspace.take(ITEM_BYTES * len(twigs))
    run.count("item laid out", len(twigs))
    # Words come first and then phrases, a level at a time; preorder already has each level left to right.
    ordered = sorted(_place(twigs, units), key=lambda placed: placed.level)
    for number, placed in enumerate(ordered, 1):
        placed.number = number
    for placed in ordered:
        symbol, tag, _ = placed.twig
        ending = symbol[0] == ENDING
        child, sibling = (
            None if ending else link.number if link else 0 for link in (placed.child, placed.sibling)
        )
        following = None if ending or symbol[0] == SENTENCE else placed.next
        source = grammar.rules[tag].name if placed.level else f"{tag - WORD_TAG + 1:04}"
        item = Item(
            serial, placed.number, placed.level, placed.start, following, child, sibling, symbol, source
        )
        run.count("phrase item written" if placed.level else "word item written")
        run.write(rows.ITEM, item.row())
    workspace.release(mark)


def _place(twigs: Sequence[Twig], units: Sequence[WordUnit]) -> list[_Placed]:
    placed = []
    position = 1
    for twig in twigs:
        placed.append(_Placed(twig, position))
        if twig.tag >= WORD_TAG:
            position += units[twig.tag - WORD_TAG].width
        placed[-1].next = position
    # Backwards, a node's children are the nodes one deeper that have not yet found their parent.
    waiting: dict[int, _Placed] = {}
    for node in reversed(placed):
        node.child = child = waiting.pop(node.twig.depth + 1, None)
        while child:
            node.level, node.next = max(node.level, child.level + 1), child.next
            child = child.sibling
        node.sibling = waiting.get(node.twig.depth)
        waiting[node.twig.depth] = node
    return placed
