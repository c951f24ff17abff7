"""A disk's sectors in memory. The file that they came from is never written."""

import mmap
from typing import NamedTuple

from emu.hardware import SECTOR_BYTES


class Geometry(NamedTuple):
    cylinders: int
    heads: int
    sectors_per_track: int

    @property
    def sectors(self) -> int:
        return self.cylinders * self.heads * self.sectors_per_track

    def place(self, sector: int) -> tuple[int, int, int]:
        """The cylinder, the head, and the sector's number in its track, which counts from 1."""
        track, index = divmod(sector, self.sectors_per_track)
        return track // self.heads, track % self.heads, index + 1


class Disk:
    def __init__(self, geometry: Geometry, data: bytes = b"", *, is_fixed: bool) -> None:
        self.geometry = geometry
        self.is_fixed = is_fixed
        """A hard disk, which starts with a partition table."""
        self.changed: set[int] = set()
        self.unreadable: set[int] = set()
        self.track_orders: dict[int, tuple[int, ...]] = {}
        """By track, where an image tells: each sector's place in the order in which they pass the head."""
        # Pages that are never touched take no memory.
        self._data = mmap.mmap(-1, geometry.sectors * SECTOR_BYTES)
        self._data.write(data[: len(self._data)])

    def read(self, sector: int, count: int = 1) -> bytes:
        return self._data[sector * SECTOR_BYTES : (sector + count) * SECTOR_BYTES]

    def write(self, sector: int, data: bytes) -> None:
        """The last sector is filled up with zeros."""
        count = -(-len(data) // SECTOR_BYTES)
        self._data[sector * SECTOR_BYTES : (sector + count) * SECTOR_BYTES] = data.ljust(
            count * SECTOR_BYTES, b"\0"
        )
        self.changed.update(range(sector, sector + count))
        self.unreadable.difference_update(range(sector, sector + count))

    def raw_image(self) -> bytes:
        return self._data[:]
