"""Files by file control block: the calls of DOS 1, which came from CP/M."""

from emu.bios.services import NotServed
from emu.board import linear
from emu.dos.files.calendar import to_stamp
from emu.dos.files.disks import Disk
from emu.dos.files.drive import Entry
from emu.dos.files.open_files import DiskFile, File
from emu.dos.files.search import Found
from emu.dos.kernel.state import Kernel
from emu.dos.services.calls import Family, status_call
from emu.dos.structures.codes import Code, DosError
from emu.dos.structures.fcb import (
    BLOCK,
    DATE,
    DEFAULT_RECORD_BYTES,
    EXTENDED,
    FILE_NUMBER,
    FILE_SIZE,
    NAME,
    NEW_NAME,
    PREFIX_BYTES,
    SEARCH_STATE,
    WRITTEN,
    Fcb,
)
from emu.dos.structures.names import parse_fcb_name

_DONE, _NO_DATA, _PAST_SEGMENT, _PARTIAL = range(4)
_DISK_FULL = 1
_NO_DIRECTORY = 0xFFFF


class ControlBlocks(Family):
    def __init__(self, kernel: Kernel) -> None:
        super().__init__(kernel)
        # Programs copy FCBs, use closed ones and never close others. So a file's number lasts the run.
        self._files: dict[int, File] = {}
        self._numbers: dict[tuple[Entry | str, int], int] = {}

    @status_call(0x0F)
    def open_by_fcb(self) -> None:
        fcb = Fcb(self.board)
        if not self._attach_device(fcb):
            entry = self._matches(fcb)[0].entry
            self._disk(fcb).volume.open(entry, writing=False)
            self._attach(fcb, entry)

    @status_call(0x16)
    def create_by_fcb(self) -> None:
        fcb, kernel = Fcb(self.board), self.kernel
        if not self._attach_device(fcb):
            name, disk = kernel.names.from_field(fcb.field()), self._disk(fcb)
            self._attach(fcb, disk.volume.create(disk.drive.current, name, fcb.attributes), is_new=True)

    @status_call(0x10)
    def close_by_fcb(self) -> None:
        fcb = Fcb(self.board)
        if (file := self._files.get(fcb.get("I", FILE_NUMBER))) is None:
            # DOS closes one that was never opened if it finds the file, which it then empties. We do not.
            self._matches(fcb)
            return
        if isinstance(file, DiskFile) and fcb.get("B", WRITTEN):
            # DOS copies these fields to the directory, and programs set them to trim or date a file.
            if (size := fcb.get("I", FILE_SIZE)) != file.size():
                self._check_cut()
                file.volume.set_size(file.entry, size)
            file.entry.stamp = (fcb.get("H", DATE), fcb.get("H", DATE + 2))
            fcb.put("B", WRITTEN, 0)
        file.close()

    @status_call(0x11)
    def find_first_by_fcb(self) -> None:
        fcb = Fcb(self.board)
        if device := self._device(fcb):
            fcb.put("IH", SEARCH_STATE, 0, _NO_DIRECTORY)
            stamp = to_stamp(self.kernel.calendar.now())
            self._give_entry(
                fcb,
                fcb.get("B", 0) or self.kernel.disks.current,
                device,
                self.kernel.device_attributes,
                stamp,
                0,
            )
            return
        disk = self._disk(fcb)
        fcb.put("IH", SEARCH_STATE, 0, disk.searches.number(disk.drive.current))
        self._search(fcb)

    @status_call(0x12)
    def find_next_by_fcb(self) -> None:
        self._search(Fcb(self.board))

    @status_call(0x13)
    def delete_by_fcb(self) -> None:
        fcb = Fcb(self.board)
        volume, entries = self._disk(fcb).volume, [found.entry for found in self._matches(fcb)]
        deletable = [entry for entry in entries if not entry.is_directory and not volume.is_protected(entry)]
        if not deletable:
            raise DosError(Code.ACCESS_DENIED)
        for entry in deletable:
            volume.delete(entry)

    @status_call(0x17)
    def rename_by_fcb(self) -> None:
        fcb, kernel = Fcb(self.board), self.kernel
        pattern, disk = self._pattern(fcb, NEW_NAME), self._disk(fcb)
        for found in self._matches(fcb):
            pairs = zip(pattern, kernel.names.to_field(found.name), strict=True)
            name = kernel.names.from_field(bytes(old if new == 0x3F else new for new, old in pairs))
            if found.name.startswith(".") or kernel.device_name(name):
                raise DosError(Code.ACCESS_DENIED)
            disk.volume.rename(found.entry, disk.drive.current, name)

    @status_call(0x23)
    def file_size_by_fcb(self) -> None:
        fcb = Fcb(self.board)
        if self._device(fcb):
            fcb.random_record = 0
            return
        volume, entry = self._disk(fcb).volume, self._matches(fcb)[0].entry
        size = volume.size(entry)
        volume.look_up(entry.path)
        fcb.random_record = -(-size // fcb.record_bytes)

    @status_call(0x24)
    def set_random_record(self) -> None:
        fcb = Fcb(self.board)
        fcb.random_record = fcb.record

    @status_call(0x14, 0x15)
    def sequential_record(self) -> int:
        fcb = Fcb(self.board)
        status, done = self._transfer(fcb, fcb.record, 1, writing=self.regs.ah == 0x15)
        fcb.record += done
        return status

    @status_call(0x21, 0x22)
    def random_record(self) -> int:
        fcb = Fcb(self.board)
        fcb.record = fcb.random_record
        return self._transfer(fcb, fcb.random_record, 1, writing=self.regs.ah == 0x22)[0]

    @status_call(0x27, 0x28)
    def random_block(self) -> int:
        fcb = Fcb(self.board)
        first = fcb.random_record
        status, self.regs.cx = self._transfer(fcb, first, self.regs.cx, writing=self.regs.ah == 0x28)
        fcb.record = fcb.random_record = first + self.regs.cx
        return status

    @status_call(0x29)
    def parse_file_name(self) -> int:
        regs = self.regs
        address = linear(regs.es, regs.di)
        text = self.cpu.read(linear(regs.ds, regs.si), 256)
        parsed = parse_fcb_name(text, regs.al, self.cpu.read(address, 12))
        self.cpu.write(address, parsed.field + bytes(4))
        regs.si += parsed.length
        if parsed.has_drive and not self.kernel.disks.exists(parsed.field[0] or -1):
            return 0xFF
        return parsed.has_wildcards

    def _disk(self, fcb: Fcb) -> Disk:
        return self.kernel.disks.numbered(fcb.get("B", 0))

    def _pattern(self, fcb: Fcb, offset: int = NAME) -> bytes:
        names = self.kernel.names
        return names.to_field(names.from_field(fcb.field(offset)))

    def _matches(self, fcb: Fcb) -> list[Found]:
        drive, volume, searches = self._disk(fcb)
        found = list(searches.matches(drive.current, self._pattern(fcb), fcb.attributes))
        if not found:
            volume.look_up()
            raise DosError(Code.FILE_NOT_FOUND)
        return found

    def _search(self, fcb: Fcb) -> None:
        slot, number = self.board.unpack("IH", fcb.address + SEARCH_STATE)
        drive, volume, searches = self._disk(fcb)
        entry, name, next_slot = searches.next_match(number, self._pattern(fcb), fcb.attributes, slot)
        fcb.put("I", SEARCH_STATE, next_slot)
        self._give_entry(
            fcb, drive.number, name, volume.attributes(entry), volume.stamp(entry), volume.size(entry)
        )

    def _give_entry(
        self, fcb: Fcb, drive: int, name: str, attributes: int, stamp: tuple[int, int], size: int
    ) -> None:
        """A search's result is an unopened FCB of the same kind, which is also the directory entry."""
        address, (date, time) = linear(*self.kernel.transfer_address), stamp
        if fcb.is_extended:
            self.board.pack("B5xB", address, EXTENDED, fcb.attributes)
            address += PREFIX_BYTES
        field = self.kernel.names.to_field(name)
        self.board.pack("B11sB10xHH2xI", address, drive, field, attributes, time, date, size)

    def _device(self, fcb: Fcb) -> str | None:
        """Its extension does not matter, and its drive need hold no disk."""
        if not self.kernel.disks.exists(fcb.get("B", 0)):
            raise DosError(Code.INVALID_DRIVE)
        return self.kernel.device_name(self.kernel.names.from_field(fcb.field()[:8]))

    def _attach_device(self, fcb: Fcb) -> bool:
        if device := self._device(fcb):
            self._attach(fcb, device)
        return device is not None

    def _attach(self, fcb: Fcb, target: Entry | str, *, is_new: bool = False) -> None:
        kernel = self.kernel
        drive = fcb.get("B", 0) or kernel.disks.current
        number = self._numbers.setdefault((target, drive), len(self._numbers) + 1)
        if isinstance(target, str):
            file = kernel.open_device(target)
        else:
            disk = self._disk(fcb)
            file = DiskFile(self.board, disk, target)
            file.writable = is_new or not disk.volume.is_protected(target)
        self._files[number] = file
        stamp = file.stamp() or to_stamp(kernel.calendar.now())
        fcb.put("B", 0, drive if file.entry else 0)
        fcb.put("HHIHHIB", BLOCK, 0, DEFAULT_RECORD_BYTES, file.size(), *stamp, number, is_new)

    def _check_cut(self) -> None:
        """CHKDSK of DOS 1 takes function 1Bh's answer for the FAT, and would cut every file to fit it."""
        if self.kernel.showed_fat:
            raise NotServed("the drive is a folder, and has no FAT by which to mend a file")

    def _file(self, fcb: Fcb) -> File:
        file = self._files.get(fcb.get("I", FILE_NUMBER))
        if file is None:
            raise DosError(Code.INVALID_HANDLE)
        return file

    def _transfer(self, fcb: Fcb, first: int, count: int, *, writing: bool) -> tuple[int, int]:
        """Returns the status, and the number of records moved."""
        size, (segment, offset) = fcb.record_bytes, self.kernel.transfer_address
        fitting = min(count, (0x10000 - offset) // size)
        if count and not fitting:
            return _PAST_SEGMENT, 0
        try:
            file = self._file(fcb)
            file.seek(first * size)
            move = self._write if writing else self._read
            status, done = move(fcb, file, linear(segment, offset), fitting)
        except DosError:
            return _NO_DATA, 0
        return status or (_PAST_SEGMENT if fitting < count else _DONE), done

    def _read(self, fcb: Fcb, file: File, address: int, count: int) -> tuple[int, int]:
        size = fcb.record_bytes
        data = file.read(count * size)
        done = -(-len(data) // size)
        self.cpu.write(address, data.ljust(done * size, b"\0"))
        at_end = done < count or not (count or file.entry is None or file.ready())
        return _PARTIAL if len(data) % size else _NO_DATA if at_end else _DONE, done

    def _write(self, fcb: Fcb, file: File, address: int, count: int) -> tuple[int, int]:
        """Writing no records makes the file end there."""
        size = fcb.record_bytes
        data = self.cpu.read(address, count * size)
        if not isinstance(file, DiskFile):
            # Text goes to a device in whole records, padded after a Ctrl-Z.
            file.write(data.partition(b"\x1a")[0])
            return _DONE, count
        if not data:
            self._check_cut()
        done = file.write(data) // size
        fcb.put("IHH", FILE_SIZE, file.size(), *file.stamp())
        fcb.put("B", WRITTEN, 1)
        return _DISK_FULL if done < count else _DONE, done
