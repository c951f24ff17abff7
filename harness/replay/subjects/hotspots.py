"""The functions in which a profiled run spent the most."""

from pathlib import Path
from typing import TYPE_CHECKING

from harness.replay.results import Hotspot

if TYPE_CHECKING:
    from emu import Result

HOTSPOTS_KEPT = 12


def hotspots(run: "Result | None", symbol_map: Path | None) -> list[Hotspot]:
    if run is None or run.profile is None:
        return []
    from emu.profiler import load_symbols

    rows = run.profile.by_function(load_symbols(symbol_map) if symbol_map else None)
    return [
        Hotspot(row.name, row.cycles / run.cycles, row.basis == "executed") for row in rows[:HOTSPOTS_KEPT]
    ]
