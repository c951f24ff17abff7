"""The machine: an 8088 PC with DOS and BIOS services, counted to the cycle."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from emu.board.clock import Time
from emu.disk import Cost, FileCosts
from emu.hardware import Settings
from emu.jobs.result import Result

if TYPE_CHECKING:
    from emu.jobs.least_ram import find_least_ram
    from emu.jobs.machine import Machine

__all__ = ["Cost", "FileCosts", "Machine", "Result", "Settings", "Time", "find_least_ram"]

# These bring in Unicorn, which a user of the cost model alone should not wait for.
_LAZY = {"Machine": "emu.jobs.machine", "find_least_ram": "emu.jobs.least_ram"}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)
