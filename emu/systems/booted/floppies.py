"""Further drives of a booted machine: floppies that are put into A: and B: once DOS is up."""

from collections.abc import Mapping
from pathlib import Path

from emu.board import Board
from emu.disk.images import read_image
from emu.disk.sectors import Disk
from emu.disk.volume_format import FLOPPY_360K
from emu.errors import MachineError
from emu.systems.booted.drives import Places
from emu.systems.booted.work_disk import FolderDisk

_NUMBERS = {"A": 0, "B": 1}


class Floppies:
    def __init__(self, board: Board, drives: Mapping[str, Path], places: Places) -> None:
        self.disks: dict[int, Disk] = {}
        """By the BIOS's number."""
        self._folders: list[FolderDisk] = []
        for letter, path in drives.items():
            number = _NUMBERS.get(letter)
            if number is None or number in (places.work.number, places.pipes.number):
                free = [
                    f"{name}:"
                    for name, each in _NUMBERS.items()
                    if each not in (places.work.number, places.pipes.number)
                ]
                raise MachineError(
                    f"{letter}: cannot be added to this booted machine, which has {' and '.join(free)} free"
                )
            if path.is_file():
                self.disks[number] = read_image(path)
                # Our IO.SYS learns the shape of each disk once, while it boots.
                if (
                    Path(board.settings.boot or "").is_dir()
                    and self.disks[number].geometry != FLOPPY_360K.geometry
                ):
                    raise MachineError(f"{path}: under MS-DOS 2, {letter}: takes only 360K floppies")
            else:
                self._folders.append(FolderDisk(board, path, FLOPPY_360K, None, kind="floppy"))
                self.disks[number] = self._folders[-1].disk

    def bring_back(self) -> None:
        for folder in self._folders:
            folder.bring_back()
