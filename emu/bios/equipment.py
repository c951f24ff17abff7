"""The BIOS's account of the machine, the CPU's own interrupts, and the adapters that are not fitted."""

from emu.bios.services import IRET, serves
from emu.board import CARRY, Board, linear
from emu.devices.i8255 import SWITCHES
from emu.errors import Crashed, UnsupportedCall
from emu.hardware import KB

_EQUIPMENT = 0x410
_MEMORY_KB = 0x413
_RESET_ADDRESS = 0xFFFF0
_MODEL_ADDRESS = 0xFFFFE
_XT_MODEL = b"\xfe"
_INT = 0xCD
_TIMED_OUT = {0x14: 0x80, 0x17: 0x01}


class Equipment:
    def __init__(self, board: Board) -> None:
        self._board = board
        board.pack("H", _EQUIPMENT, SWITCHES)
        board.pack("H", _MEMORY_KB, board.settings.ram // KB)
        board.cpu.load_rom(_MODEL_ADDRESS, _XT_MODEL)
        board.cpu.load_rom(_RESET_ADDRESS, IRET)
        board.cpu.add_trap(_RESET_ADDRESS, self._reset)
        # Programs look for add-on drivers by testing these vectors for zero.
        board.cpu.write(0x60 * 4, bytes(8 * 4))
        board.cpu.add_trap(0, self._reached_address_zero)

    @serves(0x00)
    def divide_overflow(self) -> None:
        segment, offset = self._board.return_address()
        raise Crashed(f"divide overflow in the instruction before {segment:04X}:{offset:04X}")

    @serves(0x01)
    @serves(0x03)
    @serves(0x04)
    def unhandled_trap(self) -> None:
        """Single step, breakpoint and overflow. The BIOS only returns, and COMPRESS relies on that."""

    @serves(0x11)
    def equipment_list(self) -> None:
        self._board.regs.ax = self._board.cpu.read_word(_EQUIPMENT)

    @serves(0x12)
    def memory_size(self) -> None:
        self._board.regs.ax = self._board.cpu.read_word(_MEMORY_KB)

    @serves(0x14)
    def serial_port(self) -> None:
        self._time_out(0x14, "serial port")

    @serves(0x17)
    def printer(self) -> None:
        self._time_out(0x17, "printer")

    @serves(0x15, 0x88, 0xC0)
    def probe_for_later_model(self) -> None:
        """Programs tell an XT from an AT by this refusal."""
        self._board.regs.ah = 0x86
        self._board.return_flag(CARRY, True)

    def _time_out(self, vector: int, adapter: str) -> None:
        board = self._board
        board.notice(adapter, f"INT {vector:02X}h at {board.caller()} timed out: there is no {adapter}")
        board.regs.ah = _TIMED_OUT[vector]

    def _reset(self) -> None:
        raise Crashed("the program restarts the machine, by a jump to FFFF:0000")

    def _reached_address_zero(self) -> None:
        board = self._board
        segment, offset = board.return_address()
        opcode, vector = board.cpu.read(linear(segment, offset - 2), 2)
        if opcode == _INT:
            raise UnsupportedCall(
                f"unsupported call INT {vector:02X}h at {board.caller()}: its vector is empty"
            )
        raise Crashed("the program jumped to 0000:0000, as through an empty pointer")
