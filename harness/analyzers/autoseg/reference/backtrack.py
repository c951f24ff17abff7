"""The paper's own stage 3, which builds each tree apart: level by level, backing up through combinations.

For one cut, a level's candidates are the rule applications that use a phrase of the level below. Each
combination of candidates that do not overlap leads to the next level. A phrase can thus be made at one level
only, which is why no tree comes twice.

The twin is firmware/autoseg/backtrack.c. The work above a row of phrases depends on that row alone, so here
it is done once, and charged as often as the firmware does it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from harness.analyzers.autoseg.reference.grammar import (
    CONTEXT,
    INDEPENDENT,
    LINE_END,
    NO_CONTEXT,
    Grammar,
    context_allows,
)
from harness.analyzers.autoseg.reference.items import Twig
from harness.analyzers.autoseg.reference.phrases import WORD_TAG
from harness.analyzers.autoseg.reference.rows import WordUnit
from harness.toolkit.runtime import Refusal, Runtime
from harness.toolkit.workspace import Workspace

MOST_STEPS = 5_000_000
MOST_WORDS = 100
MOST_LEVELS = 200

_STEPS_FOR_A_PHRASE = 4  # Finding a row's candidates takes longer than one combination.
_LEVEL_BYTES, _CELL_BYTES, _CANDIDATE_BYTES, _TWIG_BYTES, _RULE_BYTES, _PART_BYTES = 10, 8, 8, 22, 8, 4

Row = str
"""What stands side by side at some level: for each, twice its label, plus one if that level made it.

A string, because millions of rows are built and looked up.
"""
Subtree = list[Twig]


class _Candidate(NamedTuple):
    start: int
    end: int
    rule: int


OPERATIONS = (
    *("tree found", "row searched", "cell placed", "cell made", "candidate found", "candidate passed"),
    *("rule passed", "rule compared", "rule item compared", "rule context checked", "sentence found"),
)
_TREES, _ROWS, _PLACED, _MADE, _FOUND, _OVERLAPS, _PASSED, _COMPARED, _ITEMS, _CONTEXTS, _SENTENCES = range(
    11
)


class _Work(NamedTuple):
    """What the search does from one row on."""

    counts: Sequence[int]
    """As OPERATIONS."""
    most_bytes: int


class Search:
    def __init__(
        self, grammar: Grammar, units: Sequence[WordUnit], run: Runtime, workspace: Workspace
    ) -> None:
        self._rules, self._steps = grammar.rules, grammar.steps
        self._units, self._run, self._workspace = units, run, workspace
        self._has_sentences = any(rule.makes_sentence for rule in grammar.rules)
        self._bodies = [self._as_old(self._row(rule.body)) for rule in grammar.rules]
        self._results = [self._row([rule.result]) for rule in grammar.rules]
        self._starting_with: defaultdict[str, list[int]] = defaultdict(list)
        for number, body in enumerate(self._bodies):
            self._starting_with[body[0]].append(number)
        self._known: dict[Row, _Work] = {}
        self._steps_taken = 0
        self._unfold_rules()

    def _unfold_rules(self) -> None:
        sizes = (
            _RULE_BYTES * len(self._rules),
            2 * len(self._steps.symbols),
            _PART_BYTES * self._steps.line_label,
        )
        for size in (*sizes, *(2 * len(body) for body in self._bodies), 2 * MOST_WORDS):
            self._workspace.take(size)
        self._run.count("rule step unfolded", sum(map(len, self._steps.by_label)))
        self._run.count("rule item unfolded", sum(map(len, self._bodies)))

    def count(self) -> int:
        total = 0
        for row, _ in self._cuts():
            self._take_steps(_STEPS_FOR_A_PHRASE * len(row))
            counts, most_bytes = self._work(row, 1)
            mark = self._workspace.mark()
            self._workspace.take(most_bytes)
            self._workspace.release(mark)
            self._charge(counts)
            total += counts[_TREES]
        return total

    def trees(self) -> Iterator[list[Twig]]:
        """The firmware searches again to list them, as far as the last that is wanted."""
        for row, cut in self._cuts():
            yield from self._trees(row, [[Twig(self._units[at].symbol, WORD_TAG + at, 0)] for at in cut])

    def _charge(self, counts: Sequence[int]) -> None:
        self._run.count("ending sought", counts[_ROWS] * self._has_sentences)
        for operation, times in zip(OPERATIONS, counts, strict=True):
            self._run.count(operation, times)

    def _cuts(self) -> Iterator[tuple[Row, tuple[int, ...]]]:
        units = self._units
        leaving = defaultdict(list)
        for index, unit in enumerate(units):
            leaving[unit.start].append(index)
        last = max((unit.next for unit in units), default=0)
        pending: list[tuple[int, tuple[int, ...]]] = [(1, ())]
        while pending:
            position, cut = pending.pop()
            if len(cut) > MOST_WORDS:
                raise Refusal(f"THE BACKTRACKING SEARCH TAKES AT MOST {MOST_WORDS} WORDS")
            self._run.count("cut extended")
            if position == last:
                self._run.count("cut word placed", len(cut))
                yield self._row(units[index].symbol for index in cut), cut
            else:
                self._run.count("unit passed", len(units))
            pending += [(units[index].next, (*cut, index)) for index in reversed(leaving[position])]

    def _row(self, symbols: Iterable[str]) -> Row:
        return "".join(chr(2 * self._steps.labels[symbol] + 1) for symbol in symbols)

    def _symbol(self, letter: str) -> str:
        return self._steps.symbols[ord(letter) // 2]

    @staticmethod
    def _as_old(row: Row) -> Row:
        return "".join(chr(ord(letter) & ~1) for letter in row)

    def _take_steps(self, steps: int) -> None:
        self._steps_taken += steps
        if self._steps_taken > MOST_STEPS:
            raise Refusal(f"THE BACKTRACKING SEARCH WAS GIVEN UP AFTER {MOST_STEPS} STEPS")

    def _search_row(
        self, row: Row, old: Row
    ) -> tuple[list[_Candidate], list[tuple[_Candidate, ...]], list[int]]:
        """Its candidates, its ways to end as sentences, and the work of finding both."""
        counts = [0] * len(OPERATIONS)
        matches = (match for start in range(len(old)) for match in self._matches(old, start, False, counts))
        candidates = [each for each in matches if row[each.start : each.end] != old[each.start : each.end]]
        endings = list(self._endings(old, 0, counts))
        counts[: _FOUND + 1] = len(endings), 1, len(row), sum(map(str.__ne__, row, old)), len(candidates)
        return candidates, endings, counts

    def _work(self, row: Row, level: int) -> _Work:
        if row in self._known:
            return self._known[row]
        if level > MOST_LEVELS:
            raise Refusal(f"THE BACKTRACKING SEARCH TAKES AT MOST {MOST_LEVELS} LEVELS")
        old = self._as_old(row)
        self._take_steps(_STEPS_FOR_A_PHRASE * len(row))
        candidates, _, own = self._search_row(row, old)
        own[_OVERLAPS] = _overlaps_passed(candidates)
        known = self._known.get
        above = [known(each) or self._work(each, level + 1) for each in self._next_rows(old, candidates)]
        on_top = max([_CANDIDATE_BYTES * self._most_sentences(old), *(each.most_bytes for each in above)])
        counts = list(map(sum, zip(own, *(each.counts for each in above), strict=True)))
        self._known[row] = _Work(counts, _level_bytes(row, candidates) + on_top)
        return self._known[row]

    def _trees(self, row: Row, subtrees: list[Subtree]) -> Iterator[list[Twig]]:
        if not self._known[row].counts[_TREES]:
            self._charge(self._known[row].counts)
            return
        old, workspace = self._as_old(row), self._workspace
        candidates, endings, counts = self._search_row(row, old)
        self._charge(counts)
        below = workspace.mark()
        workspace.take(_level_bytes(row, candidates))
        for sentences in endings:
            tree = [twig for subtree in self._joined(subtrees, sentences) for twig in subtree]
            mark = workspace.mark()
            workspace.take((_CANDIDATE_BYTES + _CELL_BYTES) * len(sentences) + _TWIG_BYTES * len(tree))
            self._run.count("twig made", len(tree))
            yield tree
            workspace.release(mark)
        for combination in _combinations(candidates):
            following = old
            for start, end, rule in reversed(combination):
                following = following[:start] + self._results[rule] + following[end:]
            yield from self._trees(following, self._joined(subtrees, combination))
        workspace.release(below)

    def _matches(self, old: Row, start: int, sentences: bool, counts: list[int]) -> Iterator[_Candidate]:
        for number in self._starting_with[old[start]]:
            rule, body = self._rules[number], self._bodies[number]
            counts[_PASSED] += 1
            if rule.makes_sentence != sentences:
                continue
            same = 1
            while same < len(body) and old.startswith(body[same], start + same):
                same += 1
            counts[_COMPARED] += 1
            counts[_ITEMS] += same
            if same == len(body):
                counts[_CONTEXTS] += 1
                following = self._symbol(old[start + same]) if start + same < len(old) else LINE_END
                if context_allows(
                    rule.context, following if following[0] in CONTEXT + LINE_END else NO_CONTEXT
                ):
                    yield _Candidate(start, start + same, number)

    def _endings(self, old: Row, start: int, counts: list[int]) -> Iterator[tuple[_Candidate, ...]]:
        """The ways in which sentence rules cover the row."""
        if not self._has_sentences:
            if len(old) == 1 and self._symbol(old)[0] == INDEPENDENT:
                yield ()
        elif start == len(old):
            yield ()
        else:
            for sentence in self._matches(old, start, True, counts):
                self._take_steps(_STEPS_FOR_A_PHRASE)
                counts[_SENTENCES] += 1
                yield from ((sentence, *rest) for rest in self._endings(old, sentence.end, counts))

    def _most_sentences(self, old: Row) -> int:
        """How many stand side by side in the longest attempt to cover the row."""
        depths, unused = {0: 0}, [0] * len(OPERATIONS)
        for start in range(len(old) * self._has_sentences):
            for _, end, _ in self._matches(old, start, True, unused) if start in depths else ():
                depths[end] = max(depths.get(end, 0), depths[start] + 1)
        return max(depths.values())

    def _next_rows(self, old: Row, candidates: Sequence[_Candidate]) -> list[Row]:
        """The row that each combination leads to, built from the right without listing the combinations."""
        tails = {len(old): [""]}
        pending = list(candidates)
        for start in reversed(range(len(old))):
            tails[start] = [old[start] + tail for tail in tails[start + 1]]
            while pending and pending[-1].start == start:
                _, end, rule = pending.pop()
                self._take_steps(len(tails[end]))
                tails[start] += [self._results[rule] + tail for tail in tails[end]]
        return tails[0][1:]

    def _joined(self, subtrees: list[Subtree], combination: Sequence[_Candidate]) -> list[Subtree]:
        joined = list(subtrees)
        for start, end, rule in reversed(combination):
            below = [twig._replace(depth=twig.depth + 1) for subtree in joined[start:end] for twig in subtree]
            joined[start:end] = [[Twig(self._rules[rule].result, rule, 0), *below]]
        return joined


def _level_bytes(row: Row, candidates: Sequence[_Candidate]) -> int:
    return _LEVEL_BYTES + _CELL_BYTES * len(row) + _CANDIDATE_BYTES * len(candidates)


def _overlaps_passed(candidates: Sequence[_Candidate]) -> int:
    """To extend a combination, the firmware passes the candidates that overlap its last."""
    ending_with: list[int] = []
    passed = 0
    for index, last in enumerate(candidates):
        before = (ways for ways, each in zip(ending_with, candidates, strict=False) if each.end <= last.start)
        ending_with.append(1 + sum(before))
        passed += ending_with[-1] * sum(each.start < last.end for each in candidates[index + 1 :])
    return passed


def _combinations(candidates: Sequence[_Candidate]) -> Iterator[tuple[_Candidate, ...]]:
    """Every choice of one or more candidates that do not overlap. The candidates come left to right."""
    pending: list[tuple[int, tuple[_Candidate, ...]]] = [
        (index, (candidates[index],)) for index in reversed(range(len(candidates)))
    ]
    while pending:
        last, chosen = pending.pop()
        yield chosen
        pending += [
            (index, (*chosen, candidates[index]))
            for index in range(len(candidates) - 1, last, -1)
            if candidates[index].start >= chosen[-1].end
        ]
