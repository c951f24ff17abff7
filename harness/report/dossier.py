"""All that the web page and the figures show of one corpus."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from emu import Settings
from harness.replay.loading import Loaded
from harness.replay.replaying import Replay
from harness.replay.results import BatchResult, Profiled, RecordResult, Totals
from harness.replay.subject import Conditions
from harness.sweep import USUAL_RAM, Grid, Sweep, sweep_corpus
from harness.sweep.curves import ram_name
from harness.workers.runner import Runner

MOST_DOTS = 1000


class CloseUp(NamedTuple):
    """One machine, looked at closely."""

    settings: Settings
    totals: Totals
    records: Sequence[RecordResult]
    """All of them, or a sample."""
    profile: Profiled
    """Of the first batch."""
    place: str = ""
    """Which of a sweep's machines it is."""


@dataclass(frozen=True)
class Dossier:
    sweep: Sweep
    close_up: CloseUp | None
    replay: Replay | None = None


def compile_dossier(replay: Replay, runner: Runner) -> Dossier:
    """What a replay lacks is measured on the first batch, so that a page adds a fixed time to a run."""
    loaded = replay.loaded
    sweep = sweep_corpus(loaded, Grid(ram=USUAL_RAM), runner, sampled=True)
    if replay.error or not loaded.subject.executed:
        return Dossier(sweep, None, replay)
    first = _profiled(loaded, Conditions(loaded.settings, costs_only=True), runner)
    records = [each.record for each in islice(replay.records, 0, None, -(-len(replay.records) // MOST_DOTS))]
    return Dossier(sweep, CloseUp(loaded.settings, replay.totals, records, first.profile), replay)


def sweep_dossier(sweep: Sweep, runner: Runner) -> Dossier:
    """The close-up is of a machine that was swept, so that the page has no figure of any other."""
    curve = next((each for each in sweep.curves if each.fitting), None)
    if curve is None or sweep.predicted_only:
        return Dossier(sweep, None)
    point = curve.fitting[-1]
    conditions = curve.series.conditions(sweep.loaded.settings, point.ram)
    first = _profiled(sweep.loaded, conditions, runner)
    place = ", ".join(filter(None, [f"At {ram_name(point.ram)}", sweep.label(curve.series)])) + ". "
    return Dossier(
        sweep, CloseUp(conditions.settings, point.totals, first.records[:MOST_DOTS], first.profile, place)
    )


def _profiled(loaded: Loaded, conditions: Conditions, runner: Runner) -> BatchResult:
    first = islice(loaded.subject.jobs(replace(conditions, profile=True)), 1)
    (batch,) = runner.map(first, f"{loaded.corpus.name}, profile", 1)
    return batch
