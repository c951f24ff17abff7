"""Has the booted DOS load a program, and stops at its first instruction."""

import re
from pathlib import Path
from typing import NamedTuple

from emu.board import Board, linear
from emu.board.loop import run
from emu.dos.kernel.loader import Invocation
from emu.dos.services.startup import check_kind, read_program
from emu.dos.structures import psp
from emu.dos.structures.codes import Code, DosError
from emu.dos.structures.executable import MOST_READ_BYTES, check_entry, parse_executable
from emu.errors import MachineError, NotEnoughMemory
from emu.hardware import format_size
from emu.systems.booted.launcher import Launcher
from emu.systems.booted.saved import DosFacts

# Far enough above the free memory's start that DOS's copy of the environment does not overlap it.
_ENVIRONMENT_GAP = 0x1100
_NOT_WRITTEN = re.compile(rb"\0+")
_REFUSALS = {Code.FILE_NOT_FOUND: "no such file", Code.PATH_NOT_FOUND: "no such directory"}


class Loaded(NamedTuple):
    psp: int
    origin: int
    """The segment to which the addresses in the program's map are relative."""
    image: range


def check_program(path: Path, shown_as: Path | str) -> None:
    """DOS would run a damaged program, where the user should get a message."""
    data = read_program(path, MOST_READ_BYTES)
    try:
        executable = parse_executable(data)
        check_kind(path, data, is_com=executable.is_com)
        check_entry(executable)
    except DosError as error:
        raise MachineError(f"{shown_as}: {error}") from None


def interpreter_path(board: Board, launcher: Launcher, boot_letter: str) -> str:
    """COMSPEC, as the booted DOS has set it. MS-DOS 2.00 leaves out the drive."""
    segment = board.cpu.read_word(linear(launcher.segment, psp.ENVIRONMENT))
    variables = board.read_string(linear(segment), b"\0\0", 0x8000) or b""
    found = re.search(rb"(?:^|\0)COMSPEC=([ -~]+)", variables)
    path = found[1].decode() if found else "\\COMMAND.COM"
    return path if ":" in path else f"{boot_letter}:{path}"


def load(
    board: Board, launcher: Launcher, facts: DosFacts, path: bytes, invocation: Invocation, budget: int
) -> Loaded:
    cpu, regs, own = board.cpu, board.regs, launcher.segment
    free = range(_first_free(board, facts), facts.free_end)
    environment = (free.start + _ENVIRONMENT_GAP) // 16
    if linear(environment) + len(invocation.variables) >= free.stop:
        raise _too_big(board, facts, invocation.path)
    cpu.load_rom(linear(environment), invocation.variables + b"\0")
    for offset, data in (
        (psp.FIRST_FCB, invocation.first_fcb),
        (psp.SECOND_FCB, invocation.second_fcb),
        (psp.COMMAND_TAIL, invocation.tail),
    ):
        cpu.write(linear(own, offset), data)
    words = (environment, psp.COMMAND_TAIL, own, psp.FIRST_FCB, own, psp.SECOND_FCB, own)
    launcher.begin(ax=0x4B00, bx=b"".join(word.to_bytes(2, "little") for word in words), dx=path + b"\0")

    entered = False

    def check_for_entry() -> None:
        nonlocal entered
        # IBM's DOS 2 runs its loader in free memory, so not all code there is the program.
        if (
            regs.ds != own
            and cpu.read_word(linear(regs.ds, psp.PARENT)) == own
            and cpu.read(linear(regs.ds), 2) == b"\xcd\x20"
        ):
            entered = True
            cpu.stop()

    cpu.guard(free, check_for_entry)
    try:
        run(board, lambda: entered or launcher.has_reported, budget, board.clock.now)
    finally:
        cpu.guard(range(0), None)
    if not entered:
        if regs.ax == Code.NOT_ENOUGH_MEMORY:
            raise _too_big(board, facts, invocation.path)
        cause = next((text for code, text in _REFUSALS.items() if code == regs.ax), f"error {regs.ax}")
        raise MachineError(f"{path.decode('cp437')}: the booted DOS cannot start it: {cause}")
    return _survey(board, range(linear(regs.ds), free.stop))


def _first_free(board: Board, facts: DosFacts) -> int:
    """Past the programs that earlier steps left resident."""
    header = last_taken = facts.free_start - 16
    while header < facts.free_end:
        _, owner, paragraphs = board.unpack("BHH", header)
        header += (paragraphs + 1) * 16
        last_taken = header if owner else last_taken
    return min(last_taken + 16, facts.free_end)


def _survey(board: Board, memory: range) -> Loaded:
    """Clears what DOS did not load, as on a machine just switched on. SORT 2.00 fails in used memory."""
    cpu, regs = board.cpu, board.regs
    written = cpu.written()
    gaps = [gap.span() for gap in _NOT_WRITTEN.finditer(written, memory.start + psp.PSP_BYTES, memory.stop)]
    own_end = linear(cpu.read_word(memory.start + psp.MEMORY_TOP))
    for start, end in gaps:
        # The header of the free block after the program's is not the program's to lose.
        for piece in (range(start, min(end, own_end)), range(max(start, own_end + 16), end)):
            cpu.load_rom(piece.start, bytes(len(piece)))
    is_com = regs.cs == regs.ds and regs.ip == psp.PSP_BYTES
    image = range(memory.start, gaps[0][0] if gaps else memory.stop)
    return Loaded(regs.ds, regs.ds + (0 if is_com else psp.PSP_PARAGRAPHS), image)


def _too_big(board: Board, facts: DosFacts, name: str) -> NotEnoughMemory:
    return NotEnoughMemory(
        f"{name}: too big for {format_size(board.settings.ram)} of RAM with the booted DOS {facts.version}, "
        f"which leaves {facts.free_end - facts.free_start:,} bytes"
    )
