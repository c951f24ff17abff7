"""Sweeps as tables, for a terminal and for the web page."""

from collections.abc import Iterator, Sequence

from emu.hardware import LEAST_RAM, MOST_RAM
from harness.replay.diffs import visible
from harness.report.difference_text import difference_lines
from harness.report.tables import ABSENT, count, counted, kilobytes, paragraph, seconds, share, table_lines
from harness.sweep.curves import KNEE_PERCENT, Curve, Point, Sweep, ram_name

HEADINGS = (
    "RAM",
    "seconds\nin all",
    "of that,\nbooting",
    "a\nrecord",
    "a cold\none",
    "a steady\none",
    "disk\nshare",
    "disk\nreads",
    "peak KB\nwork+cache",
)
MARK = "*"


def sweep_text(sweeps: Sequence[Sweep]) -> str:
    parts = [list(_curve_lines(sweep, curve)) for sweep in sweeps for curve in sweep.curves]
    return "\n\n".join("\n".join(part) for part in [*parts, paragraph(legend(sweeps))])


def curve_title(sweep: Sweep, curve: Curve) -> str:
    return ", ".join(sweep.describe(curve.series).values())


def point_row(curve: Curve, point: Point) -> list[str]:
    ram, totals = MARK * bool(curve.changes(point)) + ram_name(point.ram), point.totals
    if not point.fits:
        return [ram, *[ABSENT] * (len(HEADINGS) - 2), "does not fit"]
    steady = totals.steady_record_cycles
    return [
        ram,
        seconds(curve.seconds(totals.total_cycles)),
        seconds(curve.seconds(totals.boot_cycles)) if totals.boot_cycles else ABSENT,
        seconds(curve.record_seconds(point)),
        seconds(curve.seconds(totals.cold_record_cycles)) if steady else ABSENT,
        seconds(curve.seconds(steady)) if steady else ABSENT,
        share(totals.cost.disk, totals.cycles),
        count(totals.disk_reads),
        f"{kilobytes(totals.working_bytes)}+{kilobytes(totals.cache_bytes)}",
    ]


def curve_notes(curve: Curve) -> Iterator[str]:
    for point in curve.points:
        if changes := curve.changes(point):
            yield f"{MARK} At {ram_name(point.ram)}, {' and '.join(changes)}."
    # The largest machine that fails has the most telling reason.
    for point in [point for point in curve.points if not point.fits][-1:]:
        yield f"At {ram_name(point.ram)}: {point.misfit}"


def curve_conclusion(curve: Curve) -> str:
    if curve.least_ram is None:
        return "It fits no machine."
    smallest = ", the smallest machine" * (curve.least_ram == LEAST_RAM)
    beyond = " or beyond" * (curve.knee == curve.points[-1].ram < MOST_RAM)
    knee = "" if curve.knee is None else f" The knee is at {ram_name(curve.knee)}{beyond}."
    dos = f", with DOS {curve.least_ram_dos}" * (curve.least_ram_dos != curve.series.dos)
    return f"The least RAM that works is {ram_name(curve.least_ram)}{smallest}{dos}.{knee}"


def _curve_lines(sweep: Sweep, curve: Curve) -> Iterator[str]:
    records = f", {counted(curve.fitting[0].totals.records, 'record')}" if curve.fitting else ""
    yield from paragraph(f"{visible(sweep.name)}{records}: {curve_title(sweep, curve)}")
    yield from table_lines(HEADINGS, (point_row(curve, point) for point in curve.points), left=0)
    yield from paragraph(curve_conclusion(curve))
    for note in curve_notes(curve):
        yield from paragraph(note)
    for point in curve.points:
        if point.first_difference:
            records = counted(point.mismatches, "record")
            yield f"FAIL at {ram_name(point.ram)}: the engines differ on {records}"
            yield from difference_lines(point.first_difference)


def legend(sweeps: Sequence[Sweep]) -> str:
    if any(sweep.predicted_only for sweep in sweeps):
        standing = "Every figure is predicted by the cost model, and none is executed."
    elif all(sweep.loaded.settings.boot for sweep in sweeps):
        standing = "CPU, DOS and BIOS time are executed; refresh and the disk's motion are modelled."
    else:
        standing = "CPU time is executed; refresh, disk and DOS time are modelled."
    if any(sweep.own_lexicon_entries is not None for sweep in sweeps):
        standing += (
            " The cold records are the first half of each batch, with booting, and the steady ones are the"
            " rest. An analyzer's disk reads are its lexicon pages; they and its share leave out booting."
        )
    return f"{standing} From the knee on, the time is within {KNEE_PERCENT}% of the best."
