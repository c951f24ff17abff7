"""Directories, the calls that take a path without opening it, and the drive as a whole."""

import re

from emu.bios.services import serves
from emu.board import linear
from emu.dos.files.disks import Disk
from emu.dos.files.drive import LONGEST_DIRECTORY_PATH, Drive
from emu.dos.files.volume import SETTABLE
from emu.dos.services.calls import DOS, Family, carry_call
from emu.dos.structures.codes import Code, DosError
from emu.dos.structures.names import has_wildcards
from emu.hardware import SECTOR_BYTES

# The private part of a search's result: drive, pattern, attributes, next slot and directory.
_SEARCH_STATE = "B11sBIH2x"
_RESULT_OFFSET = 21


class Directories(Family):
    @carry_call(0x39)
    def make_directory(self) -> None:
        kernel, path = self.kernel, self._path()
        disk, directory, name = kernel.locate(path)
        taken = disk.drive.child(directory, name)
        if kernel.is_dos_2 and (kernel.device_name(path) or (taken and not taken.is_directory)):
            raise DosError(Code.PATH_NOT_FOUND)
        if kernel.device_name(path) or len(f"{directory.path}\\{name}") > LONGEST_DIRECTORY_PATH:
            raise DosError(Code.ACCESS_DENIED)
        disk.volume.make_directory(directory, name)

    @carry_call(0x3A)
    def remove_directory(self) -> None:
        disks, path = self.kernel.disks, self._path()
        drive, volume, _ = disks.of_path(path)
        parts = self._directory_parts(drive, path)
        if self.kernel.is_dos_2 and (
            not parts or self.kernel.device_name(path) or not drive.find(path).is_directory
        ):
            raise DosError(Code.ACCESS_DENIED)
        entry = drive.directory(parts)
        if any(entry is disk.drive.current for disk in disks):
            raise DosError(Code.CURRENT_DIRECTORY)
        volume.remove_directory(entry)

    @carry_call(0x3B)
    def change_directory(self) -> None:
        path = self._path()
        drive, volume, _ = self.kernel.disks.of_path(path)
        volume.look_up(drive.full_name(path))
        drive.current = drive.directory(self._directory_parts(drive, path))

    @carry_call(0x47)
    def get_current_directory(self) -> None:
        path = self.kernel.names.encode(self.kernel.disks.numbered(self.regs.dl).drive.current.path)
        self.cpu.write(linear(self.regs.ds, self.regs.si), path + b"\0")

    @carry_call(0x41)
    def delete_file(self) -> None:
        disk, entry = self.kernel.find(self.board.ds_dx)
        disk.volume.delete(entry)

    @carry_call(0x56)
    def rename_file(self) -> None:
        kernel = self.kernel
        disk, entry = kernel.find(self.board.ds_dx)
        new_path = kernel.read_path(linear(self.regs.es, self.regs.di))
        try:
            if kernel.device_name(new_path) or (kernel.is_dos_2 and entry.is_directory):
                raise DosError(Code.ACCESS_DENIED)
            new_disk, directory, name = kernel.locate(new_path)
        except DosError as error:
            raise DosError(Code.ACCESS_DENIED if kernel.is_dos_2 else error.code) from None
        if new_disk is not disk:
            raise DosError(Code.NOT_SAME_DEVICE)
        disk.volume.rename(entry, directory, name, anew=kernel.is_dos_2)

    @carry_call(0x43)
    def file_attributes(self) -> None:
        if self.regs.al > 1:
            raise DosError(Code.INVALID_FUNCTION)
        if self.regs.al == 1 and self.regs.cx & ~SETTABLE:
            raise DosError(Code.ACCESS_DENIED)
        (_, volume, _), entry = self.kernel.find(self.board.ds_dx)
        if self.regs.al == 0:
            volume.look_up(entry.path)
            self.regs.ax = self.regs.cx = volume.attributes(entry)
        else:
            volume.set_attributes(entry, self.regs.cx)
            self.board.clock.charge(volume.costs.update_directory(entry.path))

    @carry_call(0x60)
    def full_path(self) -> None:
        kernel, regs = self.kernel, self.regs
        given = kernel.read_path(linear(regs.ds, regs.si))
        drive = kernel.disks.of_path(given).drive
        path = f"{drive.letter}:\\" + "\\".join(drive.parts(given))
        self.cpu.write(linear(regs.es, regs.di), kernel.names.encode(path) + b"\0")

    @carry_call(0x4E)
    def find_first(self) -> None:
        kernel, path, attributes = self.kernel, self._path(), self.regs.cl
        address = linear(*kernel.transfer_address)
        if not has_wildcards(path) and (device := kernel.device_name(path)):
            self.board.pack(_SEARCH_STATE, address, kernel.disks.home.drive.number, b"", 0, 0, 0)
            self.board.pack("B8x13s", address + _RESULT_OFFSET, kernel.device_attributes, device.encode())
            return
        if kernel.is_dos_2 and (dots := re.fullmatch(r"(.*[\\/:])?(\.\.?)", path)):
            disk, name = kernel.disks.of_path(path), dots[2]
            directory = disk.drive.directory(disk.drive.parts(dots[1] or ""))
        else:
            disk, directory, name = kernel.locate(path)
        state = (kernel.names.to_field(name), attributes, 0, disk.searches.number(directory))
        self.board.pack(_SEARCH_STATE, address, disk.drive.number, *state)
        self._search(disk)

    @carry_call(0x4F)
    def find_next(self) -> None:
        number = self.board.read_byte(linear(*self.kernel.transfer_address))
        disks = self.kernel.disks
        self._search(next((disk for disk in disks if disk.drive.number == number), disks.home))

    @serves(DOS, 0x1A)
    def set_transfer_address(self) -> None:
        self.kernel.transfer_address = (self.regs.ds, self.regs.dx)

    @serves(DOS, 0x2F)
    def get_transfer_address(self) -> None:
        self.regs.es, self.regs.bx = self.kernel.transfer_address

    @serves(DOS, 0x0D)
    def flush_buffers(self) -> None:
        self.board.clock.charge(self.kernel.costs.flush())

    @serves(DOS, 0x0E)
    def select_drive(self) -> None:
        """The answer is the number of drive letters."""
        disks = self.kernel.disks
        if disks.exists(self.regs.dl + 1):
            disks.current = self.regs.dl + 1
        self.regs.al = disks.count

    @serves(DOS, 0x19)
    def get_current_drive(self) -> None:
        self.regs.al = self.kernel.disks.current - 1

    @serves(DOS, 0x36)
    def get_free_space(self) -> None:
        regs = self.regs
        try:
            volume = self.kernel.disks.numbered(regs.dl).volume
        except DosError:
            regs.ax = 0xFFFF
            return
        regs.ax, regs.cx, regs.dx = volume.spec.sectors_per_cluster, SECTOR_BYTES, volume.spec.clusters
        self.board.clock.charge(volume.costs.count_free_space())
        regs.bx = volume.costs.free_bytes // volume.spec.cluster_bytes

    @staticmethod
    def _directory_parts(drive: Drive, path: str) -> list[str]:
        """COMMAND.COM tells a directory from a file's name by whether it can change to it."""
        bare = (path[2:] if path[1:2] == ":" else path).replace("/", "\\")
        if not bare or (bare.endswith("\\") and bare != "\\"):
            raise DosError(Code.PATH_NOT_FOUND)
        try:
            return drive.parts(path)
        except DosError:
            raise DosError(Code.PATH_NOT_FOUND) from None

    def _path(self) -> str:
        return self.kernel.read_path(self.board.ds_dx)

    def _search(self, disk: Disk) -> None:
        kernel = self.kernel
        address = linear(*kernel.transfer_address)
        pattern = self.cpu.read(address + 1, 11)
        attributes, slot, number = self.board.unpack("BIH", address + 12)
        found = disk.searches.next_match(number, pattern, attributes, slot)
        self.board.pack("I", address + 13, found.next_slot)
        volume, entry = disk.volume, found.entry
        date, time = volume.stamp(entry)
        result = (volume.attributes(entry), time, date, volume.size(entry), kernel.names.encode(found.name))
        self.board.pack("BHHI13s", address + _RESULT_OFFSET, *result)
        self.regs.ax = 0
