"""DOS's date and time of day, which follow the BIOS's tick count."""

from datetime import date, datetime, time, timedelta

from emu.bios.timer import TICKS_A_DAY, Timer
from emu.hardware import YEARS

_HUNDREDTHS_A_DAY = 24 * 60 * 60 * 100


class Calendar:
    def __init__(self, timer: Timer, start: datetime) -> None:
        self._timer = timer
        self.set_date(start.date())
        self.set_time(start.time())

    def now(self) -> datetime:
        self._timer.catch_up()
        hundredths = self._timer.ticks % TICKS_A_DAY * _HUNDREDTHS_A_DAY // TICKS_A_DAY
        # A program can write any tick count, and so pass any number of midnights.
        days = (self._timer.midnights - self._midnights_when_set) % 0x10000
        return datetime.combine(self._date, time()) + timedelta(days, milliseconds=hundredths * 10)

    def set_date(self, day: date) -> None:
        self._date = day
        self._midnights_when_set = self._timer.midnights

    def set_time(self, moment: time) -> None:
        self._timer.catch_up()
        hundredths = (
            (moment.hour * 60 + moment.minute) * 60 + moment.second
        ) * 100 + moment.microsecond // 10_000
        # Rounded up, so that the time reads back as no earlier than it was set.
        self._timer.ticks = min(-(-hundredths * TICKS_A_DAY // _HUNDREDTHS_A_DAY), TICKS_A_DAY - 1)


def to_stamp(moment: datetime) -> tuple[int, int]:
    """The date and time words of a directory entry."""
    years = min(max(moment.year - YEARS.start, 0), 127)
    return (
        years << 9 | moment.month << 5 | moment.day,
        moment.hour << 11 | moment.minute << 5 | moment.second // 2,
    )
