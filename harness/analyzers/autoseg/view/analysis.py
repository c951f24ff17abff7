"""One unit's rows, read back."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from corpus.units import TEXT_KIND, Row, Unit
from harness.analyzers.autoseg.reference import rows
from harness.analyzers.autoseg.reference.grammar import MERGING, UNGROUPED, UNKNOWN, Grammar
from harness.analyzers.autoseg.reference.rows import Item, Word, WordUnit
from harness.toolkit.heads.view import Heads, read_heads
from harness.toolkit.trees import Tree

LINE_LABEL = "LINE"
"""Stands over the sentences of a line that has several."""
NO_WORDS = "_"


class Rejection(NamedTuple):
    before: int
    """A word's serial number, or 0 for the start of the line."""
    word: int
    reason: str


class Candidate(NamedTuple):
    level: int
    start: int
    next: int
    symbol: str


class Analysis:
    def __init__(self, grammar: Grammar, unit: Unit, output: Sequence[Row]) -> None:
        self.grammar = grammar
        self.text = next((row.text for row in unit if row.kind == TEXT_KIND), "")
        # A stage that ran alone found the earlier stages' rows in its input.
        self._rows = [*(row for row in unit if row.kind in rows.WORD + rows.UNIT), *output]

    def _texts(self, kind: str) -> list[str]:
        return [row.text for row in self._rows if row.kind == kind]

    @cached_property
    def words(self) -> list[Word]:
        return [word for text in self._texts(rows.WORD) if (word := rows.parse_word(text))]

    @cached_property
    def units(self) -> list[WordUnit]:
        return [unit for text in self._texts(rows.UNIT) if (unit := rows.parse_unit(text))]

    @property
    def rejections(self) -> list[Rejection]:
        fields = (text.split(" ", 2) for text in self._texts(rows.REJECTION))
        return [Rejection(int(before), int(word), reason) for before, word, reason in fields]

    @property
    def candidates(self) -> list[Candidate]:
        fields = (text.split() for text in self._texts(rows.CANDIDATE))
        return sorted(Candidate(int(level), int(start), int(end), name) for level, start, end, name in fields)

    @property
    def tree_count(self) -> int | None:
        """None if stage 3 did not finish."""
        return next(map(int, self._texts(rows.COUNT)), None)

    @property
    def overflow(self) -> str | None:
        return next((text.lower() for text in self._texts(rows.OVERFLOW)), None)

    @cached_property
    def trees(self) -> list[list[Item]]:
        items = map(rows.parse_item, self._texts(rows.ITEM))
        return [list(tree) for _, tree in groupby(items, key=lambda item: item.tree)]

    @cached_property
    def heads(self) -> Heads:
        return read_heads(self._rows, self.spelling)

    @property
    def has_heads(self) -> bool:
        """A line that was refused before any word was found has them too, though only flat ones."""
        return bool(self.heads.links or (self.grammar.preferences and not self.words and not self.units))

    def spelling(self, symbol: str) -> str:
        return self.grammar.spellings.get(symbol, symbol)

    def words_of(self, unit: WordUnit) -> list[Word]:
        return [self.words[serial - 1] for serial in reversed(unit.words) if 0 < serial <= len(self.words)]

    def text_of(self, unit: WordUnit) -> str:
        return "".join(word.headword for word in self.words_of(unit)) or NO_WORDS

    def unit_of(self, leaf: Item) -> WordUnit:
        return self.units[int(leaf.source) - 1]

    def cut_of(self, items: Sequence[Item]) -> list[WordUnit]:
        return [self.unit_of(item) for item in items if not item.level]

    @cached_property
    def best_cut(self) -> list[list[Word]]:
        """Its words, by unit: those with heads, else the first tree's, else stage 2's or stage 1's best."""
        if self.heads.links:
            return self._linked_cut()
        units = self.cut_of(self.trees[0]) if self.trees else [unit for unit in self.units if unit.best]
        cut = [self.words_of(unit) for unit in units]
        if cut and cut[-1] and cut[-1][-1].next == max(word.next for word in self.words):
            return cut
        return [[word] for word in self.words if word.best]

    def _linked_cut(self) -> list[list[Word]]:
        ranked = sorted(self.words, key=lambda word: (not word.best, word.penalty))
        entries = {(word.start, word.headword, word.symbol): word for word in reversed(ranked)}
        cut: list[list[Word]] = []
        for link in self.heads.links:
            word = entries[cut[-1][-1].next if cut else 0, link.form, link.word_class]
            if cut and word.symbol[0] in MERGING + UNGROUPED and word.symbol != UNKNOWN:
                cut[-1].append(word)
            else:
                cut.append([word])
        return cut

    def tree(self, items: Sequence[Item]) -> Tree:
        built: dict[int, Tree] = {}
        for item in items:
            label = self.spelling(item.symbol)
            if not item.level:
                built[item.number] = Tree(label, word=self.text_of(self.unit_of(item)))
                continue
            children, link = [], item.child
            while link:
                children.append(built.pop(link))
                link = items[link - 1].sibling
            built[item.number] = Tree(label, tuple(children))
        roots = [built[number] for number in sorted(built, key=lambda number: items[number - 1].start)]
        return roots[0] if len(roots) == 1 else Tree(LINE_LABEL, tuple(roots))


def count_paths(arcs: Iterable[Word | WordUnit], first: int) -> int:
    """How many cuts a lattice holds."""
    paths = Counter({first: 1})
    last = 0
    for arc in sorted(arcs, key=lambda arc: arc.start):
        paths[arc.next] += paths[arc.start]
        last = max(last, arc.next)
    return paths[last] if last else 0
