"""One disk of the model: its files, where they lie, and the parts that work on them."""

from emu.disk.model.buffers import Buffers, Unit
from emu.disk.model.clusters import Clusters
from emu.disk.model.directories import Directories
from emu.disk.model.transfers import File, Transfers
from emu.disk.model.work import Work
from emu.disk.motion import Motion
from emu.disk.placement import Contents, parent_of, place_files
from emu.disk.volume_format import VolumeFormat
from emu.hardware import SECTOR_BYTES


class Volume:
    def __init__(self, work: Work, buffers: Buffers, shape: VolumeFormat, motion: Motion | None) -> None:
        self.shape = shape
        self.files: dict[str, File] = {}
        self.unit = Unit(work, shape, motion)
        self.clusters = Clusters(work, buffers, self.unit)
        self.transfers = Transfers(work, buffers, self.unit, self.clusters)
        self.directories = Directories(work, buffers, self.unit, self.clusters, self.files)
        self.reserved: dict[str, int] = {}
        """The clusters of files that take up room, but get their place only when they are first used."""

    @property
    def free_clusters(self) -> int:
        return self.clusters.free - sum(self.reserved.values())

    def lay_out(self, contents: Contents, program: str | None, fragmentation: int | None) -> bool:
        """As a booted DOS would get the files. False if they do not fit."""
        placed = place_files(self.shape, contents, program, fragmentation)
        for name, clusters in (placed or {}).items():
            size = 0 if name in contents.directories else contents.sizes[name]
            self.files[name] = File(list(clusters), size)
            self.clusters.mark(clusters, taken=True)
            if name not in contents.apart or name == program:
                self.directories.list_at_no_cost(name)
        return placed is not None

    def largest_size(self, name: str) -> int:
        """How far the file could grow."""
        held = len(self.files[name].chain) if name in self.files else self.reserved.get(name, 0)
        return (held + self.free_clusters) * self.shape.cluster_bytes

    def bring_in(self, name: str, size: int) -> File:
        """At no cost, sees to it that a file of this size is there. The caller has checked `largest_size`."""
        if (parent := parent_of(name)) and parent not in self.files:
            self.bring_in(parent, SECTOR_BYTES * (self.largest_size(parent) > 0))
        self.reserved.pop(name, None)
        file = self.files.setdefault(name, File())
        wanted = self.clusters_for(size)
        self.clusters.mark(file.chain[wanted:], taken=False)
        file.chain[wanted:] = self.clusters.take_lowest(min(wanted - len(file.chain), self.clusters.free))
        file.size = min(size, len(file.chain) * self.shape.cluster_bytes)
        self.directories.list_at_no_cost(name)
        return file

    def clusters_for(self, size: int) -> int:
        return -(-size // self.shape.cluster_bytes)
