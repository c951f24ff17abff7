"""Scores a segmentation against a treebank's words, by the stretches of text that they cover."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

from corpus.errors import InputError
from corpus.text.textio import read_text


class Sentence(NamedTuple):
    text: str
    forms: list[str]


class Score(NamedTuple):
    """In percent."""

    precision: float
    recall: float
    f1: float


def read_treebank(path: Path) -> list[Sentence]:
    return parse_treebank(read_text(path), str(path))


def parse_treebank(conllu: str, source: str) -> list[Sentence]:
    """The text and words of each sentence. Ranges and empty nodes are not words."""
    sentences = []
    text = ""
    forms: list[str] = []
    for number, line in enumerate([*conllu.split("\n"), ""], 1):
        fields = line.split("\t")
        if not line.strip():
            if forms:
                sentences.append(Sentence(text or "".join(forms), forms))
            text, forms = "", []
        elif line.startswith("# text ="):
            text = line.partition("=")[2].strip()
        elif len(fields) != 10 and not line.startswith("#"):
            raise InputError(f"{source}:{number}: CoNLL-U has 10 fields between tabs, not {len(fields)}")
        elif fields[0].isdigit():
            forms.append(fields[1])
    return sentences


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
