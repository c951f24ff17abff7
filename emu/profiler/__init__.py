"""Where a run's time went: by function, by instruction and by caller."""

from emu.profiler.call_graph import Call, CallGraph, Flame, Function
from emu.profiler.formats.callgrind import callgrind
from emu.profiler.formats.flame import flame_graph
from emu.profiler.formats.listing import listing
from emu.profiler.profile import Instruction, Profile, Row
from emu.profiler.symbols import Symbols, load_symbols

__all__ = [
    "Call",
    "CallGraph",
    "Flame",
    "Function",
    "Instruction",
    "Profile",
    "Row",
    "Symbols",
    "callgrind",
    "flame_graph",
    "listing",
    "load_symbols",
]
