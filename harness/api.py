"""The public Python API of the analyzers and the cost model. docs/api.md describes it."""

from harness.toolkit.analyzer import Analyzer
from harness.analyzers import find_analyzer
from harness.analyzers.anagramma.analyzer import Anagramma
from harness.cost.accuracy import Accuracy, measure_accuracy
from harness.toolkit.prices import Prices, bundled_prices, load_prices
from harness.engines.running import batches, run_both, run_firmware, run_reference
from harness.engines.outcome import Batch, Cost, DoesNotFit, Outcome, Stopped
from harness.engines.prepare import Prepared, prepare
from harness.analyzers.anagramma.reference.pipeline import Variant
from harness.analyzers.anagramma.reference.rewriting import Rewriter
from harness.toolkit.runtime import Runtime

__all__ = [
    "Accuracy",
    "Anagramma",
    "Analyzer",
    "Batch",
    "Cost",
    "DoesNotFit",
    "Outcome",
    "Prepared",
    "Prices",
    "Rewriter",
    "Runtime",
    "Stopped",
    "Variant",
    "batches",
    "bundled_prices",
    "find_analyzer",
    "load_prices",
    "measure_accuracy",
    "prepare",
    "run_both",
    "run_firmware",
    "run_reference",
]
