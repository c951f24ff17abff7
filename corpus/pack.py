"""Packs: folders of plain text files that hold all of an analyzer's language knowledge."""

import hashlib
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from corpus.errors import EncodingError, InputError
from corpus.text.textio import read_text
from proper16_base.tables import Table

PACK_FORMAT = 1
MANIFEST = "pack.toml"
BUNDLED_PACKS = Path(__file__).parent / "packs"
MOST_PROBLEMS_SHOWN = 50
MOST_FILE_BYTES = 256 * 2**20


class PackError(InputError):
    """One or more mistakes in a pack, a line of the message each."""


class Line(NamedTuple):
    """A line of a pack file, which knows its place."""

    file: str
    number: int
    text: str

    def error(self, cause: str) -> PackError:
        return PackError(f"{self.file}:{self.number}: {cause}")


class Problems:
    """Gathers mistakes, so that one check shows them all. Leaving the `with` block raises them."""

    def __init__(self) -> None:
        self.messages: list[str] = []

    def add(self, error: PackError) -> None:
        self.messages.extend(str(error).splitlines())

    @contextmanager
    def caught(self) -> Iterator[None]:
        """Notes a PackError raised in the block, and goes on after it."""
        try:
            yield
        except PackError as error:
            self.add(error)

    def __enter__(self) -> "Problems":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, PackError):
            self.add(error)
        elif error is not None:
            return
        if self.messages:
            shown = self.messages[:MOST_PROBLEMS_SHOWN]
            if len(self.messages) > len(shown):
                shown.append(f"and {len(self.messages) - len(shown)} more mistakes")
            raise PackError("\n".join(shown)) from None


@dataclass(frozen=True)
class Pack:
    folder: Path
    analyzer: str
    letters: str
    """The letters that take two machine characters in records; any other takes the longer escape."""
    settings: Mapping[str, Any]
    """All of pack.toml."""

    @property
    def name(self) -> str:
        return self.folder.resolve().name

    @property
    def bundled(self) -> bool:
        return self.folder.resolve().parent == BUNDLED_PACKS.resolve()

    @cached_property
    def digest(self) -> str:
        """SHA-256 over the names and bytes of the pack's files."""
        digest = hashlib.sha256()
        for name in self.files():
            with (self.folder / name).open("rb") as file:
                digest.update(name.encode() + b"\0" + hashlib.file_digest(file, "sha256").digest())
        return digest.hexdigest()

    def table(self) -> Table:
        """pack.toml, for an analyzer to take its own keys from."""
        return Table(self.settings, self.folder / MANIFEST, PackError)

    def files(self, pattern: str = "**/*") -> list[str]:
        """The sorted names of the matching files, without hidden ones and editors' backups."""
        names = (path.relative_to(self.folder) for path in self.folder.glob(pattern) if path.is_file())
        return sorted(
            name.as_posix()
            for name in names
            if not any(part.startswith(".") or part.endswith("~") for part in name.parts)
        )

    def text(self, name: str) -> str:
        path = self.folder / name
        if not path.is_file():
            raise PackError(f"{path}: the pack needs this file")
        if path.stat().st_size > MOST_FILE_BYTES:
            raise PackError(f"{path}: a pack file may hold at most {MOST_FILE_BYTES // 2**20} MB")
        line = f'the line `encoding = "NAME"` in {MANIFEST}'
        try:
            return read_text(path, self.settings.get("encoding"), named_by=line)
        except EncodingError as error:
            raise PackError(str(error)) from None

    def lines(self, name: str) -> Iterator[Line]:
        """A file's lines, stripped, without blank ones and those that begin with `#`."""
        place = str(self.folder / name)
        for number, text in enumerate(self.text(name).split("\n"), 1):
            text = text.strip(" \t")
            if text and not text.startswith("#"):
                yield Line(place, number, text)

    def copy_to(self, folder: Path) -> None:
        for name in self.files():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(self.folder / name, folder / name)


def bundled_packs() -> list[str]:
    return sorted(path.parent.name for path in BUNDLED_PACKS.glob(f"*/{MANIFEST}"))


def open_pack(name_or_folder: str | Path) -> Pack:
    """Opens a bundled pack by name, or a pack's folder. `./hungarian` means the folder."""
    if isinstance(name_or_folder, str) and name_or_folder in bundled_packs():
        folder = BUNDLED_PACKS / name_or_folder
    else:
        folder = Path(name_or_folder)
    manifest = folder / MANIFEST
    if not manifest.is_file():
        raise PackError(
            f"{name_or_folder}: neither a folder with a {MANIFEST} nor a bundled pack "
            f"({', '.join(bundled_packs())})"
        )
    try:
        table = Table.parse(read_text(manifest), manifest, PackError)
    except EncodingError as error:
        raise PackError(str(error)) from None
    settings = table.rest
    table.version("pack", PACK_FORMAT)
    if "analyzer" not in table:
        raise PackError(f'{manifest}: a line such as `analyzer = "anagramma"` is missing')
    table.take("encoding", str)
    return Pack(folder, table.take("analyzer", str), table.take("letters", str, default=""), settings)
