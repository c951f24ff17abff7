"""AUTOSEG behind the common interface."""

import struct
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from types import MappingProxyType
from typing import Any

from corpus.pack import Pack, PackError
from corpus.units import Row, Unit
from firmware.image import LEAN, Image, bundled_image
from harness.analyzers.autoseg.compiler import (
    MOST_TABLE_BYTES,
    TABLES_AND_WORKSPACE_BYTES,
    lexicon_entries,
    tables,
)
from harness.analyzers.autoseg.reference import pipeline, rows
from harness.analyzers.autoseg.reference.grammar import UNKNOWN, Grammar
from harness.analyzers.autoseg.reference.packfiles.dictionary import IMPORTED_WORDS, read_imported_words
from harness.analyzers.autoseg.reference.packfiles.load import idle_names, load_grammar
from harness.analyzers.autoseg.treebank_words import training_words
from harness.analyzers.autoseg.view import data, text
from harness.analyzers.autoseg.view.analysis import Analysis
from harness.toolkit.analyzer import Analyzer, Compiled, Option, Stage
from harness.toolkit.heads.features import Word
from harness.toolkit.heads.preferences import weight_entries
from harness.toolkit.heads_stage import HEADS, SKIP_GRAMMAR
from harness.toolkit.runtime import Runtime
from harness.toolkit.sentence import Sentence


class Autoseg(Analyzer[Grammar]):
    name = "autoseg"
    default_pack = "japanese"
    stages = (
        Stage(pipeline.CUTS, rows.WORD),
        Stage(pipeline.CONNECTIONS, rows.REJECTION + rows.UNIT),
        Stage(pipeline.PHRASES, rows.CANDIDATE + rows.COUNT),
        Stage(pipeline.TREES, rows.ITEM + rows.OVERFLOW),
        HEADS,
    )
    options = (
        Option("max-trees", "List this many trees of a line; all are counted.", default=10, most=9999),
        Option(
            "beam",
            "Drop words whose cheapest cut costs this much more than the best. "
            f"999 keeps every cut, and {pipeline.PACK_BEAM} means the pack's own beam.",
            default=pipeline.PACK_BEAM,
            most=pipeline.PACK_BEAM,
        ),
        Option("last-stage", "Stop after stage 1 (cuts), 2 (connections) or 3 (trees).", default=4, most=4),
        Option("candidates", "List every phrase that stage 3 finds, with its level.", flag=True),
        Option("firmware-limits", "Make the reference refuse a forest too big for the firmware.", flag=True),
        Option(
            "strategy",
            "Stage 3's search: a packed forest, or the paper's own.",
            choices=pipeline.STRATEGIES,
        ),
        SKIP_GRAMMAR,
    )
    prices_file = Path(__file__).with_name("prices.json")
    importers = MappingProxyType({"mecab": f"{__package__}.mecab:add_to_pack"})
    commands = MappingProxyType(
        {"search": "harness.commands.autoseg.search:search", "hitac": "harness.commands.autoseg.hitac:hitac"}
    )
    benchmarks = MappingProxyType(
        {
            "japanese": "harness.commands.autoseg.benchmark_japanese:japanese",
            "forest": "harness.commands.autoseg.benchmark_forest:forest",
        }
    )
    calibration_options = (
        {"candidates": 1, "max-trees": 0, "beam": 0},
        {"skip-grammar": 1},
    )
    comparison_options = MappingProxyType({"firmware-limits": 1})

    def image_for(self, grammar: Grammar) -> Image | None:
        return self.image if grammar.preferences else bundled_image(self.name + LEAN)

    def read_grammar(self, pack: Pack) -> Grammar:
        grammar = load_grammar(pack)
        try:
            table_bytes = sum(map(len, tables(grammar)))
        except struct.error:
            table_bytes = MOST_TABLE_BYTES + 1
        if table_bytes > MOST_TABLE_BYTES:
            raise PackError(
                f"{pack.folder}: its rules, categories and classes take more than the firmware's "
                f"{MOST_TABLE_BYTES:,} bytes of tables"
            )
        return replace(grammar, workspace_bytes=TABLES_AND_WORKSPACE_BYTES - table_bytes)

    def compile(self, pack: Pack, grammar: Grammar) -> Compiled:
        imported = read_imported_words(pack, IMPORTED_WORDS, grammar.imported_kinds)
        words = lexicon_entries(chain(grammar.entries, imported))
        return Compiled(tables(grammar), chain(words, weight_entries(pack, grammar.preferences)))

    def warnings(self, pack: Pack, grammar: Grammar) -> list[str]:
        return [f"{pack.folder}: {warning}" for warning in idle_names(grammar)]

    def analyze(self, grammar: Grammar, unit: Unit, run: Runtime) -> None:
        pipeline.analyze(grammar, unit, run)

    def training_words(self, grammar: Grammar, sentence: Sentence, run: Runtime) -> list[Word]:
        return training_words(grammar, sentence, run)

    def result(self, grammar: Grammar, unit: Unit, rows: Sequence[Row]) -> dict[str, Any]:
        return data.as_json(Analysis(grammar, unit, rows))

    def show(self, grammar: Grammar, unit: Unit, rows: Sequence[Row], stages: Collection[str]) -> str:
        return text.show(Analysis(grammar, unit, rows), stages)

    def view(self, grammar: Grammar, unit: Unit, rows: Sequence[Row]) -> list[Sentence]:
        return [data.as_sentence(Analysis(grammar, unit, rows))]

    def formats(self) -> Mapping[str, Callable[[Grammar, Unit, Sequence[Row]], str]]:
        return {
            "brackets": lambda *given: text.brackets(Analysis(*given)),
            "table": lambda *given: text.output_records(Analysis(*given)),
        }

    def unknown_words(self, grammar: Grammar, rows: Sequence[Row]) -> list[str]:
        words = Analysis(grammar, (), rows).words
        return [word.headword for word in words if word.best and word.symbol == UNKNOWN]


ANALYZER = Autoseg()
