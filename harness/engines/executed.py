"""The firmware engine: one batch of units on a freshly booted machine."""

import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from corpus.units import Unit, UnitReader, encode_units
from emu import Machine, Result, Settings
from emu.errors import BudgetExceeded, DiskFull, MachineError, NotEnoughMemory
from emu.hardware.settings import DEFAULT_MAX_CYCLES
from firmware.image import Image
from firmware.protocol import BOOT_DONE, INPUT_FILE, MARKER_PORT, OUTPUT_FILE, UNIT_DONE, Exit
from harness.engines.outcome import Batch, Cost, DidNotEnd, DoesNotFit, Outcome, Stopped, add_costs, shortage
from harness.engines.prepare import Prepared
from harness.toolkit.analyzer import OptionValue
from harness.toolkit.meter import BOOT_STAGE, RECORDS_STAGE

_READ_FILE = 0x3F
_SHORTAGES = (Exit.OUT_OF_MEMORY, Exit.SEGMENT_FULL, Exit.DISK_FULL)
_UNITS_FOR_A_BUDGET = 5
"""With trained weights and little RAM, one long line can take minutes."""


def lay_drive(prepared: Prepared, units: Sequence[Unit], folder: Path) -> None:
    """Puts the program, its pack and its input into a folder."""
    for name, data in {**prepared.files(), INPUT_FILE: encode_units(units, prepared.table)}.items():
        (folder / name).write_bytes(data)


def execute_batch(
    prepared: Prepared,
    units: Sequence[Unit],
    settings: Settings,
    options: Mapping[str, OptionValue],
    profile: bool,
    on_call: Callable[[int], None] | None = None,
) -> Batch:
    """`on_call` is told the CPU's cycles at each call of DOS."""
    name = prepared.analyzer.name
    arguments = " ".join(prepared.analyzer.firmware_arguments(options))
    if settings.max_cycles == DEFAULT_MAX_CYCLES:
        settings = replace(
            settings, max_cycles=DEFAULT_MAX_CYCLES * max(1, len(units) // _UNITS_FOR_A_BUDGET)
        )
    with TemporaryDirectory(prefix="proper16-") as scratch:
        drive = Path(scratch)
        lay_drive(prepared, units, drive)
        machine = Machine(settings, drive=drive)
        watch = _Stopwatch(machine, prepared)
        pages = _PageCounter(machine, watch, on_call)
        try:
            run = machine.run(drive / prepared.program_name, args=arguments, profile=profile)
        except MachineError as error:
            raise watch.stopped(*_explain_error(error, name, settings), _output(drive)) from None
        output = _output(drive)
    if run.exit_status or len(watch.units) != len(units):
        raise watch.stopped(*_explain_exit(run, name, settings), output)
    overhead = add_costs([watch.booting, watch.lap()])
    cache_bytes, stack_bytes = _cache_and_stack(run, prepared.firmware)
    return Batch(
        output=output,
        outcomes=watch.outcomes(output),
        overhead=Outcome((), {BOOT_STAGE: overhead}),
        working_bytes=run.peak_bytes - cache_bytes,
        cache_bytes=cache_bytes,
        stack_bytes=stack_bytes,
        run=run,
        page_reads=pages.reads,
    )


class _Stopwatch:
    """Splits the machine's time at the firmware's markers."""

    def __init__(self, machine: Machine, prepared: Prepared) -> None:
        self._machine = machine
        self._names = [RECORDS_STAGE, *(stage.name for stage in prepared.analyzer.stages)]
        self._last = Cost()
        self._stage = RECORDS_STAGE
        self._stages: dict[str, Cost] = {}
        self.booting = Cost()
        self.units: list[dict[str, Cost]] = []
        machine.on_port_write(MARKER_PORT, self._mark)

    def lap(self) -> Cost:
        last, self._last = self._last, Cost.of(self._machine.time)
        return self._last - last

    def outcomes(self, output: bytes) -> list[Outcome]:
        if not self.units:
            return []
        rows = islice(UnitReader(io.BytesIO(output), f"the firmware's {OUTPUT_FILE}"), len(self.units))
        return [Outcome(*each) for each in zip(rows, self.units, strict=False)]

    def stopped(self, kind: type[Stopped], message: str, output: bytes) -> Stopped:
        return kind(message, self.outcomes(output), booted=self.booting.total > 0)

    def _mark(self, marker: int) -> None:
        if marker == BOOT_DONE:
            self.booting = self.lap()
        else:
            self._stages[self._stage] = add_costs([self._stages.get(self._stage, Cost()), self.lap()])
        if marker < len(self._names):
            self._stage = self._names[marker]
        elif marker == UNIT_DONE:
            self.units.append(self._stages)
            self._stages = {}


class _PageCounter:
    """The first file that the firmware reads is its lexicon."""

    def __init__(self, machine: Machine, watch: _Stopwatch, on_call: Callable[[int], None] | None) -> None:
        self._machine, self._watch, self._on_call = machine, watch, on_call
        self._handle: int | None = None
        self.reads = 0
        machine.on_dos_call(self._see_call)

    def _see_call(self) -> None:
        if self._on_call:
            self._on_call(self._machine.time.cpu)
        regs = self._machine.cpu.regs
        if regs.ah == _READ_FILE:
            if self._handle is None:
                self._handle = regs.bx
            elif regs.bx == self._handle and self._watch.booting.total:
                self.reads += 1


def _output(drive: Path) -> bytes:
    path = drive / OUTPUT_FILE
    return path.read_bytes() if path.exists() else b""


def _cache_and_stack(run: Result, image: Image) -> tuple[int, int]:
    # Only the line between heap and cache is the guest's word. The machine counts the bytes.
    heap_high = run.registers["dx"]
    data = run.written[run.load_address + image.data_start :]
    cache, stack = data[heap_high:], data[image.stack_start : image.heap_start]
    return len(cache) - cache.count(0), len(stack) - stack.count(0)


def _explain_error(error: MachineError, name: str, settings: Settings) -> tuple[type[Stopped], str]:
    if isinstance(error, NotEnoughMemory):
        return DoesNotFit, shortage(Exit.OUT_OF_MEMORY, name, settings)
    if isinstance(error, DiskFull):
        return DoesNotFit, shortage(Exit.DISK_FULL, name, settings)
    if isinstance(error, BudgetExceeded):
        return DidNotEnd, f"the {name} firmware did not end: {error}"
    return Stopped, f"the {name} firmware failed: {error}"


def _explain_exit(run: Result, name: str, settings: Settings) -> tuple[type[Stopped], str]:
    if run.exit_status in _SHORTAGES:
        return DoesNotFit, shortage(Exit(run.exit_status), name, settings)
    said = run.stderr.decode("ascii", "replace").strip() or "it ended before its input did"
    return Stopped, f"the {name} firmware failed with status {run.exit_status}: {said}"
