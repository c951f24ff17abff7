"""The paper's own stage 3, which builds each tree apart: level by level, backing up through combinations.

For one cut, a level's candidates are the rule applications that use a phrase of the level below. Each
combination of candidates that do not overlap leads to the next level. A phrase can thus be made at one level
only, which is why no tree comes twice.

No firmware runs this search. It is charged with the forest's operations (a candidate as one join, a phrase
put in a row as one shelved), so its predicted cost is an estimate. The work below a row of phrases depends
on that row alone, so we do it once and charge it as often as the paper's program would.
"""

from collections import Counter, defaultdict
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

MOST_STEPS = 5_000_000
MOST_WORDS = 100
MOST_LEVELS = 200

_STEPS_FOR_A_PHRASE = 4  # Finding a row's candidates takes longer than one combination.

Row = str
"""What stands side by side at some level: for each, twice its label, plus one if that level made it.

A string, because millions of rows are built and looked up.
"""
Subtree = list[Twig]


class _Candidate(NamedTuple):
    start: int
    end: int
    rule: int


class _Work(NamedTuple):
    """What the search finds and does from one row on."""

    trees: int
    tried: int
    applied: int
    placed: int


def search(grammar: Grammar, units: Sequence[WordUnit], run: Runtime) -> tuple[int, Iterator[list[Twig]]]:
    """The number of trees, and the trees on demand."""
    searcher = _Search(grammar)
    cuts = []
    total: Counter[str] = Counter()
    for cut in _cuts(units):
        row = searcher.row(units[index].symbol for index in cut)
        searcher.take_steps(_STEPS_FOR_A_PHRASE * len(cut))
        total.update(searcher.work(row, 1)._asdict(), entered=len(cut))
        cuts.append((row, cut))
    run.count("unit entered", total["entered"])
    run.count("rule step tried", total["tried"])
    run.count("short product", total["applied"])
    run.count("phrase shelved", total["placed"])
    trees = (
        tree
        for row, cut in cuts
        for tree in searcher.trees(row, [[Twig(units[index].symbol, WORD_TAG + index, 0)] for index in cut])
    )
    return total["trees"], trees


def _cuts(units: Sequence[WordUnit]) -> Iterator[tuple[int, ...]]:
    leaving = defaultdict(list)
    for index, unit in enumerate(units):
        leaving[unit.start].append(index)
    last = max((unit.next for unit in units), default=0)
    pending: list[tuple[int, tuple[int, ...]]] = [(1, ())]
    while pending:
        position, cut = pending.pop()
        if len(cut) > MOST_WORDS:
            raise Refusal(f"THE BACKTRACKING SEARCH TAKES AT MOST {MOST_WORDS} WORDS")
        if position == last:
            yield cut
        pending += [(units[index].next, (*cut, index)) for index in reversed(leaving[position])]


class _Search:
    def __init__(self, grammar: Grammar) -> None:
        self._rules, self._steps = grammar.rules, grammar.steps
        self._has_sentences = any(rule.makes_sentence for rule in grammar.rules)
        self._bodies = [self._as_old(self.row(rule.body)) for rule in grammar.rules]
        self._results = [self.row([rule.result]) for rule in grammar.rules]
        self._starting_with: defaultdict[str, list[int]] = defaultdict(list)
        for number, body in enumerate(self._bodies):
            self._starting_with[body[0]].append(number)
        self._known: dict[Row, _Work] = {}
        self._steps_taken = 0

    def row(self, symbols: Iterable[str]) -> Row:
        return "".join(chr(2 * self._steps.labels[symbol] + 1) for symbol in symbols)

    def _symbol(self, letter: str) -> str:
        return self._steps.symbols[ord(letter) // 2]

    @staticmethod
    def _as_old(row: Row) -> Row:
        return "".join(chr(ord(letter) & ~1) for letter in row)

    def take_steps(self, steps: int) -> None:
        self._steps_taken += steps
        if self._steps_taken > MOST_STEPS:
            raise Refusal(f"THE BACKTRACKING SEARCH WAS GIVEN UP AFTER {MOST_STEPS} STEPS")

    def work(self, row: Row, level: int) -> _Work:
        if row in self._known:
            return self._known[row]
        if level > MOST_LEVELS:
            raise Refusal(f"THE BACKTRACKING SEARCH TAKES AT MOST {MOST_LEVELS} LEVELS")
        old = self._as_old(row)
        self.take_steps(_STEPS_FOR_A_PHRASE * len(row))
        candidates = self._candidates(row, old)
        own = _Work(
            trees=sum(1 for _ in self._endings(old)),
            tried=sum(len(self._starting_with[letter]) for letter in old),
            applied=len(candidates),
            placed=sum(map(str.__ne__, row, old)),
        )
        known = self._known.get
        below = [known(each) or self.work(each, level + 1) for each in self._next_rows(old, candidates)]
        self._known[row] = _Work(*map(sum, zip(own, *below, strict=True)))
        return self._known[row]

    def trees(self, row: Row, subtrees: list[Subtree]) -> Iterator[list[Twig]]:
        if not self._known[row].trees:
            return
        old = self._as_old(row)
        for sentences in self._endings(old):
            yield [twig for subtree in self._joined(subtrees, sentences) for twig in subtree]
        for combination in _combinations(self._candidates(row, old)):
            following = old
            for start, end, rule in reversed(combination):
                following = following[:start] + self._results[rule] + following[end:]
            yield from self.trees(following, self._joined(subtrees, combination))

    def _matches(self, old: Row, start: int, sentences: bool) -> Iterator[_Candidate]:
        for number in self._starting_with[old[start]]:
            rule, end = self._rules[number], start + len(self._bodies[number])
            if old.startswith(self._bodies[number], start) and rule.makes_sentence == sentences:
                following = self._symbol(old[end]) if end < len(old) else LINE_END
                context = following if following[0] in CONTEXT + LINE_END else NO_CONTEXT
                if context_allows(rule.context, context):
                    yield _Candidate(start, end, number)

    def _candidates(self, row: Row, old: Row) -> list[_Candidate]:
        matches = (match for start in range(len(old)) for match in self._matches(old, start, False))
        return [match for match in matches if row[match.start : match.end] != old[match.start : match.end]]

    def _endings(self, old: Row, start: int = 0) -> Iterator[tuple[_Candidate, ...]]:
        """The ways in which sentence rules cover the row."""
        if not self._has_sentences:
            if len(old) == 1 and self._symbol(old)[0] == INDEPENDENT:
                yield ()
        elif start == len(old):
            yield ()
        else:
            for sentence in self._matches(old, start, True):
                self.take_steps(_STEPS_FOR_A_PHRASE)
                yield from ((sentence, *rest) for rest in self._endings(old, sentence.end))

    def _next_rows(self, old: Row, candidates: Sequence[_Candidate]) -> list[Row]:
        """The row that each combination leads to, built from the right without listing the combinations."""
        tails = {len(old): [""]}
        pending = list(candidates)
        for start in reversed(range(len(old))):
            tails[start] = [old[start] + tail for tail in tails[start + 1]]
            while pending and pending[-1].start == start:
                _, end, rule = pending.pop()
                self.take_steps(len(tails[end]))
                tails[start] += [self._results[rule] + tail for tail in tails[end]]
        return tails[0][1:]

    def _joined(self, subtrees: list[Subtree], combination: Sequence[_Candidate]) -> list[Subtree]:
        joined = list(subtrees)
        for start, end, rule in reversed(combination):
            below = [twig._replace(depth=twig.depth + 1) for subtree in joined[start:end] for twig in subtree]
            joined[start:end] = [[Twig(self._rules[rule].result, rule, 0), *below]]
        return joined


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
