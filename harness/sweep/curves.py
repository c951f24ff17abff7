"""A sweep's results."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from emu import Settings
from emu.hardware import format_size
from harness.replay.loading import Loaded
from harness.replay.results import Difference, Totals
from harness.sweep.grid import Series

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

    @property
    def fitting(self) -> list[Point]:
        return [point for point in self.points if point.fits]

    def seconds(self, cycles: float) -> float:
        return cycles / self.series.clock_hz

    def record_seconds(self, point: Point) -> float:
        return self.seconds(point.totals.cycles) / point.totals.records

    @property
    def knee(self) -> int | None:
        """The least swept RAM from which on the time stays within KNEE_PERCENT of the best."""
        fitting = self.fitting
        if len(self.points) < 2 or not fitting:
            return None
        enough = min(point.totals.cycles for point in fitting) * (1 + KNEE_PERCENT / 100)
        knee = None
        for point in self.points:
            if point.fits and point.totals.cycles <= enough:
                knee = knee or point.ram
            elif any(each.ram > point.ram and each.totals.cycles <= enough for each in fitting):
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

    def describe(self, series: Series) -> dict[str, str]:
        """In words, by axis."""
        words = {
            "disk": "no disk time" if series.disk == "none" else f"{series.disk} disk",
            "clock": f"{series.clock_hz / 1e6:.2f} MHz",
        }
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
            text for axis, text in own if axis != without and any(each[axis] != text for each in others)
        )


def ram_name(ram: int | None) -> str:
    return "none" if ram is None else format_size(ram)
