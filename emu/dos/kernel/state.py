"""The state that DOS's services share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from emu.bios.screen import Screen
from emu.bios.timer import Timer
from emu.board import Board, linear
from emu.dos.files.calendar import Calendar, to_stamp
from emu.dos.files.disks import Disk, Disks
from emu.dos.files.drive import Entry
from emu.dos.files.file_table import FileTable
from emu.dos.files.open_files import AbsentDevice, ClockDevice, Console, File
from emu.dos.kernel.handlers import Handlers
from emu.dos.structures import psp
from emu.dos.structures.arena import Arena
from emu.dos.structures.codes import Code, DosError
from emu.dos.structures.names import Names

# Where DOS keeps the little that it needs in the guest's RAM.
DATA_SEGMENT = 0x70
SHELL_SEGMENT = 0xB0
DEVICES = {"CON", "NUL", "CLOCK$", "AUX", "PRN", "COM1", "COM2", "LPT1", "LPT2", "LPT3"}
_LONGEST_PATH = 128


@dataclass(frozen=True)
class Process:
    path: str
    psp: int
    origin: int
    """The segment to which the addresses in the program's map are relative."""
    image_end: int
    """The linear address after what was loaded."""
    registers: dict[str, int]


class Kernel:
    arena: Arena
    """Laid out when the first program starts."""

    def __init__(
        self, board: Board, screen: Screen, timer: Timer, folders: Mapping[str, Path], encoding: str
    ) -> None:
        self.board = board
        self.screen = screen
        self.names = Names(encoding)
        self.calendar = Calendar(timer, board.settings.date)
        self.is_dos_2 = board.settings.dos_version[0] < 3
        self.device_attributes = 0 if self.is_dos_2 else 0x40
        """What a search says of a device."""
        self.handlers = Handlers(board)
        self.disks = Disks(board, folders, self.names, lambda: to_stamp(self.calendar.now()))
        self.disks.on_empty_drive = self.handlers.drive_not_ready
        self.costs = self.disks.home.volume.costs
        """Of C:, and of what belongs to no drive."""
        self.files = FileTable(board, lambda: self.psp)
        self.checks_break = False
        """BREAK ON: every call looks for Ctrl-C."""
        self.psp = SHELL_SEGMENT
        self.transfer_address = (SHELL_SEGMENT, psp.COMMAND_TAIL)
        self.last_error = 0
        self.showed_fat = False
        """Whether the program has asked where the FAT is."""
        self.outside_program: str | None = None
        """The first program's name, if its file is not on the drive."""
        self.processes: list[Process] = []
        self.resident: set[int] = set()
        """The PSPs of the programs that have ended and stayed."""
        self.suspended: dict[int, dict[str, int]] = {}
        """The registers of each process that waits for a child, by its PSP."""
        self.exit_status: int | None = None
        self.final_registers: dict[str, int] = {}
        self.before_code_changes: Callable[..., None] = lambda *_: None
        """Called before one program's addresses can become another's, with an overlay's name and range."""

    def read_path(self, address: int) -> str:
        text = self.board.read_string(address, b"\0", _LONGEST_PATH)
        if text is None:
            raise DosError(Code.PATH_NOT_FOUND)
        return self.names.decode(text)

    def find(self, address: int) -> tuple[Disk, Entry]:
        """A search that fails has still read the directory."""
        path = self.read_path(address)
        disk = self.disks.of_path(path)
        try:
            return disk, disk.drive.find(path)
        except DosError:
            disk.volume.look_up(disk.drive.full_name(path))
            if path.upper() == f"C:\\{self.outside_program}":
                self.board.notice(
                    "own file", f"the program looked for its own file as {path}; copy it to the drive"
                )
            raise

    def locate(self, path: str) -> tuple[Disk, Entry, str]:
        """The disk and the directory that a path leads to, and the name within it."""
        disk = self.disks.of_path(path)
        return disk, *disk.drive.locate(path)

    def device_name(self, path: str) -> str | None:
        """A device is in every directory, and in \\DEV, with any extension."""
        directory, _, last = path.removesuffix(":").replace("/", "\\").rpartition("\\")
        name = self.names.upper(last.rpartition(":")[2].partition(".")[0].rstrip(" "))
        if name not in DEVICES:
            return None
        if directory.upper().rpartition(":")[2] not in ("", "\\DEV"):
            drive = self.disks.of_path(directory).drive
            drive.directory(drive.parts(directory))
        return name

    def open_device(self, name: str) -> File:
        if name == "CON":
            return Console(
                self.board,
                self.screen,
                self.costs.streams,
                self.board.streams.output.write,
                redirected=False,
            )
        if name == "CLOCK$":
            return ClockDevice(self.board, self.calendar)
        return File(self.board) if name == "NUL" else AbsentDevice(self.board, name)

    def create_child_psp(self, segment: int, memory_top: int, template: bytes = bytes(psp.PSP_BYTES)) -> None:
        handles = self.files.inherit()
        psp.write_psp(self.board, segment, memory_top, template)
        self.board.pack("H20s", linear(segment, psp.PARENT), self.psp, handles)
        self.psp = segment

    def add_process(self, process: Process) -> None:
        self.remove_process(process.psp)
        self.processes.append(process)

    def remove_process(self, segment: int) -> None:
        self.processes = [process for process in self.processes if process.psp != segment]

    def suspend_current(self) -> None:
        self.suspended[self.psp] = self.board.caller_registers()

    def resume(self, registers: dict[str, int]) -> None:
        for name, value in registers.items():
            setattr(self.board.regs, name, value)

    def finish(self, status: int) -> None:
        self.exit_status = status
        self.final_registers = self.board.caller_registers()
