"""The price of each file call, in cycles of the disk and of DOS."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import NamedTuple

from emu.disk.model.buffers import Buffers
from emu.disk.model.streams import StreamCosts
from emu.disk.model.transfers import File
from emu.disk.model.volume import Volume
from emu.disk.model.work import Work
from emu.disk.motion import Motion
from emu.disk.placement import ROOT, Contents, parent_of
from emu.disk.volume_format import FIRST_CLUSTER, work_format
from emu.errors import DiskFull
from emu.hardware import Cost, Settings, format_size

STANDARD_HANDLES = 5
_HEADER_READ, _RELOCATIONS_A_READ, _LARGEST_IMAGE_READ = 30, 7, 0xFE00


class Relocatable(NamedTuple):
    """Where the parts of an EXE lie in its file."""

    image: range
    table: int
    relocations: int


class FileCosts:
    """One disk through one job. A call's cost depends on the calls before it, and on when it is made.

    Files are named as DOS names them below the root, such as `PACK.BIN` or `SRC\\MAIN.C`.
    """

    def __init__(
        self,
        settings: Settings,
        files: Mapping[str, int],
        *,
        directories: Collection[str] = (),
        apart: Collection[str] = (),
        work: Work | None = None,
        beside: "FileCosts | None" = None,
    ) -> None:
        """`files` gives the size of each file and directory that is on the drive at the start.

        A disk `beside` another shares DOS's buffers with it.
        """
        self._settings, self._contents = settings, Contents(dict(files), directories, apart)
        self._own_time = 0
        self.work = work or Work(settings, lambda: self._own_time)
        self._buffers: Buffers = beside._buffers if beside else Buffers(self.work, settings.buffer_count)
        self._program: str | None = None
        self._overfull = self._has_been_read = False
        self._searched: dict[str, int] = {}

    @cached_property
    def streams(self) -> StreamCosts:
        return StreamCosts(self.work, self._buffers)

    @cached_property
    def _volume(self) -> Volume:
        """Laid out at the first call, since a program that is loaded first comes first."""
        settings, shape = self._settings, work_format(self._settings)
        volume = Volume(
            self.work, self._buffers, shape, Motion(settings.disk_spec, shape.geometry, settings.clock_hz)
        )
        if settings.disk == "none":
            # Files are placed as they are used, so that with no disk the others cannot change a cycle.
            volume.reserved = {name: volume.clusters_for(size) for name, size in self._contents.sizes.items()}
            self._overfull = volume.free_clusters < 0
            if self._overfull:
                volume.reserved = {}
        else:
            self._overfull = not volume.lay_out(self._contents, self._program, settings.fragmentation)
        return volume

    @property
    def overfull(self) -> bool:
        """The files given do not all fit, so only those that are opened count as being on the disk."""
        return bool(self._volume) and self._overfull

    @property
    def free_bytes(self) -> int:
        return self._volume.free_clusters * self._volume.shape.cluster_bytes

    @property
    def disk_reads(self) -> int:
        """The requests that got past the buffers, each for a track or a part of one."""
        return self._volume.unit.reads if self._has_been_read else 0

    @property
    def disk_writes(self) -> int:
        return self._volume.unit.writes if self._has_been_read else 0

    def describe_disk(self) -> str:
        kind = "disk" if self._settings.disk == "none" else f"{self._settings.disk} disk"
        return f"the {kind} of {format_size(self._settings.disk_spec.capacity)}"

    def size(self, name: str) -> int:
        return self._volume.files[name].size if name in self._volume.files else self._contents.sizes[name]

    def room(self, name: str, position: int, count: int) -> int:
        """How many of `count` bytes a write at `position` could store."""
        return max(0, min(count, self._volume.largest_size(name) - position))

    def elapse(self, cycles: int) -> None:
        """The program works for so long before its next call, and the platter turns meanwhile."""
        self._own_time += cycles

    def look_up(self, name: str | None = None) -> Cost:
        """A call that only reads a directory. Without a name, it is a search of the root that fails."""
        self._begin("look-up begun")
        self._volume.directories.find(name or "?")
        return self._end("look-up ended")

    def search(self, directory: str, found: str | None, *, first: bool) -> Cost:
        """One step of a wildcard search."""
        self._begin("search begun" if first else "search resumed")
        directories = self._volume.directories
        start, self._searched[directory] = (
            self._searched.get(directory, 0),
            directories.place_of(directory, found),
        )
        if first and directory != ROOT:
            directories.find(directory)
        directories.enter(directory)
        directories.scan(directory, 0 if first else start, self._searched[directory])
        return self._end("search ended")

    def update_directory(self, name: str | None = None) -> Cost:
        """A call that changes a directory entry."""
        self._begin("look-up begun")
        self._volume.directories.find(name or "?")
        self._volume.directories.change(name or "?")
        return self._flushed("look-up ended")

    def open(self, name: str, size: int | None = None) -> Cost:
        """`size` is needed only for a file that was not listed at the start."""
        self._begin(f"{self.work.way}open begun")
        self._open(name, size)
        return self._end(f"{self.work.way}open ended")

    def create(self, name: str) -> Cost:
        way, volume = self.work.way, self._volume
        self._begin(f"{way}create begun")
        self._create(name)
        self._buffers.flush(volume.unit)
        if not way:
            self.work.do("open begun")
            volume.directories.find(name)
        return self._end(f"{way}create ended")

    def make_directory(self, name: str) -> Cost:
        """It takes a cluster."""
        self._check_room(name, 1)
        self._begin("create begun")
        self._create(name)
        self._buffers.flush(self._volume.unit)
        self._volume.directories.grow(name)
        self._volume.directories.entry(name, 0).is_changed = True
        self._volume.directories.change(name)
        return self._flushed("directory made")

    def delete(self, name: str) -> Cost:
        volume = self._volume
        self._begin(f"{self.work.way}delete begun")
        file = self._listed(name)
        volume.directories.find(name)
        volume.directories.change(name)
        volume.clusters.cut(file.chain, 0)
        if self.work.way:
            # The name might have wildcards, so DOS looks on for more.
            directory, place_of = parent_of(name), volume.directories.place_of
            volume.directories.scan(directory, place_of(directory, name), place_of(directory, None))
        volume.directories.remove(name)
        del volume.files[name]
        return self._flushed("delete ended")

    def rename(self, old: str, new: str) -> Cost:
        """A directory takes its files along."""
        volume, directories, in_place = self._volume, self._volume.directories, bool(self.work.way)
        self._begin(f"{self.work.way}rename begun")
        self._listed(old)
        directories.find(old)
        directories.find(new)
        if not in_place:
            directories.find(new)
            directories.add(new)
            self._buffers.flush(volume.unit)
            directories.change(new)
            self.work.do("entry copied")
        directories.find(old)
        directories.change(old)
        directories.rename(old, new, in_place=in_place)
        directories.remove(old)
        for table in (volume.files, volume.reserved):
            for name in [name for name in table if f"{name}\\".startswith(f"{old}\\")]:
                table[new + name.removeprefix(old)] = table.pop(name)  # type: ignore[assignment]
        return self._flushed(f"{self.work.way}rename ended")

    def seek(self) -> Cost:
        return self._end("seek")

    def read(self, name: str, position: int, count: int) -> Cost:
        """What lies past the end of the file is not read."""
        work = self.work
        work.do("character read" if work.by_character else f"{work.way}read begun")
        self._volume.transfers.read(self._opened(name), position, count)
        return self._end("inner read" if work.by_character else f"{work.way}read ended")

    def write(self, name: str, position: int, count: int) -> Cost:
        """Raises DiskFull unless there is `room`. As in DOS, writing no bytes sets the file's size."""
        work, file, write = self.work, self._opened(name), self._volume.transfers.write
        self._check_room(name, position + count)
        if work.by_character:
            places = iter(range(position, position + count))
            self.streams.write_characters(count, lambda: write(file, next(places), 1))
            return self._end()
        work.do(f"{work.way}write begun")
        write(file, position, count)
        return self._end(f"{work.way}write ended")

    def close(self, name: str) -> Cost:
        volume = self._volume
        self.work.do(f"{self.work.way}close begun")
        if name not in volume.files or not volume.files[name].is_written:
            return self._end()
        self.work.do("written file closed")
        volume.directories.enter(parent_of(name))
        volume.directories.find_in_directory(name)
        volume.directories.change(name)
        return self._flushed("close ended")

    def flush(self) -> Cost:
        """Function 0Dh, which also empties the buffers."""
        self.work.do("disk reset")
        self._buffers.flush()
        self._buffers.forget()
        return self._end()

    def count_free_space(self) -> Cost:
        self._begin("free space begun")
        self._volume.clusters.count_free()
        return self._end()

    def load(
        self, name: str, size: int | None = None, count: int | None = None, parts: Relocatable | None = None
    ) -> Cost:
        """Starting a program. Without `parts` it is a plain image, of `count` bytes or else all."""
        if "_volume" not in vars(self) and size is not None:
            self._contents = self._contents._replace(sizes={**self._contents.sizes, name: size})
        self._program = name
        self._begin("load begun")
        file = self._open(name, size)
        self._read_inside(file, 0, _HEADER_READ, "header wanted")
        image = parts.image if parts else range(count or file.size)
        step = _LARGEST_IMAGE_READ if len(image) > 0xFFFF else 0x10000
        for start in image[::step]:
            self._read_inside(file, start, min(step, image.stop - start), "image wanted")
        if parts:
            for index in range(0, parts.relocations + 1, _RELOCATIONS_A_READ):
                self._read_inside(
                    file, parts.table + 4 * index, 4 * _RELOCATIONS_A_READ, "relocations wanted"
                )
                self.work.do("relocation", min(_RELOCATIONS_A_READ, parts.relocations - index))
        return self._end("load ended")

    def begin_exit(self) -> Cost:
        """Before the program's handles are closed."""
        return self._end("exit begun")

    def finish_exit(self) -> Cost:
        self._buffers.flush()
        return self._end("exit ended")

    def exit(self, open_files: int = 0) -> Cost:
        """The end of a program that has printed nothing, and has closed the files that it wrote."""
        self.work.do("exit begun")
        self.work.do("close begun", STANDARD_HANDLES + open_files)
        return self.finish_exit()

    def _begin(self, operation: str) -> None:
        self.work.do(operation)
        if not self._has_been_read:
            self._has_been_read = True
            self.work.do("drive first used")
            self._volume.clusters.read(FIRST_CLUSTER)
            self.work.do("drive identified")

    def _end(self, operation: str | None = None) -> Cost:
        if operation:
            self.work.do(operation)
        cost = self.work.take()
        self._own_time += cost.disk + cost.dos
        return cost

    def _flushed(self, operation: str) -> Cost:
        self._buffers.flush(self._volume.unit)
        return self._end(operation)

    def _open(self, name: str, size: int | None) -> File:
        size = self.size(name) if size is None else size
        self._check_room(name, size)
        file = self._volume.bring_in(name, size)
        file.at, file.is_written = 0, False
        self._volume.directories.find(name)
        return file

    def _opened(self, name: str) -> File:
        """A caller may leave out the opening."""
        return self._volume.files.get(name) or self._listed(name)

    def _listed(self, name: str) -> File:
        volume = self._volume
        if name in volume.files:
            volume.directories.list_at_no_cost(name)
            return volume.files[name]
        return volume.bring_in(name, min(self._contents.sizes.get(name, 0), volume.largest_size(name)))

    def _create(self, name: str) -> None:
        volume, directories = self._volume, self._volume.directories
        if parent := parent_of(name):
            self._listed(parent)
        if name in volume.files or name in volume.reserved:
            self._listed(name)
        if directories.find(name):
            volume.clusters.cut(volume.files[name].chain, 0)
            directories.change(name)
        else:
            directories.add(name)
        volume.files[name] = File()
        self.work.do("entry made")

    def _read_inside(self, file: File, position: int, count: int, operation: str) -> None:
        self.work.do(operation)
        self._volume.transfers.read(file, position, count)

    def _check_room(self, name: str, size: int) -> None:
        if size > (largest := self._volume.largest_size(name)):
            self.work.take()
            raise DiskFull(
                f"{name} does not fit on {self.describe_disk()}: it needs {size:,} bytes, "
                f"and {largest:,} are left for it"
            )
