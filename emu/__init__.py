"""The machine: an 8088 PC with DOS and BIOS services, counted to the cycle."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from emu.disk.model.costs import FileCosts
from emu.hardware import Cost, Settings, Time
from emu.jobs.result import Result

if TYPE_CHECKING:
    from emu.jobs.least_ram import find_least_ram
    from emu.jobs.machine import Job, Machine
    from emu.jobs.phase import Phase
    from emu.systems.system import Step

__all__ = [
    "Cost",
    "FileCosts",
    "Job",
    "Machine",
    "Phase",
    "Result",
    "Settings",
    "Step",
    "Time",
    "find_least_ram",
]

# These bring in the whole machine, which a user of the cost model alone should not wait for.
_LAZY = {
    "Job": "emu.jobs.machine",
    "Phase": "emu.jobs.phase",
    "Step": "emu.systems.system",
    "Machine": "emu.jobs.machine",
    "find_least_ram": "emu.jobs.least_ram",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)
