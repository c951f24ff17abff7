"""The figures of a corpus. Each `draw_` function fills axes, so that the study can lay them side by side."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from math import nan
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import NullLocator, PercentFormatter

from emu.hardware import KB
from emu.profiler import flame_graph
from harness.replay.diffs import visible
from harness.replay.replaying import Replay
from harness.replay.results import Hotspot, Region
from harness.report.dossier import Dossier
from harness.report.drawing import (
    COLOURS,
    GREY,
    HEIGHT,
    fit_time_axis,
    house_style,
    line_style,
    new_axes,
    svg_text,
)
from harness.report.tables import kilobytes, seconds, share
from harness.sweep import Curve, Sweep
from harness.sweep.curves import ram_name

MOST_DOTS = 1000
MOST_LINES = 12
MOST_NAME_LENGTH = 40
_MOST_RAM_TICKS = 12
_LEGEND_ROW_INCHES = 0.17
_RECORD_SECONDS = "seconds a record"
_AXIS_LABELS = {
    "lexicon": "lexicon entries",
    "length": "mean length of a record, in characters",
    "clock": "MHz",
}


class Plot(NamedTuple):
    name: str
    title: str
    caption: str
    svg: str
    wide: bool = False


def corpus_plots(dossier: Dossier) -> list[Plot]:
    with house_style():
        return [*_sweep_plots(dossier.sweep), *_replay_plots(dossier)]


def _plot(name: str, title: str, caption: str, draw: Callable[[Axes], None], height: float = HEIGHT) -> Plot:
    figure, axes = new_axes(height)
    draw(axes)
    if legend := axes.get_legend_handles_labels()[1]:
        figure.legend(loc="outside lower left", ncols=2 if max(map(len, legend)) < 40 else 1)
        figure.set_figheight(height + _LEGEND_ROW_INCHES * (len(legend) // 2))
    return Plot(name, title, caption, svg_text(figure))


def _sweep_plots(sweep: Sweep) -> Iterator[Plot]:
    standing = "Predicted." if sweep.predicted_only else "CPU time is executed, and the rest modelled."
    if sweep.loaded.settings.boot and not sweep.predicted_only:
        standing = "The time of the CPU, DOS and the BIOS is executed, and the rest modelled."
    if sweep.sampled:
        standing += " On the first batch of records."
    if len(sweep.curves) > MOST_LINES:
        standing += f" At most {MOST_LINES} lines are drawn; the tables have them all."
    yield _plot(
        "time-against-ram", "Time against RAM", standing, lambda axes: draw_time_against_ram(axes, sweep)
    )
    for axis in _AXIS_LABELS:
        if len({sweep.describe(curve.series).get(axis) for curve in sweep.curves}) > 1:
            caption = f"{standing} With the largest RAM of the sweep."
            draw = partial(draw_time_against, sweep=sweep, axis=axis)
            yield _plot(f"time-against-{axis}", f"Time against {axis}", caption, draw)


def _replay_plots(dossier: Dossier) -> Iterator[Plot]:
    replay = dossier.replay
    if replay.error or not replay.loaded.subject.executed:
        return
    caption = (
        "Measured at the firmware's own markers. The stage “records” reads the input and closes the output."
    )
    if len(replay.loaded.subject.cost_stages) > 1:
        yield _plot("cost-by-stage", "Cost by stage", caption, lambda axes: draw_stages(axes, replay))
    if replay.totals.mean_error is not None:
        caption = f"A dot is a record. The cost model's mean error is {replay.totals.mean_error:.2%}."
        if len(replay.records) > MOST_DOTS:
            caption += f" At most {MOST_DOTS:,} evenly spaced records are drawn."
        yield _plot(
            "predicted-against-measured",
            "Predicted against measured",
            caption,
            lambda axes: draw_prediction(axes, replay),
        )
    regions, ram = replay.totals.memory_map, replay.loaded.settings.ram
    caption = "What was loaded or written, in the batch that needs the most. The size of DOS is modelled."
    yield _plot("memory-map", "Memory map", caption, lambda axes: draw_memory_map(axes, regions, ram))
    caption = "Each function's own cycles, without its callees', in the first batch with its booting."
    yield _plot(
        "hottest-functions",
        "Hottest functions",
        caption,
        lambda axes: draw_hotspots(axes, dossier.profile.hotspots),
    )
    if dossier.profile.flames:
        caption = (
            "Each call lies under its caller, as wide as its cycles with DOS and disk. Orange is modelled."
        )
        yield Plot("flame-graph", "Who called", caption, flame_graph(dossier.profile.flames), wide=True)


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
    rams = [point.ram for point in curves[0].points]
    ticks = rams[:: -(-len(rams) // _MOST_RAM_TICKS)]
    axes.set_xscale("log")
    axes.set_xlim(rams[0] / KB / 1.1, rams[-1] / KB * 1.1)
    axes.set_xticks([ram / KB for ram in ticks], map(ram_name, ticks))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xlabel("RAM")
    fit_time_axis(axes, _RECORD_SECONDS)


def draw_time_against(axes: Axes, sweep: Sweep, axis: str) -> None:
    lines: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)
    for curve in sweep.curves:
        if curve.points[-1].fits:
            place = _place_on(axis, sweep, curve), curve.record_seconds(curve.points[-1])
            lines[sweep.label(curve.series, without=axis)].append(place)
    for index, (label, places) in enumerate(islice(lines.items(), MOST_LINES)):
        axes.plot(*zip(*sorted(places), strict=True), label=label, **line_style(index))
    axes.set_xlim(left=0)
    axes.set_xlabel(_AXIS_LABELS[axis])
    fit_time_axis(axes, _RECORD_SECONDS)


def _place_on(axis: str, sweep: Sweep, curve: Curve) -> float:
    if axis == "lexicon":
        return sweep.lexicon_entries(curve.series) or 0
    totals = curve.points[-1].totals
    return totals.characters / totals.records if axis == "length" else curve.series.clock_hz / 1e6


def draw_stages(axes: Axes, replay: Replay) -> None:
    totals = replay.totals
    stages = totals.stage_cycles(replay.loaded.subject.cost_stages)
    times = [replay.loaded.settings.seconds(cycles) / totals.records for cycles in stages.values()]
    labels = [
        f"{seconds(time)} s, {share(cycles, totals.cycles)}"
        for time, cycles in zip(times, stages.values(), strict=True)
    ]
    axes.bar_label(axes.barh(list(stages), times, height=0.6, color=COLOURS[0]), labels, padding=4)
    axes.set_xlim(0, max(times) * 1.45)
    axes.invert_yaxis()
    axes.set_xlabel(_RECORD_SECONDS)


def draw_prediction(axes: Axes, replay: Replay) -> None:
    drawn = [each.record for each in islice(replay.records, 0, None, -(-len(replay.records) // MOST_DOTS))]
    measured = [record.cost.total / 1e6 for record in drawn]
    predicted = [(record.predicted or 0) / 1e6 for record in drawn]
    most = max(*measured, *predicted) * 1.05
    axes.plot([0, most], [0, most], color=GREY, linewidth=1)
    axes.plot(measured, predicted, "o", color=COLOURS[0], alpha=0.6)
    axes.set(
        xlim=(0, most),
        ylim=(0, most),
        xlabel="measured, millions of cycles",
        ylabel="predicted, millions of cycles",
    )
    axes.grid()


def draw_memory_map(axes: Axes, regions: Sequence[Region], ram: int) -> None:
    by_name: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)
    for name, start, size in regions:
        by_name[name].append((start / KB, size / KB))
    labels = []
    for row, (name, spans) in enumerate(by_name.items()):
        colour = GREY if name == "DOS" else COLOURS[0]
        axes.broken_barh(spans, (row - 0.3, 0.6), facecolor=colour, edgecolor=colour, linewidth=0.8)
        labels.append(f"{name}, {kilobytes(sum(each.size for each in regions if each.name == name))} KB")
    axes.set_yticks(range(len(labels)), labels)
    axes.invert_yaxis()
    axes.set(xlim=(0, ram / KB), xlabel="address, in KB")
    axes.grid(axis="y")


def draw_hotspots(axes: Axes, hotspots: Sequence[Hotspot]) -> None:
    colours = [COLOURS[0] if each.executed else COLOURS[1] for each in hotspots]
    bars = axes.barh(range(len(hotspots)), [each.share for each in hotspots], height=0.7, color=colours)
    axes.bar_label(bars, [f"{each.share:.1%}" for each in hotspots], padding=4)
    axes.set_yticks(range(len(hotspots)), [visible(each.name[:MOST_NAME_LENGTH]) for each in hotspots])
    axes.set_xlim(0, max(each.share for each in hotspots) * 1.25)
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.invert_yaxis()
    axes.set_xlabel("share of the cycles")
    kinds = [Patch(color=COLOURS[0]), Patch(color=COLOURS[1])]
    axes.legend(kinds, ["executed", "modelled"], loc="lower right")
