"""Everything that decides how a machine behaves, as one value that can be compared, pickled and stored."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import datetime
from pathlib import Path
from typing import Any

from emu.errors import MachineError, NotEnoughMemory
from emu.hardware.boot_files import boot_digest
from emu.hardware.profiles import (
    DiskSpec,
    DosRelease,
    Hardware,
    hardware_from_table,
    load_hardware,
    parse_version,
)

KB = 1024
LEAST_RAM = 64 * KB
MOST_RAM = 640 * KB
MOST_BUFFERS = 99
# A sector, and the header that DOS gives it.
BUFFER_BYTES = 528
DEFAULT_MAX_CYCLES = 10**10
DEFAULT_DATE = datetime(1986, 1, 1)
DISKS = ("floppy", "hard", "none")
# The years that DOS accepts.
YEARS = range(1980, 2100)

_NEWER_FIELDS = ("boot", "buffers", "fragmentation")

# About the largest volume that DOS 2 reads. It has a size so that no program can fill the host's disk.
UNTIMED_DISK = DiskSpec(
    standing="no disk time is charged",
    cylinders=961,
    heads=4,
    sectors_per_track=17,
    sectors_per_cluster=16,
    system_sectors=57,
    root_entries=512,
    rpm=float("inf"),
    interleave=1,
    step_ms=0,
    settle_ms=0,
    motor_start_ms=0,
)


@dataclass(frozen=True)
class Settings:
    profile: Hardware = field(default_factory=lambda: load_hardware("proper16"))
    ram: int = MOST_RAM
    """In bytes."""
    disk: str = "hard"
    dos: str | None = None
    """The version to report. None boots the newest release that suits the RAM."""
    clock: int | None = None
    """In Hz. None keeps the profile's."""
    refresh: bool = True
    strict: bool = False
    max_cycles: int = DEFAULT_MAX_CYCLES
    date: datetime = DEFAULT_DATE
    """What the guest's clock shows when the program starts."""
    host_dates: bool = False
    """Whether files show their dates on the host. Otherwise they show `date`, and runs repeat anywhere."""
    keep_going: bool = False
    """Whether an unsupported call is answered with an error and a notice, instead of ending the run."""
    codepage: str = "cp437"
    """The Python codec for file names, arguments and the environment."""
    boot: str | None = None
    """A disk image, or a folder with MS-DOS 2, to boot in place of the built-in DOS. It overrides `dos`."""
    buffers: int | None = None
    """DOS's sector buffers. None keeps the profile's, or what a booted disk's CONFIG.SYS says."""
    fragmentation: int | None = None
    """The chance, in percent, that a file of the drive's folder goes on elsewhere after a cluster."""

    def __post_init__(self) -> None:
        if self.boot is not None:
            object.__setattr__(self, "boot", os.path.abspath(self.boot))
        if self.buffers is not None and not 1 <= self.buffers <= MOST_BUFFERS:
            raise MachineError(f"DOS can have 1 to {MOST_BUFFERS} buffers, not {self.buffers}")
        if self.fragmentation is not None and not 0 <= self.fragmentation <= 100:
            raise MachineError(f"the fragmentation must be from 0 to 100 percent, not {self.fragmentation}")
        object.__setattr__(self, "fragmentation", self.fragmentation or None)
        if not LEAST_RAM <= self.ram <= MOST_RAM or self.ram % KB:
            given = f"{self.ram:,} bytes" if self.ram % KB else format_size(self.ram)
            raise MachineError(f"the RAM must be a whole number of KB from 64K to 640K, not {given}")
        if self.disk not in DISKS:
            raise MachineError(f"the disk must be one of {', '.join(DISKS)}, not {self.disk!r}")
        if not 100_000 <= self.clock_hz <= 100_000_000:
            raise MachineError(f"the clock must be from 0.1 to 100 MHz, not {self.clock_hz / 1e6:g} MHz")
        if not 1 <= self.max_cycles <= 10**18:
            raise MachineError("the cycle budget must be from 1 to 10^18")
        if self.date.year not in YEARS:
            raise MachineError(f"DOS knows only the years 1980 to 2099, not {self.date.year}")
        if not _is_single_byte(self.codepage):
            raise MachineError(
                f"the code page must be a codec with one byte a character, not {self.codepage!r}"
            )
        if self.program_bytes <= 0:
            dos = "with its buffers" if self.boot else self.dos_name
            raise NotEnoughMemory(
                f"DOS {dos} takes {format_size(self.resident_bytes)}, "
                f"which leaves nothing of {format_size(self.ram)} of RAM"
            )

    @property
    def clock_hz(self) -> int:
        return self.profile.cpu.clock_hz if self.clock is None else self.clock

    @property
    def disk_spec(self) -> DiskSpec:
        return {"floppy": self.profile.floppy, "hard": self.profile.hard, "none": UNTIMED_DISK}[self.disk]

    @property
    def dos_version(self) -> tuple[int, int]:
        return parse_version(self.dos or self._release.version)

    @property
    def dos_name(self) -> str:
        return "{}.{:02}".format(*self.dos_version)

    @property
    def resident_bytes(self) -> int:
        """All that lies below the first program: vectors, DOS and the environment.

        A booted DOS has to be measured, which `emu.jobs.room.dos_room` does. This is then only a floor.
        """
        return self._release.resident_kb * KB + (self.buffer_count - self.profile.dos.buffers) * BUFFER_BYTES

    @property
    def buffer_count(self) -> int:
        return self.buffers or self.profile.dos.buffers

    @property
    def boot_digest(self) -> str | None:
        return None if self.boot is None else boot_digest(Path(self.boot))

    @property
    def program_bytes(self) -> int:
        """What the first program gets, from its PSP to the top of memory."""
        return self.ram - self.resident_bytes

    @property
    def _release(self) -> DosRelease:
        releases = sorted(self.profile.dos.releases, key=lambda release: parse_version(release.version))
        if self.boot:
            return releases[0]
        if self.dos is None:
            suited = [release for release in releases if release.least_ram_kb * KB <= self.ram]
            return suited[-1] if suited else releases[0]
        # A version of unknown size is given the size of the next one that is known.
        version = parse_version(self.dos)
        return next((each for each in releases if parse_version(each.version) >= version), releases[-1])

    def seconds(self, cycles: float) -> float:
        return cycles / self.clock_hz

    def describe(self) -> str:
        """One line for a report's heading."""
        newest = max(parse_version(release.version) for release in self.profile.dos.releases)
        why = ", the newest that suits this RAM" if self.dos is None and self.dos_version < newest else ""
        disk = {"floppy": "floppy disk", "hard": "hard disk", "none": "no disk time"}[self.disk]
        dos = f"DOS {self.dos_name} ({format_size(self.resident_bytes)} resident{why})"
        if self.boot:
            dos = f"DOS booted from {Path(self.boot).name}"
        return (
            f"{self.profile.name} at {self.clock_hz / 1e6:.2f} MHz, {format_size(self.ram)}, {disk}, "
            f"{'' if self.refresh else 'no refresh, '}"
            f"{dos}{f', BUFFERS={self.buffers}' if self.buffers else ''}"
            f"{f', {self.fragmentation}% fragmented' if self.fragmentation else ''}"
        )

    def to_json(self) -> dict[str, Any]:
        table = {entry.name: getattr(self, entry.name) for entry in fields(self)}
        # Left out at their defaults, so that the machines of release 1 keep their hashes.
        table = {key: value for key, value in table.items() if value is not None or key not in _NEWER_FIELDS}
        return table | {"profile": self.profile.to_json(), "date": self.date.isoformat()}

    @classmethod
    def from_json(cls, table: Mapping[str, Any]) -> "Settings":
        """The inverse of `to_json`. Missing keys keep their defaults, and `profile` may be a name."""
        values = dict(table)
        try:
            if isinstance(profile := values.get("profile", "proper16"), str):
                values["profile"] = load_hardware(profile)
            else:
                values["profile"] = hardware_from_table(profile, "the stored profile")
            if "date" in values:
                values["date"] = datetime.fromisoformat(values["date"])
            return cls(**values)
        except (TypeError, ValueError, AttributeError) as error:
            raise MachineError(f"the stored machine settings are damaged: {error}") from None


def _is_single_byte(codec: str) -> bool:
    every_byte = bytes(range(256))
    try:
        return len(every_byte.decode(codec)) == 256
    except (LookupError, ValueError):
        return False


def parse_size(text: str) -> int:
    """`256K` in bytes. A bare number means KB up to 1024, since no machine has so few bytes."""
    match = re.fullmatch(r"([0-9]{1,9})\s*(?:([KM])(?:I?B)?)?", text.strip().upper())
    if not match:
        raise MachineError(f"{text!r} is not a size; write it like 256K")
    number = int(match[1])
    return number * {"K": KB, "M": KB * KB, None: KB if number <= KB else 1}[match[2]]


def format_size(size: int) -> str:
    return f"{size // KB}K" if size % KB == 0 else f"{size / KB:.1f}K"
