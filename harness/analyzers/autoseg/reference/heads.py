"""Stage 4: chooses one tree, and gives every word a head. The twin is firmware/autoseg/heads.c."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise

from harness.analyzers.autoseg.reference import phrases
from harness.analyzers.autoseg.reference.cuts import BestCut
from harness.analyzers.autoseg.reference.grammar import Grammar
from harness.analyzers.autoseg.reference.rows import Word, WordUnit
from harness.toolkit.heads import features
from harness.toolkit.heads.linker import Linker
from harness.toolkit.heads.preferences import Preferences
from harness.toolkit.heads.ranking import Leaf, Ranking
from harness.toolkit.runtime import Refusal, Runtime
from harness.toolkit.workspace import Workspace

_POINTER_BYTES = 2


@dataclass
class Findings:
    """What the earlier stages leave for this one, even if one of them was refused."""

    cut: BestCut = field(default_factory=BestCut)
    words: Sequence[Word] = ()
    units: Sequence[WordUnit] = ()
    after_units: tuple[int, int] = (0, 0)
    has_tree: bool = False


def find_heads(
    grammar: Grammar, preferences: Preferences, found: Findings, run: Runtime, workspace: Workspace
) -> None:
    linker = Linker(preferences, run)
    if found.units and (found.has_tree or preferences.follows_trees):
        workspace.release(found.after_units)
        with suppress(Refusal):
            if _choose_tree(grammar, preferences, found, linker, run, workspace):
                return
    if found.cut.end:
        workspace.release(found.cut.mark)
        linker.link(best_words(grammar, found.cut))


def best_words(grammar: Grammar, cut: BestCut) -> list[features.Word]:
    return [
        seen_word(grammar, cut, start, following, *grammar.kinds[cut.kinds[start]][:2])
        for start, following in pairwise([*cut.kinds, cut.end])
    ]


def seen_word(
    grammar: Grammar, cut: BestCut, start: int, following: int, symbol: str, word_class: str
) -> features.Word:
    """Only the best cut's words still have their classes in the matrix."""
    kind = grammar.kinds[cut.kinds.get(start, 0)]
    entry, leaving = (kind.left, kind.right) if kind.symbol == symbol else (0, 0)
    return features.Word(
        cut.text[start:following], symbol, word_class, entry, leaving, following in cut.blanks
    )


def _choose_tree(
    grammar: Grammar,
    preferences: Preferences,
    found: Findings,
    linker: Linker,
    run: Runtime,
    workspace: Workspace,
) -> bool:
    def leaf_of(tag: int, label: str) -> Leaf:
        unit = found.units[tag - phrases.WORD_TAG]
        words = (found.words[serial - 1] for serial in reversed(unit.words))
        seen = [seen_word(grammar, found.cut, w.start, w.next, w.symbol, w.word_class) for w in words]
        return Leaf(seen, unit.start, unit.next)

    run.count("unit listed", len(found.units))
    workspace.take(_POINTER_BYTES * len(found.units))
    ranking = Ranking(preferences, run, workspace, max(unit.next for unit in found.units), leaf_of)
    root = phrases.parse(grammar, found.units, ranking, run, lists_candidates=False)
    return ranking.write([root] if root else ranking.fragments(1), linker)
