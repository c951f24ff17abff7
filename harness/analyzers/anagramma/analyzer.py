"""ANAGRAMMA: Hungarian clinical text to frames."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from types import MappingProxyType
from typing import Any

from corpus.errors import InputError
from corpus.pack import Pack
from corpus.units import Row, Unit
from harness.analyzers.anagramma.compiler import morphology as morphology_tables
from harness.analyzers.anagramma.compiler.syntax import compile_syntax
from harness.analyzers.anagramma.reference import evaluation, mapping, morphology, normalization, parsing
from harness.analyzers.anagramma.reference.explaining import WHY_OPTION, ExplainingRewriter
from harness.analyzers.anagramma.reference.grammar import read_syntax
from harness.analyzers.anagramma.reference.pipeline import Grammar, Variant, analyze_line
from harness.analyzers.anagramma.reference.rewriting import NO_SKIPPING_OPTION, TRACE_OPTION, Rewriter
from harness.analyzers.anagramma.view.ask import learn
from harness.analyzers.anagramma.view.coverage import Coverage
from harness.analyzers.anagramma.view.frames import frames_in, show_frames
from harness.analyzers.anagramma.view.morphology import show_morphology, unknown_words
from harness.analyzers.anagramma.view.sentences import sentences
from harness.analyzers.anagramma.view.syntax import ShownLine
from harness.toolkit.analyzer import Analyzer, Compiled, Option, Stage
from harness.toolkit.runtime import Runtime
from harness.toolkit.sentence import Sentence

__all__ = ["ANALYZER", "Anagramma", "Rewriter", "Variant"]


class Anagramma(Analyzer[Grammar]):
    name = "anagramma"
    default_pack = "hungarian"
    stages = (
        Stage(morphology.STAGE, morphology.ROW_KIND),
        Stage(normalization.STAGE, normalization.TRACE_KIND + normalization.STRING_KIND),
        Stage(parsing.STAGE, parsing.TRACE_KIND + parsing.RESULT_KIND),
        Stage(evaluation.STAGE, evaluation.TRACE_KIND + evaluation.LINKS_KIND),
        Stage(mapping.STAGE, mapping.FRAME_KIND + mapping.UNUSED_KIND),
    )
    options = (
        Option(TRACE_OPTION, "Show the string after each rule that applies.", flag=True),
        Option(NO_SKIPPING_OPTION, "Try every package and rule. Only the cost changes.", flag=True),
        Option(
            WHY_OPTION, "Add to the trace why the rule with this number did not apply.", reference_only=True
        ),
    )
    prices_file = Path(__file__).with_name("prices.json")
    importers = MappingProxyType({"hunspell": f"{__package__}.importers.hunspell:add_to_pack"})
    benchmarks = MappingProxyType(
        {
            "charts": "harness.commands.anagramma.benchmark_charts:charts",
            "frames": "harness.commands.anagramma.benchmark_frames:frames",
            "hungarian": "harness.commands.anagramma.benchmark_hungarian:hungarian",
        }
    )
    calibration_options = ({NO_SKIPPING_OPTION: 1}, {TRACE_OPTION: 1})

    def __init__(self, variant: Variant | None = None) -> None:
        self.variant = variant or Variant()

    def read_grammar(self, pack: Pack) -> Grammar:
        words = morphology.read_morphology(pack)
        return Grammar(words, read_syntax(pack, words.features, words.alphabet))

    def compile(self, pack: Pack, grammar: Grammar) -> Compiled:
        tables, entries = compile_syntax(pack, grammar.syntax)
        return Compiled(
            [*morphology_tables.tables(grammar.morphology), *tables],
            chain(morphology_tables.entries(pack, grammar.morphology), entries),
        )

    def analyze(self, grammar: Grammar, unit: Unit, run: Runtime) -> None:
        variant = self.variant
        if number := run.options.get(WHY_OPTION):
            if not grammar.syntax.has_rule(number):
                raise InputError(f"option {WHY_OPTION}: the pack has no rule {number}")
            variant = replace(variant, rewriter=ExplainingRewriter)
        analyze_line(grammar, _text(unit), run, variant)

    def result(self, grammar: Grammar, unit: Unit, rows: Sequence[Row]) -> dict[str, Any]:
        line = ShownLine(grammar, _text(unit), rows)
        parsed = bool(line.sentences) and all(sentence.parsed for sentence in line.sentences)
        doubtful = frames_in(rows, doubtful=True)
        frames = {"frames": frames_in(rows), "doubtful_frames": doubtful}
        return {**frames, "parsed": parsed, **Coverage(grammar, line, rows).json(), **line.json()}

    def show(self, grammar: Grammar, unit: Unit, rows: Sequence[Row], stages: Collection[str]) -> str:
        line = ShownLine(grammar, _text(unit), rows)
        frames = show_frames(frames_in(rows))
        if doubtful := frames_in(rows, doubtful=True):
            frames += ["present or negated, in a sentence too long to tell:", *show_frames(doubtful)]
        frames += Coverage(grammar, line, rows).show() + line.explanations
        if not stages and not any(sentence.traces for sentence in line.sentences):
            return "\n".join([*line.show_failures(), *frames])
        shown: dict[str, Iterable[str]] = {
            morphology.STAGE: show_morphology(grammar.morphology, _text(unit), rows).splitlines(),
            normalization.STAGE: line.show_normalization(),
            parsing.STAGE: line.show_parsing(),
            evaluation.STAGE: line.show_evaluation(),
            mapping.STAGE: frames,
        }
        lines = []
        for number, (stage, body) in enumerate(shown.items(), 1):
            if stage in (stages or (parsing.STAGE, mapping.STAGE)):
                lines += [f"{number}. {stage}", *(f"   {each}" for each in body)]
        return "\n".join(lines)

    def view(self, grammar: Grammar, unit: Unit, rows: Sequence[Row]) -> list[Sentence]:
        return sentences(grammar, _text(unit), rows)

    def unknown_words(self, grammar: Grammar, rows: Sequence[Row]) -> list[str]:
        return unknown_words(grammar.morphology, rows)

    def learn(self, pack: Pack, word: str, ask: Callable[[str], str]) -> bool:
        return learn(pack, word, ask)


def _text(unit: Unit) -> str:
    """Both engines read the first row, which is the text."""
    return unit[0].text


ANALYZER = Anagramma()
