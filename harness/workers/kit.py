"""An analyzer, a pack and a firmware image, named so that any worker can load the same three."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from corpus.errors import InputError
from corpus.pack import open_pack
from firmware.image import Image
from harness.engines.prepare import Prepared, prepare
from harness.engines.sources import digest_of_class
from harness.toolkit.lexicon.padding import padded_lexicon

_PACK = "pack"
_IMAGE = "firmware.com"


@dataclass(frozen=True)
class Kit:
    analyzer: str
    pack_digest: str
    firmware_digest: str | None
    code_digest: str
    """Of the analyzer's package, which need not be ours."""
    pack: Path = field(repr=False, compare=False)
    firmware: Path | None = field(repr=False, compare=False)

    @classmethod
    def of(cls, prepared: Prepared) -> "Kit":
        analyzer, pack, image = prepared.analyzer, prepared.pack, prepared.image
        digests = pack.digest, image.digest if image else None, digest_of_class(type(analyzer))
        return cls(analyzer.name, *digests, pack.folder, image.path if image else None)

    def load(self, lexicon_entries: int | None = None) -> Prepared:
        """With the lexicon padded to so many entries. Raises FilesNeeded if this machine lacks the files."""
        return _load(self) if lexicon_entries is None else _load_padded(self, lexicon_entries)

    def parcel(self) -> "Parcel":
        pack = open_pack(self.pack)
        files = {f"{_PACK}/{name}": (self.pack / name).read_bytes() for name in pack.files()}
        if self.firmware:
            image = Image(self.firmware)
            files |= {_IMAGE: image.data, Image(Path(_IMAGE)).map_path.name: image.map_path.read_bytes()}
        return Parcel(self, files)


class FilesNeeded(Exception):
    """A worker's request for the kit's parcel, since it does not share the user's folders."""

    def __init__(self, kit: Kit) -> None:
        super().__init__(kit)
        self.kit = kit


_delivered: dict[Kit, TemporaryDirectory[str]] = {}


class Parcel(NamedTuple):
    kit: Kit
    files: dict[str, bytes]

    def unpack(self) -> None:
        folder = TemporaryDirectory(prefix="proper16-")
        for name, data in self.files.items():
            path = Path(folder.name, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        if _has_files(_moved(self.kit, folder)):
            _delivered.setdefault(self.kit, folder)
        else:
            folder.cleanup()
            raise InputError(
                f"{self.kit.pack}: the pack or the firmware changed during the run; run it again"
            )


def _moved(kit: Kit, folder: TemporaryDirectory[str]) -> Kit:
    return replace(
        kit, pack=Path(folder.name, _PACK), firmware=Path(folder.name, _IMAGE) if kit.firmware else None
    )


def _has_files(kit: Kit) -> bool:
    try:
        found = open_pack(kit.pack).digest, Image(kit.firmware).digest if kit.firmware else None
    except (InputError, OSError):
        return False
    return found == (kit.pack_digest, kit.firmware_digest)


def _load(kit: Kit) -> Prepared:
    here = _moved(kit, _delivered[kit]) if kit in _delivered else kit
    return _load_from(here, here.pack, here.firmware)


@lru_cache(maxsize=8)
def _load_from(kit: Kit, pack: Path, firmware: Path | None) -> Prepared:
    if not _has_files(kit):
        raise FilesNeeded(kit)
    prepared = prepare(kit.analyzer, pack)
    if digest_of_class(type(prepared.analyzer)) != kit.code_digest:
        raise InputError(
            f"a worker has another version of the analyzer {kit.analyzer}; install the same there"
        )
    return replace(prepared, image=Image(firmware) if firmware else None)


@lru_cache(maxsize=2)
def _load_padded(kit: Kit, entries: int) -> Prepared:
    prepared = _load(kit)
    return replace(prepared, lexicon=padded_lexicon(prepared.lexicon, entries))
