"""Which figures a corpus gets, with their captions."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from matplotlib.axes import Axes

from emu.profiler import flame_graph
from harness.replay.subject import Subject
from harness.report.dossier import CloseUp, Dossier
from harness.report.drawing import HEIGHT, house_style, new_axes, svg_text
from harness.report.run_figures import draw_hotspots, draw_memory_map, draw_prediction, draw_stages
from harness.report.sweep_figures import (
    AXIS_LABELS,
    MOST_LINES,
    draw_misses,
    draw_time_against,
    draw_time_against_ram,
)
from harness.report.timeline import timeline_svg
from harness.sweep import Sweep

_LEGEND_ROW_INCHES = 0.17


class Plot(NamedTuple):
    name: str
    title: str
    caption: str
    svg: str
    wide: bool = False


def corpus_plots(dossier: Dossier) -> list[Plot]:
    with house_style():
        close_up = _close_up_plots(dossier.sweep.loaded.subject, dossier.close_up) if dossier.close_up else ()
        return [*_sweep_plots(dossier.sweep), *close_up]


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
    if curve := next((each for each in sweep.curves if each.misses and each.fitting), None):
        caption = (
            "The lines are predicted from one run. No cache of the same size could read less than Belady's. "
            "Pages read while booting are left out."
        )
        caption += f" For {label}." if (label := sweep.label(curve.series)) else ""
        caption += " On the first batch of records." * sweep.sampled
        misses = partial(draw_misses, curve=curve, measured=not sweep.predicted_only)
        yield _plot("miss-curve", "The lexicon cache's misses", caption, misses)
    for axis in AXIS_LABELS:
        if len({sweep.describe(curve.series).get(axis) for curve in sweep.curves}) > 1:
            caption = f"{standing} With the largest RAM of the sweep."
            draw = partial(draw_time_against, sweep=sweep, axis=axis)
            yield _plot(f"time-against-{axis}", f"Time against {axis}", caption, draw)


def _close_up_plots(subject: Subject, close_up: CloseUp) -> Iterator[Plot]:
    settings, totals, records, profile, place = close_up
    caption = f"{place}Measured at the firmware's markers, without booting. “records” reads the input."
    if len(subject.cost_stages) > 1:
        yield _plot(
            "cost-by-stage",
            "Cost by stage",
            caption,
            lambda axes: draw_stages(axes, totals, subject.cost_stages, settings),
        )
    if totals.mean_error is not None:
        caption = f"{place}A dot is a record. The cost model's mean error is {totals.mean_error:.2%}."
        if len(records) < totals.records:
            caption += f" Of the records, {len(records):,} are drawn."
        yield _plot(
            "predicted-against-measured",
            "Predicted against measured",
            caption,
            lambda axes: draw_prediction(axes, records),
        )
    caption = f"{place}What was loaded or written, in the batch that needs the most."
    caption += " The size of DOS is modelled." * (not settings.boot)
    yield _plot(
        "memory-map",
        "Memory map",
        caption,
        lambda axes: draw_memory_map(axes, totals.memory_map, settings.ram),
    )
    caption = f"{place}The first batch, with its booting. A request is one that got past DOS's buffers."
    yield Plot(
        "timeline", "Memory and disk against time", caption, timeline_svg(profile.timeline, settings.clock_hz)
    )
    caption = f"{place}Each function's own cycles, without its callees', in the first batch with its booting."
    yield _plot(
        "hottest-functions", "Hottest functions", caption, lambda axes: draw_hotspots(axes, profile.hotspots)
    )
    if profile.flames:
        caption = (
            "Each call lies under its caller, as wide as its cycles with DOS and disk. Orange is modelled."
        )
        yield Plot("flame-graph", "Who called", place + caption, flame_graph(profile.flames), wide=True)
