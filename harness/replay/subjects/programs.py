"""A user's DOS program as a corpus's subject: each run is a record, and a batch of its own."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from corpus.errors import InputError
from corpus.text.codepages import python_codec
from emu.errors import MachineError
from emu.jobs.snapshot import DriveSnapshot, Files
from emu.jobs.trial import run_on_snapshot
from harness.engines.outcome import Cost
from harness.replay.diffs import exact
from harness.replay.manifest import Program, Run
from harness.replay.results import BatchResult, RecordResult, Region
from harness.replay.subject import Conditions, LengthRange, Subject
from harness.replay.subjects.hotspots import hotspots

MOST_INPUT_BYTES = 64 * 2**20
MOST_SPELLED_BYTES = 2**20
"""A longer output is kept as its hash."""
MOST_NULS_IN_TEXT = 8
PROGRAM_STAGE = "program"
CONSOLE_STAGES = ("stdout", "stderr", "screen")
RESULT_STAGES = ("status", *CONSOLE_STAGES, "files")


class ProgramSubject(Subject):
    name = PROGRAM_STAGE
    result_stages = RESULT_STAGES
    cost_stages = (PROGRAM_STAGE,)

    def __init__(self, program: Path, work: Program, folder: Path) -> None:
        """The inputs that `work` names lie in `folder`."""
        self.title = f"the DOS program {program.name}"
        self.records = len(work.runs)
        self._work, self._folder, self._program = work, folder, program.name
        drive = read_drive(folder / work.drive) if work.drive else {}
        # The drive's own copy of the program may be an older build.
        drive = {name: data for name, data in drive.items() if name.upper() != program.name.upper()}
        code = read_whole(program)
        self._files = {**drive, program.name: code}
        symbol_maps = (program.with_suffix(suffix) for suffix in (".map", ".MAP"))
        self._symbol_map = next((read_whole(path) for path in symbol_maps if path.is_file()), None)
        given = [(run, _digest(self._stdin(run))) for run in work.runs]
        on_drive = [(name, data and _digest(data)) for name, data in sorted(drive.items())]
        self.hashes = {
            "input": _digest(ascii([given, on_drive, sorted(work.env.items())]).encode()),
            "program": _digest(code),
        }

    def jobs(self, conditions: Conditions) -> Iterator["ProgramJob"]:
        for number, run in enumerate(self._work.runs, 1):
            yield ProgramJob(
                number,
                self._program,
                run,
                self._work.env,
                self.hashes,
                conditions,
                self._symbol_map,
                self._files,
                self._stdin(run),
            )

    def batch_count(self, lengths: LengthRange | None = None) -> int:
        return self.records

    def _stdin(self, run: Run) -> bytes:
        return read_whole(self._folder / run.stdin) if run.stdin else b""


@dataclass(frozen=True)
class ProgramJob:
    number: int
    program: str
    command: Run
    env: Mapping[str, str]
    hashes: Mapping[str, str]
    """They stand for `files` and `stdin` in the `repr`."""
    conditions: Conditions
    symbol_map: bytes | None
    files: Files = field(repr=False)
    stdin: bytes = field(repr=False)

    def under(self, conditions: Conditions) -> "ProgramJob":
        return replace(self, conditions=conditions)

    def run(self) -> BatchResult:
        settings = self.conditions.settings
        try:
            trial = run_on_snapshot(
                settings,
                DriveSnapshot(self.files),
                self.program,
                self.command.arguments,
                stdin=self.stdin,
                env=self.env,
                profile=self.conditions.profile,
            )
        except MachineError as error:
            raise type(error)(f"run {self.number}: {error}") from None
        run, files = trial.result, list(_changes(self.files, trial.files, settings.codepage))
        with TemporaryDirectory(prefix="proper16-") as scratch:
            symbol_map = Path(scratch, "program.map")
            symbol_map.write_bytes(self.symbol_map or b"")
            try:
                hottest = hotspots(run, symbol_map)
            except MachineError:
                # There is no map, or it is from a linker whose format we do not read.
                hottest = hotspots(run, None)
        wrote_only_to_screen = not run.stdout and not run.stderr
        goldens = {
            "status": [str(run.exit_status)],
            "stdout": _spelled(run.stdout, settings.codepage),
            "stderr": _spelled(run.stderr, settings.codepage),
            "screen": _spelled(run.screen if wrote_only_to_screen else b"", settings.codepage),
            "files": files,
        }
        redirection = f"< {self.command.stdin}" if self.command.stdin else ""
        record = RecordResult(
            self.number,
            " ".join(filter(None, [Path(self.program).stem.upper(), self.command.arguments, redirection])),
            # Time spent halted is counted with that of DOS.
            Cost.of(replace(run.time, dos=run.time.dos + run.time.idle, idle=0)),
            {PROGRAM_STAGE: run.cycles},
            goldens=goldens,
            shown="\n".join(line for stage in RESULT_STAGES for line in _headed(stage, goldens[stage])),
        )
        used = [
            Region(", ".join(each.holds), each.start, each.end - each.start) for each in run.memory.regions()
        ]
        return BatchResult(
            [record],
            boot_cycles=0,
            working_bytes=run.peak_bytes,
            disk_reads=run.disk_reads,
            memory_map=[Region("DOS", 0, settings.resident_bytes), *used],
            hotspots=hottest,
            answer=trial.answer,
        )


def read_whole(path: Path) -> bytes:
    with path.open("rb") as file:
        data = file.read(MOST_INPUT_BYTES + 1)
    if len(data) > MOST_INPUT_BYTES:
        raise InputError(f"{path}: a program's input may hold at most {MOST_INPUT_BYTES // 2**20} MB")
    return data


def read_drive(folder: Path) -> Files:
    try:
        return DriveSnapshot.read(folder).files
    except MachineError as error:
        raise InputError(str(error)) from None


def write_drive(files: Files, folder: Path) -> None:
    folder.mkdir()
    DriveSnapshot(files).write(folder)


def _changes(before: Files, after: Files, codepage: str) -> Iterator[str]:
    for name in sorted(before.keys() | after.keys()):
        if name not in after:
            yield f"deleted {exact(name)}"
        elif name not in before or before[name] != after[name]:
            data = after[name]
            yield f"{'made the folder' if data is None else 'wrote'} {exact(name)}"
            yield from _spelled(data or b"", codepage)


def _spelled(data: bytes, codepage: str) -> list[str]:
    """Text line by line, with its line ends showing. Anything else as a hash."""
    if data.count(0) > MOST_NULS_IN_TEXT or len(data) > MOST_SPELLED_BYTES:
        return [f"{len(data):,} bytes, SHA-256 {_digest(data)}"]
    *ended, last = data.decode(python_codec(codepage), "surrogateescape").split("\n")
    return [f"> {exact(line)}" for line in [*(f"{line}\n" for line in ended), last] if line]


def _headed(stage: str, lines: list[str]) -> list[str]:
    return [f"{stage}:", *(f"  {line}" for line in lines)] if lines else []


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
