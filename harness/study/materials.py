"""From a treebank to what the study runs: a sample of its text, under packs of rising size."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from corpus.errors import InputError
from corpus.pack import open_pack
from emu import Settings
from harness.engines import packs
from harness.replay import Loaded, load
from harness.replay.corpora import Corpus
from harness.replay.manifest import Analysis, Link, Manifest, Tolerance
from harness.toolkit.analyzer import Analyzer
from harness.toolkit.conllu import conllu_sentence, read_treebank
from harness.toolkit.registry import find_analyzer
from harness.toolkit.sentence import Sentence
from harness.workers.progress import tell

_TREEBANK_IMPORTER = "conllu"


class Treebank(NamedTuple):
    analyzer: str
    text: Path
    training: Path | None = None
    """None trains on the sentences of `text` that the sample leaves out."""


@dataclass(frozen=True)
class Material:
    name: str
    packs: Mapping[str, Loaded]
    """The same text under each, by description. The last is the one whose memory is studied."""
    gold: Sequence[Sentence] = ()
    sources: Mapping[str, str] = field(default_factory=dict)
    """The SHA-256 of each file that it was made from."""


def corpus_material(loaded: Loaded) -> Material:
    return Material(loaded.corpus.name, {"its own": loaded})


def treebank_material(treebank: Treebank, sentences: int, scratch: Path) -> Material:
    analyzer, whole = find_analyzer(treebank.analyzer), read_treebank(treebank.text)
    if not whole:
        raise InputError(f"{treebank.text}: there is no sentence in it")
    count = min(sentences, len(whole))
    chosen = {index * len(whole) // count for index in range(count)}
    gold = [whole[index] for index in sorted(chosen)]
    folder = scratch / treebank.text.stem
    folder.mkdir(parents=True)
    (folder / "input.txt").write_text("".join(f"{each.text}\n" for each in gold), encoding="utf-8")
    training = treebank.training
    if training is None and (rest := [each for index, each in enumerate(whole) if index not in chosen]):
        training = scratch / f"the rest of {treebank.text.name}"
        training.write_text("".join(map(conllu_sentence, rest)), encoding="utf-8")
    loaded = {
        name: load(
            Corpus(
                folder,
                Manifest(Analysis(analyzer.name, Link(str(pack)), "input.txt"), Settings(), Tolerance()),
            )
        )
        for name, pack in _growing_packs(analyzer, training, scratch)
    }
    sources = {
        path.name: hashlib.sha256(path.read_bytes()).hexdigest()
        for path in treebank[1:]
        if isinstance(path, Path)
    }
    return Material(folder.name, loaded, gold, sources)


def _growing_packs(
    analyzer: Analyzer[object], training: Path | None, scratch: Path
) -> Iterator[tuple[str, Path]]:
    pack = open_pack(analyzer.default_pack).folder
    yield "bundled", pack
    for kind in analyzer.importers:
        if training or kind != _TREEBANK_IMPORTER:
            tell(f"{analyzer.name}: pack import {kind}")
            packs.import_dictionary(
                kind, training if kind == _TREEBANK_IMPORTER else None, str(pack), pack := scratch / kind
            )
            yield (
                "with the training words" if kind == _TREEBANK_IMPORTER else f"with the {kind} dictionary",
                pack,
            )
    if training and type(analyzer).training_words is not Analyzer.training_words:
        tell(f"{analyzer.name}: pack train")
        packs.train_pack(training, str(pack), scratch / "trained")
        yield "and trained weights", scratch / "trained"
