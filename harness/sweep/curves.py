"""A sweep's results."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from emu import Settings
from emu.hardware import format_size
from harness.replay.loading import Loaded
from harness.replay.results import Difference, Totals
from harness.sweep.grid import Series
from harness.sweep.misses import Misses

KNEE_PERCENT = 5


@dataclass
class Point:
    ram: int
    settings: Settings | None
    """None if no machine with this RAM boots."""
    totals: Totals = field(default_factory=Totals)
    misfit: str | None = None
    """Why the run did not finish. The totals then mean nothing."""
    mismatches: int = 0
    first_difference: Difference | None = None
    dos: str | None = None
    """Its version, if it comes up."""

    @property
    def fits(self) -> bool:
        return self.misfit is None


@dataclass
class Curve:
    """Cost against RAM, with all else fixed."""

    series: Series
    points: Sequence[Point]
    """By rising RAM."""
    least_ram: int | None = None
    """To the KB, whichever sizes were swept. None if even the largest machine is too small."""
    least_ram_dos: str | None = None
    """The built-in DOS of that machine."""
    misses: Mapping[int, Misses] = field(default_factory=dict)
    """An analyzer's, by rising RAM: at the swept sizes that fit, and at others between and around them."""

    @property
    def fitting(self) -> list[Point]:
        return [point for point in self.points if point.fits]

    def seconds(self, cycles: float) -> float:
        return cycles / self.series.clock_hz

    def record_seconds(self, point: Point) -> float:
        """With its share of booting."""
        return self.seconds(point.totals.total_cycles) / point.totals.records

    def changes(self, point: Point) -> list[str]:
        """What differs from the point before it, besides the size of the RAM."""
        before = next((each for each in reversed(self.fitting) if each.ram < point.ram), None)
        return list(self._changes(before, point)) if before and point.fits else []

    def _changes(self, before: Point, point: Point) -> Iterator[str]:
        if before.dos != point.dos:
            yield f"DOS {point.dos} takes the place of {before.dos}"
        old, new = self.misses.get(before.ram), self.misses.get(point.ram)
        if old and new and old.input_buffered != new.input_buffered:
            yield f"the input is {'read in blocks' if new.input_buffered else 'no longer read in blocks'}"
        if old and new and old.preloaded != new.preloaded:
            yield f"the lexicon is {'' if new.preloaded else 'no longer '}read whole while booting"

    @property
    def knee(self) -> int | None:
        """The least swept RAM from which on the time stays within KNEE_PERCENT of the best."""
        fitting = self.fitting
        if len(self.points) < 2 or not fitting:
            return None
        enough = min(point.totals.total_cycles for point in fitting) * (1 + KNEE_PERCENT / 100)
        knee = None
        for point in self.points:
            if point.fits and point.totals.total_cycles <= enough:
                knee = knee or point.ram
            elif any(each.ram > point.ram and each.totals.total_cycles <= enough for each in fitting):
                knee = None
        return knee


@dataclass(frozen=True)
class Sweep:
    loaded: Loaded
    curves: Sequence[Curve]
    predicted_only: bool
    own_lexicon_entries: int | None
    """None for a DOS program."""
    sampled: bool = False
    """Whether only the first batch was run."""

    @property
    def name(self) -> str:
        return self.loaded.corpus.name

    @property
    def mismatches(self) -> int:
        return sum(point.mismatches for curve in self.curves for point in curve.points)

    def lexicon_entries(self, series: Series) -> int | None:
        """Padding never takes entries away."""
        own = self.own_lexicon_entries
        return None if own is None else max(own, series.lexicon_entries or 0)

    def batch_records(self, series: Series) -> int:
        return min(series.batch or self.loaded.subject.batch_records, self.loaded.subject.records)

    def describe(self, series: Series) -> dict[str, str]:
        """In words, by axis."""
        words = {
            "disk": "no disk time" if series.disk == "none" else f"{series.disk} disk",
            "clock": f"{series.clock_hz / 1e6:.2f} MHz",
        }
        if self.loaded.settings.boot:
            words["dos"] = f"DOS booted from {Path(self.loaded.settings.boot).name}"
        else:
            words["dos"] = f"DOS {series.dos}" if series.dos else "the DOS that suits each RAM"
        if series.fragmentation:
            words["fragmentation"] = f"{series.fragmentation}% fragmented"
        if self.own_lexicon_entries is not None:
            size = self.batch_records(series)
            words["batch"] = "one run" if size >= self.loaded.subject.records else f"batches of {size:,}"
        if series.buffers:
            words["buffers"] = f"BUFFERS={series.buffers}"
        if (entries := self.lexicon_entries(series)) is not None:
            padded = entries != self.own_lexicon_entries
            words["lexicon"] = f"{entries:,} entries{' (padded)' * padded}"
        if series.lengths:
            words["length"] = f"{series.lengths} {series.lengths.unit}"
        return words

    def label(self, series: Series, without: str = "") -> str:
        """What sets a series apart from the sweep's others."""
        others = [self.describe(curve.series) for curve in self.curves]
        own = self.describe(series).items()
        return ", ".join(
            text for axis, text in own if axis != without and any(each.get(axis) != text for each in others)
        )


def ram_name(ram: int | None) -> str:
    return "none" if ram is None else format_size(ram)
