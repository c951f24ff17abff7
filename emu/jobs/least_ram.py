"""Finds the least RAM in which a program still does the same."""

import hashlib
import shutil
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import islice
from pathlib import Path

from emu.board.streams import Input
from emu.dos.files.drive import Drive, Entry
from emu.dos.files.volume import MOST_ENTRIES
from emu.dos.services.startup import find_program
from emu.dos.structures.names import Names
from emu.errors import MachineError
from emu.hardware import KB, LEAST_RAM, Settings
from emu.jobs.machine import Machine
from emu.jobs.result import Result

MOST_COPIED_BYTES = 64 * KB * KB
# Short of memory, a program may spill to the disk and take much longer, or crash and never end.
_MOST_SLOWDOWN = 20
_SPARE_CYCLES = 20_000_000


def find_least_ram(
    settings: Settings,
    drive: Path | str,
    program: Path | str,
    args: str = "",
    *,
    stdin: bytes | Input = b"",
    env: Mapping[str, str] | None = None,
    on_trial: Callable[[int, bool], None] = lambda _ram, _same: None,
) -> Result:
    """The run with the least RAM whose exit status, output and files are those of a run with `settings`.

    The search halves the range, to 1 KB, so it takes it that more RAM never hurts. Each trial has its own
    copy of the drive, and the same DOS. `on_trial` is told each size and whether the outcome was the same.
    """
    source = Drive(Path(drive), Names(settings.codepage))
    entries = _entries_to_copy(source, drive)
    path = find_program(source, Path(program))
    on_drive = source.entry_at(path)

    def trial(tried: Settings) -> tuple[Result, object]:
        with tempfile.TemporaryDirectory(prefix="proper16-") as name:
            copy = Path(name)
            _copy(source, entries, copy)
            result = Machine(tried, copy).run(
                _place(on_drive, copy) if on_drive else path, args, stdin=stdin, env=env
            )
            return result, (result.exit_status, result.stdout, result.stderr, result.screen, _digests(copy))

    settings = replace(settings, dos=settings.dos_name)
    best, expected = trial(settings)
    budget = min(settings.max_cycles, best.cycles * _MOST_SLOWDOWN + _SPARE_CYCLES)
    too_little = LEAST_RAM - KB
    while best.settings.ram - too_little > KB:
        ram = (best.settings.ram + too_little) // (2 * KB) * KB
        try:
            result, outcome = trial(replace(settings, ram=ram, max_cycles=budget))
        except MachineError:
            result, outcome = best, None
        on_trial(ram, outcome == expected)
        best, too_little = (result, too_little) if outcome == expected else (best, ram)
    return best


def _entries_to_copy(drive: Drive, folder: Path | str) -> list[Entry]:
    entries = list(islice(drive.walk(), MOST_ENTRIES + 1))
    if (
        len(entries) > MOST_ENTRIES
        or sum(drive.status(entry).st_size for entry in entries) > MOST_COPIED_BYTES
    ):
        raise MachineError(
            f"{folder}: each trial needs a copy of the drive, which may hold {MOST_ENTRIES:,} files and "
            f"{MOST_COPIED_BYTES // KB // KB} MB; give --drive a folder with just what the program needs"
        )
    return entries


def _place(entry: Entry, copy: Path) -> Path:
    return copy.joinpath(*(each.host_name for each in entry.lineage()))


def _copy(drive: Drive, entries: list[Entry], copy: Path) -> None:
    for entry in entries:
        if entry.is_directory:
            _place(entry, copy).mkdir()
        else:
            shutil.copy2(drive.host_path(entry), _place(entry, copy))


def _digests(folder: Path) -> dict[Path, bytes]:
    return {
        path.relative_to(folder): hashlib.sha256(path.read_bytes()).digest() if path.is_file() else b""
        for path in folder.rglob("*")
    }
