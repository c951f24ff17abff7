"""The public Python API of the analyzers and the cost model. docs/api.md describes it."""

from importlib import import_module
from typing import Any

from corpus.pack import Pack, PackError
from corpus.units import Row
from harness.cost.accuracy import Accuracy, measure_accuracy
from harness.engines.outcome import Batch, Cost, DoesNotFit, Outcome, Stopped
from harness.engines.prepare import Prepared, prepare
from harness.engines.running import batches, run_both, run_firmware, run_reference
from harness.toolkit.analyzer import Analyzer, Compiled, Option, Stage, unit_text
from harness.toolkit.prices import Prices, load_prices
from harness.toolkit.registry import analyzer_names, bundled_prices, find_analyzer
from harness.toolkit.runtime import Refusal, Runtime
from harness.toolkit.sentence import Sentence, Token
from proper16_base.errors import Proper16Error

__all__ = [
    "Accuracy",
    "Analyzer",
    "Batch",
    "Compiled",
    "Cost",
    "DoesNotFit",
    "Option",
    "Outcome",
    "Pack",
    "PackError",
    "Prepared",
    "Prices",
    "Proper16Error",
    "Refusal",
    "Row",
    "Runtime",
    "Sentence",
    "Stage",
    "Stopped",
    "Token",
    "analyzer_names",
    "batches",
    "bundled_prices",
    "find_analyzer",
    "load_prices",
    "measure_accuracy",
    "prepare",
    "run_both",
    "run_firmware",
    "run_reference",
    "unit_text",
]

# These are loaded when asked for, so that the rest works without that analyzer.
_OF_ANAGRAMMA = ("Anagramma", "Rewriter", "Variant")
if "anagramma" in analyzer_names():
    __all__ += _OF_ANAGRAMMA


def __getattr__(name: str) -> Any:
    if name in _OF_ANAGRAMMA and name in __all__:
        return getattr(import_module(type(find_analyzer("anagramma")).__module__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
