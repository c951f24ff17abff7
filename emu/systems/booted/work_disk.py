"""A host folder as a FAT disk, and what a program changed there brought back to the folder."""

import stat
from collections import defaultdict
from contextlib import suppress
from datetime import datetime
from itertools import islice
from pathlib import Path

from emu.board import Board
from emu.disk.fat import ARCHIVE, DIRECTORY, READ_ONLY, FatVolume, FileEntry
from emu.disk.placement import ROOT, Contents, is_for_the_host, parent_of, place_files
from emu.disk.sectors import Disk
from emu.disk.volume_format import VolumeFormat
from emu.dos.files.calendar import to_stamp
from emu.dos.files.drive import Drive, Entry, host_errors
from emu.dos.files.volume import MOST_ENTRIES
from emu.dos.structures.codes import DosError
from emu.dos.structures.names import Names
from emu.errors import BadDisk, DiskFull, MachineError
from emu.hardware import format_size
from proper16_base.options import option


class FolderDisk:
    def __init__(
        self, board: Board, folder: Path, shape: VolumeFormat, program: Path | None, kind: str | None = None
    ) -> None:
        """A program from outside the folder is put on the disk too, and is not brought back."""
        self._board, self._folder, self._shape = board, folder, shape
        self._kind = kind or board.settings.disk
        self._names = Names(board.settings.codepage)
        self._drive = Drive(folder, self._names)
        self._entries = {entry.path: entry for entry in islice(self._drive.walk(), MOST_ENTRIES + 1)}
        self._paths = {name: self._drive.host_path(entry) for name, entry in self._entries.items()}
        self.program = self._outside = ""
        if program and (own := self._drive.entry_at(program)):
            self.program = own.path
        elif program:
            self.program = self._outside = self._names.alias(program.name, self._drive.root.by_name)
            self._paths[self.program] = program
        self._known: dict[str, tuple[FileEntry, bytes]] = {}
        try:
            self.disk = self._build()
        except OSError as error:
            raise MachineError(f"{error.filename}: {error.strerror}") from None
        self.disk.changed.clear()
        self._versions = self._host_versions()

    def serves(self, program: Path | None) -> bool:
        """Whether a later step can keep this disk: the host has changed nothing, and it has the program."""
        if program:
            wanted = program.resolve()
            self.program = next((name for name, path in self._paths.items() if path.resolve() == wanted), "")
        return (not program or self.program in self._known) and self._versions == self._host_versions()

    def bring_back(self) -> None:
        """The whole disk is read before the folder is touched, and files are deleted last."""
        if not self.disk.changed:
            return
        try:
            volume = FatVolume(self.disk)
            found = {
                "\\".join(map(self._names.from_field, fields)): (
                    entry,
                    b"" if entry.is_directory else volume.read(entry),
                )
                for fields, entry in volume.walk()
            }
            gone = self._deleted(volume, found)
        except BadDisk as error:
            raise BadDisk(
                f"the program has damaged its disk, so {self._folder} is left as it was: {error}"
            ) from None
        replaced = [
            name
            for name in gone
            if name in found or any(name.startswith(f"{each}\\") for each in gone if each in found)
        ]
        for name in replaced:
            self._delete(name)
        for name, (entry, data) in found.items():
            if name != self._outside and (
                name not in self._entries or (entry, data) != self._known.get(name)
            ):
                self._save(name, entry, data)
        for name in gone:
            if name not in replaced:
                self._delete(name)
        self._known, self._versions = found, self._host_versions()
        self.disk.changed.clear()

    def _build(self) -> Disk:
        statuses = {name: path.stat() for name, path in self._paths.items()}
        directories = {name for name, entry in self._entries.items() if entry.is_directory}
        apart = {
            name
            for name, path in self._paths.items()
            if name not in directories and is_for_the_host(path.name)
        }
        sizes = {name: status.st_size for name, status in statuses.items()}
        settings = self._board.settings
        placed = place_files(
            self._shape, Contents(sizes, directories, apart), self.program, settings.fragmentation
        )
        if placed is None or len(self._entries) > MOST_ENTRIES:
            raise self._too_much(
                len(sizes), sum(size for name, size in sizes.items() if name not in directories)
            )
        volume = FatVolume(self._shape.blank_disk())
        tables: defaultdict[str, bytes] = defaultdict(bytes)
        for name, clusters in placed.items():
            status = statuses[name]
            moment = (
                datetime.fromtimestamp(min(max(status.st_mtime, 0), 2**32))
                if settings.host_dates
                else settings.date
            )
            date, time = to_stamp(moment)
            data = b"" if name in directories else self._paths[name].read_bytes()[: sizes[name]]
            attributes = (
                DIRECTORY
                if name in directories
                else ARCHIVE | READ_ONLY * (not status.st_mode & stat.S_IWUSR)
            )
            field = self._names.to_field(name.rpartition("\\")[2])
            entry = FileEntry(field, attributes, time, date, clusters[0] if clusters else 0, len(data))
            tables[parent_of(name)] += entry.pack()
            self._known[name] = entry, data
            volume.store(clusters, data)
        for name in directories:
            own, parent = self._known[name][0], placed.get(parent_of(name), [0])
            dots = (
                own._replace(name=b".".ljust(11)),
                own._replace(name=b"..".ljust(11), first_cluster=parent[0]),
            )
            volume.store(placed[name], dots[0].pack() + dots[1].pack() + tables[name])
        volume.disk.write(self._shape.first_root_sector, tables[ROOT])
        volume.flush()
        return volume.disk

    def _too_much(self, count: int, size: int) -> DiskFull:
        shape, kind = self._shape, self._kind.replace("none", "untimed")
        at_least = "more than " * (count > MOST_ENTRIES)
        return DiskFull(
            f"{self._folder}: the drive does not fit on the {kind} disk, which holds "
            f"{format_size(shape.clusters * shape.cluster_bytes)} in clusters of "
            f"{format_size(shape.cluster_bytes)} and {shape.root_entries} names in its root: "
            f"it has {at_least}{count:,} names and {size:,} bytes; give {option('drive')} a folder "
            f"with just what the program needs, or choose another {option('disk')}"
        )

    def _deleted(self, volume: FatVolume, found: dict[str, tuple[FileEntry, bytes]]) -> list[str]:
        """Contents before their directory. A name whose clusters are still taken was lost, not deleted."""
        owned = {cluster for entry, _ in found.values() for cluster in volume.chain(entry.first_cluster)}
        gone = []
        for name, (entry, _) in reversed(self._known.items()):
            if name != self._outside and (
                name not in found or found[name][0].is_directory != entry.is_directory
            ):
                first = entry.first_cluster
                if first and first not in owned and volume.link(first):
                    self._board.notice(
                        name, f"{name} has lost its entry on the disk, and was kept in the folder"
                    )
                else:
                    gone.append(name)
        return sorted(gone, key=lambda name: -name.count("\\"))

    def _delete(self, name: str) -> None:
        with suppress(DosError, KeyError):
            self._drive.remove(self._entries.pop(name))

    def _save(self, name: str, found: FileEntry, data: bytes) -> None:
        try:
            entry = self._entries.get(name) or self._add(name, is_directory=found.is_directory)
            if entry.is_directory:
                return
            with host_errors(entry):
                path = self._paths[name] = self._drive.host_path(entry)
                mode = stat.S_IMODE(path.stat().st_mode)
                if name not in self._known or data != self._known[name][1]:
                    path.chmod(mode | stat.S_IWUSR)
                    path.write_bytes(data)
                path.chmod(mode & ~0o222 if found.attributes & READ_ONLY else mode | stat.S_IWUSR)
        except (DosError, KeyError):
            self._board.notice(
                name,
                f"{name!r} could not be written to the folder; {option('save_disk')} keeps the whole disk",
            )

    def _add(self, name: str, *, is_directory: bool) -> Entry:
        parent = parent_of(name)
        directory = self._entries[parent] if parent else self._drive.root
        entry = self._entries[name] = self._drive.add(
            directory, name.rpartition("\\")[2], is_directory=is_directory
        )
        return entry

    def _host_versions(self) -> dict[str, tuple[int, int]]:
        drive = Drive(self._folder, self._names)
        statuses = {entry.path: drive.status(entry) for entry in islice(drive.walk(), MOST_ENTRIES + 1)}
        return {name: (status.st_size, status.st_mtime_ns) for name, status in statuses.items()}
