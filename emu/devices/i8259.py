"""The 8259 interrupt controller: eight edge-triggered lines, with IRQ 0 first.

It starts as the BIOS leaves it. A request is kept until it is acknowledged, even if its line falls again.
Left out: cascading, rotating priorities, the special mask and polling.
"""

from collections.abc import Callable

from emu.board import Board, Device

COMMAND_PORT, MASK_PORT = 0x20, 0x21
_ICW1, _OCW3 = 0x10, 0x08
_WANTS_ICW4, _SINGLE, _AUTOMATIC_END = 0x01, 0x02, 0x02
_END_OF_INTERRUPT, _SPECIFIC = 0x20, 0x40
_READ_REGISTER, _READ_ISR = 0x02, 0x01
_SPURIOUS_LINE = 7


class InterruptController(Device):
    saved = ("imr", "_base", "_automatic_end", "_reads_isr")

    def __init__(self) -> None:
        self.irr = self.isr = 0
        # The timer, the keyboard and the floppy drive are enabled.
        self.imr = 0xBC
        self.host_handlers: dict[int, Callable[[int], bool]] = {}
        """By line. One that returns True has dealt with so many requests, and the CPU is not interrupted."""
        self._base = 8
        self._automatic_end = self._reads_isr = False
        self._expected: list[int] = []
        self._backlog = [0] * 8

    def attach(self, board: Board) -> None:
        super().attach(board)
        board.ports.claim(COMMAND_PORT, self, self._read_status, self._command)
        board.ports.claim(MASK_PORT, self, lambda: self.imr, self._write_data)
        board.cpu.acknowledge = self._acknowledge

    def request(self, line: int, times: int = 1) -> None:
        """The chip remembers one request. Several come at once only after a service whose time is
        modelled, and the real machine would have taken each of them meanwhile."""
        if not (self.irr | self.imr) >> line & 1:
            self._backlog[line] = times - 1
        self.irr |= 1 << line
        self._drive_intr()

    def offer_to_host(self) -> bool:
        """Lets a host handler take the first request, as a service that enables interrupts would."""
        line = self._first_line()
        handler = self.host_handlers.get(line) if line is not None else None
        if line is None or handler is None or not handler(1 + self._backlog[line]):
            return False
        self._backlog[line] = 0
        self._clear_request(line)
        return True

    def _first_line(self) -> int | None:
        wanted = self.irr & ~self.imr
        first = wanted & -wanted
        return first.bit_length() - 1 if first and not self.isr & 2 * first - 1 else None

    def _drive_intr(self) -> None:
        self.board.cpu.intr = self._first_line() is not None

    def _clear_request(self, line: int) -> None:
        self.irr &= ~(1 << line)
        self._drive_intr()
        self.board.reschedule()

    def _acknowledge(self) -> int | None:
        if self.board.caught_up_at != self.board.clock.now:
            self.board.catch_up()
        if self.offer_to_host():
            return None
        line = self._first_line()
        if line is None:
            return self._base + _SPURIOUS_LINE
        if not self._automatic_end:
            self.isr |= 1 << line
        self._clear_request(line)
        return self._base + line

    def _read_status(self) -> int:
        self.board.catch_up()
        return self.isr if self._reads_isr else self.irr

    def _command(self, word: int) -> None:
        if word & _ICW1:
            self.board.catch_up()
            self.irr = self.isr = self.imr = 0
            self._automatic_end = self._reads_isr = False
            self._expected = [2] + [3] * (not word & _SINGLE) + [4] * (word & _WANTS_ICW4)
            self.board.reschedule()
        elif word & _OCW3:
            if word & _READ_REGISTER:
                self._reads_isr = bool(word & _READ_ISR)
        elif word & _END_OF_INTERRUPT and self.isr:
            line = word & 7 if word & _SPECIFIC else (self.isr & -self.isr).bit_length() - 1
            self.isr &= ~(1 << line)
            if self._backlog[line]:
                self._backlog[line] -= 1
                self.irr |= 1 << line
        self._drive_intr()

    def _write_data(self, word: int) -> None:
        self.board.catch_up()
        match self._expected.pop(0) if self._expected else None:
            case None:
                self.imr = word
            case 2:
                self._base = word & 0xF8
            case 4:
                self._automatic_end = bool(word & _AUTOMATIC_END)
        self._drive_intr()
