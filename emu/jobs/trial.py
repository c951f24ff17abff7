"""A job on a snapshot of a drive, and whether two such runs did the same."""

import hashlib
import re
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from emu.board.streams import Input
from emu.errors import MachineError
from emu.hardware import Settings
from emu.jobs.result import Result
from emu.jobs.snapshot import DriveSnapshot, Files

if TYPE_CHECKING:
    from emu.jobs.keys.script import KeyScript

# Short of memory, a program may spill to the disk and take much longer, or crash and never end.
_MOST_SLOWDOWN = 50
_SPARE_CYCLES = 50_000_000
_CODE_FILES = (".OBJ", ".EXE", ".COM")
_NUMBER = re.compile(rb" *\b[0-9][0-9,]*\b")
_REMARK_ON_MEMORY = re.compile(rb"(?im)^.*\b(?:free|bytes|memory|space|available|left|unused|remaining)\b.*$")


class Answer(NamedTuple):
    """What a run did, boiled down for comparing."""

    digest: str
    cycles: int

    def budget(self, settings: Settings) -> int:
        """The cycles within which a smaller machine must give this answer."""
        return min(settings.max_cycles, self.cycles * _MOST_SLOWDOWN + _SPARE_CYCLES)


@dataclass(frozen=True)
class Trial:
    result: Result
    files: Files
    """The drive afterwards. Those of a further drive are under its letter, as `A:/DATA`."""

    @property
    def answer(self) -> Answer:
        """The status, the output and the files. Assemblers and compilers say how much memory was free, so
        the numbers in a printed line that speaks of memory are left out."""
        result = self.result
        printed = (result.stdout, result.stderr) if result.stdout or result.stderr else (result.screen,)
        masked = [_REMARK_ON_MEMORY.sub(lambda line: _NUMBER.sub(b"#", line[0]), text) for text in printed]
        files = [(name, data and self._essence(name, data)) for name, data in sorted(self.files.items())]
        status = [step.exit_status for step in result.steps or ()] + [result.exit_status]
        return Answer(hashlib.sha256(ascii((status, masked, files)).encode()).hexdigest(), result.cycles)

    def _essence(self, name: str, data: bytes) -> int | bytes:
        """Compilers leave stray addresses in their code. What a batch job builds is judged by its work."""
        is_built = self.result.steps and name.upper().endswith(_CODE_FILES)
        return len(data) if is_built else hashlib.sha256(data).digest()


def run_on_snapshot(
    settings: Settings,
    snapshot: DriveSnapshot,
    program: Path | str,
    args: str = "",
    *,
    stdin: bytes | Input = b"",
    env: Mapping[str, str] | None = None,
    profile: bool = False,
    keys: "KeyScript | None" = None,
    drives: Mapping[str, DriveSnapshot | None] | None = None,
) -> Trial:
    """`program` is a name in the snapshot, or an absolute path to a program outside it.

    `drives` has further ones by letter. None is C: under another letter.
    """
    # Imported late, so that a process that only compares answers does not wait for Unicorn.
    from emu.jobs.machine import Machine

    def run(drive: Path) -> Result:
        further = {letter: folders.get(letter, drive) for letter in drives or {}}
        machine = Machine(settings, drive, drives=further, strict_calls=False)
        path = program if str(program)[1:2] == ":" else drive / program
        return machine.run(path, args, stdin=stdin, env=env, profile=profile, keys=keys)

    with ExitStack() as copies:
        folders = {
            letter: Path(copies.enter_context(each.copy())) for letter, each in (drives or {}).items() if each
        }
        trial = try_on_snapshot(snapshot, run)
        further = lettered({letter: DriveSnapshot.read(path).files for letter, path in folders.items()})
    return Trial(trial.result, {**trial.files, **further})


def lettered(drives: Mapping[str, Files]) -> Files:
    return {f"{letter}:/{name}": data for letter, files in drives.items() for name, data in files.items()}


def try_on_snapshot(snapshot: DriveSnapshot, run: Callable[[Path], Result]) -> Trial:
    """`run` is given a folder with a copy of the files. No error mentions that folder."""
    with snapshot.copy() as name:
        try:
            result = run(Path(name))
        except MachineError as error:
            error.args = (str(error).replace(f"{name}/", "").replace(name, "the drive"),)
            raise
        return Trial(result, DriveSnapshot.read(Path(name)).files)
