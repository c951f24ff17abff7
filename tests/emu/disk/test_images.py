"""Image files. The ImageDisk ones are put together here from the format's description."""

import contextlib
import gzip
import io
import random
import shutil
import subprocess
import zipfile

import pytest

from emu import Settings
from emu.disk.fat import ARCHIVE, DIRECTORY, FatVolume, FileEntry
from emu.disk.images import parse_image
from emu.disk.volume_format import FLOPPY_360K, work_format
from emu.errors import BadDisk, MachineError
from tests.emu.booted.sectors import REPORT, boot, floppy


def imagedisk(raw, order=range(1, 10), bad=()):
    data = b"IMD 1.18: 01/01/1986 00:00:00\r\nA comment\x1a"
    for track in range(len(raw) // (9 * 512)):
        data += bytes([5, track // 2, track % 2, 9, 2, *order])
        for number in order:
            index = track * 9 + number - 1
            sector = raw[index * 512 : (index + 1) * 512]
            data += (
                b"\5" + sector
                if index in bad
                else b"\2" + sector[:1]
                if len(set(sector)) == 1
                else b"\1" + sector
            )
    return data


def with_files(shape):
    volume = FatVolume(shape.blank_disk())
    volume.put_in_root(FileEntry(b"A       TXT", ARCHIVE, 0, 0, 0, 0), random.Random(0).randbytes(5000))
    volume.put_in_root(
        FileEntry(b"SUB        ", DIRECTORY, 0, 0, 0, 0), FileEntry(b"B".ljust(11), 0, 0, 0, 2, 9).pack()
    )
    return volume.disk.raw_image()


@pytest.mark.skipif(not shutil.which("mformat"), reason="needs mtools")
@pytest.mark.parametrize(
    ("kb", "geometry"),
    [
        (160, (40, 1, 8)),
        (180, (40, 1, 9)),
        (320, (40, 2, 8)),
        (360, (40, 2, 9)),
        (720, (80, 2, 9)),
        (1200, (80, 2, 15)),
        (1440, (80, 2, 18)),
    ],
)
def test_floppies_made_by_mtools_are_read(tmp_path, kb, geometry):
    (tmp_path / "a.txt").write_bytes(data := random.Random(kb).randbytes(30_000))
    for command in (["mformat", "-C", "-f", str(kb), "::"], ["mcopy", "a.txt", "::A.TXT"]):
        subprocess.run([command[0], "-i", "a.img", *command[1:]], cwd=tmp_path, check=True)
    raw = (tmp_path / "a.img").read_bytes()
    # DOS 1 wrote no parameters into the boot sector.
    for image in [raw, bytes(512) + raw[512:]][: 1 + (kb <= 360)]:
        volume = FatVolume(parse_image(image))
        assert (volume.disk.geometry, [volume.read(entry) for _, entry in volume.walk()]) == (
            geometry,
            [data],
        )


def test_a_hard_disk_is_found_through_its_partition_table():
    raw = with_files(work_format(Settings()))
    for image in (raw, raw + b"conectix".ljust(512)):
        disk = parse_image(image)
        assert (disk.geometry, disk.is_fixed, len(list(FatVolume(disk).walk()))) == ((306, 4, 17), True, 3)
    with pytest.raises(BadDisk, match="truncated image: its partition table promises 10,653,696 bytes"):
        parse_image(raw[:-512])


def test_an_imagedisk_file_has_the_raw_images_sectors():
    raw = with_files(FLOPPY_360K)
    assert parse_image(imagedisk(raw, [1, 6, 2, 7, 3, 8, 4, 9, 5])).raw_image() == raw
    for cut, message in (
        (imagedisk(raw)[:-1], "inside a track"),
        (imagedisk(raw[: 9 * 512 * 20]), "promises 720"),
    ):
        with pytest.raises(BadDisk, match=f"truncated.*{message}"):
            parse_image(cut)


@pytest.mark.parametrize(("order", "sector_times"), [(range(1, 10), 8), ([1, 6, 2, 7, 3, 8, 4, 9, 5], 16)])
def test_an_imagedisk_files_interleave_costs_its_turns_and_a_bad_sector_is_an_error(order, sector_times):
    read = "mov ax, 0200h + {}\nmov bx, 8000h\nmov cx, {}\nxor dx, dx\nint 13h" + REPORT
    raw = floppy(read.format(1, 1) + read.format(8, 2) + read.format(1, 0x101)).raw_image()
    first, rest, bad = boot({0: parse_image(imagedisk(raw, order, bad=[18]))}).reports
    assert Settings().seconds((rest.time - first.time).total) == pytest.approx(
        sector_times * 0.2 / 9, rel=0.01
    )
    assert (bad.ax >> 8, bad.flags & 1) == (0x10, 1)


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def test_a_packed_image_is_unpacked_within_the_limit(monkeypatch):
    raw = with_files(FLOPPY_360K)
    for packed in (gzip.compress(raw), zipped(readme=b"A disk", disk=raw)):
        assert parse_image(packed).raw_image() == raw
        with pytest.raises(BadDisk, match="truncated or damaged"):
            parse_image(packed[:-40])
    with pytest.raises(BadDisk, match="2 possible disk images"):
        parse_image(zipped(one=raw, two=raw))
    monkeypatch.setattr("emu.disk.images.MOST_IMAGE_BYTES", 2**20)
    with pytest.raises(BadDisk, match="at most 1 MB"):
        parse_image(gzip.compress(bytes(2**21)))


def test_fuzzed_packed_images_are_read_or_refused():
    chance, raw = random.Random(6), with_files(FLOPPY_360K)
    originals, refused = (gzip.compress(raw), zipped(disk=raw)), 0
    for _ in range(600):
        data = bytearray(chance.choice(originals))
        for _ in range(chance.randint(1, 3)):
            data[chance.randrange(-90, 60)] = chance.choice([0, 1, 0xFF, chance.randrange(256)])
        try:
            parse_image(bytes(data))
        except BadDisk:
            refused += 1
    assert 100 < refused < 600


def test_fuzzed_images_are_read_or_refused():
    chance, raw = random.Random(5), with_files(FLOPPY_360K)
    small = work_format(
        Settings.from_json({"profile": {"base": "ibm-xt", "name": "small", "hard": {"cylinders": 12}}})
    )
    originals = [(raw, 8000), (imagedisk(raw), 3000), (with_files(small), 1100)]
    read = 0
    for _ in range(600):
        original, reach = chance.choice(originals)
        data = bytearray(original[: chance.choice([None] * 5 + [chance.randrange(len(original))])])
        for _ in range(chance.randint(1, 12) * bool(data)):
            place = chance.choice(
                [chance.randrange(64), 446 + chance.randrange(100), chance.randrange(reach)]
            )
            data[place % len(data)] = chance.choice([0, 1, 2, 0xFF, chance.randrange(256)])
        with contextlib.suppress(MachineError):
            volume = FatVolume(parse_image(bytes(data)))
            for _, entry in list(volume.walk()):
                volume.read(entry)
            volume.put_in_root(FileEntry(b"NEW        ", ARCHIVE, 0, 0, 0, 0), b"x" * 3000)
            read += 1
    assert 50 < read < 550
