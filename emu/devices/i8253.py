"""The 8253 timer. Counter 0 drives IRQ 0, counter 1 asks for refresh, and counter 2 feeds the speaker.

It starts as the BIOS leaves it. Left out: a change in the rate of refresh, and the interrupt that a control
word can cause by raising the output.
"""

from functools import partial
from typing import Any

from emu.board import Board, Device
from emu.devices.counter import Counter
from emu.devices.i8259 import InterruptController

PIT_HZ = 1_193_182
TICK_LINE = 0
_FIRST_PORT, _CONTROL_PORT = 0x40, 0x43
_TICK, _REFRESH, _SPEAKER = range(3)
_SQUARE_WAVE_WORD, _RATE_BYTE = 0x36, 0x14
_REFRESH_COUNT = 18


class IntervalTimer(Device):
    def __init__(self) -> None:
        self._counters = [
            Counter(_SQUARE_WAVE_WORD, 0x10000),
            Counter(_RATE_BYTE, _REFRESH_COUNT),
            Counter(_SQUARE_WAVE_WORD, 0x10000, gate=False),
        ]

    def attach(self, board: Board) -> None:
        super().attach(board)
        self._hz = board.settings.clock_hz
        self._interrupts = board.device(InterruptController)
        for index in range(len(self._counters)):
            board.ports.claim(
                _FIRST_PORT + index, self, partial(self._read, index), partial(self._write, index)
            )
        board.ports.claim(_CONTROL_PORT, self, write=self._write_control)

    def next_event(self) -> int | None:
        # While a request waits, further ones change nothing.
        pulse = None if self._interrupts.irr >> TICK_LINE & 1 else self._counters[_TICK].next_rise()
        return None if pulse is None else -(-pulse * self._hz // PIT_HZ)

    def advance(self, now: int) -> None:
        if rises := self._counters[_TICK].advance(self._pulses(now)):
            self._interrupts.request(TICK_LINE, rises)

    def set_speaker_gate(self, high: bool) -> None:
        self._present(_SPEAKER).set_gate(high)

    @property
    def speaker_output(self) -> bool:
        return self._present(_SPEAKER).output

    def save(self) -> dict[str, Any]:
        return {"counters": [(counter.control, counter.count) for counter in self._counters]}

    def restore(self, state: dict[str, Any]) -> None:
        """Every count starts afresh, so that a job's ticks do not depend on how long booting took."""
        self._counters = [
            Counter(control, count, gate=index != _SPEAKER)
            for index, (control, count) in enumerate(state["counters"])
        ]

    def _pulses(self, cycles: int) -> int:
        return cycles * PIT_HZ // self._hz

    def _present(self, index: int) -> Counter:
        if index == _TICK:
            self.board.catch_up()
        else:
            self._counters[index].advance(self._pulses(self.board.clock.now))
        return self._counters[index]

    def _read(self, index: int) -> int:
        return self._present(index).read()

    def _write(self, index: int, value: int) -> None:
        self._present(index).write(value)
        if index == _REFRESH and self._counters[index].count != _REFRESH_COUNT:
            self.board.notice(
                "refresh", "the program changed the rate of DRAM refresh, which is not modelled"
            )
        self.board.reschedule()

    def _write_control(self, word: int) -> None:
        # The fourth value is the 8254's read-back command, which the 8253 ignores.
        if (index := word >> 6) < len(self._counters):
            self._present(index).write_control(word)
            self.board.reschedule()
