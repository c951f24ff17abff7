"""Where each item of a layout lies, for the clauses and options that refer to one by name."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from corpus.copybook import Item
from corpus.records.fields import Field


class Place(NamedTuple):
    item: Item
    # The groups around it, from the inside out.
    outer: tuple[Item, ...]
    # With every table full.
    offset: int
    # For a group, its bytes as one text.
    field: Field
    # Places with the same frame are a fixed distance apart, and those of frame 0 from the record's start.
    frame: int

    def is_within(self, other: "Place") -> bool:
        return other.item is self.item or other.item in self.outer


def is_named(name: Sequence[str], path: Sequence[str]) -> bool:
    """Whether A OF B, in capitals, means the item with this path: its own name, then those of its groups."""
    return path[0].upper() == name[0] and _is_in_order(name[1:], map(str.upper, path[1:]))


def _is_in_order(wanted: Iterable[str], names: Iterable[str]) -> bool:
    remaining = iter(names)
    return all(name in remaining for name in wanted)
