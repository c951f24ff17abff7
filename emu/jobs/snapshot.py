"""A drive's files held in memory, so that a job can run on them many times and leave the folder alone."""

import os
import stat
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from emu.errors import MachineError

MOST_ENTRIES = 10_000
MOST_BYTES = 64 * 2**20

Files = Mapping[str, bytes | None]
"""By relative path. None is a folder."""


@dataclass(frozen=True)
class DriveSnapshot:
    files: Files = field(repr=False)
    read_only: frozenset[str] = frozenset()
    dates: Mapping[str, float] = field(default_factory=dict, repr=False)

    @classmethod
    def of_drive(cls, drive: Path, codepage: str) -> "DriveSnapshot":
        """Of a folder or a disk image."""
        if not drive.is_file():
            return cls.read(drive)
        from emu.systems.image_folder import ImageFolder

        with closing(ImageFolder(drive, codepage)) as image:
            return cls.read(image.folder)

    @classmethod
    def read(cls, folder: Path) -> "DriveSnapshot":
        """What a guest would see there: no dot files, and no links that lead outside."""
        if not folder.is_dir():
            raise MachineError(f"{folder}: the drive must be a folder that exists")
        found: dict[str, os.stat_result] = {}
        size = 0
        try:
            for path in _visible(folder):
                status = found[path.relative_to(folder).as_posix()] = path.stat()
                size += status.st_size * stat.S_ISREG(status.st_mode)
                if size > MOST_BYTES or len(found) > MOST_ENTRIES:
                    raise MachineError(
                        f"{folder}: a drive that is copied may hold {MOST_ENTRIES:,} files and "
                        f"{MOST_BYTES // 2**20} MB; name a folder with just what the program needs"
                    )
            plain = {name for name, status in found.items() if stat.S_ISREG(status.st_mode)}
            files = {name: (folder / name).read_bytes() if name in plain else None for name in found}
        except OSError as error:
            raise MachineError(f"{error.filename}: {error.strerror}") from None
        read_only = frozenset(name for name in plain if not found[name].st_mode & stat.S_IWUSR)
        return cls(files, read_only, {name: found[name].st_mtime for name in plain})

    def write(self, folder: Path) -> None:
        for name, data in sorted(self.files.items()):
            path = folder / name
            if data is None:
                path.mkdir()
                continue
            path.write_bytes(data)
            if name in self.dates:
                os.utime(path, (self.dates[name], self.dates[name]))
            if name in self.read_only:
                path.chmod(0o444)

    def copy(self) -> tempfile.TemporaryDirectory[str]:
        """A folder with these files, for a `with` statement."""
        scratch = tempfile.TemporaryDirectory(prefix="proper16-")
        self.write(Path(scratch.name))
        return scratch


def _visible(folder: Path) -> Iterator[Path]:
    root = folder.resolve()
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for path in (Path(parent, name) for name in [*folders, *names] if not name.startswith(".")):
            if (path.is_file() or path.is_dir()) and path.resolve().is_relative_to(root):
                yield path
