"""`proper16 benchmark codec`: decoding beside pandas.read_fwf, and memory against the size of the file."""

import os
import subprocess
import sys
import tempfile
import time
from collections import deque
from collections.abc import Callable
from decimal import Decimal
from io import BytesIO
from pathlib import Path
from random import Random

import click

from corpus.copybook import parse_layout
from corpus.errors import InputError
from corpus.records import Options, RecordReader, RecordWriter, Row
from corpus.records.formats.convert import decoded_text
from corpus.text.columns import aligned

COPYBOOK = """
01  ENTRY-RECORD.
    05  ENTRY-NUMBER  PIC 9(7).
    05  WORD          PIC X(20).
    05  CATEGORY      PIC X(8).
    05  FREQUENCY     PIC 9(6).
    05  LINK          PIC S9(3).
    05  WEIGHT        PIC 9(4)V99.
    05  GLOSS         PIC X(30).
"""
WIDTHS = [7, 20, 8, 6, 3, 6, 30]
DISTINCT_RECORDS = 10_000
REPEATS = 3


@click.command()
@click.option(
    "--records", type=click.IntRange(10), default=1_000_000, show_default=True, help="The larger file."
)
def codec(records: int) -> None:
    """Time decoding beside pandas.read_fwf, and measure the commands' peak memory.

    \b
    Example:
      proper16 benchmark codec --records 200000
    """
    try:
        import pandas
    except ImportError:
        raise InputError("this benchmark needs pandas: pip install 'proper16[benchmark]'") from None
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "entry.cpy").write_text(COPYBOOK)
        small, large = _make_file(folder, records // 10), _make_file(folder, records)
        seconds = {
            "pandas.read_fwf": _least_time(lambda: pandas.read_fwf(small, widths=WIDTHS, header=None)),
            "decode to rows": _least_time(lambda: _decode(small, None)),
            "decode to JSON Lines": _least_time(lambda: _decode(small, "jsonl")),
            "decode to CSV": _least_time(lambda: _decode(small, "csv")),
        }
        peaks = {count: _peak_megabytes(path) for count, path in ((records // 10, small), (records, large))}
    peer = seconds["pandas.read_fwf"]
    times = [(job, f"{spent:.3f}", f"{peer / spent:.2f}") for job, spent in seconds.items()]
    sizes = [(f"{count:,}", *(f"{peak:.1f}" for peak in pair)) for count, pair in peaks.items()]
    click.echo(
        "\n".join(aligned([(f"{records // 10:,} records", "CPU seconds", "Speed against pandas"), *times]))
    )
    click.echo()
    click.echo("\n".join(aligned([("Records", "decode, peak MB", "encode, peak MB"), *sizes])))


def _make_file(folder: Path, count: int) -> Path:
    """Lines of 80 characters. A stretch of random records repeats, since encoding is not under test."""
    random = Random(1)

    def word(longest: int) -> str:
        return "".join(random.choices("AEIOUKMNRSTWY", k=random.randint(1, longest)))

    stream = BytesIO()
    writer = RecordWriter(stream, parse_layout(COPYBOOK), Options(container="lines"))
    for number in range(min(count, DISTINCT_RECORDS)):
        row: Row = {"ENTRY-NUMBER": number, "WORD": word(20), "CATEGORY": word(8), "GLOSS": word(30)}
        row |= {"FREQUENCY": random.randrange(10**6), "LINK": random.randint(-999, 999)}
        writer.write(row | {"WEIGHT": Decimal(random.randrange(10**6)) / 100})
    lines = stream.getvalue().splitlines(keepends=True)
    path = folder / f"{count}.txt"
    with path.open("wb") as file:
        file.writelines(lines[number % len(lines)] for number in range(count))
    return path


def _decode(path: Path, form: str | None) -> None:
    with path.open("rb") as stream:
        reader = RecordReader(stream, path.name, parse_layout(COPYBOOK), Options())
        deque(map(str.encode, decoded_text(reader, form, False, click.echo)) if form else reader, 0)


def _least_time(job: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return max(min(times), 1e-6)


def _peak_megabytes(path: Path) -> tuple[float, float]:
    """Of the real commands: decoding the file, and encoding the result."""
    rows, layout = path.with_suffix(".jsonl"), ["--layout", str(path.parent / "entry.cpy")]
    return (
        _peak_of(["decode", str(path), *layout, "--out", str(rows)]),
        _peak_of(["encode", str(rows), *layout, "--out", os.devnull]),
    )


# A child's peak starts at its parent's size, and pandas has made us large. So a small go-between runs it.
_GO_BETWEEN = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def _peak_of(arguments: list[str]) -> float:
    command = [sys.executable, "-c", _GO_BETWEEN, sys.executable, "-m", "harness", "records", *arguments]
    peak = int(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
