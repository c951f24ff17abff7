"""The state that DOS's services share."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from emu.bios.screen import Screen
from emu.bios.timer import Timer
from emu.board import Board, linear
from emu.dos.files.calendar import Calendar, to_stamp
from emu.dos.files.drive import Drive, Entry
from emu.dos.files.file_table import FileTable
from emu.dos.files.open_files import AbsentDevice, Console, File
from emu.dos.files.search import Searches
from emu.dos.files.volume import Volume
from emu.dos.structures import psp
from emu.dos.structures.arena import Arena
from emu.dos.structures.codes import Code, DosError
from emu.dos.structures.names import Names

# Where DOS keeps the little that it needs in the guest's RAM.
DATA_SEGMENT = 0x70
SHELL_SEGMENT = 0xB0
DEVICES = {"CON", "NUL", "AUX", "PRN", "COM1", "COM2", "LPT1", "LPT2", "LPT3"}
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

    def __init__(self, board: Board, screen: Screen, timer: Timer, folder: Path, encoding: str) -> None:
        self.board = board
        self.screen = screen
        self.names = Names(encoding)
        self.calendar = Calendar(timer, board.settings.date)
        self.drive = Drive(folder, self.names)
        self.volume = Volume(board, self.drive, lambda: to_stamp(self.calendar.now()))
        self.files = FileTable(board, lambda: self.psp)
        self.searches = Searches(self.drive, self.volume)
        self.psp = SHELL_SEGMENT
        self.transfer_address = (SHELL_SEGMENT, psp.COMMAND_TAIL)
        self.last_error = 0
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

    def find(self, address: int) -> Entry:
        """A search that fails has still read the directory."""
        path = self.read_path(address)
        try:
            return self.drive.find(path)
        except DosError:
            self.volume.look_up(self.drive.full_name(path))
            if path.upper() == f"C:\\{self.outside_program}":
                self.board.notice(
                    "own file", f"the program looked for its own file as {path}; copy it to the drive"
                )
            raise

    def device_name(self, path: str) -> str | None:
        """A device is in every directory, and in \\DEV, with any extension."""
        directory, _, last = path.removesuffix(":").replace("/", "\\").rpartition("\\")
        name = self.names.upper(last.rpartition(":")[2].partition(".")[0].rstrip(" "))
        if name not in DEVICES:
            return None
        if directory.upper().removeprefix("C:") not in ("", "\\DEV"):
            self.drive.directory(self.drive.parts(directory))
        return name

    def open_device(self, name: str) -> File:
        if name == "CON":
            return Console(
                self.board,
                self.screen,
                self.volume.costs.streams,
                self.board.streams.output.write,
                redirected=False,
            )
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
