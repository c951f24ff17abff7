"""DOS's sector buffers, which all drives share, and the requests that get past them.

They form a queue. The one at its head is used next, and a buffer goes to the back when it is used, but to the
head once its last byte has been.
"""

from dataclasses import dataclass

from emu.disk.model.work import Work
from emu.disk.motion import Motion
from emu.disk.volume_format import VolumeFormat


class Unit:
    """A drive, as DOS's driver reaches it."""

    def __init__(self, work: Work, shape: VolumeFormat, motion: Motion | None) -> None:
        self.shape = shape
        self._work, self._motion = work, motion
        self.reads = self.writes = 0

    def transfer(self, sector: int, count: int, *, writing: bool) -> None:
        """The driver asks the BIOS for a track at a time."""
        work, per_track = self._work, self.shape.sectors_per_track
        work.do("request begun")
        while count:
            piece = min(count, per_track - sector % per_track)
            work.do("track begun")
            if self._motion:
                work.wait_for(self._motion, writing, sector, piece)
                work.do("woken by the disk")
            work.do("track ended")
            self.writes += writing
            self.reads += not writing
            sector, count = sector + piece, count - piece
        work.do("request ended")


@dataclass(slots=True, eq=False)
class Buffer:
    unit: Unit | None = None
    sector: int = 0
    is_changed: bool = False


class Buffers:
    def __init__(self, work: Work, count: int) -> None:
        self._work = work
        self._queue = [Buffer() for _ in range(count)]
        self._latest = self._queue[0]

    def get(self, unit: Unit, sector: int, *, fresh: bool = False) -> Buffer:
        """A `fresh` sector holds nothing yet, so it is not read."""
        do, latest = self._work.do, self._latest
        if latest.sector == sector and latest.unit is unit:
            do("buffer at hand")
            return latest
        for passed, buffer in enumerate(self._queue):
            if buffer.sector == sector and buffer.unit is unit:
                do("buffer passed", passed)
                do("buffer found")
                break
        else:
            do("buffer passed", len(self._queue))
            do("buffer claimed")
            buffer = self._queue[0]
            self._write_out(buffer)
            if not fresh:
                unit.transfer(sector, 1, writing=False)
            buffer.unit, buffer.sector = unit, sector
            do("buffer filled")
        self.to_back(buffer)
        self._latest = buffer
        return buffer

    def to_back(self, buffer: Buffer) -> None:
        if self._queue[-1] is not buffer:
            self._queue.remove(buffer)
            self._queue.append(buffer)
            self._work.do("buffer moved back")
            self._work.do("buffer link followed", len(self._queue))

    def to_head(self, buffer: Buffer) -> None:
        self._queue.remove(buffer)
        self._queue.insert(0, buffer)
        self._work.do("buffer moved forward")
        self._work.do("buffer link followed", len(self._queue))

    def flush(self, unit: Unit | None = None) -> None:
        """The changed buffers of one drive, or of all."""
        for buffer in self._queue:
            self._work.do("buffer checked")
            if unit in (None, buffer.unit):
                self._write_out(buffer)

    def forget(self) -> None:
        for buffer in self._queue:
            buffer.unit, buffer.is_changed = None, False

    def pass_over(self, unit: Unit, sectors: range, *, overwritten: bool) -> None:
        """DOS looks for buffers that hold sectors which it moves directly."""
        self._work.do("buffer compared", len(self._queue))
        for buffer in [each for each in self._queue if each.unit is unit and each.sector in sectors]:
            if overwritten:
                buffer.unit, buffer.is_changed = None, False
            self.to_back(buffer)

    def _write_out(self, buffer: Buffer) -> None:
        if buffer.is_changed and (unit := buffer.unit):
            buffer.is_changed, shape = False, unit.shape
            copies = shape.fats if shape.first_fat_sector <= buffer.sector < shape.first_root_sector else 1
            self._work.do("buffer written")
            for copy in range(copies):
                unit.transfer(buffer.sector + copy * shape.fat_sectors, 1, writing=True)
