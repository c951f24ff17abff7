"""The figure of one run: memory in use and disk requests against time."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from emu.hardware import KB
from emu.jobs.timeline import Moment
from harness.report.drawing import COLOURS, HEIGHT, WIDTH, house_style, svg_text


def timeline_svg(moments: Sequence[Moment], clock_hz: int) -> str:
    with house_style():
        figure = Figure((WIDTH, HEIGHT))
        memory, disk = figure.subplots(2, sharex=True)
        times = [each.cycles / clock_hz for each in moments]
        memory.plot(times, [each.used_bytes / KB for each in moments], color=COLOURS[0])
        memory.set_ylabel("KB loaded\nor written")
        disk.plot(times, [each.disk_reads for each in moments], color=COLOURS[1], label="reads")
        disk.plot(times, [each.disk_writes for each in moments], "--", color=COLOURS[2], label="writes")
        disk.set(xlabel="seconds", ylabel="disk requests\nso far", xlim=(0, max(times, default=0) or 1))
        disk.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        disk.legend(loc="upper left")
        for axes in (memory, disk):
            axes.set_ylim(0, max(1, axes.get_ylim()[1]))
            axes.grid(axis="y")
        return svg_text(figure)
