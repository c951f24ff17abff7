"""A small analyzer for proper16: it takes the longest known ending off each word."""

from collections.abc import Sequence
from pathlib import Path

from harness.api import Analyzer, Option, Pack, Row, Runtime, Sentence, Stage, Token, unit_text

HERE = Path(__file__).parent
Endings = dict[str, str]
"""Each ending, with what takes its place."""


class Stemmer(Analyzer[Endings]):
    name = "stemmer"
    default_pack = HERE / "english"
    prices_file = HERE / "prices.json"
    stages = (Stage("stems", "S"),)
    options = (Option("shortest", "Leave a stem at least this many letters.", default=3),)

    def read_grammar(self, pack: Pack) -> Endings:
        endings = {}
        for line in pack.lines("endings.txt"):
            ending, arrow, replacement = line.text.partition("->")
            if not arrow or not ending.strip():
                raise line.error("write an ending like `ies -> y`")
            endings[ending.strip()] = replacement.strip()
        return endings

    def analyze(self, grammar: Endings, unit: Sequence[Row], run: Runtime) -> None:
        run.stage("stems")
        for word in unit_text(unit).split():
            stem = word
            for cut in range(run.options["shortest"], len(word)):
                run.count("ending looked up")
                if word[cut:] in grammar:
                    stem = word[:cut] + grammar[word[cut:]]
                    break
            run.write("S", f"{word} {stem}")

    def view(self, grammar: Endings, unit: Sequence[Row], rows: Sequence[Row]) -> list[Sentence]:
        words = (row.text.split() for row in rows if row.kind == "S")
        return [Sentence(unit_text(unit), [Token(form, lemma=stem) for form, stem in words])]
