"""A disk controller of our own design, for floppy drives and hard disks alike.

A write to its port makes it take the registers of an INT 13h call from a block in the BIOS's data area. It
moves the sectors by DMA when they have come round, leaves its answer in the block, and raises IRQ 6.
Left out: the NEC 765's and the XT controller's own ports, and the DMA chip's boundaries at every 64 KB.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from emu.board import Board, Device, linear
from emu.devices.i8237 import DmaController
from emu.devices.i8259 import InterruptController
from emu.disk.motion import Motion
from emu.disk.sectors import Disk, Geometry
from emu.hardware import SECTOR_BYTES

FIRST_FIXED = 0x80
_PORT, _LINE = 0xE8, 6
_BLOCK, _BUSY = 0x4D0, 0x4DA
_READ, _WRITE, _VERIFY, _FORMAT, _PARAMETERS = 0x02, 0x03, 0x04, 0x05, 0x08
# Resetting, and for a hard disk also initialising, seeking, testing and recalibrating.
_NOTHING_TO_DO = (0x00, 0x09, 0x0C, 0x0D, 0x10, 0x11)
_DONE, _BAD_COMMAND, _NOT_FOUND, _BAD_DATA, _NOT_READY = 0x00, 0x01, 0x04, 0x10, 0x80
_EMPTY_DRIVE = Geometry(40, 2, 9)
_DRIVE_TYPES = {15: 2, 18: 4, 36: 5}
_FORMAT_FILLER = b"\xf6"


@dataclass
class Drive:
    disk: Disk
    motion: Motion | None = None
    """Without it, a request takes no time."""
    reads: int = 0
    writes: int = 0


class Request(NamedTuple):
    number: int
    """Of the drive."""
    function: int
    first_sector: int
    sectors: int
    address: int
    start: int
    end: int


class DiskController(Device):
    def __init__(self) -> None:
        self.drives: dict[int, Drive] = {}
        """By the BIOS's number."""
        self.on_request: Callable[[Request], None] | None = None
        self._pending: Request | None = None
        self._cycles_at_start = 0

    def attach(self, board: Board) -> None:
        super().attach(board)
        self._interrupts, self._dma = board.device(InterruptController), board.device(DmaController)
        board.ports.claim(_PORT, self, write=self._take_command)

    def next_event(self) -> int | None:
        return self._pending.end if self._pending else None

    def advance(self, now: int) -> None:
        if (request := self._pending) and request.end <= now:
            self._pending, self.board.clock.disk_is_busy = None, False
            running = (self.board.clock.split().cpu - self._cycles_at_start) / (now - request.start)
            self._dma.steal(request.sectors * SECTOR_BYTES, running)
            self._move_data(request)
            self._interrupts.request(_LINE)

    def _take_command(self, _value: int) -> None:
        board = self.board
        count, function, cl, ch, number, head, offset, segment = board.unpack("6BHH", _BLOCK)
        drive = self.drives.get(number)
        if function == _PARAMETERS:
            self._describe(number)
        elif function not in (_READ, _WRITE, _VERIFY, _FORMAT):
            self._answer(_DONE if function in _NOTHING_TO_DO and (drive or not function) else _BAD_COMMAND)
        elif drive is None:
            self._answer(_BAD_COMMAND if number >= FIRST_FIXED else _NOT_READY)
        else:
            cylinders, heads, per_track = drive.disk.geometry
            cylinder, index = (cl & 0xC0) << 2 | ch, (cl & 0x3F) - 1
            if function == _FORMAT:
                index, count = 0, per_track
            first = (cylinder * heads + head) * per_track + index
            if (
                cylinder >= cylinders
                or head >= heads
                or not 0 <= index < per_track
                or first + count > drive.disk.geometry.sectors
            ):
                self._answer(_NOT_FOUND)
                return
            now = board.clock.now
            end = drive.motion.transfer(now, first, count) if drive.motion else now
            self._start(Request(number, function, first, count, linear(segment, offset), now, end))

    def _start(self, request: Request) -> None:
        if self.on_request:
            self.on_request(request)
        if request.end == request.start:
            self._move_data(request)
            return
        self._pending, self._cycles_at_start = request, self.board.clock.split().cpu
        self.board.pack("B", _BUSY, 1)
        self.board.clock.disk_is_busy = True
        self.board.reschedule()

    def _move_data(self, request: Request) -> None:
        drive, cpu, first, size = (
            self.drives[request.number],
            self.board.cpu,
            request.first_sector,
            request.sectors * SECTOR_BYTES,
        )
        if request.function in (_WRITE, _FORMAT):
            drive.writes += 1
            drive.disk.write(
                first,
                cpu.read(request.address, size) if request.function == _WRITE else _FORMAT_FILLER * size,
            )
        elif not drive.disk.unreadable.isdisjoint(range(first, first + request.sectors)):
            self._answer(_BAD_DATA)
            return
        elif request.function == _READ:
            drive.reads += 1
            cpu.write(request.address, drive.disk.read(first, request.sectors))
        self._answer(_DONE, request.sectors)

    def _describe(self, number: int) -> None:
        is_fixed, drive = number >= FIRST_FIXED, self.drives.get(number)
        count = max(
            (each % FIRST_FIXED + 1 for each in self.drives if (each >= FIRST_FIXED) == is_fixed),
            default=int(not is_fixed),
        )
        cylinders, heads, per_track = drive.disk.geometry if drive else _EMPTY_DRIVE
        last = cylinders - 1
        self.board.pack("4B", _BLOCK + 2, per_track | last >> 2 & 0xC0, last & 0xFF, count, heads - 1)
        kind = 0 if is_fixed else _DRIVE_TYPES.get(per_track, 1 if cylinders < 50 else 3)
        self._answer(_DONE if number % FIRST_FIXED < count else _BAD_COMMAND, kind)

    def _answer(self, status: int, al: int = 0) -> None:
        self.board.pack("BB", _BLOCK, al, status)
        self.board.pack("B", _BUSY, 0)
