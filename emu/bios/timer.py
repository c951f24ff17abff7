"""The timer tick: INT 8, INT 1Ch and the time of day (INT 1Ah).

Until a program hooks INT 8 or 1Ch, the host counts each tick at the moment when the CPU would have taken it.
So a program that ignores the timer has no cycles or stack bytes that depend on it.
"""

from emu.bios.services import IRET, serves, stub_address
from emu.board import CARRY, Board
from emu.devices.i8253 import TICK_LINE
from emu.devices.i8259 import InterruptController

TICKS_A_DAY = 0x1800B0
_TICK_COUNT = 0x46C
_MIDNIGHT_FLAG = 0x470
_TICK, _USER_TICK = 0x08, 0x1C
# INT 1Ch; PUSH AX; MOV AL, 20h; OUT 20h, AL; POP AX
_TICK_HANDLER = bytes.fromhex("CD1C 50 B020 E620 58") + IRET


class Timer:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._interrupts = board.device(InterruptController)
        self._interrupts.host_handlers[TICK_LINE] = self._count_unless_hooked
        self._own_vectors = self._vectors()
        self.midnights = 0
        board.cpu.load_rom(stub_address(_TICK), _TICK_HANDLER)

    @property
    def ticks(self) -> int:
        """Since midnight."""
        return self._board.unpack("I", _TICK_COUNT)[0]

    @ticks.setter
    def ticks(self, count: int) -> None:
        self._board.pack("I", _TICK_COUNT, count)

    def catch_up(self) -> None:
        """Counts the ticks that have fallen due, as a service that enables interrupts would."""
        self._board.catch_up()
        self._interrupts.offer_to_host()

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

    def _vectors(self) -> bytes:
        read = self._board.cpu.read
        return read(_TICK * 4, 4) + read(_USER_TICK * 4, 4)

    def _is_hooked(self) -> bool:
        return self._vectors() != self._own_vectors

    def _count_unless_hooked(self, ticks: int) -> bool:
        if self._is_hooked():
            return False
        self._count(ticks)
        return True
