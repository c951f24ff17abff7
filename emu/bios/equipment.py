"""The BIOS's account of the machine, the CPU's own interrupts, and the adapters that are not fitted."""

from collections.abc import Collection

from emu.bios.services import IRET, NotServed, serves
from emu.board import CARRY, Board, linear
from emu.devices.i8255 import SWITCHES
from emu.errors import Crashed, UnsupportedCall
from emu.hardware import KB

_EQUIPMENT = 0x410
_MEMORY_KB = 0x413
_RESET_ADDRESS = 0xFFFF0
_MODEL_ADDRESS = 0xFFFFE
_DATE_ADDRESS, _DATE = 0xFFFF5, b"01/01/86"
_XT_MODEL = b"\xfe"
_INT = 0xCD
_DISK_STATUS = 0x441
_BAD_COMMAND, _NO_ANSWER = 0x01, 0x80
_FIXED_DISK = 0x80
_SECTOR_REQUESTS = range(0x02, 0x06)
_BIOS_DRIVES = {"A": 0, "B": 1, "C": _FIXED_DISK, "D": _FIXED_DISK + 1}
_TIMED_OUT = {0x14: 0x80, 0x17: 0x01}


class Equipment:
    def __init__(self, board: Board, drives: Collection[str]) -> None:
        """`drives` has the letters of those that hold a disk."""
        self._loaded = {_BIOS_DRIVES.get(letter) for letter in drives}
        self._board = board
        board.pack("H", _EQUIPMENT, SWITCHES)
        board.pack("H", _MEMORY_KB, board.settings.ram // KB)
        board.cpu.load_rom(_MODEL_ADDRESS, _XT_MODEL)
        board.cpu.load_rom(_DATE_ADDRESS, _DATE)
        board.cpu.load_rom(_RESET_ADDRESS, IRET)
        board.cpu.add_trap(_RESET_ADDRESS, self._reset)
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

    @serves(0x13)
    def disk_request(self) -> None:
        """Only the questions are answered, since a folder has no sectors."""
        board, regs, status = self._board, self._board.regs, 0
        if regs.ah in _SECTOR_REQUESTS:
            if regs.dl in self._loaded:
                raise NotServed
            status = _NO_ANSWER
        elif regs.ah == 0x01:
            regs.al = board.read_byte(_DISK_STATUS)
        elif regs.ah == 0x08 and regs.dl == _FIXED_DISK:
            disk = board.settings.profile.hard
            last = min(disk.cylinders, 1024) - 1
            regs.ch, regs.cl = last & 0xFF, last >> 8 << 6 | disk.sectors_per_track & 0x3F
            regs.dh, regs.dl = disk.heads - 1, 1
        elif regs.ah:
            status = _BAD_COMMAND
        if status:
            board.notice(
                "disk request", f"INT 13h AH={regs.ah:02X}h at {board.caller()} was refused, as on an XT"
            )
        regs.ah = status
        board.pack("B", _DISK_STATUS, status)
        board.return_flag(CARRY, bool(status))

    @serves(0x18)
    @serves(0x19)
    def leave_dos(self) -> None:
        raise NotServed

    @serves(0x14)
    def serial_port(self) -> None:
        self._time_out(0x14, "serial port")

    @serves(0x17)
    def printer(self) -> None:
        self._time_out(0x17, "printer")

    @serves(0x15)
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
