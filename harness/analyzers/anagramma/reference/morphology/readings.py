"""Finds a word's readings: as a stem with suffixes, else as a compound, else by guessing the stem.

firmware/anagramma/readings.c and automaton.asm are its twins.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from harness.analyzers.anagramma.reference.morphology.alphabet import JOINS_WORD
from harness.analyzers.anagramma.reference.morphology.grammar import Morphology
from harness.analyzers.anagramma.reference.morphology.joints import ANY_HARMONY
from harness.analyzers.anagramma.reference.morphology.loading import MOST_RESIDENT_BYTES
from harness.analyzers.anagramma.reference.morphology.stems import (
    COMPOUNDS,
    GUESS_KEY,
    NAME,
    Stem,
    unpack_stem,
)
from harness.analyzers.anagramma.reference.morphology.suffixes import Rule
from harness.analyzers.anagramma.reference.morphology.weights import STYLES
from harness.toolkit.lexicon.query import Hit
from harness.toolkit.runtime import Runtime

MOST_CUTS = 40
MOST_STARTS = 8
MOST_READINGS = 4
MOST_CHAIN_COST = 100
NO_READING = 10_000


class Cut(NamedTuple):
    """A state of the automaton: suffixes have been stripped down to `position`, and the first one `needs`."""

    position: int
    needs: int
    cost: int
    rule: Rule | None = None
    right: "Cut | None" = None

    def chain(self) -> Iterator[tuple[Rule, int]]:
        """The stripped suffixes from left to right, each with its end."""
        cut = self
        while cut.rule and cut.right:
            yield cut.rule, cut.right.position
            cut = cut.right


class Start(NamedTuple):
    """A place where a stem may begin: the word's start, or the end of a compound's first parts."""

    position: int = 0
    cost: int = 0
    wants: int = 0
    lemma_start: int = 0


class Reading(NamedTuple):
    cost: int
    context: int
    stem: Stem
    start: Start
    cut: Cut
    guessed: bool


def find_readings(morphology: Morphology, key: bytes, style: int, run: Runtime) -> list[Reading]:
    """At least one reading of a folded word, and at most one for each context."""
    return _Search(morphology, key, style, run).readings()


class _Search:
    def __init__(self, morphology: Morphology, key: bytes, style: int, run: Runtime) -> None:
        self._morphology, self._weights, self._fit = morphology, morphology.weights, morphology.joints.fit
        self._key, self._style, self._run = key, style, run
        self._cuts: list[Cut] = []
        self._reach = 0
        self._starts: list[Start] = []
        self._start = Start()
        self._guessing = False
        self._found: list[Reading] = []
        self._best = NO_READING

    def readings(self) -> list[Reading]:
        hits = self._stems_at_start()
        self._run.count("stem found", len(hits))
        for _, value in hits:
            self._reach |= self._morphology.class_list[unpack_stem(value).word_class].reach
        self._match_suffixes(hits)
        every_kind = self._morphology.joints.kinds
        if self._best > self._weights.retry and self._reach != every_kind:
            self._run.count("suffix search repeated")
            self._reach = every_kind
            self._match_suffixes(hits)
        if self._best > self._weights.head:
            self._try_compounds(hits)
        if self._best > self._weights.guess_above:
            self._guess()
        return [reading for reading in self._found if reading.cost <= self._best + self._weights.beam]

    def _stems_at_start(self) -> list[Hit]:
        resident = self._morphology.resident
        if len(self._key) <= MOST_RESIDENT_BYTES:
            place = list(resident).index(self._key) + 1 if self._key in resident else len(resident)
            self._run.count("resident word tried", place)
        return resident[self._key] if self._key in resident else self._run.prefixes(self._key)

    def _match_suffixes(self, hits: list[Hit]) -> None:
        """Strips suffixes from the right until each chain meets a sure stem, or can go no further."""
        whole = Cut(len(self._key), self._morphology.joints.word_end | ANY_HARMONY, 0)
        self._cuts, self._found, self._best = [whole], [], NO_READING
        # A whole word may be a homograph, unless it costs nothing.
        self._match(hits, whole, whole.position)
        if self._best and self._reach:
            self._strip_suffixes(whole)
        # The list grows as it is read.
        for cut in islice(self._cuts, 1, None):
            if not self._match(hits, cut, cut.position):
                self._strip_suffixes(cut)

    def _strip_suffixes(self, cut: Cut) -> None:
        """Adds a cut for each suffix that ends at this one and fits it."""
        count = self._run.count
        count("automaton walk")
        node, at = self._morphology.automaton.root, cut.position
        while True:
            count("suffix tried", len(node.allomorphs))
            for rule, harmony, length in node.allomorphs:
                if not self._fit(rule.gives | harmony, cut.needs):
                    continue
                count("suffix fitted")
                cost = cut.cost + rule.cost
                if rule.needs & self._reach and cost <= MOST_CHAIN_COST and len(self._cuts) < MOST_CUTS:
                    count("suffix stripped")
                    self._cuts.append(
                        Cut(cut.position - length, rule.needs | harmony & cut.needs, cost, rule, cut)
                    )
            # The first byte is left for a stem.
            if at <= 1:
                return
            at -= 1
            child = node.children.get(self._key[at])
            count("automaton arc tried", child.place if child else len(node.children))
            if not child:
                return
            count("automaton arc taken")
            node = child

    def _match(self, hits: list[Hit], cut: Cut, length: int) -> bool:
        """Offers the stems of this length (of any, for 0) that fit the cut, and says if one was sure."""
        self._run.count("cut matched")
        matched = False
        for key_length, value in hits:
            if key_length < length:
                self._run.count("stem passed")
            elif key_length == length or not length:
                self._run.count("stem tried")
                stem = unpack_stem(value)
                if self._fit(stem.gives, cut.needs):
                    self._offer(stem, cut)
                    matched |= stem.cost <= self._weights.sure
        return matched

    def _offer(self, stem: Stem, cut: Cut) -> None:
        self._run.count("reading weighed")
        start, context = self._start, stem.context
        traits = self._morphology.class_list[stem.word_class].traits
        cost = (
            start.cost
            + stem.cost
            + self._weights.capitals[self._style + len(STYLES) * bool(stem.flags & NAME)]
        )
        evidence = self._weights.guess
        for rule, _ in cut.chain():
            self._run.count("suffix weighed")
            context = rule.suffix.context or context
            traits |= rule.suffix.traits
            evidence += rule.guessed_cost
        cost += max(evidence, 0) if self._guessing else cut.cost
        if start.wants and (start.wants & ~traits or not stem.flags & COMPOUNDS):
            return
        self._keep(Reading(cost, context, stem, start, cut, self._guessing))

    def _keep(self, reading: Reading) -> None:
        """A reading competes with the one of its context, or, when there is no room, with the dearest."""
        found = self._found
        self._run.count("reading compared", len(found))
        rival = next((place for place, each in enumerate(found) if each.context == reading.context), None)
        if rival is None and len(found) < MOST_READINGS:
            found.append(reading)
        else:
            if rival is None:
                rival = max(range(len(found)), key=lambda place: found[place].cost)
            if found[rival].cost <= reading.cost:
                return
            found[rival] = reading
        self._run.count("reading kept")
        self._best = min(self._best, reading.cost)

    def _try_compounds(self, hits: list[Hit]) -> None:
        self._run.count("compound search")
        if self._weights.hyphen + self._weights.head < self._best:
            self._note_last_joiner()
        for _ in range(self._weights.queries):
            self._note_first_parts(hits)
            if not self._starts:
                return
            self._run.count("compound start compared", len(self._starts))
            start = min(self._starts, key=lambda each: (each.cost, -each.position))
            if start.cost + self._weights.head >= self._best:
                return
            self._starts = [each for each in self._starts if each is not start]
            self._start = start
            self._run.count("compound part tried")
            hits = self._run.prefixes(self._key[start.position :])
            for cut in self._cuts:
                if cut.position > start.position:
                    self._match(hits, cut, cut.position - start.position)

    def _note_last_joiner(self) -> None:
        """Whatever stands before a hyphen is a first part, known or not."""
        role = self._morphology.alphabet.role
        for position in range(len(self._key) - 2, 1, -1):
            self._run.count("byte searched for a hyphen")
            byte = self._key[position - 1]
            if byte < 0x80 and role(chr(byte)) & JOINS_WORD:
                self._starts.append(Start(position, self._weights.hyphen))
                return

    def _note_first_parts(self, hits: list[Hit]) -> None:
        before = self._start
        self._run.count("first part tried", len(hits))
        for length, value in hits:
            stem = unpack_stem(value)
            word_class = self._morphology.class_list[stem.word_class]
            position = before.position + length
            if stem.first_part and position + 1 < len(self._key) and len(self._starts) < MOST_STARTS:
                self._run.count("first part noted")
                self._note_start(
                    Start(
                        position,
                        before.cost + word_class.part_cost + stem.cost,
                        before.wants | word_class.wants,
                        position if word_class.outside_lemma and not before.position else before.lemma_start,
                    )
                )

    def _note_start(self, start: Start) -> None:
        for place, other in enumerate(self._starts):
            if (other.position, other.wants) == (start.position, start.wants):
                if start.cost < other.cost:
                    self._starts[place] = start
                return
        self._starts.append(start)

    def _guess(self) -> None:
        """Asks the lexicon's guesses about each stem that the suffixes leave, by its last letters."""
        self._guessing, self._start = True, Start()
        self._run.count("byte reversed", len(self._key))
        for position in sorted({cut.position for cut in self._cuts}, reverse=True):
            if position < min(len(self._key), self._weights.shortest_guess):
                break
            self._run.count("stem guessed")
            self._run.count("cut passed for a guess", len(self._cuts))
            hits = self._run.prefixes(GUESS_KEY + self._key[position - 1 :: -1])
            for cut in self._cuts:
                if cut.position == position:
                    self._match(hits, cut, 0)
