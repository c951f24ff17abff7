"""File operations on the drive, each with its cost in time and its effect on the free space."""

import os
import stat
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from itertools import islice

from emu.board import Board
from emu.disk.model.costs import FileCosts
from emu.disk.placement import is_for_the_host
from emu.disk.volume_format import work_format
from emu.dos.files.calendar import to_stamp
from emu.dos.files.drive import ARCHIVE, DIRECTORY, HIDDEN, READ_ONLY, SYSTEM, Drive, Entry, host_errors
from emu.dos.structures.codes import Code, DosError
from emu.dos.structures.executable import Executable
from emu.errors import DiskFull
from emu.hardware import Cost
from proper16_base.host import O_BINARY, read_at, write_at

# A folder with more entries is not taken to be the disk's contents, and no directory grows past it.
MOST_ENTRIES = 4096
MOST_REFUSED_WRITES = 100
_MOST_DESCRIPTORS = 64
SETTABLE = READ_ONLY | HIDDEN | SYSTEM | ARCHIVE


class Volume:
    def __init__(
        self, board: Board, drive: Drive, now: Callable[[], tuple[int, int]], home: "Volume | None" = None
    ) -> None:
        """A further drive shares DOS's buffers with `home`. A: and B: are floppy drives."""
        settings = board.settings
        if home and settings.disk != "none":
            settings = replace(settings, disk="floppy" if drive.letter in "AB" else "hard")
        self.shape = work_format(settings)
        self.spec, self.is_floppy = settings.disk_spec, settings.disk == "floppy"
        self._board = board
        self._drive = drive
        self._now = now
        self._descriptors: dict[Entry, int] = {}
        self._refused_writes = 0
        entries = list(islice(drive.walk(), MOST_ENTRIES + 1))
        too_many = len(entries) > MOST_ENTRIES
        sizes = {} if too_many else {entry.path: self._space_taken(entry) for entry in entries}
        directories = {entry.path for entry in entries if entry.is_directory and not too_many}
        apart = {
            entry.path for entry in entries if not entry.is_directory and is_for_the_host(entry.host_name)
        }
        self.costs: FileCosts = FileCosts(
            settings,
            sizes,
            directories=directories,
            apart=apart,
            work=board.work,
            beside=home.costs if home else None,
        )
        self._too_many = too_many

    @property
    def _overfull(self) -> bool:
        return self._too_many or self.costs.overfull

    def release(self) -> None:
        while self._descriptors:
            os.close(self._descriptors.popitem()[1])

    def size(self, entry: Entry) -> int:
        return 0 if entry.is_directory else min(self._drive.status(entry).st_size, 0xFFFFFFFF)

    def attributes(self, entry: Entry) -> int:
        if entry.is_directory:
            return DIRECTORY | (entry.attributes or 0)
        if entry.attributes is not None:
            return entry.attributes
        return ARCHIVE if self._drive.status(entry).st_mode & stat.S_IWUSR else ARCHIVE | READ_ONLY

    def set_attributes(self, entry: Entry, attributes: int) -> None:
        """Read-only becomes the host's permission. The others last for this run."""
        if attributes & ~SETTABLE:
            raise DosError(Code.ACCESS_DENIED)
        if not entry.is_directory and (attributes ^ self.attributes(entry)) & READ_ONLY:
            mode = stat.S_IMODE(self._drive.status(entry).st_mode)
            with host_errors(entry):
                self._drive.host_path(entry).chmod(mode & ~0o222 if attributes & READ_ONLY else mode | 0o200)
            if not attributes & READ_ONLY:
                # It may have been opened for reading only.
                self._drop_descriptor(entry)
        entry.attributes = attributes

    def stamp(self, entry: Entry) -> tuple[int, int]:
        """Copying a folder changes its files' dates, so by default the guest does not see them."""
        settings = self._board.settings
        if entry.stamp is None and settings.host_dates:
            return to_stamp(datetime.fromtimestamp(min(max(self._drive.status(entry).st_mtime, 0), 2**32)))
        return entry.stamp or to_stamp(settings.date)

    def look_up(self, name: str | None = None) -> None:
        self._charge(self.costs.look_up(name))

    def search(self, directory: Entry, found: str | None, *, first: bool) -> None:
        name = found if found in (None, ".", "..") else f"{directory.path}\\{found}".lstrip("\\")
        self._charge(self.costs.search(directory.path, name and name.replace("..", "."), first=first))

    def load(self, name: str, size: int, program: Executable) -> None:
        """Charges for reading a program's file."""
        self._charge(self.costs.load(name, size, program.file_bytes, program.parts))

    def open(self, entry: Entry, *, writing: bool) -> None:
        if entry.is_directory or (writing and self.is_protected(entry)):
            raise DosError(Code.ACCESS_DENIED)
        self._descriptor(entry)
        self._mention_overfull()
        self._charge(self.costs.open(entry.path, self.size(entry)))

    def create(self, directory: Entry, name: str, attributes: int) -> Entry:
        """A file of that name is emptied."""
        entry = self._drive.child(directory, name)
        # A hidden or a system file is replaced only by one like it.
        is_guarded = entry and (
            self.attributes(entry) & (HIDDEN | SYSTEM | DIRECTORY) & ~attributes or self.is_protected(entry)
        )
        if attributes & ~SETTABLE or is_guarded:
            raise DosError(Code.ACCESS_DENIED)
        entry = entry or self._add(directory, name, is_directory=False)
        with host_errors(entry):
            os.ftruncate(self._descriptor(entry), 0)
        self.set_attributes(entry, attributes | ARCHIVE * (self._board.settings.dos_version[0] >= 3))
        entry.stamp = self._now()
        self._mention_overfull()
        self._charge(self.costs.create(entry.path))
        return entry

    def peek(self, entry: Entry, count: int, position: int = 0) -> bytes:
        """Reads at no cost."""
        with host_errors(entry):
            return read_at(self._descriptor(entry), count, position)

    def read(self, entry: Entry, position: int, count: int) -> bytes:
        data = self.peek(entry, count, position)
        self._charge(self.costs.read(entry.path, position, len(data)))
        return data

    def write(self, entry: Entry, position: int, data: bytes) -> int:
        """Returns how much the disk had room for."""
        descriptor = self._descriptor(entry)
        count = self.costs.room(entry.path, position, len(data))
        if count:
            self._charge(self.costs.write(entry.path, position, count))
            with host_errors(entry):
                done = 0
                while done < count:
                    done += write_at(descriptor, data[done:count], position + done)
            self.mark_changed(entry, self._now())
        if count < len(data):
            self._refuse_for_room(f"{self._drive.letter}:\\{entry.path}")
        return count

    def set_size(self, entry: Entry, size: int) -> None:
        descriptor = self._descriptor(entry)
        if self.costs.room(entry.path, 0, size) < size:
            self._refuse_for_room(f"{self._drive.letter}:\\{entry.path}")
            return
        self._charge(self.costs.write(entry.path, size, 0))
        with host_errors(entry):
            os.ftruncate(descriptor, size)
        self.mark_changed(entry, self._now())

    def mark_changed(self, entry: Entry, stamp: tuple[int, int]) -> None:
        entry.stamp = stamp
        if entry.attributes is not None:
            entry.attributes |= ARCHIVE

    def close(self, entry: Entry) -> None:
        if not entry.deleted:
            self._charge(self.costs.close(entry.path))

    def delete(self, entry: Entry) -> None:
        if entry.is_directory or self.is_protected(entry):
            raise DosError(Code.ACCESS_DENIED)
        self._remove(entry)

    def rename(self, entry: Entry, directory: Entry, name: str, *, anew: bool = False) -> None:
        old_path = entry.path
        # Windows neither renames nor deletes what is open.
        self.release()
        self._drive.move(entry, directory, name, anew=anew)
        self._charge(self.costs.rename(old_path, entry.path))

    def make_directory(self, directory: Entry, name: str) -> None:
        if not self.costs.free_bytes:
            self._refuse_for_room(f"the directory {name}")
            raise DosError(Code.ACCESS_DENIED)
        entry = self._add(directory, name, is_directory=True)
        entry.stamp = self._now()
        self._charge(self.costs.make_directory(entry.path))

    def remove_directory(self, entry: Entry) -> None:
        self._remove(entry)

    def _add(self, directory: Entry, name: str, *, is_directory: bool) -> Entry:
        is_real_root = directory is self._drive.root and not self._overfull
        most = self.spec.root_entries if is_real_root else MOST_ENTRIES
        self._drive.slots(directory)
        if len(directory.by_name) >= most:
            self._refuse_for_room(f"{name}: the directory \\{directory.path} holds at most {most} entries")
            raise DosError(Code.ACCESS_DENIED)
        return self._drive.add(directory, name, is_directory=is_directory)

    def _remove(self, entry: Entry) -> None:
        self._drop_descriptor(entry)
        self._drive.remove(entry)
        self._refused_writes = 0
        self._charge(self.costs.delete(entry.path))

    def is_protected(self, entry: Entry) -> bool:
        return bool(self.attributes(entry) & READ_ONLY) or not os.access(
            self._drive.host_path(entry), os.W_OK
        )

    def _space_taken(self, entry: Entry) -> int:
        try:
            return 1 if entry.is_directory else self.size(entry)
        except DosError:
            return 0

    def _descriptor(self, entry: Entry) -> int:
        """Programs leave FCBs open by the hundred, so the host's files are opened as needed."""
        if entry not in self._descriptors:
            if len(self._descriptors) == _MOST_DESCRIPTORS:
                self._drop_descriptor(next(iter(self._descriptors)))
            path = self._drive.host_path(entry)
            with host_errors(entry):
                self._descriptors[entry] = os.open(
                    path, O_BINARY | (os.O_RDWR if os.access(path, os.W_OK) else os.O_RDONLY)
                )
        return self._descriptors[entry]

    def _drop_descriptor(self, entry: Entry) -> None:
        if entry in self._descriptors:
            os.close(self._descriptors.pop(entry))

    def _refuse_for_room(self, what: str) -> None:
        """DOS leaves it to the program to notice, and some never do."""
        message = f"disk full: {self.costs.describe_disk()} has no room for {what}"
        self._board.notice("disk full", message)
        self._refused_writes += 1
        if self._refused_writes >= MOST_REFUSED_WRITES:
            raise DiskFull(f"{message}, and the program keeps trying at {self._board.caller()}")

    def _mention_overfull(self) -> None:
        if self._overfull and self._board.settings.disk != "none":
            self._board.notice(
                "overfull",
                f"the drive's folder holds more than fits on {self.costs.describe_disk()}, "
                "so only the files that the program used were counted as being on it",
            )

    def _charge(self, cost: Cost) -> None:
        self._board.clock.charge(cost)
