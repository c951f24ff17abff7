"""What DOS tells of itself and of the machine: version, vectors, date, switches and internal tables."""

from datetime import date, time

from emu.bios.services import NotServed, Refused, serves
from emu.board import linear
from emu.dos.kernel.state import DATA_SEGMENT, Kernel
from emu.dos.services.calls import DOS, Family, status_call
from emu.dos.structures.codes import Code
from emu.hardware import SECTOR_BYTES, YEARS

# Offsets in DOS's data segment.
_BUSY_FLAG = 0x11
_INTERNAL_LISTS = 0x26
_MEDIA_BYTE = 0x80
_DRIVE_PARAMETERS = 0x280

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
    Code.NOT_SAME_DEVICE: (13, 3, 2),
    Code.NO_MORE_FILES: (8, 3, 2),
    Code.FILE_EXISTS: (12, 3, 2),
}


class Information(Family):
    def __init__(self, kernel: Kernel) -> None:
        super().__init__(kernel)
        self._verify = 0
        self._switch_character = ord("/")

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
        regs, kernel = self.regs, self.kernel
        match regs.al:
            case 0:
                regs.dl = kernel.checks_break
            case 1:
                kernel.checks_break = bool(regs.dl & 1)
            case 2:
                regs.dl, kernel.checks_break = kernel.checks_break, bool(regs.dl & 1)
            case 5:
                # The drive that was booted from.
                regs.dl = kernel.disks.home.drive.number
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

    @status_call(0x1B, 0x1C)
    def get_allocation_information(self) -> int:
        regs = self.regs
        volume = self.kernel.disks.numbered(regs.dl if regs.ah == 0x1C else 0).volume
        self.kernel.showed_fat |= regs.ah == 0x1B
        self.board.pack("B", linear(DATA_SEGMENT, _MEDIA_BYTE), volume.shape.media)
        regs.ds, regs.bx, regs.cx, regs.dx = DATA_SEGMENT, _MEDIA_BYTE, SECTOR_BYTES, volume.spec.clusters
        return volume.spec.sectors_per_cluster

    @status_call(0x1F, 0x32)
    def get_drive_parameters(self) -> None:
        """The disk's shape is true, but its sectors cannot be read."""
        regs = self.regs
        drive, volume, _ = self.kernel.disks.numbered(regs.dl if regs.ah == 0x32 else 0)
        shape, unit = volume.shape, drive.number - 1
        cluster = (shape.sectors_per_cluster - 1, shape.sectors_per_cluster.bit_length() - 1)
        tables = (
            shape.reserved_sectors,
            shape.fats,
            shape.root_entries,
            shape.first_data_sector - shape.hidden_sectors,
        )
        rest = (
            shape.clusters + 1,
            shape.fat_sectors & 0xFF,
            shape.first_root_sector - shape.hidden_sectors,
            shape.media,
            -1,
        )
        address = linear(DATA_SEGMENT, _DRIVE_PARAMETERS)
        self.board.pack("BBHBBHBHHHBH4xBxi4x", address, unit, unit, SECTOR_BYTES, *cluster, *tables, *rest)
        regs.ds, regs.bx = DATA_SEGMENT, _DRIVE_PARAMETERS

    @status_call(0x18, 0x1D, 0x1E, 0x20, 0x61, 0x6B, 0x87)
    def unused_function(self) -> None:
        """DOS answers zero. Four are left from CP/M, and Microsoft C tries 87h of the multitasking DOS 4."""

    @serves(DOS, 0x5D, 0x5E, 0x5F, 0x69)
    def network_call(self) -> None:
        raise Refused("sharing, a network or a serial number")

    @serves(DOS, 0x64, 0x6A, 0x6D, 0x6E, 0x6F, 0x70, 0x71, 0x72, 0x73)
    def call_of_a_later_dos(self) -> None:
        raise Refused

    @serves(0x2A)
    @serves(0x2F)
    @serves(0x33)
    def probe_for_resident_program(self) -> None:
        """Unchanged registers say that no spooler, network, mouse driver or other add-on is installed."""

    @serves(0x28)
    def idle(self) -> None:
        """A program that has nothing to do lets resident ones work."""
        if self.board.key_watch:
            self.board.key_watch.polled(idle=True)
        else:
            self.board.found_no_input()

    @serves(0x25)
    @serves(0x26)
    @serves(0x2E)
    def reach_past_files(self) -> None:
        raise NotServed
