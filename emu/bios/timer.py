"""The timer tick: the 8253's ports, IRQ 0 at the 8259, INT 8, INT 1Ch and the time of day (INT 1Ah).

Until a program hooks INT 8 or 1Ch, the tick count is advanced from outside and the CPU is not
interrupted. So a program that ignores the timer has no cycles or stack bytes that depend on it.
"""

from functools import partial

from emu.bios.pit import PIT_HZ, Counter
from emu.bios.services import IRET, serves, stub_address
from emu.board import CARRY, INTERRUPTS_ON, Board

TICKS_A_DAY = 0x1800B0
_TICK_COUNT = 0x46C
_MIDNIGHT_FLAG = 0x470
_TICK, _USER_TICK = 0x08, 0x1C
_END_OF_INTERRUPT = 0x20
# INT 1Ch; PUSH AX; MOV AL, 20h; OUT 20h, AL; POP AX
_TICK_HANDLER = bytes.fromhex("CD1C 50 B020 E620 58") + IRET
_REFRESH_PERIOD = 18


class Timer:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._hz = board.settings.clock_hz
        self._counters = [
            Counter(self._pulses),
            Counter(self._pulses, _REFRESH_PERIOD, 2),
            Counter(self._pulses),
        ]
        # The timer, the keyboard and the floppy drive are enabled.
        self._mask = 0xBC
        self._owed = 0
        self._in_service = self._held_back = False
        self._speaker = 0x48
        self.midnights = 0
        board.cpu.load_rom(stub_address(_TICK), _TICK_HANDLER)
        for index in range(3):
            board.port_readers[0x40 + index] = partial(self._read_counter, index)
            board.port_writers[0x40 + index] = partial(self._write_counter, index)
        board.port_readers |= {
            0x20: self._read_requests,
            0x21: lambda: self._mask,
            0x61: lambda: self._speaker,
        }
        board.port_writers |= {
            0x20: self._command_controller,
            0x21: self._set_mask,
            0x43: self._control_counter,
            0x61: self._set_speaker,
        }

    @property
    def ticks(self) -> int:
        """Since midnight."""
        return self._board.unpack("I", _TICK_COUNT)[0]

    @ticks.setter
    def ticks(self, count: int) -> None:
        self._board.pack("I", _TICK_COUNT, count)

    def next_tick(self) -> int | None:
        """In the clock's cycles. None if no tick can come."""
        pulse = self._counters[0].next_output()
        return None if pulse is None or self._mask & 1 else -(-pulse * self._hz // PIT_HZ)

    def catch_up(self) -> None:
        """Deals with the ticks that have fallen due."""
        due = self._counters[0].take_outputs()
        if due:
            self._held_back = not self._board.regs.flags & INTERRUPTS_ON
            # The 8259 remembers one request. Several at once mean that a modelled service took long,
            # and the real machine would have taken each of them meanwhile.
            self._owed = 1 if self._mask & 1 else max(self._owed, due)
        if not self._owed or self._mask & 1 or self._in_service:
            return
        if any(
            self._board.read_pointer(vector * 4) != stub_address(vector) for vector in (_TICK, _USER_TICK)
        ):
            self._owed -= 1
            self._in_service = True
            self._board.cpu.interrupt(_TICK)
        else:
            self._count(self._owed)
            self._owed = 0

    @serves(_TICK)
    def timer_tick(self) -> None:
        self._count(1)

    @serves(_USER_TICK)
    def user_tick(self) -> None:
        """The hook for programs. The BIOS's own handler only returns."""

    @serves(0x1A, 0x00)
    def read_tick_count(self) -> None:
        self.catch_up()
        regs = self._board.regs
        regs.cx, regs.dx = divmod(self.ticks, 0x10000)
        regs.al = self._board.read_byte(_MIDNIGHT_FLAG)
        self._board.pack("B", _MIDNIGHT_FLAG, 0)

    @serves(0x1A, 0x01)
    def set_tick_count(self) -> None:
        self.catch_up()
        self._board.pack("HHB", _TICK_COUNT, self._board.regs.dx, self._board.regs.cx, 0)

    @serves(0x1A, 0x02, 0x04)
    def probe_for_battery_clock(self) -> None:
        """An XT has none."""
        self._board.return_flag(CARRY, True)

    def _count(self, ticks: int) -> None:
        days, self.ticks = divmod(self.ticks + ticks, TICKS_A_DAY)
        if days:
            self.midnights += days
            self._board.pack("B", _MIDNIGHT_FLAG, 1)

    def _pulses(self) -> int:
        return self._board.clock.now * PIT_HZ // self._hz

    def _read_counter(self, index: int) -> int:
        self.catch_up()
        return self._counters[index].read()

    def _write_counter(self, index: int, value: int) -> None:
        self.catch_up()
        self._counters[index].write(value)
        if index == 0:
            self._held_back = False
            self._reschedule()

    def _control_counter(self, word: int) -> None:
        self.catch_up()
        # The fourth value is the 8254's read-back command, which the 8253 ignores.
        if (index := word >> 6) < len(self._counters):
            self._counters[index].control(word)

    def _read_requests(self) -> int:
        """Timing routines run with interrupts off, and look here to see whether the count overflowed."""
        self.catch_up()
        return int(self._held_back and not self._board.regs.flags & INTERRUPTS_ON)

    def _command_controller(self, command: int) -> None:
        if command & 0x38 == _END_OF_INTERRUPT:
            self._in_service = False
            self.catch_up()

    def _set_mask(self, mask: int) -> None:
        self.catch_up()
        self._mask = mask
        self._reschedule()

    def _set_speaker(self, value: int) -> None:
        self._speaker = value

    def _reschedule(self) -> None:
        self._board.cpu.stop()
