"""Runs a probe on a booted DOS and on the model, and pairs the measured cycles with the model's operations.

Where both make the same disk requests in a call, each stretch between two requests is a sample of its own. So
the prices also tell when in a call the disk is asked, on which the platter's angle depends.
"""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from emu.board.streams import Streams
from emu.devices.disk_controller import Request
from emu.errors import MachineError
from emu.hardware import Settings, Time
from emu.jobs.dos_probe import MARKER_PORT, PROGRAM, Probe
from emu.jobs.machine import Machine
from emu.jobs.result import Result
from emu.jobs.snapshot import DriveSnapshot
from emu.systems.booted.system import Booted
from emu.systems.system import Step

_WRITE = 0x03


class Sample(NamedTuple):
    operations: Counter[str]
    cycles: int


@dataclass
class Samples:
    samples: list[Sample]
    calls: int
    calls_alike: int
    """Those for which the model makes just the requests that DOS does."""
    run: Result
    """On the booted DOS."""


@dataclass
class _Call:
    start: Time
    requests: list[tuple[bool, int, int]] = field(default_factory=list)
    operations: list[Counter[str]] = field(default_factory=lambda: [Counter()])
    """Before, between and after the requests."""
    waits: list[tuple[int, int]] = field(default_factory=list)
    end: Time = field(default_factory=Time)


class _Log:
    def __init__(self, settings: Settings, probe: Probe) -> None:
        self.calls = [_Call(Time())]
        with DriveSnapshot(probe.files).copy() as folder:
            machine = Machine(settings, Path(folder))
            machine.on_port_write(MARKER_PORT, lambda _value: self._mark(machine.time))
            with machine.power_on() as session:
                self._session = session
                session.board.work.witness = self
                if isinstance(session.system, Booted):
                    session.system.controller.on_request = self._note_wait
                self.result = session.run(Step(Path(folder, PROGRAM)), Streams(probe.stdin, None, None))
        self.calls[-1].end = self.result.time

    def operation(self, name: str, times: int) -> None:
        self.calls[-1].operations[-1][name] += times

    def request(self, writing: bool, first_sector: int, count: int) -> None:
        self.calls[-1].requests.append((writing, first_sector, count))
        self.calls[-1].operations.append(Counter())

    def _mark(self, time: Time) -> None:
        self.calls[-1].end = time
        self.calls.append(_Call(time))

    def _note_wait(self, request: Request) -> None:
        if request.end > request.start and self._session.is_timing:
            now = self._session.time.total
            self.calls[-1].requests.append(
                (request.function == _WRITE, request.first_sector, request.sectors)
            )
            self.calls[-1].waits.append((now, now + request.end - request.start))


def take_samples(settings: Settings, probe: Probe) -> Samples:
    """`settings` boots the DOS to measure."""
    real, model = _Log(settings, probe), _Log(replace(settings, boot=None, dos="2.00"), probe)
    if len(real.calls) != len(model.calls):
        raise MachineError(f"{settings.boot}: this DOS did not run the probe to its end")
    samples: list[Sample] = []
    alike = 0
    for measured, modelled in zip(real.calls, model.calls, strict=True):
        edges = [
            measured.start.total,
            *(edge for wait in measured.waits for edge in wait),
            measured.end.total,
        ]
        stretches = [end - start for start, end in zip(edges[::2], edges[1::2], strict=True)]
        # The program's own instructions are executed under either DOS.
        own = modelled.end - modelled.start
        stretches[-1] -= own.cpu + own.refresh
        if measured.requests == modelled.requests:
            alike += 1
            samples += map(Sample, modelled.operations, stretches)
        else:
            samples.append(Sample(sum(modelled.operations, Counter()), sum(stretches)))
    return Samples(samples, len(real.calls), alike, real.result)
