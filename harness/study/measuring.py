"""What the study measures of each text. Every experiment changes one thing of the same machine."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from corpus.errors import InputError
from emu import Settings
from emu.hardware import KB, LEAST_RAM, MOST_RAM
from emu.hardware.settings import BUFFER_BYTES
from harness.replay import Loaded, Runner
from harness.replay.manifest import MOST_BATCH
from harness.replay.results import EnginesDisagree, Totals
from harness.replay.subject import Conditions
from harness.replay.subjects.analyses import AnalyzerSubject
from harness.study.materials import Material
from harness.study.scoring import Scores, score
from harness.sweep import Curve, Grid, Point, Sweep, sweep_corpus

STEP = 64 * KB
RAM_SIZES = tuple(range(STEP, MOST_RAM + 1, STEP))
BUFFERS = (2, 4, 8, 32, 64)
FRAGMENTATIONS = (10, 100)
SHORT_BATCH = 10
_MOST_CYCLES = 10**13


class PackRun(NamedTuple):
    """With the most RAM, through both engines."""

    name: str
    subject: AnalyzerSubject
    totals: Totals
    scores: Scores | None


class System(NamedTuple):
    """The experiments under one DOS."""

    memory: Sweep
    buffers: Sequence[Curve]
    """At the tight RAM."""

    @property
    def curve(self) -> Curve:
        return self.memory.curves[0]


@dataclass(frozen=True)
class Case:
    material: Material
    settings: Settings
    packs: Sequence[PackRun]
    built_in: System
    booted: System | None
    tight: Point
    """The least swept RAM that has room for the most buffers."""
    others: Sequence[tuple[str, Curve]]
    """At the tight RAM, with another disk or batch."""

    @property
    def title(self) -> str:
        return self.packs[-1].subject.name.upper()

    @property
    def miss_error(self) -> float:
        """The miss curve's largest, as a fraction of the measured reads."""
        curve = self.built_in.curve
        reads = ((curve.misses[each.ram].clock, each.totals.disk_reads or 0) for each in curve.fitting)
        return max(abs(predicted - measured) / max(measured, 1) for predicted, measured in reads)


def measure(
    material: Material, runner: Runner, boot: str | None = None, ram: Sequence[int] = RAM_SIZES
) -> Case:
    """The goldens play no part, but the engines must agree."""
    *_, loaded = material.packs.values()
    oldest = Settings(loaded.settings.profile, LEAST_RAM).dos_name
    settings = Settings(loaded.settings.profile, dos=oldest, max_cycles=_MOST_CYCLES)
    packs = list(_run_packs(material, settings, runner))

    def sweep(grid: Grid, boot: str | None = None, costs_only: bool = True) -> Sweep:
        machine = replace(settings, boot=boot, dos=None, buffers=BUFFERS[0]) if boot else settings
        grid = replace(grid, batches=grid.batches or [MOST_BATCH])
        return sweep_corpus(replace(loaded, settings=machine), grid, runner, costs_only=costs_only)

    (needs,), memory = sweep(Grid([MOST_RAM]), costs_only=False).curves, sweep(Grid(ram))
    curve = memory.curves[0]
    curve.least_ram, curve.misses = needs.least_ram, needs.misses
    enough = (needs.least_ram or MOST_RAM) + BUFFERS[-1] * BUFFER_BYTES
    tight = next((point for point in curve.fitting if point.ram >= enough), curve.fitting[-1])
    buffers = Grid([tight.ram], buffers=BUFFERS)
    booted = System(sweep(Grid(ram), boot), sweep(buffers, boot).curves) if boot else None
    others = [
        *(
            (f"{each.series.fragmentation}% fragmented", each)
            for each in sweep(Grid([tight.ram], fragmentations=FRAGMENTATIONS)).curves
        ),
        (f"Booted every {SHORT_BATCH} records", sweep(Grid([tight.ram], batches=[SHORT_BATCH])).curves[0]),
    ]
    return Case(material, settings, packs, System(memory, sweep(buffers).curves), booted, tight, others)


def _run_packs(material: Material, settings: Settings, runner: Runner) -> Iterator[PackRun]:
    subjects = {name: _analyzer_of(loaded) for name, loaded in material.packs.items()}
    conditions = Conditions(settings, batch=MOST_BATCH)
    jobs = (job for subject in subjects.values() for job in subject.jobs(conditions))
    batches = list(runner.map(jobs, f"{material.name}, packs", len(subjects)))
    for (name, subject), batch in zip(subjects.items(), batches, strict=True):
        for difference in filter(None, (record.disagreement for record in batch.records)):
            raise EnginesDisagree(difference)
        totals, prepared = Totals(), subject.prepared
        totals.add(batch)
        views = (
            prepared.analyzer.view(prepared.grammar, given.unit, record.rows)
            for given, record in zip(subject.inputs, batch.records, strict=True)
        )
        yield PackRun(
            name, subject, totals, score(zip(material.gold, views, strict=True)) if material.gold else None
        )


def _analyzer_of(loaded: Loaded) -> AnalyzerSubject:
    if not isinstance(loaded.subject, AnalyzerSubject) or not loaded.subject.executed:
        raise InputError(
            f"{loaded.corpus.name}: the study is of analyzers with firmware; use `proper16 sweep`"
        )
    return loaded.subject
