"""The look of every figure, and its way to SVG."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#000000")
GREY = "#9aa0a6"
MARKERS = "os^Dv<>PX"
WIDTH, HEIGHT = 6.0, 3.5
RECORD_SECONDS = "seconds a record"

_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "proper16",
    "text.parse_math": False,
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Helvetica", "Arial"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.markersize": 4,
    "figure.constrained_layout.use": True,
}


@contextmanager
def house_style() -> Iterator[None]:
    """Figures are made and saved inside this, whatever the user's own matplotlib settings are."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        # Text stays text in the SVG, and the reader's fonts draw it.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def new_axes(height: float = HEIGHT) -> tuple[Figure, Axes]:
    figure = Figure((WIDTH, height))
    return figure, figure.subplots()


def line_style(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def fit_time_axis(axes: Axes, label: str) -> None:
    """From zero, or logarithmic where a slow disk would flatten every other line."""
    low, high = axes.dataLim.intervaly
    axes.set_ylabel(label)
    axes.grid(axis="y")
    if 0 < low < high / 12:
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.yaxis.set_minor_formatter(NullFormatter())
    elif high > 0:
        axes.set_ylim(0, high * 1.12)


def svg_text(figure: Figure) -> str:
    """The same figure always gives the same bytes."""
    out = io.StringIO()
    figure.savefig(out, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return re.sub(r"<!DOCTYPE[^>]*>\n", "", out.getvalue(), count=1)


def inline_svg(svg: str, prefix: str) -> str:
    """For a page with other figures, whose ids it must not share."""

    def rename(tag: re.Match[str]) -> str:
        bare = re.sub(r' xmlns(:xlink)?="[^"]*"', "", tag[0])
        return re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{prefix}-", bare)

    return re.sub("<[^>]*>", rename, svg[svg.index("<svg") :])
