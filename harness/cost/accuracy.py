"""How well the reference predicts the firmware."""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import mean

from corpus.errors import InputError
from emu import Settings
from harness.engines.prepare import Prepared
from harness.engines.running import Lines, batches, given_lines, run_both
from harness.toolkit.analyzer import OptionValue
from harness.toolkit.prices import Prices


@dataclass(frozen=True)
class Accuracy:
    """Errors are fractions of the firmware's figure."""

    lines: int
    mismatches: int
    mean_error: float
    worst_error: float
    total_error: float
    """Positive if the prediction is too high, like the next."""
    memory_error: float
    """Of the working memory, in the batch where it is worst."""
    cycles: int
    working_bytes: int
    unpriced: frozenset[str]


def measure_accuracy(
    prepared: Prepared,
    lines: Lines | None = None,
    settings: Settings | None = None,
    options: Mapping[str, OptionValue] | None = None,
    prices: Prices | None = None,
    *,
    units: Lines | None = None,
) -> Accuracy:
    cycles: list[tuple[int, int]] = []
    memory: list[tuple[int, int]] = []
    mismatches = 0
    unpriced: frozenset[str] = frozenset()
    for batch in batches(given_lines(lines, units)):
        reference, firmware = run_both(prepared, batch, settings, options, prices)
        memory.append((reference.working_bytes, firmware.working_bytes))
        for predicted, measured in zip(reference.outcomes, firmware.outcomes, strict=True):
            cycles.append((predicted.cost.total, measured.cost.total))
            mismatches += predicted.rows != measured.rows
            unpriced |= predicted.unpriced
    if not cycles:
        raise InputError("there is no line to compare")
    errors = [abs(predicted / measured - 1) for predicted, measured in cycles]
    predicted_total, measured_total = map(sum, zip(*cycles, strict=True))
    return Accuracy(
        lines=len(cycles),
        mismatches=mismatches,
        mean_error=mean(errors),
        worst_error=max(errors),
        total_error=predicted_total / measured_total - 1,
        memory_error=max((predicted / measured - 1 for predicted, measured in memory), key=abs),
        cycles=measured_total,
        working_bytes=max(measured for _, measured in memory),
        unpriced=unpriced,
    )
