"""One counter of the 8253, in all six modes. Its value is worked out from the time, which is in pulses."""

_LATCH, _LOW, _HIGH, _BOTH = range(4)
ON_TERMINAL_COUNT, ONE_SHOT, RATE_GENERATOR, SQUARE_WAVE, SOFTWARE_STROBE, HARDWARE_STROBE = range(6)
_REPEATING = (RATE_GENERATOR, SQUARE_WAVE)
_TRIGGERED = (ONE_SHOT, HARDWARE_STROBE)
_STROBES = (SOFTWARE_STROBE, HARDWARE_STROBE)


class Counter:
    """`advance` sets the present, at which every other method acts."""

    _low_byte: int | None
    _latched: list[int]
    _high_byte_next: bool
    _reload: tuple[int, int] | None
    """When a new count takes over, and when its first period is taken to have started."""

    def __init__(self, control: int, count: int, gate: bool = True) -> None:
        self._now = 0
        self._gate = gate
        self._held = 0
        """What it shows while it has no count."""
        self._started: int | None = None
        self._set_mode(control)
        self.count = self._period = count
        self._has_count = True
        self._started = 0
        self._paused = None if gate else 0

    def advance(self, now: int) -> int:
        """Returns how often the output has risen meanwhile."""
        rises = 0
        if self._reload and self._reload[0] <= now:
            rises = self._count_up_to(self._reload[0])
            self._started, self._period, self._reload = self._reload[1], self.count, None
        return rises + self._count_up_to(now)

    def next_rise(self) -> int | None:
        if self._started is None or self._paused is not None:
            return None
        if self._reload:
            at, started = self._reload
            return at if at == started else started + self.count
        if self._mode in _REPEATING:
            return self._started + (self._rises(self._now) + 1) * self._period
        return None if self._rises(self._now) else self._started + self._period + (self._mode in _STROBES)

    @property
    def output(self) -> bool:
        if self._started is None or (self._paused is not None and self._mode in _REPEATING):
            return self._mode != ON_TERMINAL_COUNT
        elapsed, period = self._elapsed(self._now), self._period
        if self._mode == RATE_GENERATOR:
            return elapsed % period != period - 1
        if self._mode == SQUARE_WAVE:
            return elapsed % period < (period + 1) // 2
        return elapsed != period if self._mode in _STROBES else elapsed >= period

    def set_gate(self, high: bool) -> None:
        was_high, self._gate = self._gate, high
        if high and not was_high:
            if self._mode in (*_REPEATING, *_TRIGGERED):
                self._load()
            elif self._started is not None and self._paused is not None:
                self._started, self._paused = self._now - self._paused, None
        elif was_high and not high and self._mode not in _TRIGGERED:
            self._paused, self._reload = self._elapsed(self._now), None

    def write_control(self, word: int) -> None:
        if word >> 4 & 3 == _LATCH:
            self._latched = self._latched or self._bytes()
        else:
            self._held = self._value()
            self._set_mode(word)

    def write(self, value: int) -> None:
        if self._access == _BOTH and self._low_byte is None:
            self._low_byte = value
            if self._mode == ON_TERMINAL_COUNT:
                self._held, self._started = self._value(), None
            return
        word = value if self._access == _LOW else value << 8 | (self._low_byte or 0)
        if self._bcd:
            word = sum((word >> 4 * digit & 15) * 10**digit for digit in range(4))
        self.count, self._low_byte, self._has_count = word or self._modulus, None, True
        if self._mode in _REPEATING and self._started is not None:
            self._plan_reload(self._started)
        elif self._mode not in _TRIGGERED:
            self._load()

    def read(self) -> int:
        if self._latched:
            return self._latched.pop(0)
        live = self._bytes()
        self._high_byte_next = self._access == _BOTH and not self._high_byte_next
        return live[0] if self._high_byte_next else live[-1]

    def _set_mode(self, word: int) -> None:
        mode = word >> 1 & 7
        self.control = word & 0x3F
        self._access, self._mode, self._bcd = word >> 4 & 3, mode - 4 if mode > 5 else mode, word & 1
        self._modulus = 10_000 if self._bcd else 0x10000
        self._started = None
        self._low_byte = self._reload = None
        self._latched = []
        self._has_count = self._high_byte_next = False

    def _load(self) -> None:
        """The count enters the counter with the next pulse."""
        if self._has_count:
            self._started, self._period, self._reload = self._now + 1, self.count, None
            self._paused = None if self._gate else 0

    def _plan_reload(self, started: int) -> None:
        """A running period is not cut short. A square wave takes the new count at its next edge."""
        if self._paused is not None:
            return
        periods, within = divmod(self._elapsed(self._now), self._period)
        start, high = started + periods * self._period, (self._period + 1) // 2
        if self._mode == SQUARE_WAVE and within < high:
            self._reload = start + high, start + high - (self.count + 1) // 2
        else:
            self._reload = start + self._period, start + self._period

    def _elapsed(self, now: int) -> int:
        if self._started is None:
            return 0
        return max(0, now - self._started) if self._paused is None else self._paused

    def _rises(self, now: int) -> int:
        if self._mode in _REPEATING:
            return self._elapsed(now) // self._period
        return int(self._elapsed(now) >= self._period + (self._mode in _STROBES))

    def _count_up_to(self, now: int) -> int:
        before, self._now = self._now, now
        return self._rises(now) - self._rises(before)

    def _value(self) -> int:
        if self._started is None:
            return self._held
        elapsed, period = self._elapsed(self._now), self._period
        if self._mode == SQUARE_WAVE:
            # It counts by twos, and runs out twice in a period. An odd count loses one, and then three.
            within, high = elapsed % period, (period + 1) // 2
            steps, odd_step = (within, 1) if within < high else (within - high, -1)
            return period - 2 * steps + (odd_step if steps and period & 1 else 0)
        return period - (elapsed % period if self._mode == RATE_GENERATOR else elapsed)

    def _bytes(self) -> list[int]:
        value = self._value() % self._modulus
        high, low = divmod(int(str(value), 16) if self._bcd else value, 0x100)
        return {_LOW: [low], _HIGH: [high], _BOTH: [low, high]}[self._access]
