"""A folder as a FAT disk and back, with mtools and fsck.fat in the place of DOS."""

import random
import shutil
import subprocess
from types import SimpleNamespace

import pytest

from emu import Settings
from emu.disk.volume_format import work_format
from emu.errors import BadDisk, DiskFull
from emu.systems.booted.work_disk import FolderDisk

pytestmark = pytest.mark.skipif(
    not (shutil.which("mcopy") and shutil.which("fsck.fat")), reason="needs mtools and dosfstools"
)


def tool(*command):
    return subprocess.run([*map(str, command)], check=True, capture_output=True).stdout


def on_disk(folder, kind="floppy"):
    settings, notices = Settings(disk=kind), []
    board = SimpleNamespace(settings=settings, notice=lambda _topic, text: notices.append(text))
    return FolderDisk(board, folder, work_format(settings), None), notices


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.is_dir() or path.read_bytes() for path in folder.rglob("*")
    }


@pytest.fixture
def folder(tmp_path):
    (drive := tmp_path / "drive/sub/deeper").mkdir(parents=True)
    files = {"keep.txt": 3000, "a long name.text": 1024, "old": 5, "empty": 0, "sub/deeper/x": 70_000}
    files |= {f"sub/f{number}": number for number in range(40)}
    for name, size in files.items():
        (tmp_path / "drive" / name).write_bytes(random.Random(size).randbytes(size))
    return drive.parent.parent


@pytest.mark.parametrize("kind", ["floppy", "hard", "none"])
def test_other_tools_read_the_disk_and_what_they_change_comes_back(folder, tmp_path, kind):
    made, notices = on_disk(folder, kind)
    offset = 512 * made.disk.is_fixed
    (image := tmp_path / "volume.img").write_bytes(made.disk.raw_image()[offset:])
    tool("fsck.fat", "-n", image)
    expected = contents(folder)
    assert tool("mtype", "-i", image, "::SUB/DEEPER/X") == expected["sub/deeper/x"]
    assert tool("mtype", "-i", image, "::A_LONG_N.TEX") == expected["a long name.text"]

    (tmp_path / "new").write_bytes(new := b"new" * 5000)
    tool("mdeltree", "-i", image, "::SUB/DEEPER")
    tool("mren", "-i", image, "::OLD", "::RENAMED")
    tool("mdel", "-i", image, "::EMPTY")
    tool("mmd", "-i", image, "::EMPTY")
    for name in ("::A_LONG_N.TEX", "::EMPTY/NEW"):
        tool("mcopy", "-o", "-i", image, tmp_path / "new", name)
    made.disk.write(offset // 512, image.read_bytes())
    untouched = (folder / "keep.txt").stat().st_mtime_ns
    made.bring_back()
    for name in ("sub/deeper", "sub/deeper/x", "empty"):
        del expected[name]
    expected |= {"RENAMED": expected.pop("old"), "EMPTY": True, "EMPTY/NEW": new, "a long name.text": new}
    assert (contents(folder), notices) == (expected, [])
    assert (folder / "keep.txt").stat().st_mtime_ns == untouched


def test_a_wiped_directory_deletes_none_of_the_users_data(folder):
    before, (made, notices) = contents(folder), on_disk(folder)
    made.disk.write(5, bytes(512))
    made.bring_back()
    assert contents(folder).items() >= {name: data for name, data in before.items() if data}.items()
    assert "was kept" in notices[0]


def test_a_damaged_fat_leaves_the_folder_alone(folder):
    before, (made, _) = contents(folder), on_disk(folder)
    made.disk.write(1, b"\x02\x20\x00" * 170)
    with pytest.raises(BadDisk, match="is left as it was"):
        made.bring_back()
    assert contents(folder) == before


def test_a_name_cannot_lead_out_of_the_folder(folder, tmp_path):
    made, notices = on_disk(folder)
    root = made.disk.read(5)
    made.disk.write(5, root.replace(b"EMPTY      ", b"SUB/../../X"))
    made.bring_back()
    assert [path.name for path in tmp_path.iterdir()] == ["drive"]
    assert "could not be written" in notices[0]


@pytest.mark.parametrize(
    "files", [{"big": 363_000}, {f"f{number}": 1 for number in range(113)}], ids=["bytes", "names"]
)
def test_a_drive_that_does_not_fit_is_refused(tmp_path, files):
    for name, size in files.items():
        (tmp_path / name).write_bytes(bytes(size))
    with pytest.raises(DiskFull, match=r"does not fit on the floppy disk, which holds 354K .* 112 names"):
        on_disk(tmp_path)
