"""Replays one corpus: runs it, and gathers what every report shows."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from emu.errors import MachineError
from harness.replay.baseline import MACHINE_MODEL, Recorded
from harness.replay.comparison import Comparison
from harness.replay.costs import (
    Change,
    CostComparison,
    Slowdown,
    accepted_inputs,
    measure,
    needs_second_run,
    why_not_comparable,
)
from harness.replay.loading import Loaded
from harness.replay.results import BatchResult, Difference, Input, Kind, RecordResult, Totals
from harness.replay.spool import Spool
from harness.replay.subject import Conditions
from harness.workers.runner import Runner


class Replayed(NamedTuple):
    given: Input
    record: RecordResult
    cost: Recorded
    baseline_cycles: int | None
    difference: Difference | None

    @property
    def key(self) -> str:
        return str(self.record.number) if self.given.key is None else self.given.key


@dataclass
class Replay:
    loaded: Loaded
    hashes: Mapping[str, str] = field(default_factory=dict)
    changed_hashes: Sequence[str] = ()
    totals: Totals = field(default_factory=Totals)
    records: Spool[Replayed] = field(default_factory=Spool)
    differences: Spool[Difference] = field(default_factory=Spool)
    """Of the engines from each other or from the goldens, with the removed records last."""
    kinds: Counter[Kind] = field(default_factory=Counter)
    changes: Sequence[Change] = ()
    costs_compared: int = 0
    """Over how many records."""
    slowdown: Slowdown | None = None
    cost_not_compared: str | None = None
    """The reason, if `changes` is empty."""
    model_changed: bool = False
    """Whether the baseline comes from a release whose machine charged otherwise."""
    error: str | None = None
    """Why the machine could not finish. There are then no figures."""

    @property
    def name(self) -> str:
        return self.loaded.corpus.name

    @property
    def mismatches(self) -> int:
        return len(self.differences)

    @property
    def first_difference(self) -> Difference | None:
        return self.differences[0] if self.differences else None

    @property
    def added(self) -> list[str]:
        return self._keys({Kind.ADDED})

    @property
    def removed(self) -> list[str]:
        return self._keys({Kind.REMOVED})

    @property
    def changed(self) -> list[str]:
        return self._keys({Kind.INPUT, Kind.RESULT, Kind.ENGINES})

    @property
    def regressions(self) -> list[Change]:
        return [change for change in self.changes if change.regressed]

    @property
    def passed(self) -> bool:
        return not (self.error or self.mismatches or self.regressions)

    def note(self, difference: Difference) -> None:
        self.differences.append(difference)
        self.kinds[difference.kind] += 1

    def _keys(self, kinds: Collection[Kind]) -> list[str]:
        return [each.key for each in self.differences if each.kind in kinds]


class Unreadable(NamedTuple):
    """A corpus that could not be opened. It has a place in every report, beside those that ran."""

    name: str
    error: str


def run_batches(loaded: Loaded, runner: Runner) -> Iterator[BatchResult]:
    subject = loaded.subject
    return runner.map(subject.jobs(Conditions(loaded.settings)), loaded.corpus.name, subject.batch_count())


def replay_corpus(loaded: Loaded, runner: Runner, comparison: Comparison | None = None) -> Replay:
    """A machine that cannot finish gives a replay with an `error`, so that other corpora still run."""
    comparison = comparison or Comparison(loaded)
    try:
        replay = gather(loaded, run_batches(loaded, runner), comparison)
        compare_costs(replay, comparison, runner)
    except MachineError as error:
        return Replay(loaded, comparison.hashes, comparison.changed, error=str(error))
    return replay


def gather(loaded: Loaded, batches: Iterator[BatchResult], comparison: Comparison | None) -> Replay:
    """Without a comparison, the engines are compared only with each other."""
    replay = Replay(loaded)
    if comparison:
        replay.hashes, replay.changed_hashes = comparison.hashes, comparison.changed
        replay.cost_not_compared = why_not_comparable(comparison)
    for batch in batches:
        replay.totals.add(batch)
        for record in batch.records:
            given = loaded.subject.inputs[record.number - 1]
            old = comparison.old_self(record) if comparison else None
            difference = comparison.difference(given, record, old) if comparison else record.disagreement
            baseline = old.cost.cycles if old and not replay.cost_not_compared else None
            replay.records.append(Replayed(given, record, Recorded.of(record, batch), baseline, difference))
            if difference:
                replay.note(difference)
    for difference in comparison.removed() if comparison else ():
        replay.note(difference)
    return replay


def compare_costs(
    replay: Replay, comparison: Comparison, runner: Runner, left_out: Collection[int] = ()
) -> None:
    """Like for like: where the input has changed, the accepted records run again in their own batches.

    `left_out` has the numbers of records whose costs do not count.
    """
    if replay.cost_not_compared:
        return
    loaded, subject = replay.loaded, replay.loaded.subject
    today = {old: new + 1 for new, old in enumerate(comparison.matches) if new + 1 not in left_out}
    costs = CostComparison(loaded)
    if needs_second_run(comparison):
        again = measure(subject.with_inputs(accepted_inputs(comparison)), loaded, runner)
        for index, (old, new) in enumerate(zip(comparison.accepted, again, strict=True)):
            if index in today:
                costs.add(today[index], subject.heading(old.given.text), old.cost, new)
            else:
                costs.add_batch(old.cost, new)
    else:
        for index, old in enumerate(comparison.accepted):
            if index in today and (now := replay.records[today[index] - 1]).given.text == old.given.text:
                costs.add(today[index], subject.heading(old.given.text), old.cost, now.cost)
            elif subject.batch_records > 1 and subject.executed:
                costs.add_batch(old.cost, replay.records[index].cost)
    replay.changes, replay.slowdown, replay.costs_compared = costs.changes(), costs.slowdown, costs.records
    replay.model_changed = comparison.machine_model != MACHINE_MODEL and subject.executed
    if not costs.records:
        replay.cost_not_compared = "no record is as it was in the baseline"
