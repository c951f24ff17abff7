"""The last stage: chooses one tree, and gives every word a head. The twin is firmware/til/heads.c."""

from collections.abc import Sequence
from contextlib import suppress

from harness.toolkit.forest import NODE_BYTES, Node
from harness.toolkit.heads import features
from harness.toolkit.heads.linker import LINKER_BYTES, Linker
from harness.toolkit.heads.preferences import Preferences
from harness.toolkit.heads.ranking import Leaf, Ranking
from harness.toolkit.runtime import Refusal, Runtime

from .chart import Chart
from .packs.grammar import Grammar, Reading
from .packs.script import Kind
from .parser import fill_chart, past_blank
from .words import UNKNOWN_MARK, Lattice


def seen_word(
    grammar: Grammar, form: str, readings: Sequence[Reading], blank: bool, label: str = ""
) -> features.Word:
    """Its class is `label`, or else its commonest category, and its detail is the second commonest."""
    names = [grammar.categories[reading.category].name for reading in readings] or [UNKNOWN_MARK]
    return features.Word(form, label or names[0], names[1] if names[1:] else "", len(readings), 0, blank)


class HeadFinder:
    """Takes the pieces of one line."""

    def __init__(self, grammar: Grammar, preferences: Preferences, run: Runtime) -> None:
        self._grammar, self._preferences, self._run = grammar, preferences, run
        self._linker = Linker(preferences, run)

    def find(self, lattice: Lattice, mark: int, has_tree: bool, was_parsed: bool) -> None:
        self._run.heap_release(mark)
        is_linked = False
        if has_tree or (self._preferences.follows_trees and was_parsed):
            with suppress(Refusal):
                is_linked = self._choose_tree(lattice, seeks_fragments=not has_tree)
            self._run.heap_release(mark)
        if not is_linked:
            self.link_cut(lattice)

    def link_cut(self, lattice: Lattice) -> None:
        self._linker.link(
            [
                seen_word(self._grammar, lattice.spelling(start, end), word.readings, end in lattice.blanks)
                for start, end, word in lattice.cut
                if word.kind is not Kind.BLANK
            ]
        )

    def _choose_tree(self, lattice: Lattice, seeks_fragments: bool) -> bool:
        def leaf_of(tag: int, label: str) -> Leaf:
            start, end = divmod(tag, 256)
            readings = next(word.readings for word in lattice.words[start] if word.next == end)
            word = seen_word(
                self._grammar, lattice.spelling(start, end), readings, end in lattice.blanks, label
            )
            return Leaf([word], start, past_blank(lattice, end))

        if seeks_fragments:
            self._keep_cut_alone(lattice)
        chart = Chart(self._grammar, len(lattice.words), len(lattice.text) + LINKER_BYTES, self._run)
        workspace = chart.forest.workspace
        chart.forest = ranking = Ranking(
            self._preferences, self._run, workspace, len(lattice.words) - 1, leaf_of
        )
        for start, end, word in lattice.cut if seeks_fragments else ():
            if not word.readings and word.kind is not Kind.BLANK:
                workspace.take(NODE_BYTES)
                ranking.derive(Node(UNKNOWN_MARK), start << 8 | end, None, None, 0)
        root = fill_chart(self._grammar, lattice, chart, self._run, seeks_fragments)
        roots = [root] if root and not seeks_fragments else ranking.fragments(past_blank(lattice, 0))
        return ranking.write(roots, self._linker)

    def _keep_cut_alone(self, lattice: Lattice) -> None:
        """The beam may have dropped any word of the cheapest cut."""
        self._run.count("position cleared", len(lattice.words))
        for words in lattice.words:
            words.clear()
        for start, end, word in lattice.cut:
            word.next = end
            lattice.words[start].append(word)
