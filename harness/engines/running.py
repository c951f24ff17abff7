"""The two engines behind one signature. Each call is one batch, on a machine of its own."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import TypeVar, cast

from corpus.units import Row, Unit
from emu import Settings
from firmware.protocol import MOST_UNIT_BYTES, ROW_OVERHEAD_BYTES
from harness.engines.outcome import Batch
from harness.engines.predicted import predict_batch
from harness.engines.prepare import Prepared
from harness.toolkit.analyzer import OptionValue, text_unit
from harness.toolkit.prices import Prices
from harness.toolkit.registry import prices_for

BATCH_UNITS = 50
"""Fixed, because a batch's cache starts cold: figures must not depend on how work is shared out."""

Item = TypeVar("Item")
Lines = Iterable[Unit | str] | str
"""A string alone is a text, of one line or more."""


def given_lines(lines: Iterable[Item] | None, alias: Iterable[Item] | None = None) -> Iterable[Item]:
    """Release 1 documented the argument as `lines` and named it otherwise, so both names work."""
    given = alias if lines is None else lines
    if given is None or (lines is not None and alias is not None):
        raise TypeError("give the lines once, as `lines`")
    if isinstance(given, str):
        return cast(list[Item], [line.strip() for line in re.split("[\r\n]", given) if line.strip()])
    return given


def batches(
    lines: Iterable[Item] | None = None, *, items: Iterable[Item] | None = None
) -> Iterator[list[Item]]:
    rest = iter(given_lines(lines, items))
    return iter(lambda: list(islice(rest, BATCH_UNITS)), [])


def run_reference(
    prepared: Prepared,
    lines: Lines | None = None,
    settings: Settings | None = None,
    options: Mapping[str, OptionValue] | None = None,
    prices: Prices | None = None,
    *,
    units: Lines | None = None,
) -> Batch:
    """Analyzes in Python, and predicts the firmware's cost. Raises DoesNotFit where the firmware would."""
    prices = prices or prices_for(prepared.analyzer)
    return predict_batch(
        prepared, engine_input(given_lines(lines, units)), settings or Settings(), options or {}, prices
    )


def run_firmware(
    prepared: Prepared,
    lines: Lines | None = None,
    settings: Settings | None = None,
    options: Mapping[str, OptionValue] | None = None,
    profile: bool = False,
    *,
    units: Lines | None = None,
) -> Batch:
    """Analyzes on the emulated machine. Raises DoesNotFit, or Stopped if the firmware fails."""
    # The reference must not pay for loading the emulator.
    from harness.engines.executed import execute_batch

    return execute_batch(
        prepared, engine_input(given_lines(lines, units)), settings or Settings(), options or {}, profile
    )


def run_both(
    prepared: Prepared,
    lines: Lines | None = None,
    settings: Settings | None = None,
    options: Mapping[str, OptionValue] | None = None,
    prices: Prices | None = None,
    *,
    units: Lines | None = None,
) -> tuple[Batch, Batch]:
    """The reference's batch and the firmware's, run so that their outputs must be equal."""
    options = {**prepared.analyzer.comparison_options, **(options or {})}
    units = list(given_lines(lines, units))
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
