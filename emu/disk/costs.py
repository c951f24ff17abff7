"""The price of each file call, in cycles of the disk and of DOS."""

from collections.abc import Mapping

from emu.disk.buffers import Buffers
from emu.disk.layout import Layout
from emu.disk.mechanics import Mechanics
from emu.errors import DiskFull
from emu.hardware import SECTOR_BYTES, Cost, Settings, format_size

_FAT_SECTOR = 1


class FileCosts:
    """One disk through one run. A call's cost depends on the calls before it, and on nothing else.

    Files are named as DOS names them below the root, such as `PACK.BIN` or `SRC\\MAIN.C`.
    """

    def __init__(self, settings: Settings, files: Mapping[str, int]) -> None:
        """`files` gives the size of each file that is on the drive at the start."""
        self._disk = settings.disk
        self._spec = settings.disk_spec
        self._prices = settings.profile.dos
        self._sizes = dict(files)
        self._layout = Layout(self._spec, files)
        self._mechanics = Mechanics(self._spec, settings.clock_hz)
        self._buffers = Buffers(self._mechanics, self._prices.buffers)
        # Every name is taken to be in one directory sector, so that other files do not matter.
        self._directory_sector = self._spec.system_sectors - 1
        self._changed: set[str] = set()

    @property
    def overfull(self) -> bool:
        """The files given do not all fit, so only those that are opened count as being on the disk."""
        return self._layout.overfull

    @property
    def free_bytes(self) -> int:
        return self._layout.free_clusters * self._spec.cluster_bytes

    @property
    def disk_reads(self) -> int:
        """The requests that got past the buffers."""
        return self._mechanics.reads

    @property
    def disk_writes(self) -> int:
        return self._mechanics.writes

    def describe_disk(self) -> str:
        kind = "disk" if self._disk == "none" else f"{self._disk} disk"
        return f"the {kind} of {format_size(self._spec.capacity)}"

    def size(self, name: str) -> int:
        return self._sizes[name]

    def room(self, name: str, position: int, count: int) -> int:
        """How many of `count` bytes a write at `position` could store."""
        return max(0, min(count, self._layout.largest_size(name) - position))

    def look_up(self) -> Cost:
        """A call that only reads a directory."""
        return Cost(self._buffers.use(self._directory_sector), self._prices.path_call_cycles)

    def update_directory(self) -> Cost:
        """A call that changes a directory entry."""
        disk = self._buffers.use(self._directory_sector, change=True) + self._buffers.flush()
        return Cost(disk, self._prices.path_call_cycles)

    def open(self, name: str, size: int | None = None) -> Cost:
        """`size` is needed only for a file that was not listed at the start."""
        self._resize(name, self._sizes[name] if size is None else size)
        return self.look_up()

    def create(self, name: str) -> Cost:
        self._resize(name, 0)
        return self.update_directory()

    def make_directory(self, name: str) -> Cost:
        """It takes a cluster."""
        self._resize(name, 1)
        return self.update_directory().plus(Cost(self._write_fats()))

    def delete(self, name: str) -> Cost:
        self._layout.remove(name)
        self._sizes.pop(name, None)
        self._changed.discard(name)
        return self.update_directory().plus(Cost(self._write_fats()))

    def rename(self, old: str, new: str) -> Cost:
        """A directory takes its files along."""
        for name in [name for name in self._sizes if name == old or name.startswith(old + "\\")]:
            renamed = new + name.removeprefix(old)
            self._layout.rename(name, renamed)
            self._sizes[renamed] = self._sizes.pop(name)
            if name in self._changed:
                self._changed.remove(name)
                self._changed.add(renamed)
        return self.update_directory()

    def seek(self) -> Cost:
        return Cost(0, self._prices.simple_call_cycles)

    def read(self, name: str, position: int, count: int) -> Cost:
        """What lies past the end of the file is not read."""
        return self._transfer(name, position, min(position + count, self._sizes[name]), old_size=None)

    def write(self, name: str, position: int, count: int) -> Cost:
        """Raises DiskFull unless there is `room`. As in DOS, writing no bytes sets the file's size."""
        old_size, end = self._sizes[name], position + count
        self._resize(name, max(old_size, end) if count else end)
        self._changed.add(name)
        return self._transfer(name, position, end, old_size)

    def close(self, name: str) -> Cost:
        disk = 0
        if name in self._changed:
            self._changed.remove(name)
            disk = self._buffers.flush() + self._write_fats() + self.update_directory().disk
        return Cost(disk, self._prices.file_call_cycles)

    def flush(self) -> Cost:
        return Cost(self._buffers.flush(), self._prices.file_call_cycles)

    def load(self, name: str, size: int | None = None, count: int | None = None) -> Cost:
        """Starting a program: its file is opened, read (whole, or `count` bytes of it) and closed."""
        cost = self.open(name, size)
        return cost.plus(self.read(name, 0, count or self._sizes[name])).plus(self.close(name))

    def _resize(self, name: str, size: int) -> None:
        if size > (largest := self._layout.largest_size(name)):
            raise DiskFull(
                f"{name} does not fit on {self.describe_disk()}: it needs {size:,} bytes, "
                f"and {largest:,} are left for it"
            )
        self._layout.resize(name, size)
        self._sizes[name] = size

    def _write_fats(self) -> int:
        """DOS keeps two copies."""
        return self._mechanics.write(_FAT_SECTOR) + self._mechanics.write(_FAT_SECTOR + 1)

    def _transfer(self, name: str, start: int, end: int, old_size: int | None) -> Cost:
        """Whole sectors go direct, and the ends through buffers. A read has no `old_size`."""
        cost = Cost(0, self._prices.file_call_cycles)
        if start >= end:
            return cost
        whole = range(-(-start // SECTOR_BYTES), end // SECTOR_BYTES)
        head_end = min(end, whole.start * SECTOR_BYTES)
        cost = cost.plus(self._part_of_sector(name, start, head_end, old_size))
        for first, count in self._layout.runs(name, whole):
            if old_size is None:
                cost = cost.plus(Cost(self._mechanics.read(first, count)))
            else:
                self._buffers.discard(first, count)
                cost = cost.plus(Cost(self._mechanics.write(first, count)))
        tail_start = max(head_end, whole.stop * SECTOR_BYTES)
        return cost.plus(self._part_of_sector(name, tail_start, end, old_size))

    def _part_of_sector(self, name: str, start: int, end: int, old_size: int | None) -> Cost:
        if start >= end:
            return Cost()
        index = start // SECTOR_BYTES
        disk = self._buffers.use(
            self._layout.sector(name, index),
            change=old_size is not None,
            fresh=old_size is not None and index * SECTOR_BYTES >= old_size,
        )
        return Cost(disk, (end - start) * self._prices.copy_byte_cycles)
