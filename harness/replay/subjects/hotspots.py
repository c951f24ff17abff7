"""The functions in which a profiled run spent the most."""

from pathlib import Path
from typing import TYPE_CHECKING

from harness.replay.results import Hotspot, Profiled

if TYPE_CHECKING:
    from emu import Result

HOTSPOTS_KEPT = 12


def profiled(run: "Result | None", symbol_map: Path | None) -> Profiled:
    if run is None or run.profile is None:
        return Profiled()
    from emu.profiler import CallGraph, load_symbols

    symbols = load_symbols(symbol_map) if symbol_map else None
    rows = run.profile.by_function(symbols)[:HOTSPOTS_KEPT]
    hottest = [Hotspot(row.name, row.cycles / run.cycles, row.basis == "executed") for row in rows]
    return Profiled(hottest, CallGraph(run.profile, symbols).flames(), run.timeline)
