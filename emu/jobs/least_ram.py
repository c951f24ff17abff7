"""Finds the least RAM in which a job still does the same."""

import os
from bisect import bisect_left
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from emu.board.streams import Input
from emu.errors import MachineError
from emu.hardware import KB, LEAST_RAM, MOST_RAM, Settings
from emu.jobs.result import Result
from emu.jobs.snapshot import DriveSnapshot
from emu.jobs.trial import run_on_snapshot

if TYPE_CHECKING:
    from emu.jobs.keys.script import KeyScript


@lru_cache(maxsize=4)
def growing_machines(settings: Settings) -> tuple[Settings, ...]:
    """By rising RAM, each machine that leaves a program more room than every smaller one does.

    More RAM does not always give more room, since by default a larger machine has a larger DOS.
    """
    machines: list[Settings] = []
    for ram in range(LEAST_RAM, MOST_RAM + 1, KB):
        with suppress(MachineError):
            machine = replace(settings, ram=ram)
            if not machines or machine.program_bytes > machines[-1].program_bytes:
                machines.append(machine)
    return tuple(machines)


def least_machine(
    settings: Settings, fits: Callable[[Settings], bool], too_little: int = 0, enough: int | None = None
) -> Settings | None:
    """The machine with the least RAM that `fits`, taking it that more room never hurts. None if none does.

    `too_little` and `enough` are amounts of `program_bytes` that are already known to be so.
    """
    machines = [each for each in growing_machines(settings) if each.program_bytes > too_little]
    unknown = sum(enough is None or each.program_bytes < enough for each in machines)
    # Most jobs fit a small machine, so the search widens from there.
    low, high = 0, 1
    while high <= unknown and not fits(machines[high - 1]):
        low, high = high, high * 2 + 1
    least = bisect_left(machines, True, low, min(high - 1, unknown), key=fits)
    return machines[least] if least < len(machines) else None


def find_least_ram(
    settings: Settings,
    drive: Path | str,
    program: Path | str,
    args: str = "",
    *,
    stdin: bytes | Input = b"",
    env: Mapping[str, str] | None = None,
    keys: "KeyScript | None" = None,
    drives: Mapping[str, Path] | None = None,
    on_trial: Callable[[int, bool], None] = lambda _ram, _same: None,
) -> Result:
    """The run with the least RAM, to 1 KB, whose exit status, output and files are those with `settings`.

    Each trial has its own copy of the drive, and the same DOS. `on_trial` is told each size and whether it
    did the same.
    """
    settings = settings if settings.boot else replace(settings, dos=settings.dos_name)
    snapshot = DriveSnapshot.of_drive(Path(drive), settings.codepage)
    name = _name_in_snapshot(Path(drive), Path(program), settings)
    further = {
        letter: None
        if path.resolve() == Path(drive).resolve()
        else DriveSnapshot.of_drive(path, settings.codepage)
        for letter, path in (drives or {}).items()
    }
    first = run_on_snapshot(settings, snapshot, name, args, stdin=stdin, env=env, keys=keys, drives=further)
    expected, same = first.answer, [first.result]

    def fits(machine: Settings) -> bool:
        is_same = False
        # Short of memory, a program may fail in any way at all.
        with suppress(MachineError):
            machine = replace(machine, max_cycles=expected.budget(settings))
            trial = run_on_snapshot(
                machine, snapshot, name, args, stdin=stdin, env=env, keys=keys, drives=further
            )
            if is_same := trial.answer.digest == expected.digest:
                same.append(trial.result)
        on_trial(machine.ram, is_same)
        return is_same

    least = least_machine(settings, fits, enough=settings.program_bytes)
    if least and least.ram < min(result.settings.ram for result in same):
        fits(least)
    return min(same, key=lambda result: result.settings.ram)


def _name_in_snapshot(drive: Path, program: Path, settings: Settings) -> Path:
    from emu.dos.files.drive import Drive
    from emu.dos.services.startup import find_program
    from emu.dos.structures.names import Names

    if drive.is_file():
        return program.resolve() if program.exists() else Path(str(program).upper())
    path = find_program(Drive(drive, Names(settings.codepage)), program)
    if str(path)[1:2] == ":" and not path.exists():
        return path
    path, root = Path(os.path.realpath(path.parent), path.name), drive.resolve()
    inside = path.is_relative_to(root) and path.resolve().is_relative_to(root)
    return path.relative_to(root) if inside and "/." not in f"/{path.relative_to(root).as_posix()}" else path
