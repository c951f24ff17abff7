"""A disk image as a folder, for the built-in DOS, which has no sectors."""

import os
import tempfile
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from emu.board import Board
from emu.disk.fat import READ_ONLY, FatVolume, FileEntry
from emu.disk.images import read_image
from emu.dos.structures.names import Names
from emu.errors import BadDisk
from emu.systems.booted.disks import save_image
from emu.systems.booted.work_disk import FolderDisk


class ImageFolder:
    """The image is never written."""

    def __init__(self, image: Path, codepage: str) -> None:
        self.image = image
        self._scratch = tempfile.TemporaryDirectory(prefix="proper16-")
        self.folder = Path(self._scratch.name)
        self.left_out: list[str] = []
        disk = read_image(image)
        try:
            self._volume = FatVolume(disk)
            self._unpack(Names(codepage))
        except BadDisk as error:
            raise BadDisk(f"{image}: {error}") from None
        self._as_unpacked = self._versions()

    @property
    def has_changed(self) -> bool:
        return self._versions() != self._as_unpacked

    def save(self, board: Board, path: Path) -> None:
        """The files, laid out afresh on a disk of the image's shape."""
        save_image(FolderDisk(board, self.folder, self._volume.format, None).disk, path)

    def close(self) -> None:
        self._scratch.cleanup()

    def _unpack(self, names: Names) -> None:
        room = self._volume.format.clusters * self._volume.format.cluster_bytes
        for fields, entry in self._volume.walk():
            parts = [names.from_field(field) for field in fields]
            path = self.folder.joinpath(*parts)
            if (
                any(names.shorten(part) != part for part in parts)
                or os.path.lexists(path)
                or not path.parent.is_dir()
            ):
                self.left_out.append(parts[-1])
            elif entry.is_directory:
                path.mkdir()
            else:
                room -= entry.size
                if room < 0:
                    raise BadDisk("its files share their clusters")
                self._unpack_file(entry, path)

    def _unpack_file(self, entry: FileEntry, path: Path) -> None:
        path.write_bytes(self._volume.read(entry))
        with suppress(ValueError):
            day = (1980 + (entry.date >> 9), entry.date >> 5 & 15, entry.date & 31)
            moment = datetime(*day, entry.time >> 11, entry.time >> 5 & 63, entry.time % 32 * 2).timestamp()
            os.utime(path, (moment, moment))
        if entry.attributes & READ_ONLY:
            path.chmod(0o444)

    def _versions(self) -> dict[Path, int]:
        return {path: path.stat().st_mtime_ns for path in self.folder.rglob("*")}
