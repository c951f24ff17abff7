"""Replays one corpus: runs it, and gathers what every report shows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from emu.errors import MachineError
from harness.replay.comparison import Change, Comparison, Slowdown
from harness.replay.loading import Loaded
from harness.replay.results import BatchResult, Difference, RecordResult, Totals
from harness.replay.spool import Spool
from harness.replay.subject import Conditions
from harness.workers.runner import Runner

DIFFERING_RECORDS_KEPT = 20


class Replayed(NamedTuple):
    record: RecordResult
    baseline_cycles: int | None
    difference: Difference | None


@dataclass
class Replay:
    loaded: Loaded
    hashes: Mapping[str, str] = field(default_factory=dict)
    changed_hashes: Sequence[str] = ()
    totals: Totals = field(default_factory=Totals)
    records: Spool[Replayed] = field(default_factory=Spool)
    mismatches: int = 0
    """Records on which the engines differ from each other or from the goldens."""
    first_difference: Difference | None = None
    differing: list[int] = field(default_factory=list)
    """The numbers of the first few such records."""
    surplus: Difference | None = None
    """The first golden record that the input lacks."""
    changes: Sequence[Change] = ()
    slowdown: Slowdown | None = None
    cost_not_compared: str | None = None
    """The reason, if `changes` is empty."""
    error: str | None = None
    """Why the machine could not finish. There are then no figures."""

    @property
    def name(self) -> str:
        return self.loaded.corpus.name

    @property
    def regressions(self) -> list[Change]:
        return [change for change in self.changes if change.regressed]

    @property
    def passed(self) -> bool:
        return not (self.error or self.mismatches or self.regressions)

    def note(self, difference: Difference, count: int = 1) -> None:
        self.mismatches += count
        self.first_difference = self.first_difference or difference
        if len(self.differing) < DIFFERING_RECORDS_KEPT:
            self.differing.append(difference.record)


def run_batches(loaded: Loaded, runner: Runner) -> Iterator[BatchResult]:
    subject = loaded.subject
    return runner.map(subject.jobs(Conditions(loaded.settings)), loaded.corpus.name, subject.batch_count())


def replay_corpus(loaded: Loaded, runner: Runner, comparison: Comparison | None = None) -> Replay:
    """A machine that cannot finish gives a replay with an `error`, so that other corpora still run."""
    comparison = comparison or Comparison(loaded)
    try:
        return gather(loaded, run_batches(loaded, runner), comparison)
    except MachineError as error:
        return Replay(loaded, comparison.hashes, comparison.changed, error=str(error))


def gather(loaded: Loaded, batches: Iterator[BatchResult], comparison: Comparison | None) -> Replay:
    """Without a comparison, the engines are compared only with each other."""
    replay = Replay(loaded)
    for batch in batches:
        replay.totals.add(batch)
        for record in batch.records:
            difference = comparison.difference(record) if comparison else record.disagreement
            baseline = comparison.baseline_cycles(record) if comparison else None
            replay.records.append(Replayed(replace(record, goldens={}), baseline, difference))
            if difference:
                replay.note(difference)
    if comparison:
        count, replay.surplus = comparison.surplus()
        if replay.surplus:
            replay.note(replay.surplus, count)
        replay.hashes, replay.changed_hashes = comparison.hashes, comparison.changed
        replay.changes, replay.slowdown = comparison.changes(replay.totals), comparison.slowdown
        replay.cost_not_compared = comparison.cost_not_compared
    return replay
