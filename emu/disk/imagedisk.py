"""ImageDisk (.IMD) files, which keep each track's sectors in the order in which they pass the head.

Only sectors of 512 bytes are read. Others, and those that the file marks as bad, give the guest an error.
"""

import io
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from emu.disk.sectors import Disk, Geometry
from emu.disk.volume_format import VolumeFormat
from emu.errors import BadDisk
from emu.hardware import SECTOR_BYTES

MAGIC = b"IMD "
MOST_TRACKS = 512
MOST_SECTORS_A_TRACK = 63
_END_OF_COMMENT = b"\x1a"
_HAS_CYLINDER_MAP, _HAS_HEAD_MAP = 0x80, 0x40
_UNAVAILABLE, _FIRST_WITH_ERROR, _LAST_KIND = 0, 5, 8


class _Track(NamedTuple):
    cylinder: int
    head: int
    sectors: list[tuple[int, bytes | None]]
    """Each one's number, and its data if that can be read."""


def read_imagedisk(data: bytes) -> Disk:
    tracks = [track for track in _tracks(data) if track.sectors]
    lengths = Counter(max(number for number, _ in track.sectors) for track in tracks)
    if not lengths or not 0 < (per_track := lengths.most_common(1)[0][0]) <= MOST_SECTORS_A_TRACK:
        raise BadDisk("this ImageDisk file has no tracks that a PC could read")
    geometry = Geometry(
        max(each.cylinder for each in tracks) + 1, max(each.head for each in tracks) + 1, per_track
    )
    boot = next(
        (sector for each in tracks if each[:2] == (0, 0) for number, sector in each.sectors if number == 1),
        None,
    )
    if boot and (shape := VolumeFormat.of_boot_sector(boot)):
        if shape.sectors > geometry.sectors:
            raise BadDisk(
                f"truncated image: its boot sector promises {shape.sectors:,} sectors, "
                f"and the file has {geometry.sectors:,}"
            )
        # The unused side of a one-sided disk is often in the file too.
        geometry = geometry._replace(heads=min(geometry.heads, shape.heads))
    disk = Disk(geometry, is_fixed=False)
    disk.unreadable.update(range(geometry.sectors))
    for track in (each for each in tracks if each.head < geometry.heads):
        index = track.cylinder * geometry.heads + track.head
        for number, sector in track.sectors:
            if sector and 1 <= number <= per_track:
                disk.write(index * per_track + number - 1, sector)
        order = [number for number, _ in track.sectors]
        if sorted(order) == list(range(1, per_track + 1)):
            disk.track_orders[index] = tuple(order.index(number) for number in range(1, per_track + 1))
    disk.changed.clear()
    return disk


def _tracks(data: bytes) -> Iterator[_Track]:
    if _END_OF_COMMENT not in data:
        raise BadDisk("truncated ImageDisk file: its comment has no end")
    stream = io.BytesIO(data)
    stream.seek(data.index(_END_OF_COMMENT) + 1)

    def take(count: int) -> bytes:
        if len(piece := stream.read(count)) < count:
            raise BadDisk(f"truncated ImageDisk file: it ends at byte {len(data):,}, inside a track")
        return piece

    def damaged(what: str) -> BadDisk:
        return BadDisk(f"damaged ImageDisk file: {what} before byte {stream.tell():,}")

    for _ in range(MOST_TRACKS):
        if stream.tell() == len(data):
            return
        mode, cylinder, head, count, size_code = take(5)
        if mode > 5 or size_code > 6 or head & 0x3E:
            raise damaged("no track header")
        numbers, size = take(count), 128 << size_code
        take(count * (bool(head & _HAS_CYLINDER_MAP) + bool(head & _HAS_HEAD_MAP)))
        sectors = []
        for number in numbers:
            if (kind := take(1)[0]) > _LAST_KIND:
                raise damaged("an unknown kind of sector")
            # The even kinds are sectors of one repeated byte.
            sector = b"" if kind == _UNAVAILABLE else take(size) if kind & 1 else take(1) * size
            sectors.append(
                (number, sector if len(sector) == SECTOR_BYTES and kind < _FIRST_WITH_ERROR else None)
            )
        yield _Track(cylinder, head & 1, sectors)
    if stream.tell() < len(data):
        raise BadDisk(f"an ImageDisk file may have at most {MOST_TRACKS} tracks")
