"""TIL: unspaced text to words, and words to trees by an ID/LP grammar."""

from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from types import MappingProxyType
from typing import Any

from corpus.pack import Pack
from corpus.units import Row, Unit
from firmware.image import LEAN, Image, bundled_image
from harness.analyzers.til import view as present
from harness.analyzers.til.compiler import compile_pack
from harness.analyzers.til.reference.analysis import COUNT_ROW, TREE_ROW, analyze_line
from harness.analyzers.til.reference.chart import SHARED_BYTES
from harness.analyzers.til.reference.packs.grammar import Grammar, read_grammar
from harness.analyzers.til.reference.words import UNKNOWN_MARK, WORDS_ROW
from harness.analyzers.til.treebank_words import training_words
from harness.toolkit.analyzer import Analyzer, Compiled, Option, Stage
from harness.toolkit.heads.features import Word
from harness.toolkit.heads_stage import HEADS, SKIP_GRAMMAR
from harness.toolkit.lattice import MAX_PATH_COST
from harness.toolkit.runtime import Runtime
from harness.toolkit.sentence import Sentence


class Til(Analyzer[Grammar]):
    name = "til"
    default_pack = "thai"
    stages = (Stage("words", WORDS_ROW), Stage("parse", COUNT_ROW), Stage("trees", TREE_ROW), HEADS)
    options = (
        Option("max-trees", "How many trees to list. All are counted.", default=3, most=10_000),
        Option(
            "beam",
            "Parse the cuts that cost at most this much more than the cheapest.",
            default=72,
            most=MAX_PATH_COST,
        ),
        Option("chart-bytes", "Give up parsing a line when its chart passes this size.", SHARED_BYTES),
        SKIP_GRAMMAR,
    )
    prices_file = Path(__file__).with_name("prices.json")
    importers = MappingProxyType({"conllu": f"{__package__}.treebank_words:add_to_pack"})
    commands = MappingProxyType({"til": "harness.commands.til.til:til"})
    benchmarks = MappingProxyType({"thai": "harness.commands.til.benchmark_thai:thai"})
    calibration_options = ({"max-trees": 12, "beam": 16}, {"skip-grammar": 1})

    def image_for(self, grammar: Grammar) -> Image | None:
        return self.image if grammar.preferences else bundled_image(self.name + LEAN)

    def read_grammar(self, pack: Pack) -> Grammar:
        return read_grammar(pack)

    def compile(self, pack: Pack, grammar: Grammar) -> Compiled:
        return compile_pack(pack, grammar)

    def analyze(self, grammar: Grammar, unit: Unit, run: Runtime) -> None:
        analyze_line(grammar, unit[0].text, run)

    def training_words(self, grammar: Grammar, sentence: Sentence, run: Runtime) -> list[Word]:
        return training_words(grammar, sentence)

    def result(self, grammar: Grammar, unit: Unit, rows: Sequence[Row]) -> dict[str, Any]:
        return present.result(grammar, unit[0].text, present.read_rows(rows))

    def show(self, grammar: Grammar, unit: Unit, rows: Sequence[Row], stages: Collection[str]) -> str:
        return present.show(grammar, unit[0].text, present.read_rows(rows), stages)

    def view(self, grammar: Grammar, unit: Unit, rows: Sequence[Row]) -> list[Sentence]:
        return [present.sentence(grammar, unit[0].text, present.read_rows(rows))]

    def formats(self) -> Mapping[str, Callable[[Grammar, Unit, Sequence[Row]], str]]:
        return {"brackets": lambda grammar, unit, rows: present.brackets(present.read_rows(rows))}

    def unknown_words(self, grammar: Grammar, rows: Sequence[Row]) -> list[str]:
        words = present.read_rows(rows).words
        return [form for category, form in words if category == UNKNOWN_MARK and any(map(str.isalpha, form))]


ANALYZER = Til()
