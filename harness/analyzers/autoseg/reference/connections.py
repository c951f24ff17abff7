"""Stage 2: checks each word against the one before it, and merges A words.

The twin is firmware/autoseg/connections.c.

The result is again a lattice, in which every path is a cut that passed. To make it so, one place in the text
becomes a position for each sort of word that starts there: words that differ in their connection number, or
in being a C word, start from different positions.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from harness.analyzers.autoseg.reference import rows
from harness.analyzers.autoseg.reference.grammar import (
    CONTEXT,
    KEEP_EVERY_CUT,
    MERGING,
    NO_CONTEXT,
    START_CLASS,
    UNGROUPED,
    UNKNOWN,
    Grammar,
)
from harness.analyzers.autoseg.reference.rows import Word, WordUnit
from harness.toolkit.runtime import Runtime
from harness.toolkit.workspace import Workspace

PLACE_BYTES = 4
CHAIN_BYTES = 16
POSITION_BYTES = 16
UNIT_BYTES = 12
MOST_PATH_PENALTY = 30000


@dataclass(eq=False)
class _Chain:
    """A word, and the words merged into it so far."""

    parent: _Chain | None
    head: Word
    last: Word
    serial: int
    """Of the last word."""
    symbol: str
    penalty: int

    def links(self) -> Iterator[_Chain]:
        link: _Chain | None = self
        while link:
            yield link
            link = link.parent


@dataclass(eq=False)
class _Position:
    connection_number: int
    context: str
    chains: list[_Chain] = field(default_factory=list)
    best: tuple[_Chain, _Position] | None = None
    ahead: int = 0
    number: int = 0


def connect(grammar: Grammar, words: Sequence[Word], run: Runtime, workspace: Workspace) -> list[WordUnit]:
    """`words` are in the order of their starts."""
    if not words:
        return []
    return _Connector(grammar, run, workspace).connect(words)


class _Connector:
    def __init__(self, grammar: Grammar, run: Runtime, workspace: Workspace) -> None:
        self._grammar, self._run, self._workspace = grammar, run, workspace
        self._chains: list[_Chain] = []
        self._ending_at: defaultdict[int, list[_Chain]] = defaultdict(list)
        self._positions_at: defaultdict[int, list[_Position]] = defaultdict(list)
        self._merged_at: set[int] = set()

    def connect(self, words: Sequence[Word]) -> list[WordUnit]:
        end = max(word.next for word in words)
        self._run.count("place cleared", end)
        self._workspace.take(PLACE_BYTES * (end + 1))
        for serial, word in enumerate(words, 1):
            self._run.count("word checked")
            self._attach(serial, word)
        self._position(end, 0, NO_CONTEXT)
        for chain in reversed(self._chains):
            self._place(chain)
        return self._write(self._number_positions(end)) if self._positions_at[0] else []

    def _attach(self, serial: int, word: Word) -> None:
        merging = word.symbol[0] == MERGING or (word.symbol[0] == UNGROUPED and word.symbol != UNKNOWN)
        follows_something = word.start == 0 and self._may_begin(serial, word)
        rejected = 0
        for chain in reversed(self._ending_at[word.start]):
            if not self._may_follow(chain, word.number):
                if chain.serial != rejected:
                    self._reject(
                        chain.serial, serial, f"{word.number} MAY NOT FOLLOW {chain.last.word_class}"
                    )
                rejected = chain.serial
            elif not merging:
                follows_something = True
            elif symbol := self._merged(chain, serial, word):
                penalty = min(chain.penalty + word.penalty, KEEP_EVERY_CUT)
                self._add(_Chain(chain, chain.head, word, serial, symbol, penalty))
        if follows_something:
            self._add(_Chain(None, word, word, serial, word.symbol, word.penalty))

    def _may_begin(self, serial: int, word: Word) -> bool:
        if word.number and START_CLASS not in self._grammar.may_precede[word.number]:
            self._reject(0, serial, f"{word.number} MAY NOT FOLLOW {START_CLASS}")
        elif word.symbol[0] == MERGING:
            self._reject(0, serial, f"{word.symbol} CANNOT MERGE INTO {START_CLASS}")
        else:
            return True
        return False

    def _may_follow(self, chain: _Chain, number: int) -> bool:
        """Nothing is known of an unknown stretch, so anything may follow it."""
        self._run.count("connection checked")
        last = chain.last
        return not number or last.symbol == UNKNOWN or last.word_class in self._grammar.may_precede[number]

    def _merged(self, chain: _Chain, serial: int, word: Word) -> str | None:
        if word.symbol[0] == UNGROUPED or chain.symbol == UNKNOWN:
            return chain.symbol
        results = self._grammar.merges.get(word.symbol, {})
        if chain.symbol in results:
            self._run.count("merge rule passed", list(results).index(chain.symbol) + 1)
            return results[chain.symbol]
        self._run.count("merge rule passed", len(results))
        self._reject(chain.serial, serial, f"{word.symbol} CANNOT MERGE INTO {chain.symbol}")
        return None

    def _reject(self, before: int, serial: int, reason: str) -> None:
        self._run.count("rejection written")
        self._run.write(rows.REJECTION, f"{before:04} {serial:04} {reason}")

    def _add(self, chain: _Chain) -> None:
        self._run.count("chain made")
        self._workspace.take(CHAIN_BYTES)
        self._chains.append(chain)
        self._ending_at[chain.last.next].append(chain)

    def _place(self, chain: _Chain) -> None:
        """Gives a chain its position, if some cut goes on from it to the end. Earlier chains win ties."""
        if not (onward := self._onward(chain)):
            return
        self._merged_at.update(link.last.start for link in chain.links() if link.parent)
        head = chain.head
        context = chain.symbol if chain.symbol[0] == CONTEXT else NO_CONTEXT
        position = (
            self._position(head.start, head.number, context)
            if head.start
            else self._position(0, 0, NO_CONTEXT)
        )
        cheapest = min(onward, key=lambda following: following.ahead)
        ahead = min(chain.penalty + cheapest.ahead, MOST_PATH_PENALTY)
        if not position.best or ahead <= position.ahead:
            position.best, position.ahead = (chain, cheapest), ahead
        position.chains.insert(0, chain)

    def _onward(self, chain: _Chain) -> list[_Position]:
        positions = self._positions_at[chain.last.next]
        return [position for position in positions if self._may_follow(chain, position.connection_number)]

    def _position(self, place: int, connection_number: int, context: str) -> _Position:
        for position in self._positions_at[place]:
            if (position.connection_number, position.context) == (connection_number, context):
                return position
        self._run.count("position made")
        self._workspace.take(POSITION_BYTES)
        self._positions_at[place].insert(0, _Position(connection_number, context))
        return self._positions_at[place][0]

    def _number_positions(self, end: int) -> list[_Position]:
        """A merged word leaves its number unused, so a line with one cut gets the paper's positions."""
        ordered = []
        number = 0
        for place in range(end + 1):
            positions = self._positions_at.get(place, [])
            number += not positions and place in self._merged_at
            for position in positions:
                number += 1
                position.number = number
            ordered += positions
        return ordered

    def _write(self, positions: Sequence[_Position]) -> list[WordUnit]:
        units: list[WordUnit] = []
        on_best_cut = positions[0]
        for position in positions:
            for chain in position.chains:
                serials = [link.serial for link in chain.links()]
                for following in self._onward(chain):
                    best = position is on_best_cut and position.best == (chain, following)
                    if best:
                        on_best_cut = following
                    self._workspace.take(UNIT_BYTES)
                    units.append(
                        WordUnit(
                            position.number,
                            following.number,
                            chain.penalty,
                            best,
                            len(serials),
                            chain.symbol,
                            serials,
                        )
                    )
                    self._run.count("unit written")
                    self._run.count("unit word written", len(serials))
                    self._run.write(rows.UNIT, units[-1].row(len(units)))
        return units
