"""The baseline: a tab-separated file with each record's cycles, and each batch's booting and memory."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from corpus.errors import InputError
from harness.replay.goldens import REPAIR, first_line, stored_lines
from harness.replay.results import BatchResult, RecordResult

BASELINE_FORMAT = 2
BASELINE_HEADER = f"# proper16 baseline {BASELINE_FORMAT}"
MACHINE_MODEL = 2
"""Goes up when a release changes what the machine charges for the same work."""
_MODEL = ", machine model "
_LEADING = ("number", "cycles")
_COUNT = re.compile("[0-9]{1,20}")


class OfBatch(NamedTuple):
    boot_cycles: int
    working_bytes: int
    cache_bytes: int


class Recorded(NamedTuple):
    """One record's costs."""

    cycles: int
    stages: Mapping[str, int]
    batch: OfBatch
    opens_batch: bool

    @classmethod
    def of(cls, record: RecordResult, batch: BatchResult) -> "Recorded":
        of_batch = OfBatch(batch.boot_cycles, batch.working_bytes, batch.cache_bytes)
        return cls(record.cost.total, record.stages, of_batch, record is batch.records[0])


def baseline_heading(stages: Sequence[str], model: int) -> list[str]:
    return [f"{BASELINE_HEADER}{_MODEL}{model}", "\t".join([*_LEADING, *stages, *OfBatch._fields])]


def baseline_line(number: int, cost: Recorded, stages: Sequence[str]) -> str:
    cells = [number, cost.cycles, *(cost.stages.get(name, 0) for name in stages)]
    return "\t".join(map(str, [*cells, *(cost.batch if cost.opens_batch else ())]))


def baseline_model(path: Path) -> int:
    """Format 1 names none."""
    model = first_line(path).partition(_MODEL)[2]
    return int(model) if _COUNT.fullmatch(model) else 1


def read_baseline(path: Path) -> Iterator[Recorded]:
    lines = stored_lines(path, BASELINE_HEADER)
    at, heading = next(lines, (2, ""))
    columns, of_batch = tuple(heading.split("\t")), len(OfBatch._fields)
    if columns[: len(_LEADING)] != _LEADING or columns[-of_batch:] != OfBatch._fields:
        raise _damaged(path, at, "this should name the columns")
    stages = columns[len(_LEADING) : -of_batch]
    batch = None
    for record, (at, line) in enumerate(lines, 1):
        cells = line.split("\t")
        opens = len(cells) == len(columns)
        if not (opens or (batch and len(cells) == len(columns) - of_batch)) or not all(
            map(_COUNT.fullmatch, cells)
        ):
            raise _damaged(path, at, f"this should hold record {record}'s figures as whole numbers")
        number, cycles, *figures = map(int, cells)
        if number != record:
            raise _damaged(path, at, f"found record {number} where {record} belongs")
        batch = batch if batch and not opens else OfBatch(*figures[-of_batch:])
        yield Recorded(cycles, dict(zip(stages, figures, strict=False)), batch, opens)


def _damaged(path: Path, line: int, cause: str) -> InputError:
    return InputError(f"{path}:{line}: the baseline is damaged: {cause}; {REPAIR}")
