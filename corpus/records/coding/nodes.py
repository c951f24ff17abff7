"""A record's shape: fields, tables and alternative views, in the order of their bytes.

Groups that do not repeat have no node, since they add no bytes and a row shows their fields directly.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from corpus.copybook import Item
from corpus.records.coding.selectors import Choice
from corpus.records.fields import Field


@dataclass(eq=False)
class Leaf:
    # Its key in a row. Empty for FILLER.
    key: str
    field: Field
    item: Item
    # For a second name, the offset of the bytes that it names. It takes up none of its own.
    at: int | None = None

    @property
    def size(self) -> int:
        return self.field.size if self.at is None else 0


@dataclass(eq=False)
class Table:
    """OCCURS. Each entry is a row of its own, unless the item that repeats is a single field."""

    key: str
    body: "list[Node]"
    item: Item
    least: int
    most: int
    counter: Leaf | None
    # Whether the entries that a record does not have take up their bytes all the same.
    keeps_room: bool = False

    def __post_init__(self) -> None:
        self.entry_size = size_of(self.body)
        self.size = self.most * self.entry_size
        self.slides = not self.keeps_room and (self.counter is not None or slides(self.body))
        self.of_values = not self.item.children

    def allows(self, count: object) -> bool:
        """Programs write a count of zero, whatever least count the copybook gives."""
        return isinstance(count, int | Decimal) and (count == 0 or self.least <= count <= self.most)

    def entry_name(self, prefix: str, index: int) -> str:
        """What goes before the keys of an entry's fields, to name them in errors and CSV headers."""
        return f"{prefix}{self.key}({index + 1})."


@dataclass(eq=False)
class Views:
    """REDEFINES, or several 01 levels: different readings of the same bytes."""

    views: "list[list[Node]]"
    # Whether these are whole records, each of which ends where its own fields do.
    are_records: bool = False
    choice: Choice | None = None

    def __post_init__(self) -> None:
        self.size = max(map(size_of, self.views))


Node = Leaf | Table | Views


class Span(NamedTuple):
    """Where a field lies in one record."""

    name: str
    start: int
    leaf: Leaf

    @property
    def end(self) -> int:
        return self.start + self.leaf.field.size


def size_of(nodes: Sequence[Node]) -> int:
    """With every table full."""
    return sum(node.size for node in nodes)


def slides(nodes: Sequence[Node]) -> bool:
    """Whether a counter moves the end of these nodes. REDEFINES always has the size of its longest view."""
    return any(
        node.slides if isinstance(node, Table) else node.are_records and any(map(slides, node.views))
        for node in nodes
        if not isinstance(node, Leaf)
    )


def keyed(nodes: Sequence[Node]) -> Iterator[Leaf | Table]:
    """The nodes that give a row its keys."""
    for node in nodes:
        if isinstance(node, Views):
            for view in node.views:
                yield from keyed(view)
        elif node.key:
            yield node


def descendants(nodes: Sequence[Node]) -> Iterator[Node]:
    for node in nodes:
        yield node
        if isinstance(node, Table):
            yield from descendants(node.body)
        elif isinstance(node, Views):
            for view in node.views:
                yield from descendants(view)


def field_name(prefix: str, leaf: Leaf) -> str:
    """SCORE(2) for a field that repeats by itself, and ITEM(2).WORD for one in a repeated group."""
    return prefix.removesuffix(".") if leaf.item.occurs and leaf.key else prefix + (leaf.key or "FILLER")
