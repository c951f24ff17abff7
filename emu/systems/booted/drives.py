"""Which of the BIOS's drives holds which disk, and the letters that DOS will give them."""

from pathlib import Path
from typing import NamedTuple

from emu.devices.disk_controller import FIRST_FIXED
from emu.disk.volume_format import FLOPPY_360K, LARGEST_OF_DOS_2, VolumeFormat
from emu.hardware import Settings


class Place(NamedTuple):
    number: int
    letter: str


class Places(NamedTuple):
    boot: Place
    work: Place
    pipes: Place
    """A disk that takes no time, with standard input and output as two files."""
    pipe_format: VolumeFormat = LARGEST_OF_DOS_2


_A, _B = Place(0, "A"), Place(1, "B")
_C, _D = Place(FIRST_FIXED, "C"), Place(FIRST_FIXED + 1, "D")


def places_for(settings: Settings, *, boots_fixed: bool, works_fixed: bool) -> Places:
    """The work disk is C:, as under the built-in DOS, wherever the booted DOS lets it be."""
    if boots_fixed:
        # An old DOS knows only two hard disks.
        return Places(_C, _D, _B, FLOPPY_360K) if works_fixed else Places(_C, _B, _D)
    if works_fixed:
        return Places(_A, _C, _D)
    if Path(settings.boot or "").is_dir():
        # Our IO.SYS gives a third floppy drive the next letter.
        return Places(_A, Place(2, "C"), Place(FIRST_FIXED, "D"))
    return Places(_A, _B, _C)
