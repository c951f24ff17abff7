"""Plain tables and numbers. A table is as wide as its cells need, so that nothing is ever cut."""

import io
import textwrap
from collections.abc import Iterable, Sequence

from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from emu.hardware import KB
from harness.replay.diffs import visible

LINE_WIDTH = 80
ABSENT = "-"


def table_lines(headings: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> list[str]:
    """The headings, a rule, and one line a row. The first `left` columns are text, and the rest numbers."""
    table = Table(box=None, pad_edge=False, padding=(0, 1))
    for index, heading in enumerate(headings):
        table.add_column(Text(heading), justify="left" if index < left else "right", no_wrap=True)
    for row in rows:
        table.add_row(*(Text(visible(cell)) for cell in row))
    out = io.StringIO()
    Console(file=out, width=10_000, color_system=None, force_jupyter=False).print(table)
    lines = [line.rstrip() for line in out.getvalue().removesuffix("\n").split("\n")]
    height = len(lines) - table.row_count
    return [*lines[:height], "-" * max(map(cell_len, lines)), *lines[height:]]


def paragraph(text: str, indent: str = "") -> list[str]:
    """Wrapped, except at a no-break space."""
    lines = textwrap.wrap(
        text,
        LINE_WIDTH,
        initial_indent=indent,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace("\xa0", " ") for line in lines]


def count(number: int | None) -> str:
    return ABSENT if number is None else f"{number:,}"


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def kilobytes(size: int) -> str:
    return f"{size / KB:.1f}"


def seconds(time: float) -> str:
    return f"{time:,.{3 if time < 1 else 2 if time < 100 else 1}f}"


def share(part: float, whole: float) -> str:
    return f"{part / whole:.0%}" if whole else ABSENT


def signed_percent(percent: float | None) -> str:
    return ABSENT if percent is None else f"{percent:+.2f}%"
