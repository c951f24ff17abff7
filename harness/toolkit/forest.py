"""A packed forest: every tree of a sentence in polynomial space, counted exactly and listed on demand.

A node stands for every way to build one phrase, and each way is a packing of at most two children. Longer
rules go through auxiliary nodes, which have no label and whose children take their place in a tree.
The twin is firmware/forest/forest.c.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from harness.toolkit.runtime import Refusal, Runtime
from harness.toolkit.workspace import Workspace

MAX_COUNT_BITS = 1024

NODE_BYTES = 10
PACKING_BYTES = 8
BRANCH_BYTES = 10
_MANY = 0xFFFF  # From here on, the firmware keeps a count as a string of 16-bit limbs.
_LIMB_BITS = 16


class Node:
    """A phrase, a word, or (with no label) the first part of a rule."""

    __slots__ = ("cost", "count", "label", "limbs", "packings", "stored")

    def __init__(self, label: str | None) -> None:
        self.label = label
        self.packings: list[Packing] = []
        self.count = 0
        self.limbs = 1
        self.cost = 0  # Of the cheapest tree, which is the first.
        self.stored = 0  # How many of the packings the firmware keeps.


_ONE_TREE = Node(None)  # Stands for a missing child.
_ONE_TREE.count = 1

Packing = tuple[int, Node | None, Node | None]
"""The caller's tag (a rule or a word), and the children. A leaf has none; an only child is on the left."""


class Branch(NamedTuple):
    """One labelled node of one tree."""

    node: Node
    tag: int
    depth: int


class Forest:
    """Builds, counts and lists the nodes of one sentence, and charges the work to `run`."""

    def __init__(self, run: Runtime, max_trees: int, workspace: Workspace | None = None) -> None:
        self._run = run
        self.workspace = workspace or Workspace(run)
        self._max_trees = max_trees
        self._branches = 0

    def derive(self, node: Node, tag: int, left: Node | None, right: Node | None, cost: int) -> None:
        """Adds and counts a way to build `node` from finished children.

        The firmware stores only the packings that the first `max_trees` trees use, so its memory grows
        with the nodes and not with the packings. They are all kept here, after those.
        """
        before = node.count
        if cost < node.cost or not before:
            node.cost = cost
            self._store(node)
            node.packings.insert(0, (tag, left, right))
        else:
            if before < self._max_trees:
                self._run.count("packing passed", node.stored)
                self._store(node)
            node.packings.append((tag, left, right))

        first, second = left or _ONE_TREE, right or _ONE_TREE
        node.count = total = before + first.count * second.count
        if total < _MANY:
            self._run.count("short product")
            return
        counts = self._run.meter.counts  # The innermost loop of a big forest cannot afford two more calls.
        counts["long product"] += 1
        counts["limb product"] += first.limbs * second.limbs
        if before < _MANY or total >> (_LIMB_BITS * node.limbs):
            self._lengthen(node)

    def tree(self, root: Node, index: int) -> list[Branch]:
        """Tree number `index`, from 0, in preorder. Its cost does not depend on the number of trees."""
        branches = []
        pending = [(root, index, 0)]
        while pending:
            node, index, depth = pending.pop()
            (tag, left, right), index = self._choose(node, index)
            if node.label is not None:
                branches.append(Branch(node, tag, depth))
                depth += 1
            if right is not None:
                index, right_index = divmod(index, right.count)
                pending.append((right, right_index, depth))
            if left is not None:
                pending.append((left, index, depth))
        # The firmware uses the last tree's branches again.
        for _ in range(self._branches, len(branches)):
            self.workspace.take(BRANCH_BYTES)
        self._branches = max(self._branches, len(branches))
        return branches

    def _choose(self, node: Node, index: int) -> tuple[Packing, int]:
        self._run.count("tree branch")
        for packing in node.packings:
            _, left, right = packing
            trees = (left.count if left else 1) * (right.count if right else 1)
            if index < trees:
                return packing, index
            self._run.count("tree packing passed")
            index -= trees
        raise IndexError("the forest has no tree of that number")

    def _store(self, node: Node) -> None:
        node.stored += 1
        self._run.count("packing stored")
        self.workspace.take(PACKING_BYTES)

    def _lengthen(self, node: Node) -> None:
        bits = node.count.bit_length()
        if bits > MAX_COUNT_BITS:
            raise Refusal(f"THE TREE COUNT NEEDS MORE THAN {MAX_COUNT_BITS} BITS")
        node.limbs = -(-bits // _LIMB_BITS)
        self.workspace.take(2 * (node.limbs + 1))


def children_first(root: Node) -> Iterator[Node]:
    """Every node that some tree of `root` uses, once, each after its children."""
    entered: set[Node] = set()
    pending = [(root, False)]
    while pending:
        node, children_done = pending.pop()
        if children_done:
            yield node
        elif node not in entered:
            entered.add(node)
            pending.append((node, True))
            pending += [(child, False) for _, *children in node.packings for child in children if child]
