"""Measures the prices of the built-in DOS on a booted one, and writes them as a machine profile."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import tomli_w

from emu import Settings
from emu.hardware import KB, bundled_names, load_hardware
from emu.hardware.boot_files import boot_files, file_digest
from emu.hardware.dos_prices import REFRESH_PERCENT
from emu.jobs.dos_probe import make_probe
from emu.jobs.dos_samples import Sample, take_samples
from harness.toolkit.extras import needs_extra

PROBES = 24
_DISKS, _BUFFERS = ("floppy", "hard"), (2, 2, 3, 8)
# Errors are weighed against a sample's length, but a timer tick may fall into the shortest.
_SHORT_SAMPLE = 2000
_MOST_RESIDUAL_PERCENT = 5


@dataclass(frozen=True)
class DosPrices:
    settings: Settings
    version: str
    resident_bytes: int
    cycles: dict[str, float]
    provenance: dict[str, Any]

    @property
    def fit_the_model(self) -> bool:
        return bool(self.provenance["residual_percent"] <= _MOST_RESIDUAL_PERCENT)

    def profile_text(self) -> str:
        """A profile whose built-in DOS has the booted one's version, size and prices."""
        base = self.settings.profile
        is_bundled = base.name in bundled_names() and load_hardware(base.name) == base
        table = {"format": 1, "base": base.name} if is_bundled else base.to_json()
        table.pop("name", None)
        table["description"] = f"{base.description}, with the prices of DOS {self.version}"
        release = {
            "version": self.version,
            "resident_kb": min(256, round(self.resident_bytes / KB)),
            "least_ram_kb": 0,
        }
        table["dos"] = {
            "standing": f"measured: size and prices of DOS {self.version} from {self.provenance['booted']}",
            "buffers": self.settings.buffer_count,
            "releases": [release],
            "provenance": self.provenance,
            "prices": self.cycles,
        }
        return (
            "# Written by `proper16 calibrate dos`. The prices are cycles, with refresh.\n"
            + tomli_w.dumps(table)
        )


def calibrate_dos(settings: Settings, probes: int = PROBES) -> DosPrices:
    """`settings` boots the DOS, and gives the bus and the disks."""
    settings = replace(settings, refresh=True)
    machines = itertools.cycle(
        replace(settings, disk=disk, buffers=count) for count in _BUFFERS for disk in _DISKS
    )
    taken = [take_samples(next(machines), make_probe(seed)) for seed in range(probes)]
    samples = [sample for each in taken for sample in each.samples]
    cycles, residual = _fit(samples)
    usual, without_refresh = (
        take_samples(replace(settings, refresh=each), make_probe(0)).run for each in (True, False)
    )
    cycles[REFRESH_PERCENT] = round(100 - 100 * without_refresh.time.dos / usual.time.dos, 2)
    files = boot_files(Path(settings.boot or ""))
    provenance = {
        "booted": " and ".join(path.name for path in files),
        "sha256": [file_digest(path) for path in files],
        "calls": sum(each.calls for each in taken),
        "calls_with_the_same_requests": sum(each.calls_alike for each in taken),
        "samples": len(samples),
        "residual_percent": round(residual, 2),
    }
    return DosPrices(settings, usual.dos_name, usual.resident_bytes, dict(sorted(cycles.items())), provenance)


def _fit(samples: Sequence[Sample]) -> tuple[dict[str, float], float]:
    """Non-negative least squares. Also gives the sum of the errors' sizes, as a share of all cycles."""
    with needs_extra("calibrate"):
        import numpy
        from scipy import optimize
    names = sorted({name for sample in samples for name, times in sample.operations.items() if times})
    counts = numpy.array([[sample.operations[name] for name in names] for sample in samples], float)
    measured = numpy.array([sample.cycles for sample in samples], float)
    weights = 1 / (abs(measured) + _SHORT_SAMPLE)
    prices, _ = optimize.nnls(counts * weights[:, None], measured * weights, maxiter=100 * len(names))
    residual = 100 * abs(counts @ prices - measured).sum() / measured.sum()
    return {name: round(float(price), 1) for name, price in zip(names, prices, strict=True)}, float(residual)
