"""A batch of an analyzer that has no firmware.

There is no program whose files, records and memory could be modelled, so the prediction is just the
operations that the analyzer counts, at its own prices.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from corpus.units import REFUSAL_KIND, Unit, encode_units
from firmware.protocol import EMPTY_KIND
from harness.engines.outcome import Batch, Cost, Outcome
from harness.engines.prepare import Prepared
from harness.toolkit.analyzer import OptionValue
from harness.toolkit.lexicon.query import Hit
from harness.toolkit.meter import BOOT_STAGE, Meter
from harness.toolkit.prices import Prices
from harness.toolkit.runtime import Refusal, Runtime


class _OwnCounts(Runtime):
    def begin_unit(self) -> None:
        super().begin_unit()
        self.counted: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def count(self, operation: str, times: int = 1) -> None:
        self.counted[self.meter.stage][operation] += times

    def allocate(self, size: int) -> None:
        pass

    def prefixes(self, query: bytes) -> list[Hit]:
        return self._lexicon.prefixes(query, Meter(), lambda page: None)


def reference_only_batch(
    prepared: Prepared, units: Sequence[Unit], options: Mapping[str, OptionValue], prices: Prices
) -> Batch:
    analyzer = prepared.analyzer
    run = _OwnCounts(prepared.paged_lexicon, analyzer.option_numbers(options), table=prepared.table)
    outcomes = []
    for unit in units:
        run.begin_unit()
        try:
            analyzer.analyze(prepared.grammar, unit, run)
        except Refusal as refusal:
            run.write(REFUSAL_KIND, str(refusal))
        if not run.rows:
            run.write(EMPTY_KIND, "")
        operations = {stage: dict(counts) for stage, counts in run.counted.items()}
        stages = {stage: Cost(round(prices.of(counts))) for stage, counts in operations.items()}
        unpriced = {name for counts in operations.values() for name in counts} - prices.cycles.keys()
        outcomes.append(Outcome(tuple(run.rows), stages, 0, operations, frozenset(unpriced)))
    output = encode_units((outcome.rows for outcome in outcomes), prepared.table)
    return Batch(output, outcomes, Outcome((), {BOOT_STAGE: Cost()}), 0, 0, 0)
