"""What the study measures of each corpus."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import quantiles

from corpus.errors import InputError
from emu.hardware import KB
from harness.replay import Loaded, Replay, Runner
from harness.replay.replaying import gather, run_batches
from harness.replay.results import EnginesDisagree
from harness.replay.subjects.analyses import AnalyzerSubject
from harness.sweep import Curve, Grid, Sweep, length_ranges, sweep_corpus

RAM_SIZES = tuple(size * KB for size in (64, 80, 96, 128, 192, 256, 384, 640))
PADDED_LEXICONS = (10_000, 90_000)
LENGTH_GROUPS = 4


@dataclass(frozen=True)
class Case:
    replay: Replay
    memory: Sweep
    """The pack's own lexicon and each padded one on the hard disk, and last its own on a floppy."""
    lengths: Sweep
    lexicon_bytes: int

    @property
    def record_seconds(self) -> float:
        return self.replay.loaded.settings.seconds(self.replay.totals.cycles) / self.replay.totals.records

    @property
    def own(self) -> Curve:
        return self.memory.curves[0]

    @property
    def largest(self) -> Curve:
        return self.memory.curves[-2]


def measure(
    loaded: Loaded, runner: Runner, ram: Sequence[int] = RAM_SIZES, lexicons: Sequence[int] = PADDED_LEXICONS
) -> Case:
    """The goldens play no part, but the engines must agree on every run."""
    subject, name = loaded.subject, loaded.corpus.name
    if not isinstance(subject, AnalyzerSubject):
        raise InputError(f"{name}: the study is of analyzers; use `proper16 sweep` for a DOS program")
    replay = gather(loaded, run_batches(loaded, runner), None)
    hard = sweep_corpus(loaded, Grid(ram, ["hard"], lexicons=[None, *lexicons]), runner)
    floppy = sweep_corpus(loaded, Grid(ram, ["floppy"]), runner)
    lengths = sweep_corpus(loaded, Grid(lengths=length_ranges(_length_limits(replay))), runner)
    points = (point for sweep in (hard, floppy, lengths) for curve in sweep.curves for point in curve.points)
    for difference in filter(None, [replay.first_difference, *(point.first_difference for point in points)]):
        raise EnginesDisagree(difference)
    return Case(
        replay, replace(hard, curves=[*hard.curves, *floppy.curves]), lengths, len(subject.prepared.lexicon)
    )


def _length_limits(replay: Replay) -> list[int]:
    """They split the records into groups of about one size."""
    lengths = [len(each.record.text) for each in replay.records]
    limits = quantiles(lengths, n=LENGTH_GROUPS, method="inclusive") if len(lengths) > 1 else lengths
    return [max(1, int(limit)) for limit in limits]
