"""What a corpus runs, an analyzer or a DOS program, behind one interface."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from emu import Settings
from harness.replay.goldens import Block
from harness.replay.results import BatchResult, FieldChange, Input, Part, RecordResult
from harness.replay.spool import Spool


class LengthRange(NamedTuple):
    least: int
    most: int | None
    unit: str = "characters"
    """Or `words`, which are what lies between blanks."""

    def holds(self, text: str) -> bool:
        length = len(text.split()) if self.unit == "words" else len(text)
        return self.least <= length <= (length if self.most is None else self.most)

    def __str__(self) -> str:
        if self.most is None:
            return f"{self.least}+"
        return f"{self.least}-{self.most}" if self.least < self.most else str(self.most)


@dataclass(frozen=True)
class Conditions:
    """How to run a subject's records."""

    settings: Settings
    lexicon_entries: int | None = None
    lengths: LengthRange | None = None
    predict_only: bool = False
    costs_only: bool = False
    """Leaves out the text of the results."""
    profile: bool = False
    executed_only: bool = False
    """Leaves out the reference, and so the prediction and the check of the engines."""
    batch: int | None = None
    """In place of the subject's own number of records to a machine."""


class BatchJob(Protocol):
    @property
    def conditions(self) -> Conditions: ...

    def under(self, conditions: Conditions) -> "BatchJob":
        """The same records, run another way."""

    def run(self) -> BatchResult: ...


class Compared(NamedTuple):
    """How one stage of a record differs from its golden."""

    part: Part
    fields: Sequence[FieldChange] = ()


KeptFile = Callable[[str], bytes | None]
"""Gives an accepted output file by its SHA-256."""


class Subject(ABC):
    name: str
    """The analyzer's, or `program`."""
    title: str
    result_stages: Sequence[str]
    cost_stages: Sequence[str]
    hashes: Mapping[str, str]
    inputs: Spool[Input]
    batch_records: int = 1
    """How many records share one freshly booted machine."""
    executed: bool = True
    """False if all that runs is a reference, whose costs are predicted."""
    notes: Sequence[str] = ()

    @property
    def records(self) -> int:
        return len(self.inputs)

    @abstractmethod
    def jobs(self, conditions: Conditions) -> Iterator[BatchJob]:
        """Streams the fixed batches."""

    def batch_count(self, lengths: LengthRange | None = None, batch: int | None = None) -> int:
        return -(-self.records // self.batch_records)

    def with_inputs(self, inputs: Iterable[Input]) -> "Subject":
        """The same subject on other records. Needed only where records share a machine."""
        raise NotImplementedError

    def reading(self, given: Input, record: RecordResult, stage: str) -> list[str]:
        """A stage's result for a reader, if its fields are not that already."""
        return []

    @abstractmethod
    def shown(self, given: Input, record: RecordResult) -> str:
        """The whole result for a reader."""

    def compare(
        self, given: Input, record: RecordResult, stage: str, golden: Block, kept: KeptFile
    ) -> Compared | None:
        fields = record.goldens[stage]
        if list(golden.fields) == list(fields):
            return None
        reading = self.reading(given, record, stage)
        telling = list(golden.reading) != reading
        return Compared(
            Part(stage, golden.reading, reading) if telling else Part(stage, golden.fields, fields)
        )

    def settle(self) -> None:  # noqa: B027
        """Stores any repair that reading the inputs needed."""

    def heading(self, text: str) -> str:
        """What a reader sees of a record's input."""
        return text

    def from_format_1(self, text: str) -> str:
        """A record's input, from the heading that release 1 gave it."""
        return text
