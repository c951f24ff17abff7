"""Disk image files: raw floppies, raw hard disks with a partition table, and ImageDisk files."""

from pathlib import Path

from emu.disk.imagedisk import MAGIC, read_imagedisk
from emu.disk.packed import unpacked
from emu.disk.sectors import Disk, Geometry
from emu.disk.volume_format import Partition, VolumeFormat, partitions
from emu.errors import BadDisk
from emu.hardware import SECTOR_BYTES
from emu.hardware.boot_files import MOST_IMAGE_BYTES

_FLOPPIES = {
    each.sectors * SECTOR_BYTES: each
    for each in (
        *(Geometry(40, heads, sectors) for heads in (1, 2) for sectors in (8, 9)),
        *(Geometry(80, 2, sectors) for sectors in (8, 9, 15, 18, 36)),
    )
}
_MOST_CYLINDERS = 1024


def read_image(path: Path) -> Disk:
    try:
        with path.open("rb") as stream:
            return parse_image(stream.read(MOST_IMAGE_BYTES + 1))
    except OSError as error:
        raise BadDisk(f"{path}: {error.strerror}") from None
    except BadDisk as error:
        raise BadDisk(f"{path}: {error}") from None


def parse_image(data: bytes) -> Disk:
    if len(data) <= MOST_IMAGE_BYTES:
        data = unpacked(data, MOST_IMAGE_BYTES + 1)
    if len(data) > MOST_IMAGE_BYTES:
        raise BadDisk(f"a disk image may have at most {MOST_IMAGE_BYTES // 2**20} MB")
    if data.startswith(MAGIC):
        return read_imagedisk(data)
    if len(data) < SECTOR_BYTES:
        raise BadDisk(f"truncated image: it has {len(data)} bytes, and one sector takes {SECTOR_BYTES}")
    shape = VolumeFormat.of_boot_sector(data)
    if shape is None and len(data) not in _FLOPPIES and (table := partitions(data[:SECTOR_BYTES])):
        return _hard_disk(data, table)
    if shape:
        _check_length(data, shape.sectors, "its boot sector")
        if shape.sectors * SECTOR_BYTES > max(_FLOPPIES):
            raise BadDisk("it is a volume without the partition table that a hard disk needs")
    # Some disks were copied with a few cylinders too many, and their boot sector tells the geometry.
    geometry = shape.geometry if shape else _FLOPPIES.get(len(data))
    if geometry is None:
        sizes = ", ".join(f"{size // 1024}K" for size in sorted(_FLOPPIES))
        raise BadDisk(
            f"truncated, or no disk image: it has no partition table, and {len(data):,} bytes are not "
            f"the size of a floppy ({sizes})"
        )
    return Disk(geometry, data, is_fixed=False)


def _hard_disk(data: bytes, table: list[Partition]) -> Disk:
    _check_length(data, max(each.first_sector + each.sectors for each in table), "its partition table")
    first = max(table, key=lambda each: each.is_active)
    known = VolumeFormat.of_boot_sector(data[first.first_sector * SECTOR_BYTES :][:SECTOR_BYTES]) or first
    cylinder_bytes = known.heads * known.sectors_per_track * SECTOR_BYTES
    if not cylinder_bytes or len(data) // cylinder_bytes > _MOST_CYLINDERS:
        raise BadDisk(f"its geometry cannot be told, or has more than the BIOS's {_MOST_CYLINDERS} cylinders")
    # A fixed VHD file is a raw image with one sector of its own at the end.
    cylinders = -(
        -(len(data) - SECTOR_BYTES * data[-SECTOR_BYTES:].startswith(b"conectix")) // cylinder_bytes
    )
    return Disk(
        Geometry(min(cylinders, _MOST_CYLINDERS), known.heads, known.sectors_per_track), data, is_fixed=True
    )


def _check_length(data: bytes, sectors: int, witness: str) -> None:
    if len(data) < sectors * SECTOR_BYTES:
        raise BadDisk(
            f"truncated image: {witness} promises {sectors * SECTOR_BYTES:,} bytes, "
            f"and the file has {len(data):,}"
        )
