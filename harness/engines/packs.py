"""Making, checking and enlarging packs."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from corpus.errors import InputError
from corpus.pack import MANIFEST, Pack, PackError, open_pack
from corpus.text.atomic import atomic_folder
from harness.analyzers import ANALYZER_NAMES, find_analyzer
from harness.engines.prepare import Prepared, prepare

IMPORTERS = ("hunspell", "mecab", "conllu")


def check_pack(name_or_folder: str | Path) -> Prepared:
    """Reads and compiles all of a pack, raising PackError with each mistake."""
    pack = open_pack(name_or_folder)
    if pack.analyzer not in ANALYZER_NAMES:
        known = ", ".join(ANALYZER_NAMES)
        raise PackError(f"{pack.folder / MANIFEST}: the analyzer {pack.analyzer!r} is not one of {known}")
    return prepare(pack.analyzer, pack)


def new_pack(base: str, folder: Path) -> Pack:
    """Copies a pack. `base` may also name an analyzer, for its default pack."""
    with _drafted(_open_base(base), folder):
        pass
    return open_pack(folder)


def import_dictionary(kind: str, source: Path | None, base: str | None, folder: Path) -> int:
    """Writes the base pack and a dictionary's entries to a new folder, and returns how many there were."""
    importer = import_module(f"harness.importers.{kind}")
    pack = _open_base(base or importer.ANALYZER)
    if pack.analyzer != importer.ANALYZER:
        raise PackError(
            f"{base}: `pack import {kind}` needs a pack for {importer.ANALYZER}, not {pack.analyzer}"
        )
    with _drafted(pack, folder) as draft:
        added: int = importer.add_to_pack(source, pack, draft)
    return added


def _open_base(base: str) -> Pack:
    return open_pack(find_analyzer(base).default_pack if base in ANALYZER_NAMES else base)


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
