"""Scores analyses of raw text against a treebank, as F1 over words that cover the same characters."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from harness.toolkit.sentence import Sentence

Span = tuple[int, int]
_ROOT = (-1, -1)


class Scores(NamedTuple):
    """In percent."""

    words: float
    lemmas: float | None
    """None if the treebank or the analyzer has none."""
    heads: float
    """Unlabelled attachment."""


class _Word(NamedTuple):
    lemma: str
    head: Span | None


def score(pairs: Iterable[tuple[Sentence, Sequence[Sentence]]]) -> Scores:
    """Takes each gold sentence with the sentences that an analyzer made of its text."""
    words = lemmas = heads = both = 0
    have_lemmas = False
    for gold, analyzed in pairs:
        wanted, found = dict(_words([gold])), dict(_words(analyzed))
        both += len(wanted) + len(found)
        for span in wanted.keys() & found.keys():
            words += 1
            lemmas += wanted[span].lemma in ("_", found[span].lemma)
            heads += wanted[span].head == found[span].head
            have_lemmas |= "_" not in (wanted[span].lemma, found[span].lemma)
    percent = 200 / max(both, 1)
    return Scores(words * percent, lemmas * percent if have_lemmas else None, heads * percent)


def _words(sentences: Sequence[Sentence]) -> Iterator[tuple[Span, _Word]]:
    end = 0
    for sentence in sentences:
        edges = list(accumulate((len("".join(form.split())) for form in sentence.forms), initial=end))
        spans, end = [_ROOT, *pairwise(edges)], edges[-1]
        for span, token in zip(spans[1:], sentence.tokens, strict=True):
            yield span, _Word(token.lemma, None if token.head is None else spans[token.head])
