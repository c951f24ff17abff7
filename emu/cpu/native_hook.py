"""Finding the C extension, and wiring it to a processor."""

import os
import sys
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

from emu.cpu import bus, timeline
from emu.cpu.forms import form_recipe
from emu.cpu.memory import Memory
from emu.cpu.quirks import Ports
from emu.cpu.timeline import Timeline

# Set to anything, this makes every new processor count in Python.
PYTHON_HOOK_VARIABLE = "PROPER16_PYTHON_HOOK"


@cache
def _extension() -> ModuleType | None:
    try:
        return import_module("emu.cpu._hook")
    except ImportError:
        return None


def native_available() -> bool:
    return _extension() is not None


@cache
def _say_that_it_is_missing() -> None:
    print(
        "proper16: the C extension is not built, so cycles are counted in Python: the same numbers,"
        " much more slowly. For full speed, install a C compiler and reinstall proper16.",
        file=sys.stderr,
    )


@cache
def _cache_for(extension: ModuleType, model: Timeline) -> object:
    return extension.Timeline(model.transition, timeline.RECIPES, model.period, bus.STEPS.index("q"))


def _probed_recipe(family: int, facts: int) -> int:
    # Only Unicorn's blocks ask, and most runs have none.
    from emu.cpu.blocks import probed_recipe

    return probed_recipe(family, facts)


def native_hook(memory: Memory, timelines: list[Timeline], profile: memoryview | None, ports: Ports) -> Any:
    """The C twin of `PythonHook`, or None: if it is switched off or, with one notice, if it was not built."""
    if os.environ.get(PYTHON_HOOK_VARIABLE):
        return None
    extension = _extension()
    if extension is None:
        _say_that_it_is_missing()
        return None
    return extension.Hook(
        (memory.data, memory.marks, memory.stacks, None, profile),
        tuple(_cache_for(extension, model) for model in timelines),
        _probed_recipe,
        form_recipe,
        ports,
        memory.changed_code,
    )
