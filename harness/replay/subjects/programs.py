"""A user's DOS program as a corpus's subject: each run is a record, and a batch of its own."""

import hashlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from corpus.text.codepages import python_codec
from emu.errors import MachineError
from emu.jobs.keys.script import KeyScript, read_keys
from emu.jobs.snapshot import DriveSnapshot, Files
from emu.jobs.trial import lettered, run_on_snapshot
from harness.engines.outcome import Cost
from harness.replay.diffs import exact
from harness.replay.goldens import Block
from harness.replay.manifest import Program, Run
from harness.replay.results import BatchResult, Input, RecordResult, Region
from harness.replay.spool import Spool
from harness.replay.subject import Compared, Conditions, KeptFile, Subject
from harness.replay.subjects.drives import read_program_input, read_whole
from harness.replay.subjects.hotspots import profiled
from harness.replay.subjects.outputs import FILES_STAGE, STANDARD_OUTPUT, compare_outputs, plain_name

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

    def __init__(self, program: Path, work: Program, folder: Path, accepted_input: str | None = None) -> None:
        """The inputs that `work` names lie in `folder`. `accepted_input` is the hash that they had."""
        self.title = f"the DOS {'job' if program.suffix.upper() == '.BAT' else 'program'} {program.name}"
        self._work, self._program = work, program.name
        self.inputs = Spool(Input(_command_text(run)) for run in work.runs)
        self._given = read_program_input(work, folder, program.name, accepted_input)
        code = read_whole(program)
        self._files = {**self._given.drive, program.name: code}
        symbol_maps = (program.with_suffix(suffix) for suffix in (".map", ".MAP"))
        self._symbol_map = next((read_whole(path) for path in symbol_maps if path.is_file()), None)
        self.hashes = {"input": self._given.digest, "program": _digest(code)}
        self.notes = self._given.notes

    def jobs(self, conditions: Conditions) -> Iterator["ProgramJob"]:
        script = self._work.keys and read_keys(
            self._given.folder / self._work.keys, conditions.settings.codepage
        )
        for number, run in enumerate(self._work.runs, 1):
            yield ProgramJob(
                number,
                self._program,
                run,
                self._work.env,
                self.hashes,
                conditions,
                self._symbol_map,
                tuple(plain_name(each.file) for each in self._work.outputs),
                self._files,
                self._given.stdin(run),
                replace(script, name=str(self._work.keys)) if script else None,
                self._given.further_drives,
            )

    def settle(self) -> None:
        self._given.store_mended()

    def heading(self, text: str) -> str:
        """The program's name is no part of a record, so that another build can stand in for it."""
        return f"{Path(self._program).stem.upper()} {text}".rstrip()

    def from_format_1(self, text: str) -> str:
        stem = Path(self._work.program.path).stem.upper()
        return (text.removeprefix(stem) if text.startswith(f"{stem} ") else text.partition(" ")[2]).lstrip()

    def shown(self, given: Input, record: RecordResult) -> str:
        return "\n".join(line for stage in RESULT_STAGES for line in _headed(stage, record.goldens[stage]))

    def compare(
        self, given: Input, record: RecordResult, stage: str, golden: Block, kept: KeptFile
    ) -> Compared | None:
        if not record.files or stage not in (STANDARD_OUTPUT, FILES_STAGE):
            found = super().compare(given, record, stage, golden, kept)
        else:
            found = compare_outputs(self._work.outputs, record, stage, golden, kept)
        return found and found._replace(part=found.part._replace(apart=True))


def _command_text(run: Run) -> str:
    return " ".join(filter(None, [run.arguments.strip(), f"< {run.stdin}" if run.stdin else ""]))


@dataclass(frozen=True)
class ProgramJob:
    number: int
    program: str
    command: Run
    env: Mapping[str, str]
    hashes: Mapping[str, str]
    """They stand for the files, the input and the keys in the `repr`."""
    conditions: Conditions
    symbol_map: bytes | None
    kept: tuple[str, ...]
    """The outputs to bring back whole."""
    files: Files = field(repr=False)
    stdin: bytes = field(repr=False)
    keys: KeyScript | None = field(default=None, repr=False)
    drives: Mapping[str, Files | None] = field(default_factory=dict, repr=False)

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
                keys=self.keys,
                drives={
                    letter: None if files is None else DriveSnapshot(files)
                    for letter, files in self.drives.items()
                },
            )
        except MachineError as error:
            raise type(error)(f"run {self.number}: {error}") from None
        run, after = trial.result, trial.files
        before = {**self.files, **lettered({letter: files or {} for letter, files in self.drives.items()})}
        with TemporaryDirectory(prefix="proper16-") as scratch:
            symbol_map = Path(scratch, "program.map")
            symbol_map.write_bytes(self.symbol_map or b"")
            try:
                hottest = profiled(run, symbol_map)
            except MachineError:
                # There is no map, or it is from a linker whose format we do not read.
                hottest = profiled(run, None)
        wrote_only_to_screen = not run.stdout and not run.stderr
        written = {
            name: data for name, data in after.items() if data is not None and before.get(name) != data
        }
        kept = {
            name: data
            for name, data in {**written, STANDARD_OUTPUT: run.stdout}.items()
            if plain_name(name) in self.kept
        }
        goldens = {
            "status": [
                str(run.exit_status),
                *(f"{exact(step.program)}: {step.exit_status}" for step in run.steps or ()),
            ],
            STANDARD_OUTPUT: _spelled(run.stdout, settings.codepage, STANDARD_OUTPUT in kept),
            "stderr": _spelled(run.stderr, settings.codepage),
            "screen": _spelled(run.screen if wrote_only_to_screen else b"", settings.codepage),
            FILES_STAGE: list(_changes(before, after, settings.codepage, kept)),
        }
        # How long a program waits for a key is the script's doing. Other time spent halted counts as DOS's.
        time = replace(run.time, dos=run.time.dos + run.time.idle * (not self.keys), idle=0)
        record = RecordResult(
            self.number,
            _command_text(self.command),
            Cost.of(time),
            {PROGRAM_STAGE: time.total},
            goldens=goldens,
            files=kept,
        )
        used = [
            Region(", ".join(each.holds), each.start, each.end - each.start) for each in run.memory.regions()
        ]
        return BatchResult(
            [record],
            boot_cycles=0,
            working_bytes=run.peak_bytes,
            disk_reads=run.disk_reads,
            memory_map=[Region("DOS", 0, run.resident_bytes), *used],
            profile=hottest,
            answer=trial.answer,
        )


def _changes(before: Files, after: Files, codepage: str, kept: Collection[str]) -> Iterator[str]:
    for name in sorted(before.keys() | after.keys()):
        if name not in after:
            yield f"deleted {exact(name)}"
        elif name not in before or before[name] != after[name]:
            data = after[name]
            yield f"{'made the folder' if data is None else 'wrote'} {exact(name)}"
            yield from _spelled(data or b"", codepage, name in kept)


def _spelled(data: bytes, codepage: str, kept: bool = False) -> list[str]:
    """Text line by line, with its line ends showing. Anything else, and a file that is kept, as a hash."""
    if kept or data.count(0) > MOST_NULS_IN_TEXT or len(data) > MOST_SPELLED_BYTES:
        return [f"{len(data):,} bytes, SHA-256 {_digest(data)}"]
    *ended, last = data.decode(python_codec(codepage), "surrogateescape").split("\n")
    return [f"> {exact(line)}" for line in [*(f"{line}\n" for line in ended), last] if line]


def _headed(stage: str, lines: Sequence[str]) -> list[str]:
    return [f"{stage}:", *(f"  {line}" for line in lines)] if lines else []


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
