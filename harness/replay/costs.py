"""Compares a run's costs with the baseline, over the records that both have."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from harness.replay.baseline import Recorded
from harness.replay.comparison import Comparison
from harness.replay.loading import Loaded, machine_digest
from harness.replay.results import Input
from harness.replay.subject import Conditions, Subject
from harness.workers.runner import Runner


class Change(NamedTuple):
    """A cost, old and new. Only one that has a tolerance can fail a replay."""

    name: str
    old: int
    new: int
    tolerance: float | None = None
    part: bool = False
    """Whether it is a stage's part of the cycles."""

    @property
    def percent(self) -> float | None:
        return (self.new / self.old - 1) * 100 if self.old else None

    @property
    def regressed(self) -> bool:
        return self.tolerance is not None and (self.new - self.old) * 100 > self.old * self.tolerance


class Slowdown(NamedTuple):
    """The record whose cycles rose the most, and its stage that did."""

    record: int
    text: str
    stage: str
    old: int
    new: int


class _Sums:
    def __init__(self) -> None:
        self.cycles = self.boot = self.working = self.peak = 0
        self.stages = Counter[str]()

    def add(self, cost: Recorded) -> None:
        self.cycles += cost.cycles
        self.stages.update(cost.stages)

    def add_batch(self, cost: Recorded) -> None:
        self.boot += cost.batch.boot_cycles * cost.opens_batch
        self.working = max(self.working, cost.batch.working_bytes)
        self.peak = max(self.peak, cost.batch.working_bytes + cost.batch.cache_bytes)


class CostComparison:
    def __init__(self, loaded: Loaded) -> None:
        self._loaded = loaded
        self._old, self._new = _Sums(), _Sums()
        self.records = 0
        self.slowdown: Slowdown | None = None

    def add(self, number: int, text: str, old: Recorded, new: Recorded) -> None:
        self.records += 1
        self._old.add(old)
        self._new.add(new)
        self.add_batch(old, new)
        if new.cycles - old.cycles > (self.slowdown.new - self.slowdown.old if self.slowdown else 0):
            stage = max(new.stages, key=lambda name: new.stages[name] - old.stages.get(name, 0))
            self.slowdown = Slowdown(number, text, stage, old.cycles, new.cycles)

    def add_batch(self, old: Recorded, new: Recorded) -> None:
        """For a record that is left out, though its machine was booted for the others."""
        self._old.add_batch(old)
        self._new.add_batch(new)

    def changes(self) -> list[Change]:
        if not self.records:
            return []
        old, new, tolerance = self._old, self._new, self._loaded.tolerance
        stages = self._loaded.subject.cost_stages
        changes = [Change("cycles", old.cycles, new.cycles, tolerance.cycles_percent)]
        if len(stages) > 1:
            changes += [Change(name, old.stages[name], new.stages[name], part=True) for name in stages]
        if new.boot:
            whole = old.cycles + old.boot, new.cycles + new.boot
            changes.append(Change("cycles with booting", *whole, tolerance.cycles_percent))
        if new.working:
            changes.append(Change("working bytes", old.working, new.working, tolerance.memory_percent))
        if new.peak > new.working:
            changes.append(Change("cache bytes", old.peak - old.working, new.peak - new.working))
        return changes


def why_not_comparable(comparison: Comparison) -> str | None:
    loaded = comparison.loaded
    recorded, batch = loaded.corpus.manifest.settings, loaded.subject.batch_records
    if machine_digest(loaded.settings) != machine_digest(recorded):
        return f"the baseline is for another machine: {recorded.describe()}"
    if all(index is None for index in comparison.matches):
        return "the input has none of the baseline's records"
    if any(each.opens_batch != (index % batch == 0) for index, each in enumerate(comparison.accepted_costs)):
        return "the baseline is for batches of another size"
    return None


def needs_second_run(comparison: Comparison) -> bool:
    """A record's cost depends on those before it in its batch, through the cache and the disk."""
    subject, accepted = comparison.loaded.subject, comparison.accepted_inputs
    if subject.batch_records == 1 or not subject.executed:
        return False
    pairs = zip(accepted, subject.inputs, strict=False)
    return len(accepted) != subject.records or any(old.text != new.text for old, new in pairs)


def accepted_inputs(comparison: Comparison) -> Iterator[Input]:
    """A golden holds only a unit's text, so a record that is still there brings its other rows."""
    inputs = comparison.loaded.subject.inputs
    today = {old: new for new, old in enumerate(comparison.matches)}
    for index, old in enumerate(comparison.accepted):
        same = index in today and inputs[today[index]].text == old.given.text
        yield inputs[today[index]] if same else old.given


def measure(subject: Subject, loaded: Loaded, runner: Runner) -> Iterator[Recorded]:
    jobs = subject.jobs(Conditions(loaded.settings, costs_only=True, executed_only=True))
    for batch in runner.map(jobs, f"{loaded.corpus.name}, costs", subject.batch_count()):
        yield from (Recorded.of(record, batch) for record in batch.records)
