"""Linking with a stack of fragments: Kuhlmann, Gómez-Rodríguez and Satta's arc-hybrid system.

Each fragment is shifted once and gets a head once, so the work grows only as the line does. Whatever the
weights say, the moves end in one tree without crossing arcs. The twin is in firmware/heads/linker.c.
"""

from collections.abc import Sequence

from harness.toolkit.heads.features import (
    FIRST,
    GAP,
    HEAD,
    LAST,
    LEFT,
    LEFTS,
    MOST_GAP,
    NEXT,
    RIGHT,
    RIGHTS,
    SHIFT,
    Record,
)

_STACK_SEEN = 3


def attach(records: Sequence[Record], dependent: int, head: int) -> None:
    records[dependent][HEAD] = head
    record = records[head]
    if dependent < head:
        record[FIRST] = min(dependent, record[FIRST] or dependent)
        record[LEFTS] += 1
    else:
        record[LAST] = max(dependent, record[LAST])
        record[RIGHTS] += 1


def gap(distance: int) -> int:
    """A distance in words, with the long ones taken together."""
    return distance if distance < MOST_GAP else MOST_GAP + (distance > 2 * MOST_GAP)


def measure_arc(records: Sequence[Record], dependent: int, head: int) -> None:
    """The dependent's gap is its distance. The head's is 1 if it comes first, and 2 if it comes last."""
    records[dependent][GAP], records[head][GAP] = gap(abs(dependent - head)), 1 + (dependent < head)


class Moves:
    def __init__(self, records: Sequence[Record]) -> None:
        self.records = records
        self.stack = [0] * _STACK_SEEN
        self.ahead = self._headless(1)
        """The next fragment's own head, or 0 after the last."""

    def allowed(self) -> tuple[int, ...]:
        """None are, once a single fragment is left."""
        if not self.ahead:
            return (RIGHT,) if self.stack[-2] else ()
        return (SHIFT, LEFT, RIGHT) if self.stack[-2] else (SHIFT, LEFT) if self.stack[-1] else (SHIFT,)

    def subjects(self) -> tuple[int, ...]:
        third, second, top = self.stack[-_STACK_SEEN:]
        self.records[top][GAP] = gap(self.ahead - top)
        if second:
            self.records[second][GAP] = gap(top - second)
        return top, second, third, self.ahead

    def make(self, move: int) -> None:
        if move == SHIFT:
            self.stack.append(self.ahead)
            self.ahead = self._headless(self.records[self.ahead][NEXT])
        else:
            dependent = self.stack.pop()
            attach(self.records, dependent, self.ahead if move == LEFT else self.stack[-1])

    def _headless(self, number: int) -> int:
        while self.records[number][HEAD]:
            number = self.records[number][NEXT]
        return number
