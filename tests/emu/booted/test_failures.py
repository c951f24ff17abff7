"""Each way in which booting can fail ends with a message, and changes none of the user's files."""

import random

import pytest

from emu import Machine, Settings
from emu.disk.fat import ARCHIVE, FatVolume, FileEntry
from emu.disk.volume_format import FLOPPY_360K
from emu.errors import BadDisk, BootFailed, MachineError
from emu.systems.booted.boot_disk import make_boot_disk
from tests.emu.booted.sectors import boot, floppy, sector
from tests.emu.guest import assemble, install

SAYS = """
        mov si, text
again:  lodsb
        test al, al
        jz done
        mov ah, 0Eh
        int 10h
        jmp again
text:   db 'No luck', 0
done:
"""
FORMATTED = FLOPPY_360K.blank_disk().raw_image()


@pytest.mark.parametrize(
    ("make", "kind", "message"),
    [
        (lambda: FORMATTED[:100_000], BadDisk, "truncated image: its boot sector promises 368,640 bytes"),
        (lambda: sector("") * 7, BadDisk, "truncated, or no disk image"),
        (lambda: b"", BadDisk, "truncated image: it has 0 bytes"),
        (lambda: bytes(368_640), BootFailed, "not bootable: its first sector is blank"),
        (lambda: FORMATTED, BootFailed, "not bootable: it halted .* says: No system to boot"),
        (
            lambda: floppy("jmp 0C000h:0").raw_image(),
            BootFailed,
            "not bootable: its code runs into empty memory",
        ),
        (
            lambda: floppy(SAYS + "mov ah, 0\nint 16h\nint 19h").raw_image(),
            BootFailed,
            "waits for a key.*No luck",
        ),
        (lambda: floppy(SAYS + "jmp $").raw_image(), BootFailed, "the boot hangs: .* at 0000:7C..*No luck"),
    ],
    ids=range(8),
)
def test_an_image_that_does_not_come_up(tmp_path, monkeypatch, make, kind, message):
    monkeypatch.setattr("emu.systems.booted.power_on.BOOT_BUDGET", 20_000_000)
    (image := tmp_path / "disk.img").write_bytes(data := make())
    with pytest.raises(kind, match=f"disk.img: .*{message}"):
        Machine(Settings(boot=image), tmp_path).run(install(tmp_path, "ret"))
    assert image.read_bytes() == data


def test_a_folder_needs_both_files_of_ms_dos_2(tmp_path):
    (tmp_path / "command.com").write_bytes(b"x")
    with pytest.raises(BootFailed, match=r"needs MSDOS\.SYS of MS-DOS 2"):
        Machine(Settings(boot=tmp_path), tmp_path).run("command.com")
    (tmp_path / "msdos.sys").write_bytes(random.Random(0).randbytes(40_000))
    with pytest.raises(BootFailed, match=r"not the MSDOS\.SYS and COMMAND\.COM of MS-DOS 2"):
        Machine(Settings(boot=tmp_path), tmp_path).run("command.com")


def test_a_folder_has_sectors_to_save_only_when_booted(tmp_path):
    with pytest.raises(MachineError, match="no sectors to save"):
        Machine(Settings(), tmp_path, save_disk=tmp_path / "disk.img").run("A.COM")


def test_our_boot_sector_and_io_sys_hand_over_as_microsoft_describes(tmp_path):
    """In place of MSDOS.SYS, a program that reports the memory's size and the first device's name."""
    stand_in = assemble("jmp near start\ntimes 9000 db 0\nstart: mov ax, [si + 10]\nout 80h, al\ncli\nhlt", 0)
    (tmp_path / "MSDOS.SYS").write_bytes(stand_in)
    (tmp_path / "COMMAND.COM").write_bytes(b"x")
    settings = Settings(ram=96 * 1024, boot=tmp_path)
    (report,) = boot({0: make_boot_disk(settings)}, settings).reports
    assert (report.ax.to_bytes(2, "little"), report.dx) == (b"CO", 96 * 64)


def test_the_users_start_up_files_are_kept_in_the_copy_that_boots(tmp_path):
    volume = FatVolume(FLOPPY_360K.blank_disk())
    for name, text in ((b"AUTOEXECBAT", b"keyb hu\r\n\x1a"), (b"CONFIG  SYS", b"buffers = 20\r\nFILES=9")):
        volume.put_in_root(FileEntry(name, ARCHIVE, 0, 0, 0, 0), text)
    (tmp_path / "a.img").write_bytes(volume.disk.raw_image())
    copy = FatVolume(make_boot_disk(Settings(boot=tmp_path / "a.img", buffers=5)))
    assert copy.read(copy.find_in_root(b"CONFIG  SYS")) == b"FILES=9\r\nBUFFERS=5\r\n"
    assert copy.read(copy.find_in_root(b"AUTOEXECBAT")).startswith(b"keyb hu\r\nA:")


def test_a_disk_that_sets_no_number_of_open_files_gets_twenty(tmp_path):
    (tmp_path / "a.img").write_bytes(FORMATTED)
    copy = FatVolume(make_boot_disk(Settings(boot=tmp_path / "a.img")))
    assert copy.read(copy.find_in_root(b"CONFIG  SYS")) == b"FILES=20\r\n"
