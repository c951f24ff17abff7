"""The moving parts of a drive: the motor, the arm and the platter.

A sector is read when the arm is over its track and the platter has brought it round. So a request's cost
depends on when it is made, and interleave and fragmentation cost what they would on the machine.
"""

from collections.abc import Mapping
from functools import cache

from emu.disk.sectors import Geometry
from emu.hardware import DiskSpec

# Of the time from one sector's start to the next one's, this share is left for asking for that next one.
GAP_SHARE = 0.04


class Motion:
    """Times are in cycles. At `start` the motor is off, and arm and platter are at the first sector."""

    def __init__(
        self,
        spec: DiskSpec,
        geometry: Geometry,
        clock_hz: int,
        start: int = 0,
        track_orders: Mapping[int, tuple[int, ...]] | None = None,
    ) -> None:
        self._spec = spec
        self._geometry = geometry
        self._per_ms = clock_hz / 1000
        self._turn = clock_hz * 60 / spec.rpm
        self.takes_time = self._turn > 0
        self._orders = track_orders or {}
        self._usual_order = interleaved(geometry.sectors_per_track, spec.interleave)
        self._start = start
        self._cylinder = 0
        self._motor_stops: float = -1

    def transfer(self, now: int, first_sector: int, count: int) -> int:
        """When a request for adjacent sectors that is made `now` ends."""
        spec, turn, per_track = self._spec, self._turn, self._geometry.sectors_per_track
        slot_time, time = turn / per_track, float(now)
        if now > self._motor_stops:
            time += spec.motor_start_ms * self._per_ms
        for sector in range(first_sector, first_sector + count):
            track, index = divmod(sector, per_track)
            if (cylinder := track // self._geometry.heads) != self._cylinder:
                time += (spec.settle_ms + abs(cylinder - self._cylinder) * spec.step_ms) * self._per_ms
                self._cylinder = cylinder
            slot = self._orders.get(track, self._usual_order)[index]
            time += (self._start + slot * slot_time - time) % turn + slot_time * (1 - GAP_SHARE)
        self._motor_stops = time + spec.motor_stop_ms * self._per_ms
        return round(time)


@cache
def interleaved(sectors: int, interleave: int) -> tuple[int, ...]:
    """Each sector's place in its track: `interleave` on from the last, or the next place that is free."""
    places: list[int] = []
    place = 0
    for _ in range(sectors):
        while place in places:
            place = (place + 1) % sectors
        places.append(place)
        place = (place + interleave) % sectors
    return tuple(places)
