"""Making, checking, enlarging and training packs."""

import pkgutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from corpus.errors import InputError
from corpus.pack import MANIFEST, Pack, PackError, open_pack
from corpus.text.atomic import atomic_folder
from harness.engines.prepare import Prepared, prepare
from harness.toolkit.analyzer import Analyzer
from harness.toolkit.conllu import read_treebank
from harness.toolkit.heads.preferences import PREFERENCES_FILE, read_preferences
from harness.toolkit.heads.training import check_trees, learn_preferences
from harness.toolkit.registry import analyzer_names, find_analyzer, installed_analyzers
from harness.toolkit.runtime import Runtime


def importer_kinds() -> dict[str, Analyzer[Any]]:
    return {kind: analyzer for analyzer in installed_analyzers() for kind in analyzer.importers}


def check_pack(name_or_folder: str | Path) -> Prepared:
    """Reads and compiles all of a pack, raising PackError with each mistake."""
    pack = open_pack(name_or_folder)
    if pack.analyzer not in analyzer_names():
        known = ", ".join(analyzer_names())
        raise PackError(f"{pack.folder / MANIFEST}: the analyzer {pack.analyzer!r} is not one of {known}")
    return prepare(pack.analyzer, pack)


def new_pack(base: str, folder: Path) -> Pack:
    """Copies a pack. `base` may also name an analyzer, for its default pack."""
    with _drafted(_open_base(base), folder):
        pass
    return open_pack(folder)


def import_dictionary(kind: str, source: Path | None, base: str | None, folder: Path) -> int:
    """Writes the base pack and a dictionary's entries to a new folder, and returns how many there were."""
    owner = importer_kinds()[kind]
    pack = _open_base(base or owner.name)
    if pack.analyzer != owner.name:
        raise PackError(f"{base}: `pack import {kind}` needs a pack for {owner.name}, not {pack.analyzer}")
    with _drafted(pack, folder) as draft:
        added: int = pkgutil.resolve_name(owner.importers[kind])(source, pack, draft)
    return added


def train_pack(source: Path, base: str, folder: Path, most_features: int | None = None) -> int:
    """Writes the base pack with preferences learned from a treebank, and gives its number of sentences."""
    pack = _open_base(base)
    treebank = read_treebank(source)
    check_trees(treebank, source)
    with _drafted(pack, folder) as draft:
        prepared = check_pack(pack.folder)
        words = [
            prepared.analyzer.training_words(prepared.grammar, sentence, Runtime(prepared.paged_lexicon, {}))
            for sentence in treebank
        ]
        learned = learn_preferences(treebank, words, read_preferences(pack), most_features)
        (draft / PREFERENCES_FILE).write_text(learned, encoding="utf-8", newline="\n")
    return len(treebank)


def _open_base(base: str) -> Pack:
    return open_pack(find_analyzer(base).default_pack if base in analyzer_names() else base)


@contextmanager
def _drafted(base: Pack, folder: Path) -> Iterator[Path]:
    """A copy of `base`, which becomes `folder` only if it is a sound pack at the end of the block."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder}: this already exists and is left as it is; name a new folder")
    check_pack(base.folder)
    folder.parent.mkdir(parents=True, exist_ok=True)
    with atomic_folder(folder) as draft:
        base.copy_to(draft)
        yield draft
        try:
            check_pack(draft)
        except PackError as error:
            raise PackError(str(error).replace(str(draft), str(folder))) from None
