"""The disk to boot from, which starts our launcher: a copy of an image, or a floppy made from a folder."""

import re
from pathlib import Path

from emu.disk.fat import ARCHIVE, HIDDEN, SYSTEM, FatVolume, FileEntry
from emu.disk.images import read_image
from emu.disk.sectors import Disk
from emu.disk.volume_format import FLOPPY_360K
from emu.errors import BadDisk, BootFailed, DiskFull
from emu.hardware import Settings
from emu.hardware.boot_files import boot_files

_GUEST = Path(__file__).with_name("guest")
_NEW_YEAR_1986 = 6 << 9 | 1 << 5 | 1
_MOST_DOS_BYTES, _MOST_SHELL_BYTES = 0x5000, 0x8000
_NEAR_JUMP = b"\xe9"
# MS-DOS's own default of 8, less its three devices and our two pipes, is too few for an assembler.
_OPEN_FILES, _SETS_OPEN_FILES = b"FILES=20", rb"(?im)^[\s\d?!]*FILES"
_CONFIGURATIONS = (b"FDCONFIGSYS", b"DCONFIG SYS", b"CONFIG  SYS")
_START_FILES = (b"FDAUTO  BAT", b"AUTOEXECBAT")


def make_boot_disk(settings: Settings) -> Disk:
    source = Path(settings.boot or "")
    files = boot_files(source)
    disk = _system_floppy(*files) if source.is_dir() else read_image(source)
    if len(set(disk.read(0))) == 1:
        raise BootFailed(f"{source}: not bootable: its first sector is blank")
    buffers = settings.buffer_count if source.is_dir() else settings.buffers
    try:
        volume = FatVolume(disk)
    except BadDisk:
        # Booting will show what it is.
        return disk
    try:
        _put(volume, b"PROPER16COM", (_GUEST / "launcher.bin").read_bytes())
        _add_line(volume, _START_FILES, launcher_command(disk))
        _add_line(volume, _CONFIGURATIONS, _OPEN_FILES, unless=_SETS_OPEN_FILES)
        if buffers:
            _add_line(
                volume, _CONFIGURATIONS, b"BUFFERS=%d" % buffers, replacing=rb"(?im)^\s*(HI)?BUFFERS.*\n?"
            )
    except (BadDisk, DiskFull) as error:
        raise BootFailed(
            f"{source}: our launcher cannot be added to the copy that is booted: {error}"
        ) from None
    return disk


def launcher_command(disk: Disk) -> bytes:
    """DOS 2 takes no path before a command."""
    return (b"C:" if disk.is_fixed else b"A:") + b"\r\nCD \\\r\nPROPER16"


def _system_floppy(dos: Path, shell: Path) -> Disk:
    sizes_suit = dos.stat().st_size <= _MOST_DOS_BYTES and 0 < shell.stat().st_size <= _MOST_SHELL_BYTES
    if not (sizes_suit and dos.read_bytes().startswith(_NEAR_JUMP)):
        raise BootFailed(
            f"{dos.parent}: these are not the MSDOS.SYS and COMMAND.COM of MS-DOS 2; "
            "boot another DOS from its disk image"
        )
    disk = FLOPPY_360K.blank_disk((_GUEST / "boot.bin").read_bytes())
    volume = FatVolume(disk)
    _put(volume, b"IO      SYS", (_GUEST / "io.bin").read_bytes(), HIDDEN | SYSTEM)
    _put(volume, b"MSDOS   SYS", dos.read_bytes(), HIDDEN | SYSTEM)
    _put(volume, b"COMMAND COM", shell.read_bytes())
    return disk


def _put(volume: FatVolume, name: bytes, data: bytes, attributes: int = ARCHIVE) -> None:
    volume.put_in_root(FileEntry(name, attributes, 0, _NEW_YEAR_1986, 0, 0), data)


def _add_line(
    volume: FatVolume, names: tuple[bytes, ...], line: bytes, replacing: bytes = b"", unless: bytes = b""
) -> None:
    """To each of these files that is there, or else to a new one with the last name."""
    entries = list(filter(None, map(volume.find_in_root, names)))
    for name, text in [(each.name, volume.read(each)) for each in entries] or [(names[-1], b"")]:
        text = re.sub(replacing, b"", text.partition(b"\x1a")[0]).rstrip(b"\r\n")
        if not (unless and re.search(unless, text)):
            _put(volume, name, text + b"\r\n" * bool(text) + line + b"\r\n")
