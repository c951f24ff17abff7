"""A booted machine, saved so that no job has to boot it again: in this process, and in the user's cache.

Every job starts from a saved machine, even the one that booted it, so the cache cannot change a cycle.
"""

import hashlib
import json
import os
import tempfile
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from platformdirs import user_cache_path

from emu.board import Board
from emu.devices.display import VIDEO_BYTES, VIDEO_MEMORY
from emu.disk.sectors import Disk
from emu.hardware import SECTOR_BYTES

_KEPT_IN_PROCESS, _KEPT_ON_DISK = 16, 128
_DECIDING_FOLDERS = ("bios/rom", "board", "cpu", "devices", "disk", "systems/booted")
_kept: dict[str, "SavedMachine"] = {}


class DosFacts(NamedTuple):
    version: str
    launcher_segment: int
    free_start: int
    free_end: int


@dataclass(frozen=True)
class SavedMachine:
    state: dict[str, Any]
    ram: bytes
    video: bytes
    sectors: bytes
    """Those of the boot disk that differ from the user's image."""

    @classmethod
    def of(cls, board: Board, boot_disk: Disk, facts: DosFacts) -> "SavedMachine":
        changed = sorted(boot_disk.changed)
        state = {"facts": facts, "devices": [device.save() for device in board.devices], "sectors": changed}
        read = board.cpu.read
        sectors = b"".join(map(boot_disk.read, changed))
        return cls(
            json.loads(json.dumps(state)),
            read(0, board.settings.ram),
            read(VIDEO_MEMORY, VIDEO_BYTES),
            sectors,
        )

    @property
    def facts(self) -> DosFacts:
        return DosFacts(*self.state["facts"])

    def restore(self, board: Board, boot_disk: Disk) -> None:
        """The registers are not kept, since each call through the launcher sets them."""
        board.cpu.load_rom(0, self.ram)
        board.cpu.load_rom(VIDEO_MEMORY, self.video)
        for device, state in zip(board.devices, json.loads(json.dumps(self.state["devices"])), strict=True):
            device.restore(state)
        board.reschedule()
        for index, sector in enumerate(self.state["sectors"]):
            boot_disk.write(sector, self.sectors[index * SECTOR_BYTES : (index + 1) * SECTOR_BYTES])


def remembered(description: object, boot: Callable[[], SavedMachine]) -> SavedMachine:
    """`description` must tell apart all machines that could come up differently."""
    key = hashlib.sha256(ascii((description, _code_digest())).encode()).hexdigest()
    if key not in _kept:
        folder = Path(os.environ.get("PROPER16_CACHE") or user_cache_path("proper16"))
        path = folder / f"{key}.booted"
        if (saved := _read(path)) is None:
            _write(path, saved := boot())
        if len(_kept) == _KEPT_IN_PROCESS:
            del _kept[next(iter(_kept))]
        _kept[key] = saved
    return _kept[key]


def _read(path: Path) -> SavedMachine | None:
    # A zip file, for its checksums.
    with (
        suppress(
            OSError, EOFError, KeyError, ValueError, NotImplementedError, zipfile.BadZipFile, zlib.error
        ),
        zipfile.ZipFile(path) as archive,
    ):
        return SavedMachine(
            json.loads(archive.read("state")), *map(archive.read, ("ram", "video", "sectors"))
        )
    return None


def _write(path: Path, saved: SavedMachine) -> None:
    parts = {
        "state": json.dumps(saved.state).encode(),
        "ram": saved.ram,
        "video": saved.video,
        "sectors": saved.sectors,
    }
    # A read-only home costs time, and nothing else.
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            draft = Path(scratch, path.name)
            with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                for name, data in parts.items():
                    archive.writestr(name, data)
            draft.replace(path)
        for old in sorted(path.parent.glob("*.booted"), key=os.path.getmtime)[:-_KEPT_ON_DISK]:
            old.unlink()


@cache
def _code_digest() -> str:
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for folder in _DECIDING_FOLDERS:
        for path in sorted([*(root / folder).glob("*.py"), *(root / folder).glob("**/*.bin")]):
            digest.update(path.read_bytes())
    return digest.hexdigest()
