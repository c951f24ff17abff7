"""Brings DOS up and starts the first program, as a command interpreter would."""

import os
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from emu.bios.services import IRET, ROM_SEGMENT, Services, stub_offset
from emu.board import INTERRUPTS_ON, Board, linear
from emu.dos.files.drive import Drive
from emu.dos.files.open_files import CTRL_C, Break, Console, RedirectedInput, RedirectedOutput
from emu.dos.kernel.loader import Invocation, environment_block, load_process
from emu.dos.kernel.state import SHELL_SEGMENT, Kernel, Process
from emu.dos.services.calls import DOS
from emu.dos.services.console import Characters
from emu.dos.services.country import Country
from emu.dos.services.directories import Directories
from emu.dos.services.fcb import ControlBlocks
from emu.dos.services.handles import Handles
from emu.dos.services.information import Information
from emu.dos.services.memory import Memory
from emu.dos.services.processes import Processes
from emu.dos.structures import psp
from emu.dos.structures.arena import Arena
from emu.dos.structures.codes import Code, DosError
from emu.dos.structures.executable import MOST_READ_BYTES, parse_executable
from emu.dos.structures.names import SKIP_SEPARATOR, Names, parse_fcb_name
from emu.errors import MachineError, NotEnoughMemory
from emu.hardware import format_size
from proper16_base.options import option

LARGEST_ENVIRONMENT = 4096
DEFAULT_ENVIRONMENT = {"COMSPEC": "C:\\COMMAND.COM", "PATH": "C:\\"}
_FAMILIES = (Characters, Handles, ControlBlocks, Directories, Memory, Processes, Information, Country)
_WATCHING_OUTPUT = (0x02, 0x04, 0x05, 0x09)
_CPM_STUB = stub_offset(256)


def install(kernel: Kernel, services: Services) -> None:
    board = kernel.board
    services.add(*(family(kernel) for family in _FAMILIES))
    services.around_dos_call = partial(_watch_for_break, kernel)
    board.pack("BHH", psp.CPM_ENTRY, 0xEA, _CPM_STUB, ROM_SEGMENT)
    board.cpu.load_rom(linear(ROM_SEGMENT, _CPM_STUB), IRET)
    board.cpu.add_trap(linear(ROM_SEGMENT, _CPM_STUB), partial(_enter_from_cpm_call, board))

    psp.write_psp(board, SHELL_SEGMENT, board.settings.ram // 16)
    board.pack("H20s", linear(SHELL_SEGMENT, psp.PARENT), SHELL_SEGMENT, bytes([psp.NO_FILE] * psp.HANDLES))


def _watch_for_break(kernel: Kernel, service: Callable[[], None]) -> None:
    board = kernel.board
    try:
        if board.key_watch and (
            board.regs.ah in _WATCHING_OUTPUT or (kernel.checks_break and board.regs.ah > 0x0C)
        ):
            keyboard = board.streams.keyboard
            if keyboard and keyboard.peek_key() == CTRL_C:
                keyboard.read_key()
                raise Break
        service()
    except Break:
        kernel.open_device("CON").write(b"^C\r\n")
        kernel.handlers.ctrl_c()


def clear_up(kernel: Kernel) -> None:
    """Takes back what the last step's program had, unless it stayed resident."""
    for process in list(kernel.processes):
        if process.psp not in kernel.resident:
            kernel.remove_process(process.psp)
            try:
                kernel.arena.free_all(process.psp)
            except DosError:
                if kernel.resident:
                    raise MachineError(f"{process.path} has damaged DOS's chain of memory blocks") from None
    kernel.psp, kernel.exit_status, kernel.final_registers = SHELL_SEGMENT, None, {}
    kernel.showed_fat = False


def _open_standard_handles(kernel: Kernel) -> None:
    board, streams = kernel.board, kernel.board.streams
    costs = kernel.costs.streams
    costs.begin_step(input_is_file=not streams.input.is_terminal)
    for kind, send, redirected in (
        (RedirectedInput, streams.output.write, not streams.input.is_terminal),
        (RedirectedOutput, streams.output.write, not streams.output.is_terminal),
        (Console, streams.write_error, False),
    ):
        kernel.files.add(
            (kind if redirected else Console)(board, kernel.screen, costs, send, redirected=redirected)
        )
    for device in ("AUX", "PRN"):
        kernel.files.add(kernel.open_device(device))


def find_program(drive: Drive, program: Path) -> Path:
    """A host path, or else a name on the drive as DOS would take it."""
    if not program.exists():
        for extension in ("", ".COM", ".EXE"):
            with suppress(DosError):
                if not (entry := drive.find(f"{program}{extension}")).is_directory:
                    return drive.host_path(entry)
    return program


def read_program(path: Path, most_bytes: int) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream.read(most_bytes)
    except OSError as error:
        raise MachineError(f"{path}: {error.strerror}") from None


def prepare(kernel: Kernel) -> None:
    """What the interpreter does between two programs."""
    clear_up(kernel)
    kernel.files.close_all()
    _open_standard_handles(kernel)


def lay_out_memory(kernel: Kernel, environment_bytes: int) -> None:
    """The environment is counted as part of resident DOS, so the program's room is the same in every run."""
    if not kernel.resident:
        settings = kernel.board.settings
        first_segment = settings.resident_bytes // 16 - 1 - -(-environment_bytes // 16)
        kernel.arena = Arena(kernel.board, first_segment, settings.ram // 16)


def start(kernel: Kernel, program: Path, arguments: str, environment: Mapping[str, str]) -> Process:
    settings, disk = kernel.board.settings, kernel.disks.home
    if str(program)[1:2] == ":":
        disk = next((each for each in kernel.disks if each.drive.letter == str(program)[0].upper()), disk)
    path = find_program(disk.drive, program)
    data = read_program(path, MOST_READ_BYTES)
    disk = next((each for each in (disk, *kernel.disks) if each.drive.entry_at(path)), kernel.disks.home)
    entry = disk.drive.entry_at(path)
    name = entry.path if entry else kernel.names.alias(path.name, ())
    kernel.outside_program = None if entry else name
    invocation = invocation_of(kernel.names, name, arguments, environment)._replace(letter=disk.drive.letter)
    lay_out_memory(kernel, len(environment_block(kernel, invocation)))
    try:
        executable = parse_executable(data)
        check_kind(path, data, is_com=executable.is_com)
        process = load_process(kernel, executable, invocation)
    except DosError as error:
        if error.code != Code.NOT_ENOUGH_MEMORY:
            raise MachineError(f"{program}: {error}") from None
        raise NotEnoughMemory(
            f"{program}: too big for {format_size(settings.ram)} of RAM with DOS {settings.dos_name}: {error}"
        ) from None
    disk.volume.load(name, max(len(data), os.path.getsize(path)), executable)
    kernel.add_process(process)
    kernel.resume(process.registers)
    return process


def check_kind(path: Path, data: bytes, *, is_com: bool) -> None:
    """DOS would run any bytes as a .COM program, but a user's slip deserves a message."""
    suffix = path.suffix.upper()
    if is_com and suffix == ".EXE":
        raise DosError(Code.INVALID_FORMAT, "damaged or truncated EXE: it does not begin with MZ")
    if suffix != ".COM" and data.startswith((b"\x7fELF", b"#!")):
        raise DosError(Code.INVALID_FORMAT, "this is a Unix program, not one for DOS")


def invocation_of(names: Names, name: str, arguments: str, environment: Mapping[str, str]) -> Invocation:
    tail = _encoded(names, f" {arguments}" if arguments else "", "the arguments")
    if len(tail) > psp.LONGEST_COMMAND_TAIL:
        raise MachineError(f"the arguments have {len(tail) - 1} characters, and DOS passes at most 125")
    pairs = DEFAULT_ENVIRONMENT | {key.upper(): value for key, value in environment.items()}
    variables = b"".join(
        _encoded(names, f"{key}={value}", f"the variable {key}") + b"\0" for key, value in pairs.items()
    )
    if len(variables) > LARGEST_ENVIRONMENT:
        raise MachineError(
            f"the environment has {len(variables):,} bytes, and the limit is {LARGEST_ENVIRONMENT:,}"
        )
    # COMMAND.COM takes the switches out before it parses the first two words as file names.
    words = [*re.findall(rb"[^ \t,;=]+", re.sub(rb"/.?", b" ", tail)), b"", b""]
    first, second = (parse_fcb_name(word, SKIP_SEPARATOR)[0] for word in words[:2])
    return Invocation(name, variables, bytes([len(tail)]) + tail + b"\r", first, second)


def _encoded(names: Names, text: str, what: str) -> bytes:
    try:
        return text.encode(names.encoding)
    except UnicodeEncodeError as error:
        raise MachineError(
            f"{what}: {names.encoding} has no {text[error.start]!r}; choose another {option('codepage')}"
        ) from None


def _enter_from_cpm_call(board: Board) -> None:
    """Turns CALL 5, with the function in CL, into the stack frame of an INT 21h."""
    cpu, regs = board.cpu, board.regs
    cpu.pop()
    segment, offset = cpu.pop(), cpu.pop()
    for word in (regs.flags, segment, offset):
        cpu.push(word)
    regs.ah = regs.cl
    regs.flags &= ~INTERRUPTS_ON
    regs.ip = stub_offset(DOS)
