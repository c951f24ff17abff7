"""Measures each operation's price from the firmware.

Both engines run the same lines. For every stage of every line, the reference gives the operations done and
the machine the cycles executed. Non-negative least squares finds the prices that best explain the cycles.
The runtime's operations are priced first, from the probe, and then the analyzer's own.
"""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

import corpus
from corpus.errors import InputError
from corpus.pack import bundled_packs, open_pack
from corpus.units import Unit
from emu import Settings
from harness.cost.probe import LETTERS, exercises, prepare_probe, random_words
from harness.engines.inputs import read_input
from harness.engines.outcome import Batch
from harness.engines.predicted import predict_batch
from harness.engines.prepare import Prepared, prepare
from harness.engines.running import batches, engine_input
from harness.toolkit.analyzer import OptionValue
from harness.toolkit.extras import needs_extra
from harness.toolkit.meter import BOOT_STAGE, Meter
from harness.toolkit.prices import Prices

CALIBRATION_TEXTS = Path(corpus.__file__).parent / "calibration"
# Lexicon entries, further letters, RAM in KB and bytes of heap for each byte. The lexicons have from one to
# three levels of pages, and are preloaded, cached, or too big for the cache.
PROBE_RUNS = ((20, 0, 640, 1), (2000, 1, 640, 0), (2000, 40, 72, 2), (9000, 2, 640, 9), (9000, 3, 68, 1))
PROBE_UNITS = 80
# Errors count relative to a stage's cycles plus this many, so that the shortest stages do not rule the fit.
WEIGHT_FLOOR_CYCLES = 20_000
# Stretches only settle what the stages leave open, since the reference counts some work a row early or late.
STRETCH_WEIGHT = 0.1


class Material(NamedTuple):
    prepared: Prepared
    units: Sequence[Unit]


Run = tuple[Material, Settings, Mapping[str, OptionValue]]
Sample = tuple[Mapping[str, int], int]
"""The operations of one stage of one line, and its executed cycles."""


@dataclass
class Observations:
    samples: list[Sample] = field(default_factory=list)
    stretches: list[Sample] = field(default_factory=list)
    """The same from one write of the output to the next. They tell apart work that always comes together
    but not at the same time, and that time decides whether a write finds its sector or waits a turn."""
    refresh_cycles: int = 0
    stack_bytes: list[int] = field(default_factory=list)

    @property
    def digest(self) -> str:
        """Changes with the firmware, the timing, the packs, the texts, and what the reference counts."""
        facts = [self.samples, self.stretches, self.refresh_cycles, self.stack_bytes]
        return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()

    def add(self, reference: Batch, firmware: Batch) -> None:
        pairs = zip(
            [*reference.outcomes, reference.overhead], [*firmware.outcomes, firmware.overhead], strict=True
        )
        for counted, measured in pairs:
            for stage, cost in measured.stages.items():
                self.samples.append((counted.operations.get(stage, {}), cost.cpu))
                self.refresh_cycles += cost.refresh
        self.stack_bytes.append(firmware.stack_bytes - reference.stack_bytes)

    def add_stretches(self, meters: Sequence[Meter], call_cycles: Sequence[int]) -> None:
        calls = [
            (meter, stage, call.action, sum(map(Counter[str], done), Counter[str]()))
            for meter in meters
            for (stage, call), done in zip(meter.calls, meter.done_before, strict=True)
            if call.action != "load"
        ]
        for (first, start), (second, end) in pairwise(zip(calls, call_cycles, strict=True)):
            if first[:3] == second[:3] and first[2] == "write" and first[1] != BOOT_STAGE:
                self.stretches.append((dict(second[3] - first[3]), end - start))


def bundled_material(analyzer: str) -> list[Material]:
    """The bundled packs, and those made only to exercise what the bundled ones cannot."""
    made = sorted(str(manifest.parent) for manifest in CALIBRATION_TEXTS.glob("*/pack.toml"))
    return [
        Material(
            prepare(analyzer, pack),
            [each.unit for each in read_input(CALIBRATION_TEXTS / f"{pack.name}.txt")],
        )
        for pack in map(open_pack, [*bundled_packs(), *made])
        if pack.analyzer == analyzer
    ]


def observe(runs: Iterable[Run]) -> Observations:
    # Imported late, since checking for stale prices may not need the emulator.
    from harness.engines.executed import execute_batch

    observations = Observations()
    for (prepared, units), settings, options in runs:
        for batch in batches(units):
            lines, machine = engine_input(batch), replace(settings, disk="none", refresh=True)
            chosen = {**prepared.analyzer.comparison_options, **options}
            meters: list[Meter] = []
            call_cycles: list[int] = []
            reference = predict_batch(prepared, lines, machine, chosen, Prices(), meters.append)
            firmware = execute_batch(prepared, lines, machine, chosen, False, call_cycles.append)
            if reference.output != firmware.output:
                raise InputError(f"{prepared.pack.name}: the engines disagree, so nothing can be priced")
            observations.add(reference, firmware)
            observations.add_stretches(meters, call_cycles)
    return observations


def calibrate(materials: Sequence[Material], settings: Settings) -> Prices:
    probed, observed = _probe(settings), observe(_analyzer_runs(materials, settings))
    runtime = {name: price for name, price in _fit(probed.samples, {}).items() if "probe" not in name}
    executed = sum(measured for _, measured in observed.samples)
    prices = Prices(
        cycles=dict(sorted((runtime | _fit(observed.samples, runtime, observed.stretches)).items())),
        refresh_share=round(observed.refresh_cycles / executed, 5),
        stack_bytes=round(mean(observed.stack_bytes)),
    )
    missed = sum(abs(prices.of(counts) - measured) for counts, measured in observed.samples)
    provenance: dict[str, Any] = {
        "method": "non-negative least squares over each stage of each line, and between writes",
        "analyzer": materials[0].prepared.analyzer.name,
        "firmware": materials[0].prepared.firmware.digest,
        "packs": {each.prepared.pack.name: each.prepared.pack.digest for each in materials},
        "cpu": settings.profile.to_json()["cpu"],
        "measured_alone": sorted(runtime),
        "lines": sum(len(each.units) for each in materials),
        "samples": len(observed.samples),
        "observations": [probed.digest, observed.digest],
        "residual_percent": round(100 * missed / executed, 2),
    }
    return replace(prices, provenance=provenance)


def staleness(prices: Prices, materials: Sequence[Material], settings: Settings) -> str | None:
    """Why the prices no longer describe this firmware and reference, if they do not."""
    if prices.provenance.get("firmware") != materials[0].prepared.firmware.digest:
        return "the firmware has changed"
    digests = [_probe(settings).digest, observe(_analyzer_runs(materials, settings)).digest]
    if prices.provenance.get("observations") != digests:
        return "a pack, a calibration text, the timing or the reference's counting has changed"
    return None


def _analyzer_runs(materials: Sequence[Material], settings: Settings) -> Iterator[Run]:
    for material in materials:
        # A pack made for calibration may name settings that would be too slow with any other.
        own = material.prepared.pack.settings.get("calibration_options")
        for options in own or ({}, *material.prepared.analyzer.calibration_options):
            yield material, settings, options


@cache
def _probe(settings: Settings) -> Observations:
    runs = []
    for entries, letters, ram_kb, block_bytes in PROBE_RUNS:
        words = random_words(entries)
        prepared = prepare_probe(words, LETTERS + "".join(map(chr, range(0x400, 0x400 + letters))))
        material = Material(prepared, exercises(words, PROBE_UNITS + letters))
        runs.append((material, replace(settings, ram=ram_kb * 1024, dos="3.30"), {"block": block_bytes}))
    return observe(runs)


def _fit(
    samples: Sequence[Sample], known: Mapping[str, float], stretches: Sequence[Sample] = ()
) -> dict[str, float]:
    """The prices of the operations that are not `known`."""
    with needs_extra("calibrate"):
        import numpy as np
        from scipy.optimize import nnls

    shares = [1.0] * len(samples) + [STRETCH_WEIGHT] * len(stretches)
    samples = [*samples, *stretches]
    names = sorted({name for counts, _ in samples for name in counts} - known.keys())
    unexplained = np.array([measured - Prices(known).of(counts) for counts, measured in samples])
    weights = np.array(shares) / np.array([measured + WEIGHT_FLOOR_CYCLES for _, measured in samples])
    counted = np.array([[counts.get(name, 0) for name in names] for counts, _ in samples]) * weights[:, None]
    scales = np.linalg.norm(counted, axis=0)
    solution, _ = nnls(counted / scales, unexplained * weights, maxiter=100 * len(names))
    return {name: round(float(price), 2) for name, price in zip(names, solution / scales, strict=True)}
