"""The FAT as DOS 2 works on it: one entry at a time, each through the buffers."""

from collections.abc import Sequence

from emu.disk.model.buffers import Buffers, Unit
from emu.disk.model.work import Work
from emu.disk.volume_format import FIRST_CLUSTER
from emu.hardware import SECTOR_BYTES

_SECTOR_BITS = SECTOR_BYTES * 8


class Clusters:
    def __init__(self, work: Work, buffers: Buffers, unit: Unit) -> None:
        self._work, self._buffers, self._unit = work, buffers, unit
        self._bits, self._first_sector = unit.shape.entry_bits, unit.shape.first_fat_sector
        self._taken = bytearray(b"\1" * FIRST_CLUSTER + bytes(unit.shape.clusters))
        self.free = unit.shape.clusters

    def mark(self, clusters: Sequence[int], *, taken: bool) -> None:
        """At no cost."""
        for cluster in clusters:
            self._taken[cluster] = taken
        self.free += -len(clusters) if taken else len(clusters)

    def take_lowest(self, count: int) -> list[int]:
        """At no cost, for a file that was on the disk all along."""
        clusters = [0]
        for _ in range(count):
            clusters.append(self._taken.index(0, clusters[-1]))
            self.mark(clusters[-1:], taken=True)
        return clusters[1:]

    def follow(self, chain: Sequence[int], start: int, stop: int) -> None:
        """Reads the entries of these clusters of a chain. Those that share a sector are counted together."""
        while start < stop:
            cluster = chain[start]
            sector, bit = divmod(cluster * self._bits, _SECTOR_BITS)
            count = min(stop - start, (_SECTOR_BITS - bit) // self._bits)
            if count < 2 or [*chain[start : start + count]] != [*range(cluster, cluster + count)]:
                count = 1
                self._reach(cluster)
            else:
                self._buffers.get(self._unit, self._first_sector + sector)
                self._work.do("buffer at hand", count - 1)
            self._work.do("FAT entry read", count)
            start += count

    def read(self, cluster: int) -> None:
        self._reach(cluster)
        self._work.do("FAT entry read")

    def extend(self, chain: list[int], count: int) -> None:
        """The caller has checked that there is room."""
        self._work.do("allocation begun")
        self.read(0)
        old_end = last = chain[-1] if chain else 0
        for _ in range(count):
            found = self._nearest_free(last)
            self._write(last)
            self.mark([found], taken=True)
            chain.append(last := found)
        self._write(last)
        self.read(old_end)
        # DOS puts back the FAT's first entry, which it borrows for an empty file.
        self._write(0)

    def cut(self, chain: list[int], kept: int) -> None:
        for cluster in chain[max(0, kept - 1) :]:
            self.read(cluster)
            self._write(cluster)
        self.mark(chain[kept:], taken=False)
        del chain[kept:]

    def count_free(self) -> None:
        self.follow(range(len(self._taken)), FIRST_CLUSTER, len(self._taken))

    def _nearest_free(self, cluster: int) -> int:
        """DOS looks upward and downward by turns."""
        taken, up, down = self._taken, cluster + 1, cluster - 1
        while down > 0:
            for tried in (up, down):
                if tried < len(taken):
                    self.read(tried)
                    self._work.do("cluster tried")
                    if not taken[tried]:
                        return tried
            up, down = up + 1, down - 1
        found = taken.index(0, up)
        self.follow(range(len(taken)), up, found + 1)
        self._work.do("cluster tried", found + 1 - up)
        return found

    def _reach(self, cluster: int, *, change: bool = False) -> None:
        """An entry may straddle two sectors."""
        sector, bit = divmod(cluster * self._bits, _SECTOR_BITS)
        sectors = [sector] if bit + self._bits <= _SECTOR_BITS else [sector, sector + 1, sector][: 2 + change]
        for index, each in enumerate(sectors):
            buffer = self._buffers.get(self._unit, self._first_sector + each)
            buffer.is_changed |= change and (index > 0 or len(sectors) == 1)

    def _write(self, cluster: int) -> None:
        self._reach(cluster, change=True)
        self._work.do("FAT entry written")
