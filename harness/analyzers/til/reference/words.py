"""Stage 1: every word that the lexicon finds, and the cheapest cut. The twin is firmware/til/words.c."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from harness.toolkit.lattice import ARC_BYTES, POSITION_BYTES, Arc, Connections, cheapest_cut, rank
from harness.toolkit.runtime import Runtime

from .clusters import MOST_CLUSTERS, Cluster, find_clusters
from .packs.grammar import Grammar, Reading
from .packs.script import Kind
from .packs.settings import Costs

WORDS_ROW = "W"
UNKNOWN_MARK = "?"
READING = struct.Struct("<BH")
"""A lexicon value is the word's cost in one byte, and then its readings."""
MOST_WORD_COST = 255
SETTLED_CLUSTERS = 200
"""A longer line than MOST_CLUSTERS is cut piece by piece. Words after this are left to the next piece."""

_WORD_BYTES = ARC_BYTES + 2
_CUT_WORD_BYTES = 4
_UNKNOWN = 1
"""The connection class of a cluster within an unknown word. All else has class 0."""


@dataclass(eq=False, kw_only=True)
class Word(Arc):
    kind: Kind
    readings: Sequence[Reading] = ()


@dataclass
class Lattice:
    text: bytes
    offsets: list[int]
    words: list[list[Word]]
    """For each position between clusters, the words that start there."""
    blanks: set[int]
    """The positions at which a blank starts."""
    cheapest: int = 0
    cut: list[tuple[int, int, Word]] = field(default_factory=list)
    """If the pack has preferences: each start and end in the cheapest cut, and its word or first cluster."""

    def spelling(self, start: int, end: int) -> str:
        return self.text[self.offsets[start] : self.offsets[end]].decode()


def connections(costs: Costs) -> Connections:
    """Beginning an unknown word has a cost, and going on with one has none."""
    return [[0, costs.unknown_word], [0, 0]]


def cut_piece(grammar: Grammar, text: str, run: Runtime) -> tuple[Lattice, str | None]:
    """Writes the words of the piece that begins `text`. Also gives the rest, or None after the last piece."""
    lattice = _build_lattice(grammar, text, run)
    is_last = len(lattice.text) == len(text.encode())
    end = _write_words(grammar, lattice, len(lattice.words) - 1 if is_last else SETTLED_CLUSTERS, run)
    return lattice, None if is_last else text[len(lattice.spelling(0, end)) :]


def _build_lattice(grammar: Grammar, text: str, run: Runtime) -> Lattice:
    run.allocate(POSITION_BYTES * (min(len(text.encode()), MOST_CLUSTERS) + 1))
    clusters = find_clusters(grammar.script, text, run)
    offsets = list(accumulate((len(cluster.text) for cluster in clusters), initial=0))
    blanks = {position for position, cluster in enumerate(clusters) if cluster.first.kind is Kind.BLANK}
    lattice = Lattice(b"".join(cluster.text for cluster in clusters), offsets, [], blanks)
    for position, cluster in enumerate(clusters):
        words = [] if cluster.first.kind is Kind.BLANK else _known_words(lattice, position, run)
        if cluster.first.kind is Kind.LETTER or not words or words[0].next > position + 1:
            words.append(_lone_cluster(grammar, cluster, position + 1))
            run.count("lone cluster")
            run.allocate(_WORD_BYTES + READING.size * len(words[-1].readings))
        lattice.words.append(words[::-1])
    lattice.words.append([])
    rank(lattice.words, connections(grammar.settings.costs), run)
    return lattice


def _known_words(lattice: Lattice, position: int, run: Runtime) -> list[Word]:
    """Shortest first. A word that ends within a cluster does not count."""
    words = []
    start, end = lattice.offsets[position], position
    for length, value in run.prefixes(lattice.text[start:]):
        while lattice.offsets[end] < start + length:
            end += 1
        if lattice.offsets[end] == start + length:
            readings = [Reading(*reading) for reading in READING.iter_unpack(value[1:])]
            words.append(Word(next=end, cost=value[0], kind=Kind.WORD, readings=readings))
            run.allocate(_WORD_BYTES + len(value) - 1)
    run.count("word found", len(words))
    run.count("cluster in a word", end - position)
    return words


def _lone_cluster(grammar: Grammar, cluster: Cluster, end: int) -> Word:
    costs, (_, kind, category) = grammar.settings.costs, cluster.first
    if kind is Kind.LETTER:
        cost = costs.unknown_cluster + costs.unknown_byte * min(len(cluster.text), MOST_WORD_COST)
        return Word(next=end, cost=min(cost, MOST_WORD_COST), left=_UNKNOWN, right=_UNKNOWN, kind=kind)
    readings = [] if category is None else [grammar.readings[category]]
    return Word(next=end, cost=0 if kind is Kind.BLANK else costs.other_cluster, kind=kind, readings=readings)


def _keep_in_cut(lattice: Lattice, position: int, word: Word, goes_on: bool, run: Runtime) -> None:
    run.count("cut word kept")
    if goes_on:
        position, _, first = lattice.cut.pop()
        lattice.cut.append((position, word.next, first))
    else:
        run.allocate(_CUT_WORD_BYTES)
        lattice.cut.append((position, word.next, word))


def _write_words(grammar: Grammar, lattice: Lattice, stop: int, run: Runtime) -> int:
    """Writes the cheapest cut up to the first word that starts at `stop` or later, and says where that is."""
    costs = connections(grammar.settings.costs)
    cut = cheapest_cut(lattice.words, 0, costs, run)
    if cut:
        lattice.cheapest = (cut[0].ahead or 0) + costs[0][cut[0].left]
    written: list[str] = []
    position = previous = 0
    for word in cut:
        if previous == word.left == _UNKNOWN:
            written[-1] += lattice.spelling(position, word.next)
        elif position >= stop:
            break
        elif word.kind is not Kind.BLANK:
            label = grammar.categories[word.readings[0].category].name if word.readings else UNKNOWN_MARK
            written.append(f"{label}={lattice.spelling(position, word.next)}")
        if grammar.preferences:
            _keep_in_cut(lattice, position, word, previous == word.left == _UNKNOWN, run)
        position, previous = word.next, word.right
    run.count("word written", len(written))
    run.write(WORDS_ROW, " ".join(written))
    return position
