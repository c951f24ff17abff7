"""What a run's calls cost, by the places of caller and callee. Names come later, from a map."""

from collections.abc import Mapping
from typing import NamedTuple


class Place(NamedTuple):
    module: str
    offset: int


Callee = Place | str
"""Where a call went, or the name of the modelled service that it reached."""


class Costs(NamedTuple):
    cycles: int = 0
    instructions: int = 0
    queue_wait: int = 0
    disk: int = 0
    dos: int = 0
    """The modelled cycles that are not the disk's."""

    def plus(self, other: "Costs") -> "Costs":
        return Costs(*map(sum, zip(self, other, strict=True)))


class Arc(NamedTuple):
    site: Callee
    callee: Callee
    calls: int
    inclusive: Costs
    """Without the calls made while the callee was already at work, whose cost the outer call has."""


class Context(NamedTuple):
    """A callee as one chain of callers reached it."""

    cycles: int
    callees: Mapping[Callee, "Context"]


class Calls(NamedTuple):
    root: Place
    """Where the run, or its phase, began."""
    arcs: tuple[Arc, ...]
    entries: frozenset[Place]
    """The places that were called, and so start a function."""
    starts: frozenset[Place]
    """Where the program and its children began."""
    tree: Context
