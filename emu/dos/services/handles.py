"""Files by handle."""

from itertools import count

from emu.bios.services import NotServed, Refused
from emu.board import linear
from emu.dos.files.calendar import to_stamp
from emu.dos.files.disks import FLOPPY_DRIVES
from emu.dos.files.open_files import IS_DEVICE, DiskFile, File
from emu.dos.services.calls import Family, carry_call
from emu.dos.structures import psp
from emu.dos.structures.codes import Code, DosError

_READ, _WRITE, _BOTH = range(3)
_PRIVATE = 0x80
_TRACK_REQUESTS = (0x41, 0x42, 0x61, 0x62)
_OPENED, _CREATED, _REPLACED = 1, 2, 3


class Handles(Family):
    @carry_call(0x3C)
    def create_file(self) -> None:
        self.regs.ax = self._create(self.board.ds_dx, self.regs.cx)

    @carry_call(0x5B)
    def create_new_file(self) -> None:
        if self._exists(self.board.ds_dx):
            raise DosError(Code.FILE_EXISTS)
        self.regs.ax = self._create(self.board.ds_dx, self.regs.cx)

    @carry_call(0x5A)
    def create_temporary_file(self) -> None:
        address = self.board.ds_dx
        directory = self.kernel.read_path(address)
        if directory and not directory.endswith(("\\", "/", ":")):
            directory += "\\"
        for number in count(1):
            self.cpu.write(address, self.kernel.names.encode(f"{directory}{number:08X}\0"))
            if not self._exists(address):
                break
        self.regs.ax = self._create(address, self.regs.cx)

    @carry_call(0x3D)
    def open_file(self) -> None:
        self.regs.ax = self._open(self.board.ds_dx, self.regs.al)

    @carry_call(0x6C)
    def open_or_create_file(self) -> None:
        regs = self.regs
        address, if_present, if_absent = linear(regs.ds, regs.si), regs.dl & 0x0F, regs.dl >> 4
        exists = self._exists(address)
        if exists and if_present == 1:
            regs.ax, regs.cx = self._open(address, regs.bl), _OPENED
        elif if_present == 2 if exists else if_absent == 1:
            regs.ax, regs.cx = self._create(address, regs.cx), _REPLACED if exists else _CREATED
        else:
            raise DosError(Code.FILE_EXISTS if exists else Code.FILE_NOT_FOUND)

    @carry_call(0x3E)
    def close_file(self) -> None:
        self.kernel.files.close(self.regs.bx)

    @carry_call(0x3F)
    def read(self) -> None:
        if not (file := self._file()).readable:
            raise DosError(Code.ACCESS_DENIED)
        data = file.read(self.regs.cx)
        self.cpu.write(self.board.ds_dx, data)
        self.regs.ax = len(data)

    @carry_call(0x40)
    def write(self) -> None:
        if not (file := self._file()).writable:
            raise DosError(Code.ACCESS_DENIED)
        self.regs.ax = file.write(self.cpu.read(self.board.ds_dx, self.regs.cx))

    @carry_call(0x42)
    def seek(self) -> None:
        if self.regs.al > 2:
            raise DosError(Code.INVALID_FUNCTION)
        file, regs = self._file(), self.regs
        origin = file.size() if regs.al == 2 else file.tell() if regs.al == 1 else 0
        # DOS does not refuse a position before the start. It wraps round.
        file.seek((origin + (regs.cx << 16 | regs.dx)) & 0xFFFFFFFF)
        regs.dx, regs.ax = divmod(file.tell(), 0x10000)
        self.board.clock.charge(self.kernel.costs.seek())

    @carry_call(0x45)
    def duplicate_handle(self) -> None:
        copy = self.kernel.files.free_handle()
        self.kernel.files.duplicate(self.regs.bx, copy)
        self.regs.ax = copy

    @carry_call(0x46)
    def redirect_handle(self) -> None:
        self.kernel.files.duplicate(self.regs.bx, self.regs.cx)

    @carry_call(0x57)
    def file_date(self) -> None:
        if self.regs.al > 1:
            raise DosError(Code.INVALID_FUNCTION)
        file, regs = self._file(), self.regs
        if regs.al == 0:
            regs.dx, regs.cx = file.stamp() or to_stamp(self.kernel.calendar.now())
        else:
            file.set_stamp(regs.dx, regs.cx)

    @carry_call(0x5C)
    def lock_region(self) -> None:
        """DOS's answer when SHARE is not loaded."""
        self._file()
        raise DosError(Code.INVALID_FUNCTION)

    @carry_call(0x67)
    def set_handle_count(self) -> None:
        wanted, kernel = self.regs.bx, self.kernel
        if wanted > self.cpu.read_word(linear(kernel.psp, psp.HANDLE_COUNT)):
            kernel.files.move_table(kernel.arena.allocate(-(-wanted // 16), kernel.psp), wanted)

    @carry_call(0x68)
    def commit_file(self) -> None:
        self._file().close()

    @carry_call(0x44)
    def device_control(self) -> None:
        regs = self.regs
        match regs.al:
            case 0x00:
                regs.ax = regs.dx = self._file().information
            case 0x01:
                file = self._file()
                if not file.information & IS_DEVICE:
                    raise DosError(Code.INVALID_FUNCTION)
                file.information = file.information & 0xFF00 | IS_DEVICE | regs.dl
            case 0x02 | 0x03 | 0x04 | 0x05 | 0x0C:
                # None of DOS's own drivers takes control strings.
                if regs.al in (0x02, 0x03):
                    self._file()
                raise DosError(Code.INVALID_FUNCTION)
            case 0x06:
                # NUL is always ready to say that it has ended.
                regs.al = 0xFF if type(self._file()) is File or self._file().ready() else 0
                if not regs.al:
                    self.board.found_no_input()
            case 0x07:
                self._file()
                regs.al = 0xFF
            case 0x08 | 0x09 | 0x0E if not self.kernel.disks.exists(regs.bl):
                raise DosError(Code.INVALID_DRIVE)
            case 0x08:
                disks = self.kernel.disks
                number = regs.bl or disks.current
                regs.ax = int(number not in FLOPPY_DRIVES and not disks.numbered(number).volume.is_floppy)
            case 0x09:
                # The drive is local, and not substituted.
                regs.dx = 0x0800
            case 0x0A:
                regs.dx = self._file().information & 0xFF
            case 0x0E:
                # The drive has only one letter.
                regs.al = 0
            case 0x0D if regs.cl in _TRACK_REQUESTS:
                raise NotServed("the drive is a folder, and has no tracks")
            case other:
                raise Refused(f"device control AL={other:02X}h")

    def _file(self) -> File:
        return self.kernel.files.file(self.regs.bx)

    def _exists(self, address: int) -> bool:
        path = self.kernel.read_path(address)
        if self.kernel.device_name(path):
            return True
        disk, directory, name = self.kernel.locate(path)
        return disk.drive.child(directory, name) is not None

    def _create(self, address: int, attributes: int) -> int:
        kernel = self.kernel
        # Checked first, so that a failure empties no file.
        kernel.files.free_handle()
        path = kernel.read_path(address)
        if device := kernel.device_name(path):
            self.board.charge("device opened")
            return kernel.files.add(kernel.open_device(device))
        disk, directory, name = kernel.locate(path)
        entry = disk.volume.create(directory, name, attributes & 0xFF)
        return kernel.files.add(DiskFile(self.board, disk, entry))

    def _open(self, address: int, mode: int) -> int:
        kernel, access = self.kernel, mode & 7
        if access > _BOTH:
            raise DosError(Code.INVALID_ACCESS)
        kernel.files.free_handle()
        if device := kernel.device_name(kernel.read_path(address)):
            self.board.charge("device opened")
            file = kernel.open_device(device)
        else:
            disk, entry = kernel.find(address)
            disk.volume.open(entry, writing=access != _READ)
            file = DiskFile(self.board, disk, entry)
        file.readable, file.writable, file.inheritable = (
            access != _WRITE,
            access != _READ,
            not mode & _PRIVATE,
        )
        return kernel.files.add(file)
