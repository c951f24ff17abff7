"""Wildcard searches of a directory, for both the FCB calls and the path calls."""

from collections.abc import Iterator
from typing import NamedTuple

from emu.dos.files.drive import DIRECTORY, HIDDEN, SYSTEM, VOLUME_LABEL, Drive, Entry
from emu.dos.files.volume import Volume
from emu.dos.structures.codes import Code, DosError
from emu.dos.structures.names import matches


class Found(NamedTuple):
    entry: Entry
    name: str
    next_slot: int


class Searches:
    """A search's place is kept in the guest's memory, as a directory's number and a slot."""

    def __init__(self, drive: Drive, volume: Volume) -> None:
        self._drive = drive
        self._volume = volume
        self._directories: list[Entry] = []

    def number(self, directory: Entry) -> int:
        if directory not in self._directories:
            self._directories.append(directory)
        return self._directories.index(directory) & 0xFFFF

    def next_match(self, number: int, pattern: bytes, attributes: int, slot: int) -> Found:
        if number >= len(self._directories):
            self._volume.look_up()
            raise DosError(Code.NO_MORE_FILES)
        directory = self._directories[number]
        found = next(self.matches(directory, pattern, attributes, slot), None)
        self._volume.search(directory, found and found.name, first=slot == 0)
        if found is None:
            raise DosError(Code.NO_MORE_FILES)
        return found

    def matches(self, directory: Entry, pattern: bytes, attributes: int, slot: int = 0) -> Iterator[Found]:
        """Ordinary files always match. The others do if their attributes are asked for."""
        # The drive has no label.
        if attributes == VOLUME_LABEL:
            return
        dots = [directory, directory.parent] if directory.parent else []
        entries = dots + self._drive.slots(directory)
        for index in range(slot, len(entries)):
            entry = entries[index]
            name = "." * (index + 1) if index < len(dots) else entry.name
            if entry.deleted or not matches(pattern, self._drive.names.to_field(name)):
                continue
            if not self._volume.attributes(entry) & (HIDDEN | SYSTEM | DIRECTORY) & ~attributes:
                yield Found(entry, name, index + 1)
