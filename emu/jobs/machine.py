"""The whole machine, as users of the library see it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from emu.board.ports import Writer
from emu.board.streams import Input, Sink, Source, Streams
from emu.cpu import Cpu
from emu.dos.files.drive import Drive
from emu.dos.services.startup import find_program
from emu.dos.structures.names import Names
from emu.errors import MachineError
from emu.hardware import Settings, Time
from emu.jobs.phase import Phase
from emu.jobs.result import Result
from emu.jobs.session import Session
from emu.systems.bare import Bare
from emu.systems.hosted import Hosted
from emu.systems.system import Step, System

if TYPE_CHECKING:
    from emu.jobs.keys.script import KeyScript


@dataclass(frozen=True)
class Job:
    """Programs that run one after another on one machine."""

    steps: Sequence[Step]


class Machine:
    """Each job starts from power-on. Only the drive's files carry over from one to the next."""

    def __init__(
        self,
        settings: Settings | None = None,
        drive: Path | str = ".",
        *,
        save_disk: Path | str | None = None,
        drives: Mapping[str, Path | str] | None = None,
        strict_calls: bool = True,
    ) -> None:
        """`drive` is C:, a folder or a disk image, and `save_disk` gets its image afterwards.

        `drives` has further ones by letter. With `strict_calls`, a function number that no DOS has raises
        UnsupportedCall, where DOS would ignore it.
        """
        self.drives = {
            letter.upper().removesuffix(":"): Path(path) for letter, path in (drives or {}).items()
        }
        for letter in self.drives:
            if len(letter) != 1 or not "A" <= letter <= "Z" or letter == "C":
                raise MachineError(f"{letter!r} is not the letter of a further drive")
        self._strict_calls = strict_calls
        self.save_disk = Path(save_disk) if save_disk else None
        self.settings = settings or Settings()
        self.drive = Path(drive)
        self._watchers: dict[int, Writer] = {}
        self._session: Session | None = None
        self._on_dos_call: Callable[[], None] | None = None
        self._final_time = Time()
        self.notices: tuple[str, ...] = ()
        """Those of the last step, even if it ended in an error."""

    @property
    def time(self) -> Time:
        """Of the step so far, or of the last one."""
        return self._session.time if self._session else self._final_time

    @property
    def cpu(self) -> Cpu:
        """The registers and the memory, for a callback during a run."""
        if self._session is None:
            raise MachineError("the machine has a CPU only while a program runs")
        return self._session.board.cpu

    def on_port_write(self, port: int, callback: Writer) -> None:
        """A program can mark its phases by writing to a port. The callback may use `time` and `cpu`.

        A device at that port still gets the byte.
        """
        self._watchers[port] = callback

    def on_dos_call(self, callback: Callable[[], None]) -> None:
        """The callback runs as the program enters INT 21h, and may use `time` and `cpu`."""
        self._on_dos_call = callback

    def run(
        self,
        program: Path | str,
        args: str = "",
        *,
        stdin: bytes | Source | Input = b"",
        stdout: Sink | None = None,
        stderr: Sink | None = None,
        keyboard: Source | None = None,
        env: Mapping[str, str] | None = None,
        profile: bool = False,
        trace: TextIO | None = None,
        phase: Phase | None = None,
        keys: "KeyScript | str | None" = None,
    ) -> Result:
        """Runs a program or a batch file. Raises a MachineError if it cannot start or finish."""
        streams, is_batch = Streams(stdin, stdout, stderr, keyboard), Path(program).suffix.upper() == ".BAT"
        if is_batch and phase:
            raise MachineError(f"{program}: a phase is timed in one program; a batch job times each step")
        with self.power_on(profile=profile, trace=trace, keys=keys) as session:
            if not is_batch:
                return session.run(Step(program, args, env or {}), streams, phase)
            # Imported late, since most runs have one step.
            from emu.jobs.batch.job import BatchJob

            path = (
                find_program(Drive(self.drive, Names(self.settings.codepage)), Path(program))
                if self.drive.is_dir()
                else Path(program)
            )
            return BatchJob(session).run(path, args, env or {}, streams)

    def run_job(
        self, job: Job, streams: Streams | None = None, *, profile: bool = False, trace: TextIO | None = None
    ) -> list[Result]:
        """A result for each step."""
        streams = streams or Streams(b"", None, None)
        with self.power_on(profile=profile, trace=trace) as session:
            return [session.run(step, streams.for_next_step()) for step in job.steps]

    def run_bare(
        self,
        image: Path | str | bytes,
        *,
        profile: bool = False,
        trace: TextIO | None = None,
        phase: Phase | None = None,
    ) -> Result:
        """Runs a flat image from 1000:0100 to its first HLT, with no BIOS and no DOS."""
        system, step = (Bare(image), Step("image")) if isinstance(image, bytes) else (Bare(), Step(image))
        with self.power_on(system, profile=profile, trace=trace) as session:
            return session.run(step, phase=phase)

    def _new_system(self) -> System:
        if self.settings.boot:
            # Imported late, since most runs never boot.
            from emu.systems.booted.system import Booted

            return Booted(self.drive, self.save_disk, self.drives)
        return Hosted({"C": self.drive, **self.drives}, self.save_disk, strict_calls=self._strict_calls)

    @contextmanager
    def power_on(
        self,
        system: System | None = None,
        *,
        profile: bool = False,
        trace: TextIO | None = None,
        keys: "KeyScript | str | None" = None,
    ) -> Iterator[Session]:
        """For a job whose next step depends on the last one's result."""
        system = system or self._new_system()
        if isinstance(keys, str):
            from emu.jobs.keys.script import parse_keys

            keys = parse_keys(keys, self.settings.codepage)
        self._final_time, self.notices = Time(), ()
        session = self._session = Session(
            self.settings, system, self._watchers.items(), profile=profile, trace=trace, keys=keys
        )
        session.board.on_dos_call = self._on_dos_call
        try:
            with session:
                yield session
        finally:
            self._session, self._final_time = None, session.time
            self.notices = tuple(session.board.notices.values())
