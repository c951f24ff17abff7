"""The 8255 as the XT wires it: the keyboard's byte on port A, controls on B, and the switches on C.

Left out: its other modes, parity checks, and the sound of the speaker.
"""

from typing import Any

from emu.board import Board, Device
from emu.devices.i8253 import IntervalTimer
from emu.devices.i8259 import InterruptController

KEYBOARD_LINE = 1
_PORT_A, _PORT_B, _PORT_C, _MODE_PORT = range(0x60, 0x64)
_SPEAKER_GATE, _HIGH_SWITCHES, _KEYBOARD_CLOCK, _CLEAR_KEYBOARD = 0x01, 0x08, 0x40, 0x80
_SPEAKER_OUTPUT = 0x20
# A floppy drive, a full system board and an 80-column colour adapter. No 8087.
SWITCHES = 0x2D


class PeripheralInterface(Device):
    saved = ("_port_b",)

    def __init__(self) -> None:
        self._port_b = _KEYBOARD_CLOCK | _HIGH_SWITCHES
        self._scan_code: int | None = None
        self.cleared_at = 0

    def attach(self, board: Board) -> None:
        super().attach(board)
        self._timer = board.device(IntervalTimer)
        self._interrupts = board.device(InterruptController)
        board.ports.claim(_PORT_A, self, self._read_port_a)
        board.ports.claim(_PORT_B, self, lambda: self._port_b, self._write_port_b)
        board.ports.claim(_PORT_C, self, self._read_port_c)
        board.ports.claim(_MODE_PORT, self)

    @property
    def takes_scan_code(self) -> bool:
        """The keyboard waits until the last byte has been cleared, and while its clock is held low."""
        lines = self._port_b & (_KEYBOARD_CLOCK | _CLEAR_KEYBOARD)
        return self._scan_code is None and lines == _KEYBOARD_CLOCK

    def receive(self, scan_code: int) -> None:
        self._scan_code = scan_code
        self._interrupts.request(KEYBOARD_LINE)

    def restore(self, state: dict[str, Any]) -> None:
        self._write_port_b(state["_port_b"])

    def _read_port_a(self) -> int:
        self.board.catch_up()
        return self._scan_code or 0

    def _write_port_b(self, value: int) -> None:
        changed, self._port_b = self._port_b ^ value, value
        if changed & _SPEAKER_GATE:
            self._timer.set_speaker_gate(bool(value & _SPEAKER_GATE))
        if changed & (_KEYBOARD_CLOCK | _CLEAR_KEYBOARD):
            if value & _CLEAR_KEYBOARD:
                self._scan_code = None
            self.cleared_at = self.board.clock.now
            self.board.reschedule()

    def _read_port_c(self) -> int:
        switches = SWITCHES >> 4 if self._port_b & _HIGH_SWITCHES else SWITCHES & 0x0F
        return switches | _SPEAKER_OUTPUT * self._timer.speaker_output
