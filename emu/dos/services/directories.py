"""Directories, the calls that take a path without opening it, and the drive as a whole."""

from emu.bios.services import serves
from emu.board import linear
from emu.dos.files.drive import DRIVE_NUMBER, LONGEST_DIRECTORY_PATH
from emu.dos.services.calls import DOS, Family, carry_call
from emu.dos.structures.codes import Code, DosError
from emu.dos.structures.names import has_wildcards
from emu.hardware import SECTOR_BYTES

# The private part of a search's result: drive, pattern, attributes, next slot and directory.
_SEARCH_STATE = "B11sBIH2x"
_RESULT_OFFSET = 21
_IS_DEVICE = 0x40


class Directories(Family):
    @carry_call(0x39)
    def make_directory(self) -> None:
        kernel, path = self.kernel, self._path()
        directory, name = kernel.drive.locate(path)
        if kernel.device_name(path) or len(f"{directory.path}\\{name}") > LONGEST_DIRECTORY_PATH:
            raise DosError(Code.ACCESS_DENIED)
        kernel.volume.make_directory(directory, name)

    @carry_call(0x3A)
    def remove_directory(self) -> None:
        drive = self.kernel.drive
        self.kernel.volume.remove_directory(drive.directory(drive.parts(self._path())))

    @carry_call(0x3B)
    def change_directory(self) -> None:
        drive = self.kernel.drive
        self.kernel.volume.look_up(drive.full_name(self._path()))
        try:
            drive.current = drive.directory(drive.parts(self._path()))
        except DosError:
            raise DosError(Code.PATH_NOT_FOUND) from None

    @carry_call(0x47)
    def get_current_directory(self) -> None:
        if self.regs.dl not in (0, DRIVE_NUMBER):
            raise DosError(Code.INVALID_DRIVE)
        path = self.kernel.names.encode(self.kernel.drive.current.path)
        self.cpu.write(linear(self.regs.ds, self.regs.si), path + b"\0")

    @carry_call(0x41)
    def delete_file(self) -> None:
        self.kernel.volume.delete(self.kernel.find(self.board.ds_dx))

    @carry_call(0x56)
    def rename_file(self) -> None:
        kernel = self.kernel
        entry = kernel.find(self.board.ds_dx)
        new_path = kernel.read_path(linear(self.regs.es, self.regs.di))
        if kernel.device_name(new_path):
            raise DosError(Code.ACCESS_DENIED)
        kernel.volume.rename(entry, *kernel.drive.locate(new_path))

    @carry_call(0x43)
    def file_attributes(self) -> None:
        volume = self.kernel.volume
        if self.regs.al > 1:
            raise DosError(Code.INVALID_FUNCTION)
        entry = self.kernel.find(self.board.ds_dx)
        if self.regs.al == 0:
            volume.look_up(entry.path)
            self.regs.ax = self.regs.cx = volume.attributes(entry)
        else:
            volume.set_attributes(entry, self.regs.cx)
            self.board.clock.charge(volume.costs.update_directory(entry.path))

    @carry_call(0x60)
    def full_path(self) -> None:
        kernel, regs = self.kernel, self.regs
        path = "C:\\" + "\\".join(kernel.drive.parts(kernel.read_path(linear(regs.ds, regs.si))))
        self.cpu.write(linear(regs.es, regs.di), kernel.names.encode(path) + b"\0")

    @carry_call(0x4E)
    def find_first(self) -> None:
        kernel, path, attributes = self.kernel, self._path(), self.regs.cl
        address = linear(*kernel.transfer_address)
        if not has_wildcards(path) and (device := kernel.device_name(path)):
            self.board.pack(_SEARCH_STATE, address, DRIVE_NUMBER, b"", 0, 0, 0)
            self.board.pack("B8x13s", address + _RESULT_OFFSET, _IS_DEVICE, device.encode())
            return
        directory, name = kernel.drive.locate(path)
        state = (kernel.names.to_field(name), attributes, 0, kernel.searches.number(directory))
        self.board.pack(_SEARCH_STATE, address, DRIVE_NUMBER, *state)
        self._search()

    @carry_call(0x4F)
    def find_next(self) -> None:
        self._search()

    @serves(DOS, 0x1A)
    def set_transfer_address(self) -> None:
        self.kernel.transfer_address = (self.regs.ds, self.regs.dx)

    @serves(DOS, 0x2F)
    def get_transfer_address(self) -> None:
        self.regs.es, self.regs.bx = self.kernel.transfer_address

    @serves(DOS, 0x0D)
    def flush_buffers(self) -> None:
        self.board.clock.charge(self.kernel.volume.costs.flush())

    @serves(DOS, 0x0E)
    def select_drive(self) -> None:
        """There is only C: to select. The answer is the number of drive letters."""
        self.regs.al = DRIVE_NUMBER

    @serves(DOS, 0x19)
    def get_current_drive(self) -> None:
        self.regs.al = DRIVE_NUMBER - 1

    @serves(DOS, 0x36)
    def get_free_space(self) -> None:
        regs, disk = self.regs, self.board.settings.disk_spec
        if regs.dl not in (0, DRIVE_NUMBER):
            regs.ax = 0xFFFF
            return
        regs.ax, regs.cx, regs.dx = disk.sectors_per_cluster, SECTOR_BYTES, disk.clusters
        self.board.clock.charge(self.kernel.volume.costs.count_free_space())
        regs.bx = self.kernel.volume.costs.free_bytes // disk.cluster_bytes

    def _path(self) -> str:
        return self.kernel.read_path(self.board.ds_dx)

    def _search(self) -> None:
        kernel = self.kernel
        address = linear(*kernel.transfer_address)
        pattern = self.cpu.read(address + 1, 11)
        attributes, slot, number = self.board.unpack("BIH", address + 12)
        found = kernel.searches.next_match(number, pattern, attributes, slot)
        self.board.pack("I", address + 13, found.next_slot)
        volume, entry = kernel.volume, found.entry
        date, time = volume.stamp(entry)
        result = (volume.attributes(entry), time, date, volume.size(entry), kernel.names.encode(found.name))
        self.board.pack("BHHI13s", address + _RESULT_OFFSET, *result)
        self.regs.ax = 0
