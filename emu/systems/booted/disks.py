"""The disks of a booted machine, and the saved machine that goes with them."""

import os
import tempfile
from dataclasses import replace
from pathlib import Path

from emu.disk.images import read_image
from emu.disk.sectors import Disk
from emu.disk.volume_format import MOST_FAT12_CLUSTERS, VolumeFormat, work_format
from emu.errors import BadDisk, BootFailed, MachineError, NotEnoughMemory
from emu.hardware import MOST_RAM, Settings, format_size
from emu.hardware.boot_files import file_digest
from emu.systems.booted.boot_disk import make_boot_disk
from emu.systems.booted.drives import places_for
from emu.systems.booted.power_on import boot
from emu.systems.booted.saved import SavedMachine, remembered


class Disks:
    def __init__(self, settings: Settings, work_image: Path | None = None) -> None:
        """Without `work_image`, the work disk is a blank one of the settings' kind."""
        self._settings, self._work_image = settings, work_image
        self.boot = make_boot_disk(settings)
        self.work = read_image(work_image) if work_image else self._blank_work_disk()
        try:
            self.work_format = VolumeFormat.of_disk(self.work)
        except BadDisk as error:
            raise BadDisk(f"{work_image}: {error}") from None
        if Path(settings.boot or "").is_dir() and self.work_format.clusters > MOST_FAT12_CLUSTERS:
            raise BadDisk(
                f"{work_image or 'the profile'}: MS-DOS 2 reads disks "
                f"of at most {MOST_FAT12_CLUSTERS:,} clusters"
            )
        self.places = places_for(settings, boots_fixed=self.boot.is_fixed, works_fixed=self.work.is_fixed)

    def saved_machine(self) -> SavedMachine:
        settings = self._settings
        work = file_digest(self._work_image) if self._work_image else self.work_format
        return remembered(
            (settings.boot_digest, settings.ram, settings.buffers, settings.buffer_count, work), self._boot
        )

    def _blank_work_disk(self) -> Disk:
        shape = work_format(self._settings)
        if shape.sectors_per_track > 63 or shape.geometry.cylinders > 1024 or shape.clusters < 1:
            raise BadDisk(
                "the profile's disk is beyond the BIOS, which has 63 sectors a track and 1,024 cylinders"
            )
        return shape.blank_disk()

    def _boot(self) -> SavedMachine:
        settings, places = self._settings, self.places
        disks = {
            places.boot.number: self.boot,
            places.work.number: self.work,
            places.pipes.number: places.pipe_format.blank_disk(),
        }
        try:
            # On the standard board, so that one saved machine serves every clock and bus.
            return boot(Settings(ram=settings.ram, boot=settings.boot), disks, places.boot.number)
        except BootFailed:
            if settings.ram == MOST_RAM:
                raise
        Disks(replace(settings, ram=MOST_RAM), self._work_image).saved_machine()
        raise NotEnoughMemory(
            f"{settings.boot}: this DOS does not come up in {format_size(settings.ram)} of RAM"
        )


def save_image(disk: Disk, path: Path) -> None:
    """The old file stays whole until the new one is."""
    try:
        if path.exists() and not path.is_file():
            # A pipe or a device must not be renamed over.
            path.write_bytes(disk.raw_image())
            return
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            draft = Path(scratch, path.name)
            draft.write_bytes(disk.raw_image())
            os.replace(draft, path)
    except OSError as error:
        raise MachineError(f"{path}: cannot write: {error.strerror}") from None
