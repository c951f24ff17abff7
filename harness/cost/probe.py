"""The twin of firmware/probe: a program that does nothing but the runtime's operations, one for each row.

In an analyzer these always come together, so no fit could tell their prices apart. By a row's kind, the probe
echoes it (T), allocates (A), queries the lexicon (Q), also writes the hits (H), refuses (R), or does nothing.
"""

import random
from collections.abc import Sequence
from pathlib import Path

from corpus.pack import Pack
from corpus.units import Row, Unit
from firmware.image import bundled_image
from harness.engines.prepare import Prepared, compile_pack
from harness.toolkit.analyzer import Analyzer, Compiled, Option, Stage
from harness.toolkit.runtime import Refusal, Runtime

Words = Sequence[tuple[str, str]]
HITS_LABEL = "hits:"
LETTERS = "áőก日"
# One alphabet for each way to spell a character in a record.
_ALPHABETS = ("ABC 019", "abcde", LETTERS, "本語ß")
_KEY_ALPHABET = "abcdefghiklmnorstáő"


class Probe(Analyzer[Words]):
    name = default_pack = "probe"
    stages = (Stage("probe", "TH"), Stage("probe loop", ""))
    options = (Option("block", "Bytes to allocate for each byte of an A row.", default=1),)

    def read_grammar(self, pack: Pack) -> Words:
        words: Words = pack.settings["words"]
        return words

    def compile(self, pack: Pack, grammar: Words) -> Compiled:
        # A section of odd size comes first, so that the label shows whether the next is found.
        return Compiled(
            [b"odd", HITS_LABEL.encode()], [(key.encode(), value.encode()) for key, value in grammar]
        )

    def analyze(self, grammar: Words, unit: Unit, run: Runtime) -> None:
        for kind, text in unit:
            run.stage("probe")
            if kind == "T":
                run.write("T", text)
            elif kind == "A":
                run.allocate(run.options["block"] * len(text.encode()))
            elif kind == "Q":
                run.prefixes(text.encode())
            elif kind == "H":
                hits = run.prefixes(text.encode())
                run.write("H", HITS_LABEL + "".join(f" {size:02}{value.decode()}" for size, value in hits))
            elif kind == "R":
                raise Refusal(text)
            run.stage("probe loop")


def prepare_probe(words: Words, letters: str = LETTERS) -> Prepared:
    probe, pack = Probe(), Pack(Path("probe"), "probe", letters, {"words": words})
    return Prepared(probe, pack, words, *compile_pack(probe, pack, words), bundled_image("probe"))


def random_words(count: int) -> Words:
    """Up to `count` different keys, many of them prefixes of others."""
    chance = random.Random(count)
    keys = ("".join(chance.choices(_KEY_ALPHABET, k=chance.randint(1, 9))) for _ in range(count))
    return [(key, "=" * chance.randint(0, 12)) for key in dict.fromkeys(keys)]


def exercises(words: Words, count: int) -> list[Unit]:
    """Units that each repeat one operation, in amounts that vary independently."""
    chance = random.Random(count)

    def text(kind: str) -> str:
        if kind == "Q":
            return chance.choice(words)[0][: chance.randint(1, 12)] + chance.choice(["", "a", "z"])
        return "".join(chance.choices(chance.choice(_ALPHABETS), k=int(2 ** chance.uniform(0, 7))))

    kinds = chance.choices("TTAQQN", k=count)
    return [tuple(Row(kind, text(kind)) for _ in range(chance.randint(1, 6))) for kind in kinds]
