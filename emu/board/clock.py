"""Virtual time: the CPU's executed cycles, plus what the models charge."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from emu.disk import Cost

if TYPE_CHECKING:
    from emu.cpu import Cpu


@dataclass(frozen=True)
class Time:
    """Cycles by where they went. `cpu` is executed, and the others are modelled."""

    cpu: int = 0
    refresh: int = 0
    disk: int = 0
    dos: int = 0
    """DOS and BIOS services."""
    idle: int = 0
    """Halted, waiting for the timer."""

    @property
    def total(self) -> int:
        return self.cpu + self.refresh + self.disk + self.dos + self.idle

    def __sub__(self, earlier: "Time") -> "Time":
        return Time(
            self.cpu - earlier.cpu,
            self.refresh - earlier.refresh,
            self.disk - earlier.disk,
            self.dos - earlier.dos,
            self.idle - earlier.idle,
        )


class Clock:
    def __init__(self, cpu: "Cpu") -> None:
        self._cpu = cpu
        self.disk = self.dos = self.idle = 0

    @property
    def modelled(self) -> int:
        """The time that the CPU does not count."""
        return self.disk + self.dos + self.idle

    @property
    def now(self) -> int:
        return self._cpu.cycles + self.modelled

    def charge(self, cost: Cost) -> None:
        self.disk += cost.disk
        self.dos += cost.dos

    def split(self) -> Time:
        refresh = self._cpu.refresh_cycles
        return Time(self._cpu.cycles - refresh, refresh, self.disk, self.dos, self.idle)
