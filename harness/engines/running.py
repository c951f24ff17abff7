"""The two engines behind one signature. Each call is one batch, on a machine of its own."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import TypeVar

from corpus.units import TEXT_KIND, Row, Unit
from emu import Settings
from firmware.protocol import MOST_UNIT_BYTES, ROW_OVERHEAD_BYTES
from harness.toolkit.analyzer import OptionValue
from harness.engines.predicted import predict_batch
from harness.toolkit.prices import Prices, bundled_prices
from harness.engines.outcome import Batch
from harness.engines.prepare import Prepared

BATCH_UNITS = 50
"""Fixed, because a batch's cache starts cold: figures must not depend on how work is shared out."""

Item = TypeVar("Item")


def text_unit(text: str) -> Unit:
    return (Row(TEXT_KIND, text),)


def unit_text(unit: Unit) -> str:
    return next((row.text for row in unit if row.kind == TEXT_KIND), "")


def batches(items: Iterable[Item]) -> Iterator[list[Item]]:
    rest = iter(items)
    return iter(lambda: list(islice(rest, BATCH_UNITS)), [])


def run_reference(
    prepared: Prepared,
    units: Sequence[Unit | str],
    settings: Settings | None = None,
    options: Mapping[str, OptionValue] | None = None,
    prices: Prices | None = None,
) -> Batch:
    """Analyzes in Python, and predicts the firmware's cost. Raises DoesNotFit where the firmware would."""
    prices = prices or bundled_prices(prepared.analyzer.name)
    return predict_batch(prepared, engine_input(units), settings or Settings(), options or {}, prices)


def run_firmware(
    prepared: Prepared,
    units: Sequence[Unit | str],
    settings: Settings | None = None,
    options: Mapping[str, OptionValue] | None = None,
    profile: bool = False,
) -> Batch:
    """Analyzes on the emulated machine. Raises DoesNotFit, or Stopped if the firmware fails."""
    # The reference must not pay for loading the emulator.
    from harness.engines.executed import execute_batch

    return execute_batch(prepared, engine_input(units), settings or Settings(), options or {}, profile)


def run_both(
    prepared: Prepared,
    units: Sequence[Unit | str],
    settings: Settings | None = None,
    options: Mapping[str, OptionValue] | None = None,
    prices: Prices | None = None,
) -> tuple[Batch, Batch]:
    """The reference's batch and the firmware's, run so that their outputs must be equal."""
    options = {**prepared.analyzer.comparison_options, **(options or {})}
    reference = run_reference(prepared, units, settings, options, prices)
    return reference, run_firmware(prepared, units, settings, options)


def engine_input(units: Iterable[Unit | str]) -> list[Unit]:
    return [_clipped(text_unit(unit) if isinstance(unit, str) else unit) for unit in units]


def _clipped(unit: Unit) -> Unit:
    """Both engines refuse a unit past the limit, so they get only enough of it to tell."""
    rows, room = [], MOST_UNIT_BYTES
    for kind, text in unit:
        rows.append(Row(kind, text[: room + 1]))
        room -= ROW_OVERHEAD_BYTES + len(rows[-1].text.encode(errors="replace"))
        if room < 0:
            break
    return tuple(rows)
