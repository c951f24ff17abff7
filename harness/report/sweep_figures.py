"""The figures of a sweep. Each fills axes, so that the study can lay them side by side."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import islice
from math import nan

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from emu.hardware import KB
from harness.report.drawing import COLOURS, GREY, RECORD_SECONDS, fit_time_axis, line_style
from harness.sweep import USUAL_RAM, Curve, Sweep
from harness.sweep.curves import ram_name

MOST_LINES = 12
AXIS_LABELS = {
    "lexicon": "lexicon entries",
    "length": "mean length of a record, in characters",
    "clock": "MHz",
    "buffers": "DOS's buffers",
    "fragmentation": "chance of a break after a cluster, in percent",
    "batch": "records to a machine",
}
_MOST_RAM_TICKS = 12


def draw_time_against_ram(axes: Axes, sweep: Sweep, name: Callable[[Curve], str] | None = None) -> None:
    curves = sweep.curves[:MOST_LINES]
    for index, curve in enumerate(curves):
        times = [curve.record_seconds(point) if point.fits else nan for point in curve.points]
        sizes = [point.ram / KB for point in curve.points]
        style = line_style(index)
        axes.plot(sizes, times, label=name(curve) if name else sweep.label(curve.series), **style)
        misfits = [point.ram / KB for point in curve.points if not point.fits]
        height = [0.97 - 0.02 * index] * len(misfits)
        # At the top of the axes, whatever their scale.
        axes.add_artist(
            Line2D(
                misfits,
                height,
                marker="x",
                markersize=6,
                linestyle="",
                color=style["color"],
                transform=axes.get_xaxis_transform(),
            )
        )
        for point in curve.fitting:
            if point.ram == curve.knee:
                axes.plot(
                    point.ram / KB,
                    curve.record_seconds(point),
                    "o",
                    markersize=10,
                    fillstyle="none",
                    color=style["color"],
                )
    if any(curve.knee for curve in curves):
        axes.plot([], [], "o", markersize=9, fillstyle="none", color=GREY, label="knee")
    if any(not point.fits for curve in curves for point in curve.points):
        axes.plot([], [], "x", markersize=6, color=GREY, label="does not fit")
    for curve in curves:
        for point in filter(curve.changes, curve.points):
            axes.annotate(
                "*",
                (point.ram / KB, curve.record_seconds(point)),
                (3, 1),
                textcoords="offset points",
                size=12,
            )
    if any(curve.changes(point) for curve in curves for point in curve.points):
        axes.plot(
            [], [], marker=(5, 2), linestyle="", markersize=6, color="black", label="something else changed"
        )
    ram_axis(axes, [point.ram for point in curves[0].points])
    fit_time_axis(axes, f"{RECORD_SECONDS}, with booting")


def draw_misses(axes: Axes, curve: Curve, measured: bool = True) -> None:
    """`measured` adds the firmware's own reads at the swept sizes."""
    records, sizes = curve.fitting[0].totals.records, [ram / KB for ram in curve.misses]
    clock = [each.clock / records for each in curve.misses.values()]
    optimum = [each.optimum / records for each in curve.misses.values()]
    axes.plot(sizes, clock, color=COLOURS[0], label="our cache, from one run")
    axes.plot(sizes, optimum, "--", color=COLOURS[1], label="Belady's optimum")
    if measured:
        reads = [(each.ram / KB, (each.totals.disk_reads or 0) / records) for each in curve.fitting]
        axes.plot(*zip(*reads, strict=True), "o", color="black", label="measured", clip_on=False)
    ram_axis(axes, USUAL_RAM)
    axes.set_ylim(0, max(*clock, 1) * 1.1)
    axes.set_ylabel("lexicon pages read a record")
    axes.grid(axis="y")


def ram_axis(axes: Axes, rams: Sequence[int]) -> None:
    ticks = rams[:: -(-len(rams) // _MOST_RAM_TICKS)]
    axes.set_xscale("log")
    axes.set_xlim(rams[0] / KB / 1.1, rams[-1] / KB * 1.1)
    axes.set_xticks([ram / KB for ram in ticks], map(ram_name, ticks))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xlabel("RAM")


def draw_time_against(axes: Axes, sweep: Sweep, axis: str) -> None:
    lines: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)
    for curve in sweep.curves:
        if curve.points[-1].fits:
            place = _place_on(axis, sweep, curve), curve.record_seconds(curve.points[-1])
            lines[sweep.label(curve.series, without=axis)].append(place)
    for index, (label, places) in enumerate(islice(lines.items(), MOST_LINES)):
        axes.plot(*zip(*sorted(places), strict=True), label=label, **line_style(index))
    axes.set_xlim(left=0)
    axes.set_xlabel(AXIS_LABELS[axis])
    fit_time_axis(axes, RECORD_SECONDS)


def _place_on(axis: str, sweep: Sweep, curve: Curve) -> float:
    if axis == "lexicon":
        return sweep.lexicon_entries(curve.series) or 0
    series, totals = curve.series, curve.points[-1].totals
    return {
        "length": totals.characters / totals.records,
        "clock": series.clock_hz / 1e6,
        "buffers": series.buffers or sweep.loaded.settings.buffer_count,
        "fragmentation": series.fragmentation or 0,
        "batch": sweep.batch_records(series),
    }[axis]
