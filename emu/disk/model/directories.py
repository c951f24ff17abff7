"""Directories, which DOS searches entry by entry through the buffers."""

from emu.disk.model.buffers import Buffer, Buffers, Unit
from emu.disk.model.clusters import Clusters
from emu.disk.model.transfers import File
from emu.disk.model.work import Work
from emu.disk.placement import DOT_ENTRIES, ROOT, parent_of
from emu.disk.volume_format import ENTRIES_A_SECTOR


class Directories:
    def __init__(
        self, work: Work, buffers: Buffers, unit: Unit, clusters: Clusters, files: dict[str, File]
    ) -> None:
        self._work, self._buffers, self._unit, self._clusters = work, buffers, unit, clusters
        self._files = files
        self._slots: dict[str, list[str | None]] = {}
        """Each directory's names in order. None is an entry that was deleted."""

    def list_at_no_cost(self, name: str) -> None:
        if name not in (slots := self._slots_of(parent_of(name))):
            slots.append(name)

    def find(self, name: str) -> Buffer | None:
        """Follows a path. Returns the buffer with its entry, if there is one."""
        parts, is_path = name.split("\\"), not self._work.way
        self._work.do("path begun", is_path)
        # DOS first tries the start of a path for a device's name.
        self._work.do("device name character", is_path * len(parts[0].partition(".")[0]))
        for depth, part in enumerate(parts, 1):
            self._work.do("path character", is_path * len(part))
            if depth == len(parts):
                break
            directory = "\\".join(parts[:depth])
            if not self.find_in_directory(directory):
                return None
            self.enter(directory)
            # DOS comes back to the parent's entry after a look at the FAT.
            self.entry(parent_of(directory), self.place_of(parent_of(directory), directory))
        return self.find_in_directory(name)

    def enter(self, directory: str) -> None:
        if (file := self._files.get(directory)) and file.chain:
            self._work.do("directory entered")
            self._clusters.read(file.chain[0])

    def find_in_directory(self, name: str) -> Buffer | None:
        slots = self._slots_of(parent_of(name))
        is_there = name in slots
        buffer = self.scan(parent_of(name), 0, slots.index(name) if is_there else len(slots))
        self._work.do("name found" if is_there else "name not found")
        return buffer if is_there else None

    def place_of(self, directory: str, name: str | None) -> int:
        """A name that is not there is past the end."""
        slots = self._slots_of(directory)
        return slots.index(name) if name is not None and name in slots else len(slots)

    def scan(self, directory: str, first: int, last: int) -> Buffer:
        last = max(first, min(last, self._room(directory) - 1))
        while True:
            buffer = self.entry(directory, first)
            stop = min(last, first | ENTRIES_A_SECTOR - 1)
            self._work.do("directory sector")
            self._work.do("entry passed", stop - first)
            if stop == last:
                return buffer
            first = stop + 1

    def entry(self, directory: str, slot: int) -> Buffer:
        shape, index = self._unit.shape, slot // ENTRIES_A_SECTOR
        file = self._files.get(directory)
        if not (file and file.chain):
            return self._buffers.get(
                self._unit,
                shape.first_root_sector + index % (shape.first_data_sector - shape.first_root_sector),
            )
        place, within = divmod(index, shape.sectors_per_cluster)
        return self._buffers.get(self._unit, shape.first_sector(file.chain[place % len(file.chain)]) + within)

    def add(self, name: str) -> None:
        """Into the first free entry, after a search that has failed."""
        directory = parent_of(name)
        slots = self._slots_of(directory)
        slot = slots.index(None) if None in slots else len(slots)
        slots[slot : slot + 1] = [name]
        if directory in self._files and slot >= self._room(directory) and self._clusters.free:
            self.grow(directory)
        self.entry(directory, slot).is_changed = True

    def change(self, name: str) -> None:
        self.entry(parent_of(name), self.place_of(parent_of(name), name)).is_changed = True

    def remove(self, name: str) -> None:
        slots = self._slots_of(parent_of(name))
        if name in slots:
            slots[slots.index(name)] = None

    def rename(self, old: str, new: str, *, in_place: bool) -> None:
        """A directory takes its files along."""

        def renamed(name: str) -> str:
            return new + name.removeprefix(old) if name.startswith(old + "\\") else name

        if in_place:
            slots = self._slots_of(parent_of(old))
            slots[:] = [new if name == old else name for name in slots]
        for directory in [each for each in self._slots if f"{each}\\".startswith(old + "\\")]:
            moved = [name and renamed(name) for name in self._slots.pop(directory)]
            self._slots[new + directory.removeprefix(old)] = moved

    def grow(self, directory: str) -> None:
        """By a cluster, which DOS clears."""
        chain, shape = self._files[directory].chain, self._unit.shape
        self._clusters.extend(chain, 1)
        for index in range(shape.sectors_per_cluster):
            self._buffers.get(self._unit, shape.first_sector(chain[-1]) + index, fresh=True).is_changed = True
            self._work.do("directory sector cleared")

    def _room(self, directory: str) -> int:
        file, shape = self._files.get(directory), self._unit.shape
        return (
            len(file.chain) * shape.sectors_per_cluster * ENTRIES_A_SECTOR
            if file and file.chain
            else shape.root_entries
        )

    def _slots_of(self, directory: str) -> list[str | None]:
        if directory not in self._slots:
            self._slots[directory] = [] if directory == ROOT else ["."] * DOT_ENTRIES
        return self._slots[directory]
