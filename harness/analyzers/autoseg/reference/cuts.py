"""Stage 1: every way to cut a line by the dictionary, as a lattice. The twin is firmware/autoseg/cuts.c."""

import struct
from bisect import bisect_left
from dataclasses import dataclass, field
from itertools import combinations

from harness.analyzers.autoseg.reference import rows
from harness.analyzers.autoseg.reference.grammar import (
    BLANK,
    ENDING,
    KEEP_EVERY_CUT,
    LAST_CODE_POINT,
    Grammar,
)
from harness.analyzers.autoseg.reference.rows import Word
from harness.toolkit import lattice
from harness.toolkit.lexicon.pages import MOST_QUERY_BYTES
from harness.toolkit.runtime import Refusal, Runtime
from harness.toolkit.workspace import Workspace

LEXICON_VALUE = struct.Struct("<Hb")
"""A kind and a cost. The entry's information follows."""

# The lattice is ranked and thinned a piece at a time, at places that no word crosses, so that a long line
# needs little more memory than a short one.
ARCS_BEFORE_ENDING = 300
ARCS_BEFORE_ANY_PLACE = 900

MOST_CHARACTERS = 5000
CHARACTER_BYTES = lattice.POSITION_BYTES + 2
ARC_BYTES = lattice.ARC_BYTES + 6
WORD_BYTES = 12
_UNREACHED = 0xFFFF


@dataclass(eq=False, kw_only=True)
class _Arc(lattice.Arc):
    """Its `next` counts from the start of the piece."""

    kind: int
    information: str
    penalty: int = _UNREACHED


@dataclass
class BestCut:
    """What stage 4 needs of this one. It grows piece by piece, and so outlasts a refusal."""

    text: str = ""
    blanks: frozenset[int] = frozenset()
    """The offsets that follow a blank."""
    kinds: dict[int, int] = field(default_factory=dict)
    """By offset, the kind of the word that starts there."""
    end: int = 0
    mark: tuple[int, int] = (0, 0)


def cut(
    grammar: Grammar, text: str, beam: int, run: Runtime, workspace: Workspace, best: BestCut | None = None
) -> list[Word]:
    if len(text) > MOST_CHARACTERS:
        raise Refusal(f"THE LINE HAS MORE THAN {MOST_CHARACTERS} CHARACTERS")
    return _Cutter(grammar, beam, run, workspace, best).cut(text)


class _Cutter:
    def __init__(
        self, grammar: Grammar, beam: int, run: Runtime, workspace: Workspace, best: BestCut | None
    ) -> None:
        self._grammar, self._beam, self._run, self._workspace = grammar, beam, run, workspace
        self._best = best
        self._words: list[Word] = []
        self._text = ""
        self._scripts: list[int] = []
        self._stretch_ends: list[int] = []
        """For each character, where the next blank was."""
        self._reached = {0}
        self._begin_piece(0)

    def cut(self, text: str) -> list[Word]:
        self._classify(text)
        if best := self._best:
            self._workspace.take(2 * len(self._text))
            best.text, best.blanks = self._text, frozenset(self._stretch_ends) - {len(self._text)}
            best.mark = self._workspace.mark()
        mark = self._workspace.mark()
        for start in range(len(self._text)):
            self._piece.append([])
            if start in self._reached:
                self._look_up(start)
            if start + 1 == len(self._text) or self._piece_is_full(start + 1):
                self._finish_piece()
                self._workspace.release(mark, keeping=WORD_BYTES * len(self._words))
                self._begin_piece(start + 1)
        return self._words

    def _classify(self, text: str) -> None:
        grammar = self._grammar
        for stretch in text.split():
            self._text += stretch
            self._stretch_ends += [len(self._text)] * len(stretch)
        scripts = (
            grammar.range_scripts[bisect_left(grammar.range_ends, min(ord(c), LAST_CODE_POINT))] for c in text
        )
        self._scripts = [script for script in scripts if script != BLANK]
        self._run.count("character classified", len(text))
        self._run.count("wide character decoded", sum(not letter.isascii() for letter in text))
        self._run.count("character range halved", len(text) * (len(grammar.range_ends) - 1).bit_length())
        self._workspace.take(CHARACTER_BYTES * (len(text) + 1))

    def _begin_piece(self, start: int) -> None:
        self._first = self._furthest = start
        self._piece: list[list[_Arc]] = []
        self._arc_count = self._last_kind = 0
        self._has_unknown = False

    def _piece_is_full(self, position: int) -> bool:
        if position < self._furthest or not self._last_kind:
            return False
        after_ending = self._grammar.kinds[self._last_kind].symbol[0] == ENDING
        return self._arc_count >= (ARCS_BEFORE_ENDING if after_ending else ARCS_BEFORE_ANY_PLACE)

    def _look_up(self, start: int) -> None:
        rest = self._text[start : min(self._stretch_ends[start], start + MOST_QUERY_BYTES)].encode()
        for key_bytes, value in self._run.prefixes(rest):
            kind, cost = LEXICON_VALUE.unpack_from(value)
            self._add(start + len(rest[:key_bytes].decode()), kind, cost, value[LEXICON_VALUE.size :])
        self._guess(start)
        if not self._piece[-1]:
            self._has_unknown = True
            self._add(start + 1, 0, self._grammar.default_cost)

    def _guess(self, start: int) -> None:
        number = self._scripts[start]
        script = self._grammar.scripts[number]
        if not script.guesses or (self._piece[-1] and not script.always):
            return
        end = start + 1
        while end < self._stretch_ends[start] and self._scripts[end] == number:
            end += 1
        self._run.count("run character passed", end - start)
        for following in range(start + 1, end + 1):
            if following - start <= script.lengths or (following == end and script.whole_run):
                for guess in script.guesses:
                    self._add(following, guess.kind, guess.cost)

    def _add(self, following: int, kind: int, cost: int, information: bytes = b"") -> None:
        self._run.count("arc made")
        self._workspace.take(ARC_BYTES + len(information))
        *_, left, right = self._grammar.kinds[kind]
        self._piece[-1].append(
            _Arc(
                next=following - self._first,
                cost=cost,
                left=left,
                right=right,
                kind=kind,
                information=information.decode(),
            )
        )
        self._reached.add(following)
        self._furthest = max(self._furthest, following)
        self._arc_count += 1
        self._last_kind = kind

    def _finish_piece(self) -> None:
        self._piece.append([])
        if self._has_unknown:
            self._keep_least_unknown()
        lattice.rank(self._piece, self._grammar.matrix, self._run)
        best = set(lattice.cheapest_cut(self._piece, 0, self._grammar.matrix, self._run))
        self._spread(0, 0, 0)
        for position, arcs in enumerate(self._piece):
            kept = [arc for arc in arcs if arc.penalty <= self._beam]
            for arc in kept:
                self._spread(arc.next, arc.right, arc.penalty)
            for arc in self._without_twins(kept, best):
                self._write(position, arc, arc in best)

    def _without_twins(self, arcs: list[_Arc], best: set[_Arc]) -> list[_Arc]:
        """Of words that differ only in how they are ranked, keeps the cheapest, lest trees come twice."""
        dropped = set()
        kinds = self._grammar.kinds
        for arc, other in combinations(arcs, 2):
            if arc.next != other.next or arc in dropped or other in dropped:
                continue
            self._run.count("twin test")
            if kinds[arc.kind][:3] == kinds[other.kind][:3] and not (arc.information and other.information):
                dropped.add(arc if other in best or other.penalty < arc.penalty else other)
        return [arc for arc in arcs if arc not in dropped]

    def _keep_least_unknown(self) -> None:
        """Keeps the cuts that leave fewest characters unknown, and joins such characters into stretches."""
        lacking = [0] * len(self._piece)
        for position in reversed(range(len(self._piece))):
            if not (arcs := self._piece[position]):
                continue
            self._run.count("arc weighed for unknowns", len(arcs))
            least = min(lacking[arc.next] for arc in arcs)
            arcs[:] = [arc for arc in arcs if lacking[arc.next] == least]
            lacking[position] = least + (not arcs[0].kind)
            following = self._piece[position + 1]
            unbroken = self._stretch_ends[self._first + position] > self._first + position + 1
            if not arcs[0].kind and unbroken and following and not following[0].kind:
                arcs[0].next = following[0].next

    def _spread(self, position: int, right: int, penalty: int) -> None:
        """Lowers the penalties of the words at `position` to what they are after this predecessor."""
        if not (arcs := self._piece[position]):
            return
        self._run.count("penalty spread", len(arcs))
        row = self._grammar.matrix[right] if self._grammar.matrix else [0]
        costs = [(arc.ahead or 0) + row[arc.left] for arc in arcs]
        penalty -= min(costs)
        for arc, cost in zip(arcs, costs, strict=True):
            arc.penalty = min(arc.penalty, penalty + cost, KEEP_EVERY_CUT)

    def _write(self, position: int, arc: _Arc, best: bool) -> None:
        start, following = self._first + position, self._first + arc.next
        symbol, word_class, number, *_ = self._grammar.kinds[arc.kind]
        headword = self._text[start:following]
        word = Word(
            start, following, arc.penalty, best, symbol, word_class, number, headword, arc.information
        )
        self._words.append(word)
        if best and self._best:
            self._run.count("best word kept")
            self._best.kinds[start], self._best.end = arc.kind, following
        self._run.count("word written")
        self._run.write(rows.WORD, word.row(len(self._words)))
