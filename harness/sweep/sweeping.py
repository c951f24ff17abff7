"""Runs a corpus at every configuration of a grid."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import islice, repeat

from corpus.errors import InputError
from emu import Settings
from emu.errors import MachineError, MachineTooSmall
from emu.hardware import KB, LEAST_RAM, MOST_RAM
from emu.jobs.room import dos_room
from emu.jobs.trial import Answer
from harness.replay.loading import Loaded
from harness.replay.subject import Conditions
from harness.replay.subjects.analyses import AnalyzerSubject
from harness.sweep.curves import Curve, Point, Sweep
from harness.sweep.grid import Grid, Series
from harness.sweep.misses import Misses, MissJob
from harness.sweep.trials import LeastRam, Trial
from harness.toolkit.lexicon.pages import read_entries
from harness.workers.runner import Runner

_MISS_CURVE_RAM = (*range(64, 128, 4), *range(128, 256, 16), *range(256, 641, 32))


def sweep_corpus(
    loaded: Loaded,
    grid: Grid,
    runner: Runner,
    *,
    predict_only: bool = False,
    sampled: bool = False,
    costs_only: bool = False,
) -> Sweep:
    """`sampled` runs only the first batch. A range of lengths that holds no record is left out.

    `costs_only` runs just the firmware at each point, and looks for no least RAM and no miss curve.
    """
    subject = loaded.subject
    own_entries = None
    if isinstance(subject, AnalyzerSubject):
        predict_only = predict_only or not subject.executed
        own_entries = sum(1 for _ in read_entries(subject.prepared.lexicon))
        grid = replace(
            grid, lexicons=[each if each and each > own_entries else None for each in grid.lexicons]
        )
    elif any(grid.lexicons) or grid.lengths or grid.batches or predict_only:
        raise InputError(
            f"{loaded.corpus.name}: --lexicon, --length, --batch and --predict are for analyzers, "
            "not DOS programs"
        )
    is_open = not grid.doses and not loaded.settings.dos
    if grid.doses:
        loaded = replace(loaded, settings=replace(loaded.settings, boot=None))
    elif is_open and not loaded.settings.boot:
        grid = replace(grid, doses=[_dos_to_hold(loaded, grid)])
    sweeper = _Sweeper(loaded, runner, predict_only, sampled, costs_only)
    curves = [
        Curve(series, [sweeper.point(series, ram) for ram in grid.ram_sizes(loaded.settings)])
        for series in grid.series(loaded.settings)
        if sweeper.batch_count(series)
    ]
    sweeper.measure(curves)
    if not costs_only:
        # With one size swept, no DOS was chosen for the smaller ones, and firmware runs on any.
        sweeper.find_least_ram(curves, any_dos=is_open and own_entries is not None and len(grid.ram) < 2)
        sweeper.trace_misses(curves)
    return Sweep(loaded, curves, predict_only, own_entries, sampled and subject.batch_count() > 1)


def _dos_to_hold(loaded: Loaded, grid: Grid) -> str:
    """A program keeps the DOS that gave its goldens. Firmware runs on any, so it gets one for every size."""
    settings = loaded.settings
    if isinstance(loaded.subject, AnalyzerSubject):
        settings = Settings(settings.profile, max(LEAST_RAM, grid.ram_sizes(settings)[0]))
    return settings.dos_name


class _Sweeper:
    def __init__(
        self, loaded: Loaded, runner: Runner, predict_only: bool, sampled: bool, costs_only: bool
    ) -> None:
        self._loaded, self._runner = loaded, runner
        self._name = loaded.corpus.name
        self._predict_only, self._costs_only = predict_only, costs_only
        self._most_batches = 1 if sampled else loaded.subject.records
        self._answers = None if isinstance(loaded.subject, AnalyzerSubject) else self._recorded_answers()

    def batch_count(self, series: Series) -> int:
        return min(self._loaded.subject.batch_count(series.lengths, series.batch), self._most_batches)

    def point(self, series: Series, ram: int) -> Point:
        try:
            settings = series.settings(self._loaded.settings, ram)
        except MachineError as error:
            return Point(ram, None, misfit=str(error))
        try:
            return Point(ram, settings, dos=dos_room(settings).version)
        except MachineTooSmall as error:
            return Point(ram, settings, misfit=str(error))

    def measure(self, curves: Sequence[Curve]) -> None:
        owners: deque[Point] = deque()

        def trials() -> Iterator[Trial]:
            for curve in curves:
                for point in curve.fitting:
                    for trial in self._trials(curve.series, point.ram):
                        # Once a batch has not fitted, the rest need not run.
                        if not point.fits:
                            break
                        owners.append(point)
                        yield trial

        total = sum(self.batch_count(curve.series) * len(curve.fitting) for curve in curves)
        for batch in self._runner.map(trials(), f"{self._name}, sweep", total):
            point = owners.popleft()
            if not point.fits:
                continue
            if isinstance(batch, str):
                point.misfit = batch
                continue
            point.totals.add(batch)
            for difference in filter(None, (record.disagreement for record in batch.records)):
                point.mismatches += 1
                point.first_difference = point.first_difference or difference

    def find_least_ram(self, curves: Sequence[Curve], any_dos: bool) -> None:
        counts = [self.batch_count(curve.series) for curve in curves]
        searches = (search for curve in curves for search in self._searches(curve, any_dos))
        sizes = iter(list(self._runner.map(searches, f"{self._name}, least RAM", sum(counts))))
        for curve, count in zip(curves, counts, strict=True):
            needed = list(islice(sizes, count))
            if None not in needed:
                curve.least_ram, curve.least_ram_dos = max(filter(None, needed))

    def trace_misses(self, curves: Sequence[Curve]) -> None:
        subject = self._loaded.subject
        if not isinstance(subject, AnalyzerSubject) or not subject.executed:
            return
        known: dict[Series, dict[int, Misses]] = {}
        for curve in curves:
            same_pages = curve.series._replace(disk="", clock_hz=0, fragmentation=None)
            if same_pages not in known:
                known[same_pages] = self._misses(subject, curve)
            curve.misses = known[same_pages]

    def _misses(self, subject: AnalyzerSubject, curve: Curve) -> dict[int, Misses]:
        rams = tuple(sorted({*(each * KB for each in _MISS_CURVE_RAM), *(each.ram for each in curve.points)}))
        count = self.batch_count(curve.series)
        jobs = (MissJob(job, rams) for job in islice(subject.jobs(self._conditions(curve.series)), count))
        batches = self._runner.map(jobs, f"{self._name}, miss curve", count)
        sums = reduce(
            lambda old, new: [a and b and a.plus(b) for a, b in zip(old, new, strict=True)], batches
        )
        return {ram: misses for ram, misses in zip(rams, sums, strict=True) if misses}

    def _searches(self, curve: Curve, any_dos: bool) -> Iterator[LeastRam]:
        series = curve.series._replace(dos=None) if any_dos else curve.series
        rooms = [(point.settings.program_bytes, point.fits) for point in curve.points if point.settings]
        enough = min((room for room, fits in rooms if fits), default=None)
        too_little = max(
            (room for room, fits in rooms if not fits and room < (enough or MOST_RAM)), default=0
        )
        return (LeastRam(trial, too_little, enough) for trial in self._trials(series, MOST_RAM))

    def _conditions(self, series: Series, ram: int = MOST_RAM) -> Conditions:
        conditions = series.conditions(self._loaded.settings, ram)
        return replace(conditions, predict_only=self._predict_only, executed_only=self._costs_only)

    def _trials(self, series: Series, ram: int) -> Iterator[Trial]:
        jobs = islice(self._loaded.subject.jobs(self._conditions(series, ram)), self._most_batches)
        return map(Trial, jobs, self._answers or repeat(None))

    def _recorded_answers(self) -> list[Answer | None]:
        conditions = Conditions(self._loaded.corpus.manifest.settings)
        jobs = islice(self._loaded.subject.jobs(conditions), self._most_batches)
        try:
            return [batch.answer for batch in self._runner.map(jobs, self._name, self._most_batches)]
        except MachineError as error:
            raise type(error)(f"{self._name}: {error}") from None
