"""Runs a corpus at every configuration of a grid."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, repeat

from corpus.errors import InputError
from emu.errors import MachineError, MachineTooSmall
from emu.hardware import MOST_RAM
from emu.jobs.room import dos_room
from emu.jobs.trial import Answer
from harness.replay.loading import Loaded
from harness.replay.subject import Conditions
from harness.replay.subjects.analyses import AnalyzerSubject
from harness.sweep.curves import Curve, Point, Sweep
from harness.sweep.grid import Grid, Series
from harness.sweep.trials import LeastRam, Trial
from harness.toolkit.lexicon.pages import read_entries
from harness.workers.runner import Runner


def sweep_corpus(
    loaded: Loaded, grid: Grid, runner: Runner, *, predict_only: bool = False, sampled: bool = False
) -> Sweep:
    """`sampled` runs only the first batch. A range of lengths that holds no record is left out."""
    subject = loaded.subject
    own_entries = None
    if isinstance(subject, AnalyzerSubject):
        predict_only = predict_only or not subject.executed
        own_entries = sum(1 for _ in read_entries(subject.prepared.lexicon))
        grid = replace(
            grid, lexicons=[each if each and each > own_entries else None for each in grid.lexicons]
        )
    elif any(grid.lexicons) or grid.lengths or predict_only:
        raise InputError(
            f"{loaded.corpus.name}: --lexicon, --length and --predict are for analyzers, not DOS programs"
        )
    sweeper = _Sweeper(loaded, runner, predict_only, sampled)
    curves = [
        Curve(series, [sweeper.point(series, ram) for ram in grid.ram_sizes(loaded.settings)])
        for series in grid.series(loaded.settings)
        if sweeper.batch_count(series)
    ]
    sweeper.measure(curves)
    sweeper.find_least_ram(curves)
    return Sweep(loaded, curves, predict_only, own_entries, sampled and subject.batch_count() > 1)


class _Sweeper:
    def __init__(self, loaded: Loaded, runner: Runner, predict_only: bool, sampled: bool) -> None:
        self._loaded, self._runner = loaded, runner
        self._name = loaded.corpus.name
        self._predict_only = predict_only
        self._most_batches = 1 if sampled else loaded.subject.batch_count()
        self._answers = None if isinstance(loaded.subject, AnalyzerSubject) else self._recorded_answers()

    def batch_count(self, series: Series) -> int:
        return min(self._loaded.subject.batch_count(series.lengths), self._most_batches)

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

    def find_least_ram(self, curves: Sequence[Curve]) -> None:
        counts = [self.batch_count(curve.series) for curve in curves]
        searches = (search for curve in curves for search in self._searches(curve))
        sizes = iter(list(self._runner.map(searches, f"{self._name}, least RAM", sum(counts))))
        for curve, count in zip(curves, counts, strict=True):
            needed = list(islice(sizes, count))
            curve.least_ram = None if None in needed else max(filter(None, needed))

    def _searches(self, curve: Curve) -> Iterator[LeastRam]:
        rooms = [(point.settings.program_bytes, point.fits) for point in curve.points if point.settings]
        enough = min((room for room, fits in rooms if fits), default=None)
        too_little = max(
            (room for room, fits in rooms if not fits and room < (enough or MOST_RAM)), default=0
        )
        return (LeastRam(trial, too_little, enough) for trial in self._trials(curve.series, MOST_RAM))

    def _trials(self, series: Series, ram: int) -> Iterator[Trial]:
        settings = series.settings(self._loaded.settings, ram)
        conditions = Conditions(
            settings, series.lexicon_entries, series.lengths, self._predict_only, costs_only=True
        )
        jobs = islice(self._loaded.subject.jobs(conditions), self._most_batches)
        return map(Trial, jobs, self._answers or repeat(None))

    def _recorded_answers(self) -> list[Answer | None]:
        conditions = Conditions(self._loaded.corpus.manifest.settings)
        jobs = islice(self._loaded.subject.jobs(conditions), self._most_batches)
        try:
            return [batch.answer for batch in self._runner.map(jobs, self._name, self._most_batches)]
        except MachineError as error:
            raise type(error)(f"{self._name}: {error}") from None
