"""Virtual time: the CPU's executed cycles, plus what the models charge."""

from typing import TYPE_CHECKING

from emu.hardware import Time

if TYPE_CHECKING:
    from emu.cpu import Cpu

_BELOW, _PROGRAM, _ABOVE, _ROM = range(4)
_ROM_START = 0xC0000


class Clock:
    def __init__(self, cpu: "Cpu") -> None:
        self._cpu = cpu
        self.disk = self.dos = self.idle = self.stolen = 0
        self._spent_waiting: Time | None = None
        self.disk_is_busy = False
        """While it is, a halted CPU is waiting for the disk."""
        cpu.set_zones(0)

    @property
    def modelled(self) -> int:
        """The time that the CPU does not count."""
        return self.disk + self.dos + self.idle + self.stolen

    @property
    def now(self) -> int:
        return self._cpu.cycles + self.modelled

    def charge(self, cost: Time) -> None:
        self.disk += cost.disk
        self.dos += cost.dos

    def stay_halted(self, until: int) -> None:
        cycles = max(0, until - self.now)
        if self.disk_is_busy:
            self.disk += cycles
        else:
            self.idle += cycles

    def count_as_idle(self, since: Time) -> None:
        """All that has run since that `split` turns out to have been a wait for a key."""
        spent = self.split() - since
        self._spent_waiting = (self._spent_waiting or Time()) + spent - Time(idle=spent.total)

    def tell_apart(self, programs: range) -> None:
        """From now on, code outside these addresses is DOS's, or in ROM the BIOS's."""
        self._cpu.set_zones(programs.start, programs.stop, _ROM_START)

    def split(self) -> Time:
        """The cycles of DOS and the BIOS take in their refresh, as the built-in DOS's prices do."""
        zone = self._cpu.zone_cycles
        own, refresh = zone(_PROGRAM)
        dos = self.dos + zone(_BELOW)[0] + zone(_ABOVE)[0]
        time = Time(own - refresh, refresh + self.stolen, self.disk, dos, self.idle, zone(_ROM)[0])
        return time if self._spent_waiting is None else time - self._spent_waiting
