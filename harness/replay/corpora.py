"""Corpora on disk: finding them, and replacing their accepted files all at once.

`accept` changes three things, and no file system renames three at once. So it gathers them in a hidden
folder, and renames that to `.accepted`, which is the moment of the change. It then moves them into place one
by one. Readers look in `.accepted` first, so they see the whole change wherever a killed process stopped.
A lock on the folder keeps two processes from doing this at once.
"""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from corpus.errors import InputError
from corpus.pack import BUNDLED_PACKS, bundled_packs, open_pack
from harness.replay.manifest import Analysis, Link, Manifest, read_manifest
from harness.toolkit.registry import analyzer_names
from harness.workers.progress import tell
from proper16_base.host import locked
from proper16_base.options import option
from proper16_base.writing import move, writing

BUNDLED_CORPORA = BUNDLED_PACKS.parent / "corpora"
MANIFEST = "manifest.toml"
GOLDEN = "golden"
BASELINE = "baseline.tsv"
KEPT = "kept"
_GIT_ATTRIBUTES = (
    "# A corpus holds data whose every byte counts, so git must not change its line ends.\n* -text\n"
)
_GATHERING = ".accepting"
_ACCEPTED = ".accepted"


@dataclass(frozen=True)
class Corpus:
    folder: Path
    manifest: Manifest
    held: bool = field(default=False, compare=False)
    """Whether this process has it locked for a change."""

    @property
    def name(self) -> str:
        return self.folder.resolve().name

    @property
    def baseline_path(self) -> Path:
        return _current(self.folder, BASELINE)

    def golden_path(self, stage: str) -> Path:
        return _current(self.folder, GOLDEN) / f"{stage}.txt"

    @property
    def kept_folder(self) -> Path:
        return _current(self.folder, GOLDEN) / KEPT

    def reading(self) -> AbstractContextManager[None]:
        """Keeps `accept` from replacing the goldens meanwhile."""
        return nullcontext() if self.held else locked(self.folder, True, partial(_say_waiting, self.folder))

    def inner(self, name: str) -> Path:
        """An input that the manifest names."""
        path = self.folder / name
        if not path.exists():
            raise InputError(f"{path}: the corpus's manifest names this, but it is missing")
        return path

    def follow(self, link: Link, argument: str) -> Path:
        """`argument` is the one with which a user names the pack or program elsewhere."""
        beside = Path(os.path.normpath(self.folder.resolve() / link.path))
        for path in (beside, *([Path(link.recorded_at)] if link.recorded_at else [])):
            if path.exists():
                return Path(os.path.relpath(path)) if path.is_relative_to(Path.cwd()) else path
        raise InputError(
            f"{self.folder / MANIFEST}: {link.path} is not there; say where it is now with {option(argument)}"
        )


@contextmanager
def held(corpus: Corpus) -> Iterator[Corpus]:
    """The corpus for this process alone, as it stands once any other `accept` has ended."""
    with locked(corpus.folder, waiting=partial(_say_waiting, corpus.folder)):
        latest = (
            read_manifest(_current(corpus.folder, MANIFEST)) if is_corpus(corpus.folder) else corpus.manifest
        )
        yield Corpus(corpus.folder, latest, held=True)


def _say_waiting(folder: Path) -> None:
    tell(f"{folder}: waiting for another proper16 to finish with it")


def fit_for_git(folder: Path, drives: Iterable[str] = ()) -> None:
    """Git would change line ends and drop empty folders. A DOS program sees no dot files."""
    if not (attributes := folder / ".gitattributes").exists():
        attributes.write_bytes(_GIT_ATTRIBUTES.encode())
    for drive in drives:
        if not (ignore := folder / ".gitignore").exists():
            ignore.write_bytes(
                b"# A DOS program's files stay, though projects often ignore *.EXE.\n!drive*/**\n"
            )
        (folder / drive).mkdir(parents=True, exist_ok=True)
        for parent, folders, files in os.walk(folder / drive):
            if not folders and not files:
                Path(parent, ".keep").touch()


def link_to(target: Path, folder: Path) -> Link:
    """How the manifest of the corpus in `folder` should name a file or folder."""
    # The last part stays as given, so that a symbolic link to the newest build is followed at each replay.
    plain = Path(os.path.abspath(target))
    target, folder = plain.parent.resolve() / plain.name, folder.resolve()
    relative = Path(os.path.relpath(target, folder)).as_posix()
    return Link(f"./{relative}") if target.is_relative_to(folder) else Link(relative, str(target))


def bundled_corpora() -> list[str]:
    """Each is named after its pack."""
    present = (name for name in bundled_packs() if (BUNDLED_CORPORA / name).is_dir())
    return [name for name in present if open_pack(name).analyzer in analyzer_names()]


def is_corpus(folder: Path) -> bool:
    return _current(folder, MANIFEST).is_file()


def open_corpus(name_or_folder: str | Path) -> Corpus:
    """A corpus's folder, or else a bundled corpus's name."""
    folder = Path(name_or_folder)
    if folder.name == MANIFEST:
        folder = folder.parent
    elif not is_corpus(folder) and name_or_folder in bundled_corpora():
        folder = BUNDLED_CORPORA / name_or_folder
    if not is_corpus(folder):
        raise InputError(
            f"{name_or_folder}: neither a folder with a {MANIFEST} nor a bundled corpus "
            f"({', '.join(bundled_corpora())}); `proper16 record` makes one"
        )
    with locked(folder, True, partial(_say_waiting, folder)):
        return Corpus(folder, read_manifest(_current(folder, MANIFEST)))


def bundled_corpus(name: str) -> Corpus:
    """One that has only its input so far gets the usual manifest."""
    folder = BUNDLED_CORPORA / name
    if is_corpus(folder):
        return open_corpus(folder)
    return Corpus(folder, Manifest(Analysis(open_pack(name).analyzer, Link(name))))


def replace_accepted(folder: Path, draft: Path) -> None:
    """Puts the manifest, goldens and baseline that lie in `draft` in place of the corpus's own."""
    _move_into_place(folder)
    gathering = folder / _GATHERING
    shutil.rmtree(gathering, ignore_errors=True)
    try:
        with writing(folder):
            gathering.mkdir()
            for name in (GOLDEN, BASELINE, MANIFEST):
                move(draft / name, gathering / name)
            gathering.rename(folder / _ACCEPTED)
    finally:
        shutil.rmtree(gathering, ignore_errors=True)
    _move_into_place(folder)


def _move_into_place(folder: Path) -> None:
    accepted = folder / _ACCEPTED
    if not accepted.is_dir():
        return
    for new in sorted(accepted.iterdir()):
        old = folder / new.name
        if old.is_dir() and not old.is_symlink():
            shutil.rmtree(old)
        elif new.is_dir():
            old.unlink(missing_ok=True)
        new.replace(old)
    accepted.rmdir()


def _current(folder: Path, name: str) -> Path:
    accepted = folder / _ACCEPTED / name
    return accepted if accepted.exists() else folder / name
