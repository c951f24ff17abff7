"""What a job gives back, for an analyzer and a DOS program alike, and the sums over many."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from corpus.units import Unit
from emu.jobs.timeline import Moment
from emu.jobs.trial import Answer
from emu.profiler import Flame
from harness.engines.outcome import Cost, add_costs
from harness.workers.runner import Verdict


class Kind(Enum):
    """The ways in which a record can differ, in the order in which they are shown."""

    ENGINES = "engines"
    ADDED = "added"
    REMOVED = "removed"
    INPUT = "input"
    RESULT = "result"


class Input(NamedTuple):
    """A record as it goes in."""

    text: str
    key: str | None = None
    kept: Sequence[tuple[str, str]] = ()
    """The other fields that the user asked to keep, by name."""
    unit: Unit = ()


class FieldChange(NamedTuple):
    """In a file of records that a DOS program wrote. With no field, the whole record came or went."""

    file: str
    key: str
    field: str | None
    old: str | None
    new: str | None

    def __str__(self) -> str:
        if self.field is None:
            return f"record {self.key}: {'added' if self.old is None else 'removed'}"
        return f"record {self.key}, {self.field}: {self.old} → {self.new}"


class Part(NamedTuple):
    """One stage that differs, old and new, in readable form."""

    stage: str
    old: Sequence[str]
    new: Sequence[str]
    apart: bool = False
    """Whether it is a thing of its own, as a program's files are, and no step toward the next stage."""


class Difference(NamedTuple):
    record: int
    """Its number in today's input; for a removed record, in the accepted one."""
    text: str
    stage: str
    """The first that differs."""
    what: str
    """Which two things differ, and where the golden one is."""
    diff: Sequence[str]
    kind: Kind = Kind.ENGINES
    own_key: str | None = None
    parts: Sequence[Part] = ()
    fields: Sequence[FieldChange] = ()

    @property
    def key(self) -> str:
        """A record with no key goes by its number."""
        return str(self.record) if self.own_key is None else self.own_key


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
    """By stage, the fields of its result, as lines of a golden file."""
    rows: Unit = ()
    """An analyzer's result."""
    files: Mapping[str, bytes] = field(default_factory=dict)
    """Those of a program's output files that are kept whole."""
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


class Profiled(NamedTuple):
    hotspots: Sequence[Hotspot] = ()
    """Hottest first."""
    flames: Flame | None = None
    timeline: Sequence[Moment] = ()


@dataclass(frozen=True)
class BatchResult:
    records: Sequence[RecordResult]
    boot_cycles: int
    working_bytes: int
    cache_bytes: int = 0
    predicted_working_bytes: int | None = None
    disk_reads: int | None = None
    memory_map: Sequence[Region] = ()
    profile: Profiled = field(default_factory=Profiled)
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
    steady_records: int = 0
    """Those in the second half of their batch. The others, with booting, are the cold ones."""
    steady_cycles: int = 0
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
        steady = batch.records[(len(batch.records) + 1) // 2 :]
        self.steady_records += len(steady)
        self.steady_cycles += sum(record.cost.total for record in steady)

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
    def total_cycles(self) -> int:
        """With booting."""
        return self.cycles + self.boot_cycles

    @property
    def cold_record_cycles(self) -> float:
        return (self.total_cycles - self.steady_cycles) / (self.records - self.steady_records)

    @property
    def steady_record_cycles(self) -> float | None:
        return self.steady_cycles / self.steady_records if self.steady_records else None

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
