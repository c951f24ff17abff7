"""Reads and writes the files of a FAT12 or FAT16 volume."""

import struct
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from emu.disk.sectors import Disk
from emu.disk.volume_format import ENTRIES_A_SECTOR, ENTRY_BYTES, FIRST_CLUSTER, VolumeFormat
from emu.errors import BadDisk, DiskFull

READ_ONLY, HIDDEN, SYSTEM, VOLUME_LABEL, DIRECTORY, ARCHIVE = 1, 2, 4, 8, 16, 32
MOST_DEPTH = 32
_ENTRY = struct.Struct("<11sB10xHHHI")
_NEVER_USED, _DELETED, _STANDS_FOR_DELETED = 0x00, 0xE5, 0x05


class FileEntry(NamedTuple):
    name: bytes
    """The eleven padded bytes."""
    attributes: int
    time: int
    date: int
    first_cluster: int
    size: int

    @property
    def is_directory(self) -> bool:
        return bool(self.attributes & DIRECTORY)

    def pack(self) -> bytes:
        name = bytes([_STANDS_FOR_DELETED]) + self.name[1:] if self.name[0] == _DELETED else self.name
        return _ENTRY.pack(name, *self[1:])


class FatVolume:
    """Changes to the FAT reach the disk at `flush`."""

    def __init__(self, disk: Disk) -> None:
        self.disk = disk
        shape = self.format = VolumeFormat.of_disk(disk)
        self._end_mark = (1 << shape.entry_bits) - 1
        self._clusters = range(FIRST_CLUSTER, FIRST_CLUSTER + shape.clusters)
        self._fat = bytearray(disk.read(shape.first_fat_sector, shape.fat_sectors))
        if len(self._fat) * 8 < self._clusters.stop * shape.entry_bits:
            raise BadDisk("its FAT is too small for its clusters")

    def link(self, cluster: int) -> int:
        byte, shift = divmod(cluster * self.format.entry_bits, 8)
        return int.from_bytes(self._fat[byte : byte + 2], "little") >> shift & self._end_mark

    def chain(self, first: int) -> list[int]:
        clusters: list[int] = []
        cluster = first
        while first and cluster < self._end_mark - 7:
            if cluster not in self._clusters or len(clusters) == len(self._clusters):
                raise BadDisk(f"its FAT is damaged in the chain that starts at cluster {first}")
            clusters.append(cluster)
            cluster = self.link(cluster)
        return clusters

    def read(self, entry: FileEntry) -> bytes:
        shape = self.format
        pieces = [
            self.disk.read(shape.first_sector(each), shape.sectors_per_cluster)
            for each in self.chain(entry.first_cluster)
        ]
        data = b"".join(pieces)
        if entry.is_directory:
            return data
        if len(data) < entry.size:
            raise BadDisk(f"the file {entry.name.decode('cp437')!r} is longer than its clusters")
        return data[: entry.size]

    def walk(self) -> Iterator[tuple[tuple[bytes, ...], FileEntry]]:
        """Each file and directory with the names that lead to it, a directory before its contents."""
        waiting: list[tuple[tuple[bytes, ...], bytes]] = [((), self._root())]
        seen: set[int] = set()
        for parents, table in waiting:
            for entry in _entries(table):
                yield (*parents, entry.name), entry
                if entry.is_directory:
                    own = set(self.chain(entry.first_cluster))
                    if own & seen or len(parents) >= MOST_DEPTH:
                        raise BadDisk(f"its directories run in a circle, or more than {MOST_DEPTH} deep")
                    seen |= own
                    waiting.append(((*parents, entry.name), self.read(entry)))

    def find_in_root(self, name: bytes) -> FileEntry | None:
        return next((entry for entry in _entries(self._root()) if entry.name == name), None)

    def store(self, clusters: Sequence[int], data: bytes) -> None:
        """Chains these clusters, and fills them."""
        size = self.format.cluster_bytes
        for index, cluster in enumerate(clusters):
            self._set_link(cluster, clusters[index + 1] if index + 1 < len(clusters) else self._end_mark)
            self.disk.write(self.format.first_sector(cluster), data[index * size : (index + 1) * size])

    def put_in_root(self, entry: FileEntry, data: bytes) -> None:
        """Adds a file, or replaces the one of its name."""
        name = entry.name.decode("cp437").split()[0]
        if old := self.find_in_root(entry.name):
            for cluster in self.chain(old.first_cluster):
                self._set_link(cluster, 0)
        wanted = -(-len(data) // self.format.cluster_bytes)
        free = list(islice((cluster for cluster in self._clusters if not self.link(cluster)), wanted))
        root = bytearray(self._root())
        starts = range(0, len(root), ENTRY_BYTES)
        same = (at for at in starts if old and root[at : at + 12] == old.pack()[:12])
        unused = (at for at in starts if root[at] in (_NEVER_USED, _DELETED))
        at = next(same, next(unused, None))
        if len(free) < wanted or at is None:
            raise DiskFull(f"it has no room for {name}")
        self.store(free, data)
        root[at : at + ENTRY_BYTES] = entry._replace(
            first_cluster=free[0] if free else 0, size=len(data)
        ).pack()
        self.disk.write(self.format.first_root_sector, bytes(root))
        self.flush()

    def flush(self) -> None:
        shape = self.format
        for copy in range(shape.fats):
            self.disk.write(shape.first_fat_sector + copy * shape.fat_sectors, bytes(self._fat))

    def _root(self) -> bytes:
        sectors = -(-self.format.root_entries // ENTRIES_A_SECTOR)
        return self.disk.read(self.format.first_root_sector, sectors)

    def _set_link(self, cluster: int, value: int) -> None:
        byte, shift = divmod(cluster * self.format.entry_bits, 8)
        word = (
            int.from_bytes(self._fat[byte : byte + 2], "little") & ~(self._end_mark << shift) | value << shift
        )
        self._fat[byte : byte + 2] = word.to_bytes(2, "little")


def _entries(table: bytes) -> Iterator[FileEntry]:
    """Without the dots, the label, and the long names of later systems."""
    for name, attributes, *rest in _ENTRY.iter_unpack(table):
        if name[0] == _NEVER_USED:
            return
        if name[0] != _DELETED and name[:1] != b"." and not attributes & VOLUME_LABEL:
            yield FileEntry(
                bytes([_DELETED]) + name[1:] if name[0] == _STANDS_FOR_DELETED else name, attributes, *rest
            )
