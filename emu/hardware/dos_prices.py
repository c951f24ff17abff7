"""The cycles of each operation of the built-in DOS and BIOS. `proper16 calibrate dos` measures them."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

BUNDLED_DOS_PRICES = Path(__file__).parent / "prices" / "ms-dos-2.00.toml"
REFRESH_PERCENT = "percent of refresh"
"""Kept among the prices: what they would lose without refresh."""

ASSUMED_IN_RELEASE_1 = {
    "file_call_cycles": 4200,
    "path_call_cycles": 12600,
    "simple_call_cycles": 500,
    "copy_byte_cycles": 13,
    "bios_call_cycles": 300,
    "screen_call_cycles": 1500,
}
# A figure of release 1 stood for a whole call. It now prices the first operation, and the others are free.
_SUCCESSORS: dict[str, list[tuple[str, ...]]] = {
    "file_call_cycles": [("read begun", "read ended"), ("write begun", "write ended"), ("close begun",)],
    "path_call_cycles": [("open begun", "open ended"), ("create begun", "create ended")],
    "simple_call_cycles": [("other DOS call",), ("seek",)],
    "copy_byte_cycles": [("byte copied",)],
    "bios_call_cycles": [("other BIOS call",)],
    "screen_call_cycles": [("teletype character",)],
}


@cache
def bundled_dos_profile() -> dict[str, Any]:
    table: dict[str, Any] = tomllib.loads(BUNDLED_DOS_PRICES.read_text("utf-8"))["dos"]
    return table


def measured_prices() -> Mapping[str, float]:
    prices: Mapping[str, float] = bundled_dos_profile()["prices"]
    return prices


def prices_from_release_1(key: str, cycles: int) -> dict[str, float]:
    """A figure that the user left as it was gives way to the measured ones."""
    if cycles == ASSUMED_IN_RELEASE_1[key]:
        return {}
    return {name: cycles * (index == 0) for call in _SUCCESSORS[key] for index, name in enumerate(call)}


def figures_of_release_1(changed: Mapping[str, float]) -> dict[str, int]:
    """What each of its keys would say of today's prices."""
    prices = {**measured_prices(), **changed}
    return {key: round(sum(prices.get(name, 0) for name in calls[0])) for key, calls in _SUCCESSORS.items()}
