"""The figures of one machine's run. Each fills axes."""

from collections import defaultdict
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from emu import Settings
from emu.hardware import KB
from harness.replay.diffs import visible
from harness.replay.results import Hotspot, RecordResult, Region, Totals
from harness.report.drawing import COLOURS, GREY, RECORD_SECONDS
from harness.report.tables import kilobytes, seconds, share

MOST_NAME_LENGTH = 40


def draw_stages(axes: Axes, totals: Totals, order: Sequence[str], settings: Settings) -> None:
    stages = totals.stage_cycles(order)
    times = [settings.seconds(cycles) / totals.records for cycles in stages.values()]
    labels = [
        f"{seconds(time)} s, {share(cycles, totals.cycles)}"
        for time, cycles in zip(times, stages.values(), strict=True)
    ]
    axes.bar_label(axes.barh(list(stages), times, height=0.6, color=COLOURS[0]), labels, padding=4)
    axes.set_xlim(0, max(times) * 1.45)
    axes.invert_yaxis()
    axes.set_xlabel(RECORD_SECONDS)


def draw_prediction(axes: Axes, drawn: Sequence[RecordResult]) -> None:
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
