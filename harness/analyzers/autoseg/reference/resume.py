"""Reads a stage's rows back, so that the next can run alone. The twin is firmware/autoseg/resume.c."""

from corpus.units import TEXT_KIND, Unit
from harness.analyzers.autoseg.reference import rows
from harness.analyzers.autoseg.reference.connections import UNIT_BYTES
from harness.analyzers.autoseg.reference.cuts import MOST_CHARACTERS, WORD_BYTES
from harness.analyzers.autoseg.reference.grammar import Grammar
from harness.analyzers.autoseg.reference.rows import Word, WordUnit
from harness.toolkit.runtime import Refusal, Runtime
from harness.toolkit.workspace import Workspace


def read_rows(
    grammar: Grammar, unit: Unit, run: Runtime, workspace: Workspace
) -> tuple[str, list[Word], list[WordUnit]]:
    """The text, stage 1's words and stage 2's units. Units make the words needless, and take their memory."""
    mark = workspace.mark()
    words: list[Word] = []
    units: list[WordUnit] = []
    for kind, text in unit:
        if kind == rows.UNIT:
            if not units:
                workspace.release(mark)
            workspace.take(UNIT_BYTES)
            units.append(_unit(grammar, text, sum(each.width for each in units), run))
        elif kind == rows.WORD and not units:
            workspace.take(WORD_BYTES)
            words.append(_word(grammar, text, words[-1].start if words else 0, run))
    return next((text for kind, text in unit if kind == TEXT_KIND), ""), words, units


def _word(grammar: Grammar, text: str, last_start: int, run: Runtime) -> Word:
    word = rows.parse_word(text)
    if (
        not word
        or not last_start <= word.start < word.next <= MOST_CHARACTERS
        or word.symbol not in grammar.steps.labels
        or word.word_class not in grammar.classes
        or (word.number and word.number not in grammar.may_precede)
    ):
        raise Refusal("A W ROW IS MALFORMED, OUT OF ORDER OR FROM ANOTHER PACK")
    run.count("word read")
    run.count("name compared", grammar.steps.labels[word.symbol] + grammar.classes.index(word.word_class))
    return word


def _unit(grammar: Grammar, text: str, words_so_far: int, run: Runtime) -> WordUnit:
    unit = rows.parse_unit(text)
    if (
        not unit
        or not 0 < unit.start < unit.next <= MOST_CHARACTERS
        or words_so_far + unit.width > MOST_CHARACTERS
        or unit.symbol not in grammar.steps.labels
    ):
        raise Refusal("A U ROW IS MALFORMED OR FROM ANOTHER PACK")
    run.count("unit read")
    run.count("name compared", grammar.steps.labels[unit.symbol])
    return unit
