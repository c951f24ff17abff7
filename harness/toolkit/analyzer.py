"""The one interface that every analyzer meets, so that replay, sweep and report are written once."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from corpus.errors import InputError
from corpus.pack import Pack
from corpus.units import REFUSAL_KIND, TEXT_KIND, Row, Unit
from firmware.image import Image, bundled_image
from harness.toolkit.conllu import conllu_sentence
from harness.toolkit.heads.features import Word
from harness.toolkit.runtime import Runtime
from harness.toolkit.sentence import Sentence, Token, sentence_json, sentence_text

Grammar = TypeVar("Grammar")
OptionValue = int | str


def text_unit(text: str) -> Unit:
    return (Row(TEXT_KIND, text),)


def unit_text(unit: Unit) -> str:
    return next((row.text for row in unit if row.kind == TEXT_KIND), "")


@dataclass(frozen=True)
class Stage:
    name: str
    kinds: str
    """The KIND characters of the rows that this stage writes."""


@dataclass(frozen=True)
class Option:
    """A setting of both engines, which `analyze` offers as `--name`. The firmware gets it as a number."""

    name: str
    help: str
    default: int = 0
    flag: bool = False
    choices: tuple[str, ...] = ()
    """Names for the values 0, 1, and so on."""
    most: int = 0xFFFF
    reference_only: bool = False

    def number(self, value: OptionValue) -> int:
        if isinstance(value, str) and value in self.choices:
            return self.choices.index(value)
        most = 1 if self.flag else len(self.choices) - 1 if self.choices else self.most
        if not isinstance(value, int) or not 0 <= value <= most:
            allowed = ", ".join(self.choices) or f"a number from 0 to {most}"
            raise InputError(f"option {self.name}: {value!r} is not allowed; it takes {allowed}")
        return int(value)


@dataclass(frozen=True)
class Compiled:
    """A pack as the firmware reads it."""

    tables: Sequence[bytes]
    """Section i is `table(i)` in the firmware."""
    entries: Iterable[tuple[bytes, bytes]]
    """The lexicon's keys and values in any order. Values of one key keep their order."""


class Analyzer(ABC, Generic[Grammar]):
    """Only `name`, `default_pack`, `stages`, `read_grammar` and `analyze` must be given."""

    name: str
    default_pack: str | Path
    """A bundled pack's name, or a folder in the analyzer's own package."""
    stages: tuple[Stage, ...]
    """In the order of the firmware's `enter_stage` numbers, from 1."""
    options: tuple[Option, ...] = ()
    """In the order of the firmware's `options` array."""
    calibration_options: tuple[Mapping[str, OptionValue], ...] = ()
    """Settings besides the defaults that `calibrate` runs, so that their operations get prices too."""
    comparison_options: Mapping[str, OptionValue] = {}
    """Added wherever the engines are compared, to hold the reference to the firmware's limits."""
    prices_file: Path | None = None
    importers: Mapping[str, str] = {}
    """By kind of `pack import`, the `module:function` that takes `(source, base, folder)`, writes into
    `folder`, a copy of the pack `base`, and gives the number of entries that it added."""
    commands: Mapping[str, str] = {}
    """By name, the `module:command` of each click command that it adds to `proper16`."""
    benchmarks: Mapping[str, str] = {}
    """The same for `proper16 benchmark`."""

    @property
    def image(self) -> Image | None:
        """The firmware, or None for an analyzer that has only a reference."""
        image = bundled_image(self.name)
        return image if image.path.exists() else None

    def image_for(self, grammar: Grammar) -> Image | None:
        """A pack that needs only part of the firmware may get a smaller image."""
        return self.image

    @abstractmethod
    def read_grammar(self, pack: Pack) -> Grammar:
        """Reads what the reference needs, raising PackError. Every run does this, so leave big files."""

    def compile(self, pack: Pack, grammar: Grammar) -> Compiled:
        """Makes the firmware's tables and the lexicon, raising PackError. The result is cached."""
        return Compiled([], [])

    @abstractmethod
    def analyze(self, grammar: Grammar, unit: Unit, run: Runtime) -> None:
        """The reference engine: writes to `run` the rows that the firmware writes, and counts its work."""

    def view(self, grammar: Grammar, unit: Unit, rows: Sequence[Row]) -> Sequence[Sentence]:
        """The best analysis. A refused unit has only some of its rows, or none."""
        return [Sentence(unit_text(unit), [Token(row.text) for row in rows if row.kind != REFUSAL_KIND])]

    def result(self, grammar: Grammar, unit: Unit, rows: Sequence[Row]) -> dict[str, Any]:
        """The rows as JSON."""
        return {"sentences": [sentence_json(each) for each in self.view(grammar, unit, rows)]}

    def show(self, grammar: Grammar, unit: Unit, rows: Sequence[Row], stages: Collection[str]) -> str:
        """The named stages as plain text; with none named, the frames or trees."""
        if stages:
            kinds = "".join(stage.kinds for stage in self.stages if stage.name in stages)
            return "\n".join(f"{kind} {text}" for kind, text in rows if kind in kinds)
        return "\n\n".join(map(sentence_text, self.view(grammar, unit, rows)))

    def conllu(self, grammar: Grammar, unit: Unit, rows: Sequence[Row]) -> str:
        return "".join(map(conllu_sentence, self.view(grammar, unit, rows)))

    def warnings(self, pack: Pack, grammar: Grammar) -> list[str]:
        """Likely slips that are no errors, which `pack check` lists."""
        return []

    def formats(self) -> Mapping[str, Callable[[Grammar, Unit, Sequence[Row]], str]]:
        """Further values for `analyze --format`."""
        return {}

    def unknown_words(self, grammar: Grammar, rows: Sequence[Row]) -> list[str]:
        """The words that the lexicon lacks, which `analyze` lists by frequency."""
        return []

    def learn(self, pack: Pack, word: str, ask: Callable[[str], str]) -> bool:
        """Asks the user about an unknown word and saves the answer in the pack. False if skipped."""
        raise InputError(f"{self.name} cannot ask about unknown words")

    def training_words(self, grammar: Grammar, sentence: Sentence, run: Runtime) -> Sequence[Word]:
        """For `pack train`: each word of a treebank's sentence, as the `heads` stage would see it."""
        raise InputError(f"{self.name} has no weights to train")

    def option_numbers(self, given: Mapping[str, OptionValue]) -> dict[str, int]:
        known = {each.name for each in self.options}
        for name in sorted(given.keys() - known):
            raise InputError(f"{self.name} has no option {name}")
        return {each.name: each.number(given.get(each.name, each.default)) for each in self.options}

    def firmware_arguments(self, given: Mapping[str, OptionValue]) -> list[str]:
        numbers = self.option_numbers(given)
        for option in self.options:
            if option.reference_only and numbers[option.name] != option.default:
                raise InputError(f"option {option.name}: only the reference engine has it")
        return [str(number) for number in numbers.values()]
