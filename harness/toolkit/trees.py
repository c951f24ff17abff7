"""One phrase-structure tree as brackets or as a line-printer drawing.

Nothing here recurses: a long expression makes a tree deeper than Python's stack.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from rich.cells import cell_len

# The Penn Treebank's names for brackets, which NLTK's users know. Its reader ends a label at a blank.
_ESCAPES = {"(": "-LRB-", ")": "-RRB-"}


@dataclass(frozen=True, eq=False)
class Tree:
    """A phrase with `children`, or a leaf with a `word`."""

    label: str
    children: tuple[Tree, ...] = ()
    word: str | None = None


def bottom_up(tree: Tree) -> Iterator[Tree]:
    """Every node, left to right, each after its children."""
    order, pending = [], [tree]
    while pending:
        order.append(pending.pop())
        pending.extend(order[-1].children)
    return reversed(order)


def bracketed(tree: Tree) -> str:
    """One line that `nltk.Tree.fromstring` reads."""
    done: dict[Tree, str] = {}
    for node in bottom_up(tree):
        inside = [done[child] for child in node.children] if node.word is None else [_escape(node.word)]
        done[node] = f"({' '.join([_escape(node.label), *inside])})"
    return done[tree]


def sideways(tree: Tree) -> str:
    """Words down the left and a column for each level, every phrase on the line of its first word.

    The lines are ASCII, as on a line printer: terminals disagree about the width of box-drawing characters.
    """
    words: list[str] = []
    place: dict[Tree, tuple[int, int]] = {}
    for node in bottom_up(tree):
        if node.children:
            place[node] = place[node.children[0]][0], 1 + max(place[child][1] for child in node.children)
        else:
            place[node] = len(words), 0
            words.append(node.word or "")
    levels = place[tree][1] + 1
    labels = [[""] * levels for _ in words]
    joints = [[" "] * levels for _ in words]  # What stands to the left of each label.
    for node, (row, level) in place.items():
        labels[row][level] = node.label
        if len(node.children) > 1:
            for between in range(row, place[node.children[-1]][0]):
                joints[between][level] = "|"
        for child in node.children:
            child_row, child_level = place[child]
            joints[child_row][child_level + 1 : level] = "-" * (level - child_level - 1)
            joints[child_row][level] = "+" if len(node.children) > 1 else "-"
    widths = [max(cell_len(row[level]) for row in labels) for level in range(levels)]
    margin = max(map(cell_len, words)) + 2
    return "\n".join(
        word + " " * (margin - cell_len(word)) + _draw_line(row_labels, row_joints, widths)
        for word, row_labels, row_joints in zip(words, labels, joints, strict=True)
    )


def _draw_line(labels: list[str], joints: list[str], widths: list[int]) -> str:
    line = ""
    for level, (label, width) in enumerate(zip(labels, widths, strict=True)):
        next_joint = joints[level + 1] if level + 1 < len(joints) else " "
        fill = "-" if next_joint in "+-" else " "
        if level:
            line += joints[level] + ("- " if label else fill * 2)
        cell = label + " " if label else ""
        line += cell + fill * (width + 2 - cell_len(cell))
    return line.rstrip()


def _escape(name: str) -> str:
    return "".join(_ESCAPES.get(letter, "_" if letter.isspace() else letter) for letter in name)
