"""What a machine is made of, as plain values: its profile, its settings, and amounts of its time."""

from emu.hardware.cycles import Cost, Time, TupleTime
from emu.hardware.profiles import SECTOR_BYTES, DiskSpec, Hardware, bundled_names, load_hardware
from emu.hardware.settings import (
    DEFAULT_DATE,
    DEFAULT_MAX_CYCLES,
    DISKS,
    KB,
    LEAST_RAM,
    MOST_BUFFERS,
    MOST_RAM,
    YEARS,
    Settings,
    format_size,
    parse_size,
)

__all__ = [
    "DEFAULT_DATE",
    "DEFAULT_MAX_CYCLES",
    "DISKS",
    "KB",
    "LEAST_RAM",
    "MOST_BUFFERS",
    "MOST_RAM",
    "SECTOR_BYTES",
    "YEARS",
    "Cost",
    "DiskSpec",
    "Hardware",
    "Settings",
    "Time",
    "TupleTime",
    "bundled_names",
    "format_size",
    "load_hardware",
    "parse_size",
]
