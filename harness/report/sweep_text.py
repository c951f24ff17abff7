"""Sweeps as tables, for a terminal and for the web page."""

from collections.abc import Iterator, Sequence

from emu.hardware import LEAST_RAM, MOST_RAM
from harness.replay.diffs import visible
from harness.report.difference_text import difference_lines
from harness.report.tables import ABSENT, count, counted, kilobytes, paragraph, seconds, share, table_lines
from harness.sweep.curves import KNEE_PERCENT, Curve, Point, Sweep, ram_name

HEADINGS = (
    "RAM",
    "DOS",
    "seconds",
    "seconds\na record",
    "disk\nshare",
    "disk\nreads",
    "booting\nseconds",
    "peak KB\nwork+cache",
)


def sweep_text(sweeps: Sequence[Sweep]) -> str:
    parts = [list(_curve_lines(sweep, curve)) for sweep in sweeps for curve in sweep.curves]
    return "\n\n".join("\n".join(part) for part in [*parts, paragraph(_legend(sweeps))])


def curve_title(sweep: Sweep, curve: Curve) -> str:
    return ", ".join(sweep.describe(curve.series).values())


def point_row(curve: Curve, point: Point) -> list[str]:
    machine, totals = (
        [ram_name(point.ram), point.dos or ABSENT],
        point.totals,
    )
    if not point.fits:
        return [*machine, "does not fit", *[""] * (len(HEADINGS) - 3)]
    return [
        *machine,
        seconds(curve.seconds(totals.cycles)),
        seconds(curve.record_seconds(point)),
        share(totals.cost.disk, totals.cycles),
        count(totals.disk_reads),
        seconds(curve.seconds(totals.boot_cycles) / totals.batches) if totals.boot_cycles else ABSENT,
        f"{kilobytes(totals.working_bytes)}+{kilobytes(totals.cache_bytes)}",
    ]


def curve_conclusion(curve: Curve) -> str:
    if curve.least_ram is None:
        return "It fits no machine."
    smallest = ", the smallest machine" * (curve.least_ram == LEAST_RAM)
    beyond = " or beyond" * (curve.knee == curve.points[-1].ram < MOST_RAM)
    knee = "" if curve.knee is None else f" The knee is at {ram_name(curve.knee)}{beyond}."
    return f"The least RAM that works is {ram_name(curve.least_ram)}{smallest}.{knee}"


def _curve_lines(sweep: Sweep, curve: Curve) -> Iterator[str]:
    records = f", {counted(curve.fitting[0].totals.records, 'record')}" if curve.fitting else ""
    yield from paragraph(f"{visible(sweep.name)}{records}: {curve_title(sweep, curve)}")
    yield from table_lines(HEADINGS, (point_row(curve, point) for point in curve.points), left=0)
    yield from paragraph(curve_conclusion(curve))
    # The largest machine that fails has the most telling reason.
    for point in [point for point in curve.points if not point.fits][-1:]:
        yield from paragraph(f"At {ram_name(point.ram)}: {point.misfit}")
    for point in curve.points:
        if point.first_difference:
            records = counted(point.mismatches, "record")
            yield f"FAIL at {ram_name(point.ram)}: the engines differ on {records}"
            yield from difference_lines(point.first_difference)


def _legend(sweeps: Sequence[Sweep]) -> str:
    if any(sweep.predicted_only for sweep in sweeps):
        standing = "Every figure is predicted by the cost model, and none is executed."
    elif all(sweep.loaded.settings.boot for sweep in sweeps):
        standing = "CPU, DOS and BIOS time are executed; refresh and the disk's motion are modelled."
    else:
        standing = "CPU time is executed; refresh, disk and DOS time and disk reads are modelled."
    return f"{standing} From the knee on, the time is within {KNEE_PERCENT}% of the best."
