"""All five stages on one line. firmware/anagramma/main.c is the twin."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from harness.analyzers.anagramma.reference.evaluation import evaluate, write_links
from harness.analyzers.anagramma.reference.grammar import Syntax
from harness.analyzers.anagramma.reference.mapping import map_frames
from harness.analyzers.anagramma.reference.morphology import (
    MOST_MORPHEMES,
    LineAnalysis,
    Morphology,
    Sentence,
)
from harness.analyzers.anagramma.reference.normalization import normalize
from harness.analyzers.anagramma.reference.paragraph import Paragraph
from harness.analyzers.anagramma.reference.parsing import parse
from harness.analyzers.anagramma.reference.rewriting import Rewriter
from harness.analyzers.anagramma.reference.symbols import Symbol
from harness.toolkit.runtime import Refusal, Runtime

TOO_LONG = f"a sentence has more than {MOST_MORPHEMES} morphemes"
PARAGRAPH_WORDS = 80
"""A paragraph ends with the sentence that brings it to this many words and marks, which bounds memory."""
PART_MORPHEMES = 100
"""A longer sentence is worked in parts, each a paragraph, for the same reason."""


@dataclass(frozen=True)
class Grammar:
    morphology: Morphology
    syntax: Syntax


@dataclass(frozen=True)
class Variant:
    """The parts that a researcher may replace, to price an idea without writing its firmware."""

    morphology: type[LineAnalysis] = LineAnalysis
    normalize: Callable[[Paragraph, Sentence], None] = normalize
    parse: Callable[[Paragraph], list[Symbol]] = parse
    evaluate: Callable[[Paragraph, list[Symbol]], None] = evaluate
    map_frames: Callable[[Paragraph], None] = map_frames
    rewriter: type[Rewriter] = Rewriter


def analyze_line(grammar: Grammar, text: str, run: Runtime, variant: Variant) -> None:
    line = variant.morphology(grammar.morphology, text, run)
    paragraph = Paragraph(grammar.syntax, grammar.morphology, line, run, variant.rewriter)
    heap_mark = run.heap_mark()
    words_held = 0
    too_long = False
    while (sentence := line.next_sentence()) is not None:
        paragraph.string.words += sentence.words
        if len(sentence.morphemes) > MOST_MORPHEMES:
            too_long = True
        elif len(sentence.morphemes) > PART_MORPHEMES:
            _analyze_in_parts(paragraph, sentence, variant)
        else:
            _analyze_sentence(paragraph, sentence, variant)
        words_held += len(sentence.words)
        if words_held >= PARAGRAPH_WORDS:
            _end_paragraph(paragraph, heap_mark, variant)
            words_held = 0
    if words_held:
        _end_paragraph(paragraph, heap_mark, variant)
    line.finish()
    if too_long:
        raise Refusal(TOO_LONG)


def _analyze_sentence(paragraph: Paragraph, sentence: Sentence, variant: Variant) -> None:
    variant.normalize(paragraph, sentence)
    variant.evaluate(paragraph, variant.parse(paragraph))


def _analyze_in_parts(paragraph: Paragraph, sentence: Sentence, variant: Variant) -> None:
    heap_mark = paragraph.run.heap_mark()
    _end_paragraph(paragraph, heap_mark, variant)
    paragraph.in_doubt = any(_denies(paragraph, part, heap_mark) for part in _parts(sentence))
    for part in _parts(sentence):
        _analyze_sentence(paragraph, part, variant)
        _end_paragraph(paragraph, heap_mark, variant)
    paragraph.in_doubt = False


def _parts(sentence: Sentence) -> Iterator[Sentence]:
    left = sentence.morphemes
    while left:
        cut = min(len(left), PART_MORPHEMES)
        while cut < len(left) and left[cut].word == left[cut - 1].word:
            cut -= 1
        yield Sentence(sentence.words, left[:cut])
        left = left[cut:]


def _denies(paragraph: Paragraph, part: Sentence, heap_mark: int) -> bool:
    paragraph.string.fill(part)
    denial = paragraph.rewriter.first_passing(paragraph.string.first, paragraph.syntax.denial)
    _begin_paragraph(paragraph, heap_mark)
    return denial is not None


def _end_paragraph(paragraph: Paragraph, heap_mark: int, variant: Variant) -> None:
    write_links(paragraph)
    variant.map_frames(paragraph)
    _begin_paragraph(paragraph, heap_mark)


def _begin_paragraph(paragraph: Paragraph, heap_mark: int) -> None:
    paragraph.symbols = []
    paragraph.string.begin_paragraph()
    paragraph.run.heap_release(heap_mark)
