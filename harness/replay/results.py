"""What a job gives back, for an analyzer and a DOS program alike, and the sums over many."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from emu.jobs.trial import Answer
from harness.engines.outcome import Cost, add_costs
from harness.workers.runner import Verdict


class Difference(NamedTuple):
    record: int
    text: str
    stage: str
    what: str
    """Which two things differ, and where the golden one is."""
    diff: Sequence[str]


class EnginesDisagree(Verdict):
    """There is no one result to keep, so nothing was written."""

    def __init__(self, difference: Difference) -> None:
        super().__init__(difference)
        self.difference = difference


@dataclass(frozen=True)
class RecordResult:
    number: int
    text: str
    cost: Cost
    stages: Mapping[str, int]
    """Cycles."""
    predicted: int | None = None
    goldens: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By stage, the lines that its golden file should hold."""
    shown: str = ""
    """The frames or trees."""
    refusal: str | None = None
    disagreement: Difference | None = None
    """Between the engines."""


class Region(NamedTuple):
    name: str
    start: int
    size: int


class Hotspot(NamedTuple):
    name: str
    share: float
    """Of the run's cycles, booting included."""
    executed: bool
    """As opposed to a modelled service."""


@dataclass(frozen=True)
class BatchResult:
    records: Sequence[RecordResult]
    boot_cycles: int
    working_bytes: int
    cache_bytes: int = 0
    predicted_working_bytes: int | None = None
    disk_reads: int | None = None
    memory_map: Sequence[Region] = ()
    hotspots: Sequence[Hotspot] = ()
    """Hottest first. Only a profiled run has them."""
    unpriced: frozenset[str] = frozenset()
    answer: Answer | None = None
    """What a DOS program did, for comparing with its run on another machine."""


@dataclass
class Totals:
    records: int = 0
    characters: int = 0
    batches: int = 0
    refused: int = 0
    cost: Cost = field(default_factory=Cost)
    stages: Counter[str] = field(default_factory=Counter)
    boot_cycles: int = 0
    predicted_cycles: int | None = None
    disk_reads: int | None = None
    peak_bytes: int = 0
    working_bytes: int = 0
    predicted_working_bytes: int | None = None
    memory_map: Sequence[Region] = ()
    """Of the batch that takes the most working memory."""
    unpriced: frozenset[str] = frozenset()
    _error_sum: float = 0

    def add(self, batch: BatchResult) -> None:
        self.batches += 1
        self.boot_cycles += batch.boot_cycles
        self.unpriced |= batch.unpriced
        self.peak_bytes = max(self.peak_bytes, batch.working_bytes + batch.cache_bytes)
        if batch.working_bytes > self.working_bytes:
            self.working_bytes, self.memory_map = batch.working_bytes, batch.memory_map
        if batch.predicted_working_bytes is not None:
            self.predicted_working_bytes = max(
                self.predicted_working_bytes or 0, batch.predicted_working_bytes
            )
        if batch.disk_reads is not None:
            self.disk_reads = (self.disk_reads or 0) + batch.disk_reads
        for record in batch.records:
            self._add_record(record)

    def _add_record(self, record: RecordResult) -> None:
        self.records += 1
        self.characters += len(record.text)
        self.refused += record.refusal is not None
        self.cost = add_costs([self.cost, record.cost])
        self.stages.update(record.stages)
        if record.predicted is not None:
            self.predicted_cycles = (self.predicted_cycles or 0) + record.predicted
            self._error_sum += abs(record.predicted / max(record.cost.total, 1) - 1)

    @property
    def cycles(self) -> int:
        return self.cost.total

    @property
    def cache_bytes(self) -> int:
        """What the lexicon cache adds to the working memory, so that the two make the peak."""
        return self.peak_bytes - self.working_bytes

    @property
    def mean_error(self) -> float | None:
        """Of a record's predicted cycles, as a fraction of its measured ones."""
        return None if self.predicted_cycles is None else self._error_sum / self.records

    def stage_cycles(self, order: Sequence[str]) -> dict[str, int]:
        return {name: self.stages[name] for name in order}
