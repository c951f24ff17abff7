"""Scores a segmentation against a treebank's words, by the stretches of text that they cover."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple


class Score(NamedTuple):
    """In percent."""

    precision: float
    recall: float
    f1: float


def span_score(pairs: Iterable[tuple[Sequence[str], Sequence[str]]]) -> Score:
    """Takes each sentence's gold words and predicted words. Blanks count for nothing."""
    right = gold_words = predicted_words = 0
    for gold, predicted in pairs:
        right += len(_spans(gold) & _spans(predicted))
        gold_words += len(gold)
        predicted_words += len(predicted)
    if not right:
        return Score(0.0, 0.0, 0.0)
    return Score(
        100 * right / predicted_words, 100 * right / gold_words, 200 * right / (gold_words + predicted_words)
    )


def _spans(forms: Sequence[str]) -> set[tuple[int, int]]:
    return set(pairwise(accumulate((len("".join(form.split())) for form in forms), initial=0)))
