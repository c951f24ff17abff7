"""The drive letters, and the folder that each stands for."""

from collections.abc import Callable, Iterator, Mapping
from copy import copy
from pathlib import Path
from typing import NamedTuple

from emu.board import Board
from emu.dos.files.drive import HOME_LETTER, Drive, drive_number
from emu.dos.files.search import Searches
from emu.dos.files.volume import Volume
from emu.dos.structures.codes import Code, DosError
from emu.dos.structures.names import Names

FLOPPY_DRIVES = (1, 2)


class Disk(NamedTuple):
    drive: Drive
    volume: Volume
    searches: Searches


class Disks:
    """Drives are numbered from 1 for A:, and 0 is the current one."""

    def __init__(
        self, board: Board, folders: Mapping[str, Path], names: Names, now: Callable[[], tuple[int, int]]
    ) -> None:
        self._disks: dict[int, Disk] = {}
        self.on_empty_drive: Callable[[int], None] = lambda _number: None
        for letter in sorted(folders, key=lambda each: each != HOME_LETTER):
            drive = Drive(folders[letter], names, letter)
            drive.walks_paths = board.settings.dos_version[0] < 3
            twin = next((disk for disk in self if disk.drive.folder == drive.folder), None)
            if twin:
                # One folder under two letters is one disk, with a current directory for each letter.
                disk = twin._replace(drive=copy(twin.drive))
                disk.drive.letter = letter
            else:
                volume = Volume(board, drive, now, next((each.volume for each in self), None))
                disk = Disk(drive, volume, Searches(drive, volume))
            self._disks[drive.number] = disk
        self.current = drive_number(HOME_LETTER)
        self.home = self._disks[self.current]
        self.count = max(self._disks)

    def __iter__(self) -> Iterator[Disk]:
        return iter(self._disks.values())

    def exists(self, number: int) -> bool:
        """The floppy drives do even without a disk."""
        return number in (0, *FLOPPY_DRIVES, *self._disks)

    def numbered(self, number: int, failure: Code = Code.INVALID_DRIVE) -> Disk:
        number = number or self.current
        if number not in self._disks:
            if number in FLOPPY_DRIVES:
                self.on_empty_drive(number)
            raise DosError(failure)
        return self._disks[number]

    def of_path(self, path: str) -> Disk:
        return self.numbered(drive_number(path[0]) or -1 if path[1:2] == ":" else 0, Code.PATH_NOT_FOUND)
