"""Stages 2 to 4 of ANAGRAMMA, read from their rows: strings, traces, phrases and links."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from corpus.units import Row
from harness.analyzers.anagramma.reference import evaluation, morphology, normalization, parsing
from harness.analyzers.anagramma.reference.explaining import EXPLANATION
from harness.analyzers.anagramma.reference.morphology.sentences import SKIPPED
from harness.analyzers.anagramma.reference.pipeline import Grammar
from harness.analyzers.anagramma.view.morphology import ShownWord, read_sentences, word_json

_TRACED_STAGES = {stage.TRACE_KIND: stage.STAGE for stage in (normalization, parsing, evaluation)}


class Phrase(NamedTuple):
    category: str
    first: int
    """Words are numbered from 1 in the line."""
    last: int


class Link(NamedTuple):
    head: str
    """A word's number, with an apostrophe for an empty symbol that follows the word."""
    role: str
    filler: str


@dataclass
class ShownSentence:
    words: list[ShownWord]
    normalized: list[str] = field(default_factory=list)
    """Empty if the sentence was too long to parse."""
    verdicts: list[str] = field(default_factory=list)
    """One for each part that it was worked in."""
    phrases: list[Phrase] = field(default_factory=list)
    traces: dict[str, list[str]] = field(default_factory=dict)

    @property
    def parsed(self) -> bool:
        return set(self.verdicts) == {parsing.PARSED}


class ShownLine:
    def __init__(self, grammar: Grammar, text: str, rows: Sequence[Row]) -> None:
        self._morphology = grammar.morphology
        self.sentences: list[ShownSentence] = []
        self.links: list[Link] = []
        self.explanations: list[str] = []
        """Why the rule that the user named did not apply."""
        unread = iter(read_sentences(grammar.morphology, text, rows))
        for kind, row in rows:
            if kind == morphology.ROW_KIND and not _is_skipped(row):
                self.sentences.append(ShownSentence(next(unread)))
            elif kind == normalization.STRING_KIND:
                self.sentences[-1].normalized += row.split()
            elif kind == parsing.RESULT_KIND:
                verdict, *phrases = row.split()
                self.sentences[-1].verdicts.append(verdict)
                self.sentences[-1].phrases += map(_read_phrase, phrases)
            elif kind in _TRACED_STAGES:
                if row.startswith(EXPLANATION):
                    self.explanations.append(row.removeprefix(EXPLANATION))
                else:
                    self.sentences[-1].traces.setdefault(_TRACED_STAGES[kind], []).append(row)
            elif kind == evaluation.LINKS_KIND:
                self.links += _read_links(row)
        self.forms = [word.form for sentence in self.sentences for word in sentence.words]

    def json(self) -> dict[str, Any]:
        links = [
            {**_place_json("head", link.head), "role": link.role, **_place_json("filler", link.filler)}
            for link in self.links
        ]
        why = {"why": self.explanations} if self.explanations else {}
        return {"sentences": list(map(self._sentence_json, self.sentences)), "links": links, **why}

    def show_normalization(self) -> Iterator[str]:
        for sentence in self.sentences:
            yield from sentence.traces.get(normalization.STAGE, ())
            yield " ".join(sentence.normalized)

    def show_parsing(self) -> Iterator[str]:
        """With a trace, this is Figure 4 of the paper."""
        for sentence in self.sentences:
            if trace := sentence.traces.get(parsing.STAGE):
                yield " " * (trace[0].index(":") + 2) + " ".join(sentence.normalized)
                yield from trace
            yield self._verdict(sentence)

    def show_evaluation(self) -> Iterator[str]:
        for sentence in self.sentences:
            if trace := sentence.traces.get(evaluation.STAGE):
                yield f"rules applied: {' '.join(line.partition(':')[0] for line in trace)}"
        heads = [self._place(link.head) for link in self.links]
        width = max(map(len, heads), default=0)
        for head, (_, role, filler) in zip(heads, self.links, strict=True):
            yield f"{head:<{width}}  {role:<7} {self._place(filler)}"

    def show_failures(self) -> Iterator[str]:
        return (self._verdict(sentence) for sentence in self.sentences if not sentence.parsed)

    def _sentence_json(self, sentence: ShownSentence) -> dict[str, Any]:
        return {
            "words": [word_json(self._morphology, word) for word in sentence.words],
            "normalized": sentence.normalized,
            "parsed": sentence.parsed,
            "phrases": [phrase._asdict() | {"text": self._wording(phrase)} for phrase in sentence.phrases],
            **({"trace": sentence.traces} if sentence.traces else {}),
        }

    def _verdict(self, sentence: ShownSentence) -> str:
        if not sentence.phrases:
            return "not parsed: the sentence is past a limit"
        phrases = " ".join(f"[{each.category} {self._wording(each)}]" for each in sentence.phrases)
        return (
            phrases if sentence.parsed else f"the grammar cannot interpret this sentence; it got to {phrases}"
        )

    def _wording(self, phrase: Phrase) -> str:
        return " ".join(self.forms[phrase.first - 1 : phrase.last])

    def _place(self, place: str) -> str:
        form = self.forms[int(place.removesuffix(evaluation.EMPTY_MARK)) - 1]
        return f"(empty, after {form})" if place.endswith(evaluation.EMPTY_MARK) else form


def _is_skipped(row: str) -> bool:
    return row.startswith(SKIPPED) and row[1:].isdecimal()


def _read_phrase(text: str) -> Phrase:
    category, _, span = text.rpartition(":")
    first, _, last = span.partition("-")
    return Phrase(category, int(first), int(last or first))


def _read_links(row: str) -> Iterator[Link]:
    for group in filter(None, row.split(",")):
        head, *rest = group.split()
        for role, filler in zip(rest[::2], rest[1::2], strict=True):
            yield Link(head, role.lower(), filler)


def _place_json(key: str, place: str) -> dict[str, int | bool]:
    number = place.removesuffix(evaluation.EMPTY_MARK)
    return {key: int(number), f"{key}_empty": number != place}
