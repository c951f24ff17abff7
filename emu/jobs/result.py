"""What a run leaves behind."""

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from emu.board.memory_map import MemoryMap
from emu.hardware import Settings, Time

if TYPE_CHECKING:
    from emu.jobs.phase import PhaseTimes
    from emu.jobs.timeline import Moment
    from emu.profiler import Profile

FORMAT = 1


class StepFigures(NamedTuple):
    """One program of a batch job."""

    program: str
    arguments: str
    exit_status: int
    time: Time
    instructions: int
    peak_bytes: int
    disk_reads: int
    disk_writes: int
    stopped: str | None
    profile: "Profile | None"

    @classmethod
    def of(cls, program: str, arguments: str, result: "Result") -> "StepFigures":
        return cls(program, arguments, *(getattr(result, name) for name in cls._fields[2:]))

    def to_json(self, settings: Settings) -> dict[str, Any]:
        figures = {name: value for name, value in self._asdict().items() if name != "profile"}
        cycles = self.time.total
        return figures | {"time": asdict(self.time), "cycles": cycles, "seconds": settings.seconds(cycles)}


@dataclass(frozen=True)
class Result:
    settings: Settings = field(repr=False)
    exit_status: int
    stdout: bytes
    """Empty if the run was given a stream to write to; so is `stderr`."""
    stderr: bytes
    time: Time
    instructions: int
    registers: dict[str, int] = field(repr=False)
    """As they were when the program ended."""
    memory: MemoryMap = field(repr=False)
    screen: bytes = field(default=b"", repr=False)
    """The text on the screen at the end."""
    disk_reads: int = 0
    """The requests that got past DOS's buffers."""
    disk_writes: int = 0
    notices: tuple[str, ...] = ()
    profile: "Profile | None" = field(default=None, repr=False)
    bare: bool = field(default=False, repr=False)
    booted_dos: str | None = None
    """The version that a booted DOS reports. None with the built-in one."""
    phase: "PhaseTimes | None" = None
    """With one, `time`, `instructions` and `profile` are the phase's alone."""
    stopped: str | None = None
    """Why the machine ended the run. Such a result is the `result` of the error."""
    steps: tuple[StepFigures, ...] | None = None
    """Of a batch job, whose `memory` is that of its largest step, and whose `profile` that of its longest."""
    timeline: "tuple[Moment, ...]" = field(default=(), repr=False)
    """Of the whole job, if it was profiled."""

    @property
    def cycles(self) -> int:
        return self.time.total

    @property
    def seconds(self) -> float:
        return self.settings.seconds(self.cycles)

    @property
    def peak_bytes(self) -> int:
        """The memory that the program loaded or wrote, stack included."""
        return self.memory.used_bytes

    @property
    def written(self) -> bytes:
        return self.memory.written

    @property
    def load_address(self) -> int:
        return self.memory.load_address

    @property
    def dos_name(self) -> str:
        return self.booted_dos or self.settings.dos_name

    @property
    def resident_bytes(self) -> int:
        """All that lay below the program. Under a booted DOS it is measured."""
        return self.load_address

    def basis(self) -> dict[str, str]:
        """For each part of the time: whether it is executed or modelled, and what it rests on."""
        profile = self.settings.profile
        clock = profile.cpu.standing if self.settings.clock is None else "assumed: the clock is the user's"
        parts = {
            "cpu": f"executed; {clock}",
            "refresh": "modelled" if self.settings.refresh else "left out",
            "disk": "none in a bare run" if self.bare else f"modelled; {self.settings.disk_spec.standing}",
            "dos": "none in a bare run" if self.bare else f"modelled; {profile.dos.standing}",
            "bios": "none in a bare run" if self.bare else "counted with DOS",
            "idle": "no work: halted, or waiting for a key",
        }
        if self.booted_dos:
            parts["disk"] = f"modelled mechanics under executed requests; {self.settings.disk_spec.standing}"
            parts["dos"] = f"executed, with its refresh: DOS {self.booted_dos} and its drivers"
            parts["bios"] = "executed, with its refresh: our own BIOS"
        return parts

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "exit_status": self.exit_status,
            "stopped": self.stopped,
            "cycles": self.cycles,
            "instructions": self.instructions,
            "seconds": self.seconds,
            "peak_bytes": self.peak_bytes,
            "registers": self.registers,
            "time": asdict(self.time),
            "disk_reads": self.disk_reads,
            "disk_writes": self.disk_writes,
            "basis": self.basis(),
            "memory": self.memory.to_json(),
            "phase": self.phase and self.phase._asdict(),
            "notices": list(self.notices),
            "dos": None if self.bare else self.dos_name,
            "resident_bytes": None if self.bare else self.resident_bytes,
            "settings": self.settings.to_json(),
        } | ({} if self.steps is None else {"steps": [step.to_json(self.settings) for step in self.steps]})
