"""The installed analyzers, by the names of their entry points."""

from collections.abc import Mapping
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from corpus.errors import InputError
from harness.toolkit.analyzer import Analyzer
from harness.toolkit.prices import Prices, load_prices

ENTRY_POINT_GROUP = "proper16.analyzers"


@cache
def _entry_points() -> Mapping[str, EntryPoint]:
    return {each.name: each for each in entry_points(group=ENTRY_POINT_GROUP)}


def analyzer_names() -> list[str]:
    return sorted(_entry_points())


@cache
def find_analyzer(name: str) -> Analyzer[Any]:
    """An entry point names an Analyzer, or a class of them that takes no arguments."""
    if name not in _entry_points():
        raise InputError(f"there is no analyzer {name!r}; choose from {', '.join(analyzer_names())}")
    entry = _entry_points()[name]
    try:
        found = entry.load()
        analyzer = found() if isinstance(found, type) else found
    except Exception as error:
        raise InputError(f"the analyzer {name} ({entry.value}) cannot be loaded: {error}") from error
    if not isinstance(analyzer, Analyzer) or getattr(analyzer, "name", None) != name:
        raise InputError(f"the entry point {name} ({entry.value}) must give an Analyzer with that `name`")
    return analyzer


def installed_analyzers() -> list[Analyzer[Any]]:
    """Those that load. Somebody's broken package must not take the other analyzers' commands with it."""
    analyzers = []
    for name in analyzer_names():
        try:
            analyzers.append(find_analyzer(name))
        except InputError:
            continue
    return analyzers


@cache
def bundled_prices(analyzer: str) -> Prices:
    """An analyzer that was never calibrated has an empty list, and all its operations are unpriced."""
    path = find_analyzer(analyzer).prices_file
    return load_prices(path) if path and path.exists() else Prices()


def prices_for(analyzer: Analyzer[Any]) -> Prices:
    """A variant is priced as the analyzer whose name it has, unless it brings its own list."""
    installed = analyzer.name in _entry_points()
    if installed and analyzer.prices_file in (None, find_analyzer(analyzer.name).prices_file):
        return bundled_prices(analyzer.name)
    return load_prices(analyzer.prices_file) if analyzer.prices_file else Prices()
