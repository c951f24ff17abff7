"""The shape of a FAT volume: its boot sector's parameters, and the partition table that leads to it."""

import struct
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from emu.disk.sectors import Disk, Geometry
from emu.errors import BadDisk
from emu.hardware import SECTOR_BYTES, DiskSpec, Settings
from emu.hardware.settings import UNTIMED_DISK

ENTRY_BYTES = 32
ENTRIES_A_SECTOR = SECTOR_BYTES // ENTRY_BYTES
FIRST_CLUSTER = 2
MOST_FAT12_CLUSTERS = 4084
SIGNATURE = b"\x55\xaa"
_PARAMETERS = struct.Struct("<HBHBHHBHHHII")
_PARAMETERS_AT, _CODE_AT, _TABLE_AT = 11, 0x3E, 0x1BE
_PARTITION = struct.Struct("<B3sB3sII")
_FAT12, _FAT16, _LARGE_FAT16, _FAT16_BY_NUMBER = 1, 4, 6, 14
_FIXED_MEDIA = 0xF8
_FLOPPY_MEDIA = {320: 0xFE, 360: 0xFC, 640: 0xFF, 720: 0xFD, 1440: 0xF9, 2400: 0xF9}
_JUMP = b"\xeb\x3c\x90"
# By the bits of a FAT entry. From version 3 on, MS-DOS guesses a hard disk's layout unless it knows the name.
_TRUSTED_NAMES = {12: b"IBM  2.0", 16: b"IBM  3.3"}
# INT 18h: the disk has no system.
_NO_SYSTEM = b"\xcd\x18"


class Partition(NamedTuple):
    is_active: bool
    kind: int
    first_sector: int
    sectors: int
    heads: int
    """As far as the place of its last sector tells, like the next."""
    sectors_per_track: int


@dataclass(frozen=True)
class VolumeFormat:
    sectors_per_cluster: int
    reserved_sectors: int
    fats: int
    root_entries: int
    sectors: int
    media: int
    fat_sectors: int
    sectors_per_track: int
    heads: int
    hidden_sectors: int = 0
    """Those before the volume. Every sector number below counts from the start of the disk."""

    @classmethod
    def of_spec(cls, spec: DiskSpec, *, is_fixed: bool) -> "VolumeFormat":
        """As FDISK and FORMAT of DOS 2 would leave it: on a hard disk, all but the first sector."""
        hidden, root_sectors = int(is_fixed), -(-spec.root_entries // ENTRIES_A_SECTOR)
        sectors = spec.cylinders * spec.sectors_per_cylinder - hidden
        entry_bits = 12 if spec.clusters <= MOST_FAT12_CLUSTERS else 16
        needed = -(-(spec.clusters + FIRST_CLUSTER) * entry_bits // 8 // SECTOR_BYTES)
        fat_sectors = max(needed, (spec.system_sectors - 1 - root_sectors) // 2)
        media = _FIXED_MEDIA if is_fixed else _FLOPPY_MEDIA.get(sectors, 0xF0)
        root_entries = root_sectors * ENTRIES_A_SECTOR
        return cls(
            spec.sectors_per_cluster,
            1,
            2,
            root_entries,
            sectors,
            media,
            fat_sectors,
            spec.sectors_per_track,
            spec.heads,
            hidden,
        )

    @classmethod
    def of_boot_sector(cls, sector: bytes, hidden_sectors: int = 0) -> "VolumeFormat | None":
        size, per_cluster, reserved, fats, root, small, media, fat, track, heads, _, large = (
            _PARAMETERS.unpack_from(sector, _PARAMETERS_AT)
        )
        found = cls(
            per_cluster, reserved, fats, root, small or large, media, fat, track, heads, hidden_sectors
        )
        sound = size == SECTOR_BYTES and per_cluster.bit_count() == 1 and fats in (1, 2) and media >= 0xF0
        if not (sound and reserved and root and fat and 0 < track < 64 and 0 < heads < 256):
            return None
        return found if 0 < found.clusters <= 0xFFF4 else None

    @classmethod
    def of_disk(cls, disk: Disk) -> "VolumeFormat":
        """Of a floppy, or of a hard disk's active partition."""
        first = 0
        if disk.is_fixed:
            usable = [
                each
                for each in partitions(disk.read(0))
                if each.kind in (_FAT12, _FAT16, _LARGE_FAT16, _FAT16_BY_NUMBER)
            ]
            if not usable:
                raise BadDisk("it has no FAT12 or FAT16 partition")
            first = max(usable, key=lambda each: each.is_active).first_sector
        found = cls.of_boot_sector(disk.read(first).ljust(SECTOR_BYTES), first)
        if found is None and not disk.is_fixed:
            found = _BEFORE_PARAMETERS.get(disk.read(1)[:3])
        if found is None or first + found.sectors > disk.geometry.sectors:
            raise BadDisk("it holds no FAT file system")
        return found

    @cached_property
    def first_fat_sector(self) -> int:
        return self.hidden_sectors + self.reserved_sectors

    @cached_property
    def first_root_sector(self) -> int:
        return self.first_fat_sector + self.fats * self.fat_sectors

    @cached_property
    def first_data_sector(self) -> int:
        return self.first_root_sector + -(-self.root_entries // ENTRIES_A_SECTOR)

    @cached_property
    def clusters(self) -> int:
        return (self.hidden_sectors + self.sectors - self.first_data_sector) // self.sectors_per_cluster

    @cached_property
    def cluster_bytes(self) -> int:
        return self.sectors_per_cluster * SECTOR_BYTES

    @cached_property
    def entry_bits(self) -> int:
        return 12 if self.clusters <= MOST_FAT12_CLUSTERS else 16

    @property
    def geometry(self) -> Geometry:
        cylinders = -(-(self.hidden_sectors + self.sectors) // (self.heads * self.sectors_per_track))
        return Geometry(cylinders, self.heads, self.sectors_per_track)

    def first_sector(self, cluster: int) -> int:
        return self.first_data_sector + (cluster - FIRST_CLUSTER) * self.sectors_per_cluster

    def blank_disk(self, boot_sector: bytes | None = None) -> Disk:
        """Formatted, with this boot sector's code and no files."""
        disk = Disk(self.geometry, is_fixed=self.media == _FIXED_MEDIA)
        if disk.is_fixed:
            disk.write(0, _NO_SYSTEM.ljust(_TABLE_AT, b"\0") + self._partition().ljust(64, b"\0") + SIGNATURE)
        small, large = (self.sectors, 0) if self.sectors <= 0xFFFF else (0, self.sectors)
        parameters = _PARAMETERS.pack(
            SECTOR_BYTES, self.sectors_per_cluster, self.reserved_sectors, self.fats, self.root_entries,
            small, self.media, self.fat_sectors, self.sectors_per_track, self.heads, self.hidden_sectors,
            large,
        )  # fmt: skip
        label = struct.pack(
            "<BxBI11s8s",
            0x80 * disk.is_fixed,
            0x29,
            0x19860101,
            b"NO NAME    ",
            b"FAT%d   " % self.entry_bits,
        )
        code = boot_sector[_CODE_AT:-2] if boot_sector else _NO_SYSTEM
        head = _JUMP + _TRUSTED_NAMES[self.entry_bits] + parameters + label
        disk.write(self.hidden_sectors, (head + code).ljust(SECTOR_BYTES - 2, b"\0") + SIGNATURE)
        for copy in range(self.fats):
            disk.write(
                self.first_fat_sector + copy * self.fat_sectors,
                bytes([self.media]).ljust(self.entry_bits // 4, b"\xff"),
            )
        return disk

    def _partition(self) -> bytes:
        def place(sector: int) -> bytes:
            cylinder, head, number = self.geometry.place(sector)
            return bytes([head, number | cylinder >> 2 & 0xC0, cylinder & 0xFF])

        kind = _FAT12 if self.entry_bits == 12 else _FAT16 if self.sectors <= 0xFFFF else _LARGE_FAT16
        first, last = self.hidden_sectors, self.hidden_sectors + self.sectors - 1
        return _PARTITION.pack(0, place(first), kind, place(last), first, self.sectors)


def partitions(sector: bytes) -> list[Partition]:
    """None unless the sector holds a sound table."""
    if sector[510:512] != SIGNATURE:
        return []
    rows = [row for row in _PARTITION.iter_unpack(sector[_TABLE_AT:510]) if row[2]]
    if any(flag & 0x7F or not first or not size for flag, _, _, _, first, size in rows):
        return []
    return [
        Partition(bool(flag), kind, first, size, end[0] + 1, end[1] & 0x3F)
        for flag, _, kind, end, first, size in rows
    ]


# The disks of DOS 1 have no parameters, and are told by the start of their FAT.
_BEFORE_PARAMETERS = {
    bytes([each.media, 0xFF, 0xFF]): each
    for each in (
        VolumeFormat(1, 1, 2, 64, 320, 0xFE, 1, 8, 1),
        VolumeFormat(1, 1, 2, 64, 360, 0xFC, 2, 9, 1),
        VolumeFormat(2, 1, 2, 112, 640, 0xFF, 1, 8, 2),
        VolumeFormat(2, 1, 2, 112, 720, 0xFD, 2, 9, 2),
    )
}
FLOPPY_360K = _BEFORE_PARAMETERS[b"\xfd\xff\xff"]
LARGEST_OF_DOS_2 = VolumeFormat.of_spec(UNTIMED_DISK, is_fixed=True)
"""32 MB with a 12-bit FAT, which every DOS from 2.00 on can read."""


def work_format(settings: Settings) -> VolumeFormat:
    """Of the disk that holds the drive's files."""
    return VolumeFormat.of_spec(settings.disk_spec, is_fixed=settings.disk != "floppy")
