"""Reading and writing a file: whole sectors go directly, and the ends through the buffers."""

from dataclasses import dataclass, field

from emu.disk.model.buffers import Buffers, Unit
from emu.disk.model.clusters import Clusters
from emu.disk.model.work import Work
from emu.hardware import SECTOR_BYTES


@dataclass(slots=True, eq=False)
class File:
    chain: list[int] = field(default_factory=list)
    size: int = 0
    at: int = 0
    """The place in the chain that was used last. DOS walks on from there, or else from the start."""
    is_written: bool = False
    """Since it was opened."""


class Transfers:
    def __init__(self, work: Work, buffers: Buffers, unit: Unit, clusters: Clusters) -> None:
        self._work, self._buffers, self._unit, self._clusters = work, buffers, unit, clusters
        self._shape = unit.shape

    def read(self, file: File, position: int, count: int) -> None:
        end = min(position + count, file.size)
        if position < end:
            self._work.do("data read")
            self._walk_to(file, position // self._shape.cluster_bytes)
            self._move(file, position, end, None)

    def write(self, file: File, position: int, count: int) -> None:
        """As in DOS, writing no bytes sets the file's size."""
        chain, end, cluster_bytes = file.chain, position + count, self._shape.cluster_bytes
        first, needed, had = position // cluster_bytes, -(-end // cluster_bytes), len(chain)
        file.is_written = True
        if not count:
            self._walk_to(file, max(0, needed - 1))
            self._clusters.extend(chain, needed - had) if needed > had else self._clusters.cut(chain, needed)
            file.size, file.at = end, 0
            return
        self._walk_to(file, first)
        if first < had:
            self._clusters.follow(chain, first, min(needed - 1, had))
        if needed > had:
            self._clusters.extend(chain, needed - had)
            self._clusters.follow(chain, had, first)
        file.at = first
        self._move(file, position, end, file.size)
        file.size = max(file.size, end)

    def _walk_to(self, file: File, index: int) -> None:
        self._clusters.follow(file.chain, file.at if file.at <= index else 0, min(index, len(file.chain)))
        file.at = max(0, min(index, len(file.chain) - 1))

    def _move(self, file: File, start: int, end: int, old_size: int | None) -> None:
        """A read has no `old_size`."""
        whole = range(-(-start // SECTOR_BYTES), end // SECTOR_BYTES)
        if start // SECTOR_BYTES == (end - 1) // SECTOR_BYTES:
            # A lone sector is buffered too.
            self._through_buffer(file, start, end, old_size)
            return
        if start < whole.start * SECTOR_BYTES:
            self._through_buffer(file, start, whole.start * SECTOR_BYTES, old_size)
        if whole and old_size is not None and whole.stop * SECTOR_BYTES >= old_size:
            # An end that lies past the file's is written with the whole sectors, since nothing there is lost.
            whole = range(whole.start, -(-end // SECTOR_BYTES))
        index = whole.start
        while index < whole.stop:
            index += self._directly(
                file, index, whole.stop, writing=old_size is not None, goes_on=index > whole.start
            )
        if end > whole.stop * SECTOR_BYTES:
            self._through_buffer(file, whole.stop * SECTOR_BYTES, end, old_size)

    def _sector(self, file: File, index: int, *, link_is_known: bool = False) -> int:
        place, within = divmod(index, self._shape.sectors_per_cluster)
        if place > file.at and not link_is_known:
            self._clusters.read(file.chain[file.at])
        file.at = place
        return self._shape.first_sector(file.chain[place]) + within

    def _through_buffer(self, file: File, start: int, end: int, old_size: int | None) -> None:
        index = start // SECTOR_BYTES
        sector = self._sector(file, index)
        self._work.do("piece begun")
        buffer = self._buffers.get(
            self._unit, sector, fresh=old_size is not None and index * SECTOR_BYTES >= old_size
        )
        buffer.is_changed |= old_size is not None
        self._work.do("byte copied", end - start)
        self._work.do("piece ended")
        self._buffers.to_back(buffer)
        if end % SECTOR_BYTES == 0:
            self._buffers.to_head(buffer)

    def _directly(self, file: File, index: int, stop: int, *, writing: bool, goes_on: bool) -> int:
        """Moves as many sectors as lie side by side, and returns their number."""
        chain, per_cluster = file.chain, self._shape.sectors_per_cluster
        sector = self._sector(file, index, link_is_known=goes_on)
        first = last = file.at
        while (last + 1) * per_cluster < stop and chain[last + 1] == chain[last] + 1:
            last += 1
        self._clusters.follow(chain, first, last + 1)
        self._work.do("cluster joined", last - first)
        file.at, count = last, min(stop, (last + 1) * per_cluster) - index
        self._work.do("run begun")
        if writing:
            self._buffers.pass_over(self._unit, range(sector, sector + count), overwritten=True)
        self._unit.transfer(sector, count, writing=writing)
        if not writing:
            self._buffers.pass_over(self._unit, range(sector, sector + count), overwritten=False)
        self._work.do("run ended")
        return count
