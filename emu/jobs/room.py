"""How much memory DOS leaves a program. A booted DOS is measured."""

import tempfile
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from emu.hardware import Settings

# MOV AX, [2]; MOV DX, AX; MOV AX, 4C00h; INT 21h: the top of its memory, from its PSP.
_TELLS_ITS_TOP = bytes.fromhex("A10200 89C2 B8004C CD21")


class DosRoom(NamedTuple):
    version: str
    resident_bytes: int
    """All that lies below the first program."""
    program_bytes: int
    """From its PSP up."""


def dos_room(settings: Settings, program: str = "PROGRAM.COM") -> DosRoom:
    """Later DOSes keep the program's name below it, so the name's length can matter."""
    if not settings.boot:
        return DosRoom(settings.dos_name, settings.resident_bytes, settings.program_bytes)
    machine = Settings(
        settings.profile, settings.ram, settings.disk, boot=settings.boot, buffers=settings.buffers
    )
    return _measured(machine, program, settings.boot_digest)


@lru_cache(maxsize=64)
def _measured(settings: Settings, program: str, _digest: str) -> DosRoom:
    # Imported late, so that predicting for the built-in DOS does not wait for Unicorn.
    from emu.jobs.machine import Machine

    with tempfile.TemporaryDirectory(prefix="proper16-") as folder:
        Path(folder, program).write_bytes(_TELLS_ITS_TOP)
        run = Machine(settings, folder).run(Path(folder, program))
    return DosRoom(run.dos_name, run.load_address, run.registers["dx"] * 16 - run.load_address)
