"""Puts a program into memory, with its environment and its PSP."""

from typing import NamedTuple

from emu.board import linear
from emu.dos.files.drive import HOME_LETTER
from emu.dos.kernel.state import Kernel, Process
from emu.dos.structures import psp
from emu.dos.structures.arena import FREE
from emu.dos.structures.codes import Code, DosError
from emu.dos.structures.executable import Executable, check_entry

_OWNED_BY_DOS = 8


class Invocation(NamedTuple):
    path: str
    """From the root, without the drive."""
    variables: bytes
    """Each ends with a zero byte."""
    tail: bytes
    """The last 128 bytes of the PSP."""
    first_fcb: bytes
    second_fcb: bytes
    letter: str = HOME_LETTER


def environment_block(kernel: Kernel, invocation: Invocation) -> bytes:
    """Since DOS 3, the program's own path follows the variables."""
    own_path = kernel.names.encode(f"{invocation.letter}:\\{invocation.path}")
    return (invocation.variables or b"\0") + b"\0\1\0" + own_path + b"\0"


def load_process(kernel: Kernel, program: Executable, invocation: Invocation) -> Process:
    """The new process becomes the current one, but is not started."""
    check_entry(program)
    arena, board = kernel.arena, kernel.board
    environment = environment_block(kernel, invocation)
    environment_segment = arena.allocate(-(-len(environment) // 16), _OWNED_BY_DOS)
    try:
        segment, paragraphs = _allocate(kernel, program)
    except DosError:
        arena.set_owner(environment_segment, FREE)
        raise
    for block in (environment_segment, segment):
        arena.set_owner(block, segment)
    board.cpu.write(linear(environment_segment), environment)
    kernel.create_child_psp(segment, segment + paragraphs)
    board.pack("H", linear(segment, psp.ENVIRONMENT), environment_segment)
    board.cpu.write(linear(segment, psp.FIRST_FCB), invocation.first_fcb[:12])
    board.cpu.write(linear(segment, psp.SECOND_FCB), invocation.second_fcb[:12])
    board.cpu.write(linear(segment, psp.COMMAND_TAIL), invocation.tail)
    kernel.transfer_address = (segment, psp.COMMAND_TAIL)

    # A header that asks for no extra memory at all means "load high".
    start = segment + (psp.PSP_PARAGRAPHS if program.most_extra else paragraphs - program.paragraphs)
    image = program.relocated(start)
    board.cpu.write(linear(start), image)
    if program.is_com:
        cs, ip, ss, sp = segment, psp.PSP_BYTES, segment, min(paragraphs * 16, 0x10000) - 2
        # A RET goes to the INT 20h at the start of the PSP.
        board.cpu.write_word(linear(ss, sp), 0)
    else:
        cs, ip = (start + program.entry[0]) & 0xFFFF, program.entry[1]
        ss, sp = (start + program.stack[0]) & 0xFFFF, program.stack[1]
    fcbs = (invocation.first_fcb, invocation.second_fcb)
    bad_drives = bytes(0 if kernel.disks.exists(fcb[0]) else 0xFF for fcb in fcbs)
    # What MS-DOS happens to leave in CX, DX, SI, DI and BP is relied on by some small programs.
    registers = {"ax": int.from_bytes(bad_drives, "little"), "bx": 0, "cx": 0xFF, "dx": segment}
    registers |= {"si": ip, "di": sp, "bp": 0x091C, "ds": segment, "es": segment}
    registers |= {"cs": cs, "ip": ip, "ss": ss, "sp": sp, "flags": 0xF202}
    origin = segment if program.is_com else start
    return Process(invocation.path, segment, origin, linear(start) + len(image), registers)


def _allocate(kernel: Kernel, program: Executable) -> tuple[int, int]:
    """As much as the program wants, if there is as much as it needs."""
    available = kernel.arena.largest()
    base = psp.PSP_PARAGRAPHS + program.paragraphs
    needed = base + program.least_extra if program.most_extra else base
    if needed > available:
        raise DosError(
            Code.NOT_ENOUGH_MEMORY, f"it needs {needed * 16:,} bytes, and {available * 16:,} are free"
        )
    paragraphs = min(available, max(needed, base + program.most_extra)) if program.most_extra else available
    return kernel.arena.allocate(paragraphs, _OWNED_BY_DOS), paragraphs
