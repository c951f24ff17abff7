"""The analyzers by name. Each module here defines ANALYZER."""

from importlib import import_module
from typing import Any

from corpus.errors import InputError
from harness.toolkit.analyzer import Analyzer

ANALYZER_NAMES = ("anagramma", "autoseg", "til")


def find_analyzer(name: str) -> Analyzer[Any]:
    if name not in ANALYZER_NAMES:
        raise InputError(f"there is no analyzer {name!r}; choose from {', '.join(ANALYZER_NAMES)}")
    analyzer: Analyzer[Any] = import_module(f"{__name__}.{name}").ANALYZER
    return analyzer
