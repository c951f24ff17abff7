"""The cheapest way through a lattice of words. The twin is firmware/forest/lattice.c.

A lattice lists, for each position, the arcs that start there. Its last position is the end, and has none.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from harness.toolkit.runtime import Runtime

MAX_PATH_COST = 16000
"""Path costs stop growing here, in either direction, so that two of them add up within 16 bits."""

ARC_BYTES = 10
POSITION_BYTES = 4

Connections = Sequence[Sequence[int]]
"""What it costs for an arc's `right` class to meet the next one's `left`. Class 0 is the edge of the line."""


@dataclass(eq=False, kw_only=True)
class Arc:
    next: int
    cost: int
    left: int = 0
    right: int = 0
    ahead: int | None = None
    """The cost of the cheapest path to the end that begins with this arc; None on a dead end."""


A = TypeVar("A", bound=Arc)


def clamp(cost: int) -> int:
    return max(-MAX_PATH_COST, min(MAX_PATH_COST, cost))


def rank(lattice: Sequence[Sequence[Arc]], connections: Connections | None, run: Runtime) -> None:
    """Fills in `ahead`, from the end backwards."""
    end = len(lattice) - 1
    run.count("position ranked", end)
    for arcs in reversed(lattice):
        run.count("arc ranked", len(arcs))
        for arc in arcs:
            if arc.next == end:
                arc.ahead = clamp(arc.cost + (connections[arc.right][0] if connections else 0))
            elif choice := _cheapest(lattice[arc.next], arc.right, connections, run):
                arc.ahead = clamp(arc.cost + choice[0])


def cheapest_cut(
    lattice: Sequence[Sequence[A]], start: int, connections: Connections | None, run: Runtime
) -> list[A]:
    """The cheapest path through a ranked lattice; empty if none reaches the end. Earlier arcs win ties."""
    cut: list[A] = []
    position, right = start, 0
    while choice := _cheapest(lattice[position], right, connections, run):
        cut.append(choice[1])
        position, right = choice[1].next, choice[1].right
    run.count("arc chosen", len(cut))
    return cut


def _cheapest(
    arcs: Sequence[A], right: int, connections: Connections | None, run: Runtime
) -> tuple[int, A] | None:
    run.count("arcs compared", len(arcs))
    best = None
    for arc in arcs:
        if arc.ahead is not None:
            cost = arc.ahead + (connections[right][arc.left] if connections else 0)
            if best is None or cost < best[0]:
                best = cost, arc
    return best
