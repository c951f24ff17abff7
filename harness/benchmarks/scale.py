"""`proper16 benchmark scale`."""

import os
import subprocess
import sys
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import click

from corpus.errors import InputError
from harness.engines.inputs import read_input
from harness.engines.prepare import prepare
from harness.report.tables import table_lines
from harness.toolkit.analyzer import unit_text

GROWTH = 10
# Linux counts a process's peak in KB, and macOS in bytes.
_PEAK_UNITS_A_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10


class Usage(NamedTuple):
    cpu_seconds: float
    peak_megabytes: float


@click.command()
@click.argument("analyzer")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option(
    "--records", type=click.IntRange(1), default=1000, show_default=True, help="In the smaller run."
)
def scale(analyzer: str, file: Path, records: int) -> None:
    """Measure the host's time and memory for `record` and `replay`, and again with ten times the records.

    FILE's lines are repeated as often as needed. The replay also writes JSON, CSV and JUnit XML.

    \b
    Example:
      proper16 benchmark scale anagramma notes.txt
    """
    # Compiled now, so that the first run does not pay for it.
    prepare(analyzer)
    lines = [unit_text(placed.unit) for placed in islice(read_input(file), records * GROWTH)]
    sizes = (records, records * GROWTH)
    small, large = (_measure(analyzer, lines, size) for size in sizes)
    rows = [
        [f"{command}, {what}", f"{before:.1f}", f"{after:.1f}", f"{after / before:.2f}"]
        for command in small
        for what, before, after in zip(
            ("CPU seconds", "peak MB"), small[command], large[command], strict=True
        )
    ]
    click.echo("\n".join(table_lines(["", *(f"{size:,} records" for size in sizes), "ratio"], rows)))


def _measure(analyzer: str, lines: list[str], records: int) -> dict[str, Usage]:
    with TemporaryDirectory(prefix="proper16-") as scratch:
        text, corpus = Path(scratch, "text.txt"), Path(scratch, "corpus")
        text.write_text("".join(f"{line}\n" for line in islice(cycle(lines), records)), encoding="utf-8")
        reports = [f"--{kind}={scratch}/report.{kind}" for kind in ("json", "csv", "junit")]
        return {
            "record": _usage("record", analyzer, text, "--out", corpus),
            "replay": _usage("replay", corpus, *reports),
        }


def _usage(*arguments: str | Path) -> Usage:
    """Of a process of its own, since a peak cannot be reset."""
    with subprocess.Popen(
        [sys.executable, "-m", "harness", *arguments], stdout=subprocess.DEVNULL
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise InputError(f"`proper16 {arguments[0]}` failed, so there is nothing to measure")
    return Usage(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / _PEAK_UNITS_A_MEGABYTE)
