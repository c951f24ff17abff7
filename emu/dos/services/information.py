"""What DOS tells of itself and of the machine: version, vectors, date, switches and internal tables."""

from datetime import date, time

from emu.bios.services import NotServed, serves
from emu.board import linear
from emu.dos.files.drive import DRIVE_NUMBER
from emu.dos.kernel.state import DATA_SEGMENT, Kernel
from emu.dos.services.calls import DOS, Family, status_call
from emu.dos.structures.codes import Code, DosError
from emu.hardware import SECTOR_BYTES, YEARS

# Offsets in DOS's data segment.
_BUSY_FLAG = 0x11
_INTERNAL_LISTS = 0x26
_MEDIA_BYTE = 0x80

# For function 59h: an error's class, the advised action, and where it happened.
_UNKNOWN_ERROR = (13, 4, 1)
_ERROR_DETAILS: dict[int, tuple[int, int, int]] = {
    Code.INVALID_FUNCTION: (7, 4, 1),
    Code.FILE_NOT_FOUND: (8, 3, 2),
    Code.PATH_NOT_FOUND: (8, 3, 2),
    Code.TOO_MANY_OPEN_FILES: (1, 4, 1),
    Code.ACCESS_DENIED: (3, 3, 2),
    Code.INVALID_HANDLE: (7, 4, 1),
    Code.MEMORY_CHAIN_DESTROYED: (7, 5, 5),
    Code.NOT_ENOUGH_MEMORY: (1, 4, 5),
    Code.INVALID_BLOCK: (7, 4, 5),
    Code.INVALID_ENVIRONMENT: (7, 4, 5),
    Code.INVALID_FORMAT: (9, 3, 1),
    Code.INVALID_ACCESS: (7, 4, 1),
    Code.INVALID_DRIVE: (8, 3, 2),
    Code.CURRENT_DIRECTORY: (3, 3, 2),
    Code.NO_MORE_FILES: (8, 3, 2),
    Code.FILE_EXISTS: (12, 3, 2),
}


class Information(Family):
    def __init__(self, kernel: Kernel) -> None:
        super().__init__(kernel)
        self._verify = self._check_break = 0
        self._switch_character = ord("/")
        self._media = 0xFD if self.board.settings.disk == "floppy" else 0xF8

    @serves(DOS, 0x30)
    def get_version(self) -> None:
        self.regs.al, self.regs.ah = self.board.settings.dos_version
        self.regs.bx, self.regs.cx = 0xFF00, 0

    @serves(DOS, 0x25)
    def set_vector(self) -> None:
        self.board.pack("HH", self.regs.al * 4, self.regs.dx, self.regs.ds)

    @serves(DOS, 0x35)
    def get_vector(self) -> None:
        self.regs.bx, self.regs.es = self.board.unpack("HH", self.regs.al * 4)

    @serves(DOS, 0x2A)
    def get_date(self) -> None:
        now, regs = self.kernel.calendar.now(), self.regs
        regs.cx, regs.dh, regs.dl, regs.al = now.year, now.month, now.day, now.isoweekday() % 7

    @status_call(0x2B)
    def set_date(self) -> int:
        try:
            day = date(self.regs.cx, self.regs.dh, self.regs.dl)
        except ValueError:
            return 0xFF
        if day.year not in YEARS:
            return 0xFF
        self.kernel.calendar.set_date(day)
        return 0

    @status_call(0x2C)
    def get_time(self) -> None:
        now, regs = self.kernel.calendar.now(), self.regs
        regs.ch, regs.cl, regs.dh, regs.dl = now.hour, now.minute, now.second, now.microsecond // 10_000

    @status_call(0x2D)
    def set_time(self) -> int:
        try:
            moment = time(self.regs.ch, self.regs.cl, self.regs.dh, self.regs.dl * 10_000)
        except ValueError:
            return 0xFF
        self.kernel.calendar.set_time(moment)
        return 0

    @serves(DOS, 0x2E)
    def set_verify_flag(self) -> None:
        self._verify = self.regs.al & 1

    @serves(DOS, 0x54)
    def get_verify_flag(self) -> None:
        self.regs.al = self._verify

    @serves(DOS, 0x33)
    def break_checking(self) -> None:
        regs = self.regs
        match regs.al:
            case 0:
                regs.dl = self._check_break
            case 1:
                self._check_break = regs.dl & 1
            case 2:
                regs.dl, self._check_break = self._check_break, regs.dl & 1
            case 5:
                # The drive that was booted from.
                regs.dl = DRIVE_NUMBER
            case _:
                regs.al = 0xFF

    @serves(DOS, 0x37)
    def switch_character(self) -> None:
        regs = self.regs
        match regs.al:
            case 0:
                regs.dl = self._switch_character
            case 1:
                self._switch_character = regs.dl
            case 2:
                # Devices need no \DEV before their names.
                regs.dl = 0xFF
            case _:
                regs.al = 0xFF

    @serves(DOS, 0x59)
    def get_extended_error(self) -> None:
        regs, code = self.regs, self.kernel.last_error
        regs.ax = code
        regs.bh, regs.bl, regs.ch = _ERROR_DETAILS.get(code, _UNKNOWN_ERROR)

    @serves(DOS, 0x34)
    def get_busy_flag(self) -> None:
        """It is always zero, since no interrupt comes during a call."""
        self.regs.es, self.regs.bx = DATA_SEGMENT, _BUSY_FLAG

    @serves(DOS, 0x52)
    def get_internal_lists(self) -> None:
        """Only the start of the memory chain is real. The lists of drives, files and devices are empty."""
        first_header = self.kernel.arena.first_segment - 1
        self.board.pack("H64s", linear(DATA_SEGMENT, _INTERNAL_LISTS - 2), first_header, b"\xff" * 64)
        self.regs.es, self.regs.bx = DATA_SEGMENT, _INTERNAL_LISTS

    @status_call(0x1C)
    def get_allocation_information(self) -> int:
        regs, disk = self.regs, self.board.settings.disk_spec
        if regs.dl not in (0, DRIVE_NUMBER):
            raise DosError(Code.INVALID_DRIVE)
        self.board.pack("B", linear(DATA_SEGMENT, _MEDIA_BYTE), self._media)
        regs.ds, regs.bx, regs.cx, regs.dx = DATA_SEGMENT, _MEDIA_BYTE, SECTOR_BYTES, disk.clusters
        return disk.sectors_per_cluster

    @serves(DOS, 0x1B, 0x1F, 0x32)
    def get_drive_tables(self) -> None:
        """A made-up answer does harm: CHKDSK of DOS 1 would cut every file to fit the FAT from 1Bh."""
        raise NotServed("the drive is a folder, and has no sectors")

    @status_call(0x18, 0x1D, 0x1E, 0x20, 0x87)
    def unused_function(self) -> None:
        """DOS answers zero. Four are left from CP/M, and Microsoft C tries 87h of the multitasking DOS 4."""

    @serves(0x28)
    @serves(0x2A, 0x00)
    @serves(0x2F)
    @serves(0x33, 0x00)
    def probe_for_resident_program(self) -> None:
        """Unchanged registers say that no spooler, network, mouse driver or other add-on is installed."""
