"""The study's page and plots. Every figure in them comes from the cases."""

from collections.abc import Callable, Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from emu.hardware import KB
from emu.hardware.settings import BUFFER_BYTES
from harness.report.drawing import RECORD_SECONDS, fit_time_axis, house_style, line_style, svg_text
from harness.report.page import templates
from harness.report.provenance import citation
from harness.report.run_figures import draw_stages
from harness.report.sweep_figures import draw_misses
from harness.study.measuring import Case
from harness.sweep import Curve

PAGE = "study.md"
PLOTS = "study"
_COLUMNS = 3
_PANEL_INCHES = (3.5, 2.9)


def study_files(cases: Sequence[Case], command: str) -> dict[str, str]:
    """By relative path. `command` is the one that writes them."""
    with house_style():
        plots = {
            "time-against-ram": _panels(cases, _draw_memory),
            "miss-curve": _panels(cases, _draw_misses),
            "cost-by-stage": _panels(cases, _draw_stages),
        }
    environment = templates(__package__, autoescape=False)
    environment.filters |= {"first_time": _first_time, "cell": lambda text: text.replace("|", "\\|")}
    page = environment.get_template("study.md.jinja").render(
        cases=cases, command=command, plots=PLOTS, citation=citation(), buffer_bytes=BUFFER_BYTES
    )
    return {**{f"{PLOTS}/{name}.svg": svg for name, svg in plots.items()}, PAGE: page}


def _first_time(curve: Curve) -> float | None:
    """Of a curve of one point."""
    return curve.record_seconds(curve.points[0]) if curve.fitting else None


def _draw_memory(axes: Axes, case: Case) -> None:
    systems = {"built-in DOS (modelled)": case.built_in, "booted DOS (executed)": case.booted}
    for index, (name, system) in enumerate(systems.items()):
        if system:
            times = [(each.ram / KB, system.curve.record_seconds(each)) for each in system.curve.fitting]
            axes.plot(*zip(*times, strict=True), label=name, **line_style(index))
    _ram_axis(axes)
    fit_time_axis(axes, RECORD_SECONDS)


def _draw_misses(axes: Axes, case: Case) -> None:
    draw_misses(axes, case.built_in.curve)
    axes.set_xscale("linear")
    _ram_axis(axes)


def _draw_stages(axes: Axes, case: Case) -> None:
    run = case.packs[-1]
    draw_stages(axes, run.totals, run.subject.cost_stages, case.settings)
    axes.set_xlim(right=axes.get_xlim()[1] * 1.3)


def _ram_axis(axes: Axes) -> None:
    axes.set_xticks(range(0, 641, 128))
    axes.set(xlim=(0, 670), xlabel="RAM, in KB")


def _panels(cases: Sequence[Case], draw: Callable[[Axes, Case], None]) -> str:
    columns, rows = min(len(cases), _COLUMNS), -(-len(cases) // _COLUMNS)
    figure = Figure((_PANEL_INCHES[0] * max(columns, 2), _PANEL_INCHES[1] * rows + 0.4))
    legend: dict[str, Artist] = {}
    for number, case in enumerate(cases, 1):
        axes = figure.add_subplot(rows, columns, number)
        draw(axes, case)
        axes.set_title(f"{case.title}, {case.material.name}")
        handles, labels = axes.get_legend_handles_labels()
        legend |= dict(zip(labels, handles, strict=True))
    if legend:
        figure.legend(legend.values(), legend, loc="outside lower center", ncols=3)
    return svg_text(figure)
