"""The time of one call, summed from DOS's operations and its waits for the disk."""

from collections import defaultdict
from collections.abc import Callable
from typing import Protocol

from emu.disk.motion import Motion
from emu.hardware import Cost, Settings
from emu.hardware.dos_prices import REFRESH_PERCENT, measured_prices

_LAST_CHARACTER_FUNCTION, _LAST_FCB_FUNCTION = 0x0C, 0x28


class Witness(Protocol):
    """Calibration follows the model with one of these."""

    def operation(self, name: str, times: int) -> None: ...
    def request(self, writing: bool, first_sector: int, count: int) -> None: ...


class Work:
    def __init__(self, settings: Settings, clock: Callable[[], int]) -> None:
        """`clock` gives the time at which the present call began."""
        prices = {**measured_prices(), **dict(settings.profile.dos.prices)}
        scale = 1 if settings.refresh else 1 - min(prices[REFRESH_PERCENT], 100) / 100
        self._prices = defaultdict(float, {name: cycles * scale for name, cycles in prices.items()})
        self._clock = clock
        self._dos = 0.0
        self._disk = 0
        self.function: int | None = None
        """Of INT 21h, while a call of it is served."""
        self.witness: Witness | None = None

    @property
    def by_character(self) -> bool:
        return self.function is not None and 0 < self.function <= _LAST_CHARACTER_FUNCTION

    @property
    def way(self) -> str:
        """What the names of this call's own operations begin with."""
        is_fcb = self.function is not None and _LAST_CHARACTER_FUNCTION < self.function <= _LAST_FCB_FUNCTION
        return "FCB " if is_fcb else ""

    def do(self, operation: str, times: int = 1) -> None:
        self._dos += self._prices[operation] * times
        if self.witness:
            self.witness.operation(operation, times)

    def wait_for(self, motion: Motion, writing: bool, first_sector: int, count: int) -> None:
        if motion.takes_time:
            now = self._clock() + round(self._dos) + self._disk
            self._disk += motion.transfer(now, first_sector, count) - now
        if self.witness:
            self.witness.request(writing, first_sector, count)

    def take(self) -> Cost:
        """What has been done since the last time."""
        cost = Cost(self._disk, round(self._dos))
        self._dos, self._disk = 0.0, 0
        return cost
