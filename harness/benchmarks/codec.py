"""`proper16 benchmark codec`: decoding beside pandas and Polars, and memory against the size of the file."""

import os
import subprocess
import sys
import tempfile
import time
from collections import deque
from collections.abc import Callable
from decimal import Decimal
from importlib.util import find_spec
from pathlib import Path
from random import Random
from typing import Any

import click

from corpus.copybook import Category, parse_layout
from corpus.errors import InputError
from corpus.records import Options, RecordCodec, RecordReader, Row, read_arrow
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
PACKED = (
    COPYBOOK.replace("9(6).", "9(6) COMP-3.")
    .replace("S9(3).", "S9(3) COMP-3.")
    .replace("V99.", "V99 COMP-3.")
)
WIDTHS = [7, 20, 8, 6, 3, 6, 30]
_TEXT, _HOST = Options(container="lines", sign="minus"), Options(charset="cp037")
DISTINCT_RECORDS = 10_000
REPEATS = 5
OURS, POLARS, PANDAS = "decode to Arrow", "Polars, slice and cast", "pandas.read_fwf"
EBCDIC, JSON_LINES = "decode packed EBCDIC to Arrow", "decode to JSON Lines"
EXACT = f"{JSON_LINES}, --exact"


@click.command()
@click.option(
    "--records", type=click.IntRange(10), default=1_000_000, show_default=True, help="The larger file."
)
def codec(records: int) -> None:
    """Time decoding beside pandas and Polars, and measure the commands' peak memory.

    \b
    Example:
      proper16 benchmark codec --records 200000
    """
    if not all(map(find_spec, ("pandas", "polars", "pyarrow"))):
        raise InputError(
            "this benchmark needs pandas, Polars and pyarrow: pip install 'proper16[benchmark,arrow]'"
        )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "entry.cpy").write_text(COPYBOOK)
        small, large = (_make_file(folder / f"{n}.txt", n, COPYBOOK, _TEXT) for n in (records // 10, records))
        seconds = _times(small, large, _make_file(folder / "packed.dat", records, PACKED, _HOST))
        peaks = {count: _peak_megabytes(path) for count, path in ((records // 10, small), (records, large))}
    ratios = [(OURS, POLARS), (OURS, PANDAS), (EBCDIC, OURS), (EXACT, JSON_LINES)]
    for table in (
        [(f"{records:,} records", "CPU seconds"), *((job, f"{spent:.3f}") for job, spent in seconds.items())],
        [("Time of", "Against", "Ratio"), *((a, b, f"{seconds[a] / seconds[b]:.3f}") for a, b in ratios)],
        [
            ("Peak MB", "decode", "to Parquet", "encode", "diff"),
            *((f"{count:,}", *(f"{peak:.0f}" for peak in row)) for count, row in peaks.items()),
        ],
    ):
        click.echo("\n".join(aligned(table)) + "\n")


def _times(small: Path, large: Path, packed: Path) -> dict[str, float]:
    """The slow jobs run on the small file, and their times are multiplied by ten."""
    import pandas

    if (
        _with_polars(small).to_arrow().to_pylist()[:100]
        != _to_arrow(small, COPYBOOK, _TEXT).to_pylist()[:100]
    ):
        raise RuntimeError("Polars and the codec read different values, so their times cannot be compared")
    slow: dict[str, Callable[[], object]] = {
        PANDAS: lambda: pandas.read_fwf(small, widths=WIDTHS, header=None),
        "decode to rows": lambda: _decode(small, None),
        JSON_LINES: lambda: _decode(small, "jsonl"),
        EXACT: lambda: _decode(small, "jsonl", is_exact=True),
        "decode to CSV": lambda: _decode(small, "csv"),
    }
    return {
        POLARS: _least_time(lambda: _with_polars(large)),
        OURS: _least_time(lambda: _to_arrow(large, COPYBOOK, _TEXT)),
        EBCDIC: _least_time(lambda: _to_arrow(packed, PACKED, _HOST)),
    } | {job: 10 * _least_time(run) for job, run in slow.items()}


def _with_polars(path: Path) -> Any:
    """The same columns and types. It need not check the records, and its signs are plain minus signs."""
    import polars

    lines = polars.read_csv(
        path, has_header=False, separator="\x1f", quote_char=None, schema={"line": polars.String}
    )
    columns, start = [], 0
    for item, width in zip(parse_layout(COPYBOOK).records[0].children, WIDTHS, strict=True):
        assert item.picture is not None
        cells = polars.col("line").str.slice(start, width)
        if item.picture.category is Category.TEXT:
            cells = cells.str.strip_chars_end(" ")
        elif item.picture.scale:
            cells = cells.cast(polars.Decimal(12, 2)) / 100
        else:
            cells = cells.cast(polars.Int64)
        columns.append(cells.alias(item.name))
        start += width
    return lines.select(columns)


def _to_arrow(path: Path, copybook: str, options: Options) -> Any:
    with path.open("rb") as stream:
        given = Options(charset=options.charset)
        return read_arrow(RecordReader(stream, path.name, parse_layout(copybook), given)).read_all()


def _make_file(path: Path, count: int, copybook: str, options: Options) -> Path:
    """A stretch of random records repeats under new numbers, since encoding is not under test."""
    random = Random(1)

    def word(longest: int) -> str:
        return "".join(random.choices("AEIOUKMNRSTWY", k=random.randint(1, longest)))

    codec = RecordCodec(parse_layout(copybook), options)
    tails = []
    for _ in range(min(count, DISTINCT_RECORDS)):
        row: Row = {"ENTRY-NUMBER": 0, "WORD": word(20), "CATEGORY": word(8), "GLOSS": word(30)}
        row |= {"FREQUENCY": random.randrange(10**6), "LINK": random.randint(-99, 999)}
        record = codec.encode(row | {"WEIGHT": Decimal(random.randrange(10**6)) / 100})
        tails.append(record[WIDTHS[0] :] + b"\n" * (options.container == "lines"))
    with path.open("wb") as file:
        file.writelines(
            codec.charset.from_ascii(f"{n % 10**7:07}") + tails[n % len(tails)] for n in range(count)
        )
    return path


def _decode(path: Path, form: str | None, is_exact: bool = False) -> None:
    with path.open("rb") as stream:
        reader = RecordReader(stream, path.name, parse_layout(COPYBOOK), Options())
        deque(map(str.encode, decoded_text(reader, form, is_exact, lambda _: None)) if form else reader, 0)


def _least_time(job: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return max(min(times), 1e-6)


def _peak_megabytes(path: Path) -> list[float]:
    """Of the real commands. The diff is against the same records, shuffled."""
    rows, layout = path.with_suffix(".jsonl"), ["--layout", str(path.parent / "entry.cpy")]
    lines = path.read_bytes().splitlines(keepends=True)
    Random(1).shuffle(lines)
    shuffled = path.with_suffix(".shuffled")
    shuffled.write_bytes(b"".join(lines))
    return [
        _peak_of(["decode", str(path), *layout, "--out", str(rows)]),
        _peak_of(["decode", str(path), *layout, "--out", str(path.with_suffix(".parquet"))]),
        _peak_of(["encode", str(rows), *layout, "--out", os.devnull]),
        _peak_of(["diff", str(path), str(shuffled), *layout, "--key", "ENTRY-NUMBER"]),
    ]


# A child's peak starts at its parent's size, and pandas has made us large. So a small go-between runs it.
_GO_BETWEEN = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def _peak_of(arguments: list[str]) -> float:
    command = [sys.executable, "-c", _GO_BETWEEN, sys.executable, "-m", "harness", "records", *arguments]
    peak = int(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
