"""Replays and sweeps for programs and spreadsheets. No figure here depends on the workers or the date."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from itertools import chain
from typing import Any

from harness.replay.diffs import visible
from harness.replay.loading import Loaded
from harness.replay.replaying import Replay, Unreadable
from harness.replay.results import Difference, Totals
from harness.report.provenance import made_by
from harness.sweep.curves import Curve, Point, Sweep

REPLAY_FORMAT = 1
SWEEP_FORMAT = 1
_MODELLED = dict.fromkeys(("refresh", "disk", "dos", "disk_reads"), "modelled")
_PREDICTED = dict.fromkeys(
    ("predicted_cycles", "predicted_working_bytes", "predicted_page_reads", "optimal_page_reads"), "predicted"
)
# They go last, so that no column of format 1 moves.
_NEWER_COLUMNS = (
    "buffers",
    "fragmentation",
    "batch",
    "total_cycles",
    "total_seconds",
    "cold_record_seconds",
    "steady_record_seconds",
    "predicted_page_reads",
    "optimal_page_reads",
    "changes",
)
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_BYTE_ORDER_MARK = "\ufeff"


def replay_json(replays: Sequence[Replay | Unreadable]) -> dict[str, Any]:
    return {
        "format": REPLAY_FORMAT,
        "made_by": made_by(),
        "passed": all(isinstance(replay, Replay) and replay.passed for replay in replays),
        "standing": _standing("executed", [each.loaded for each in replays if isinstance(each, Replay)]),
        "corpora": [_corpus(each) if isinstance(each, Replay) else _unreadable(each) for each in replays],
    }


def sweep_json(sweeps: Sequence[Sweep]) -> dict[str, Any]:
    return {
        "format": SWEEP_FORMAT,
        "made_by": made_by(),
        "standing": _standing(
            "predicted" if any(sweep.predicted_only for sweep in sweeps) else "executed",
            [sweep.loaded for sweep in sweeps],
        ),
        "corpora": [
            {
                "name": sweep.name,
                "analyzer": sweep.loaded.subject.name,
                "machine": sweep.loaded.settings.profile.name,
                "hashes": dict(sweep.loaded.subject.hashes),
                "points": [_point(sweep, curve, point) for curve in sweep.curves for point in curve.points],
                "curves": [_curve(sweep, curve) for curve in sweep.curves],
                "settings": sweep.loaded.settings.to_json(),
            }
            for sweep in sweeps
        ],
    }


def json_text(report: Mapping[str, Any]) -> Iterator[str]:
    yield json.dumps(report, indent=1, ensure_ascii=False) + "\n"


def replay_csv(replays: Sequence[Replay]) -> Iterator[str]:
    """A line for each record."""
    stages = dict.fromkeys(chain.from_iterable(replay.loaded.subject.cost_stages for replay in replays))
    kept = dict.fromkeys(name for replay in replays for name, _ in replay.loaded.subject.inputs[0].kept)
    return _csv(
        {
            "corpus": replay.name,
            "record": record.number,
            "text": replay.loaded.subject.heading(given.text),
            "differing_stage": difference and difference.stage,
            "refused": record.refusal,
            "cycles": record.cost.total,
            "baseline_cycles": baseline_cycles,
            "predicted_cycles": record.predicted,
            "seconds": round(replay.loaded.settings.seconds(record.cost.total), 6),
            **{f"{part}_cycles": cycles for part, cycles in record.cost._asdict().items()},
            **{f"stage_{name}": record.stages.get(name) for name in stages},
            "key": given.key,
            "difference": difference and difference.kind.value,
            "bios_cycles": record.cost.bios,
            **{f"field_{name}": dict(given.kept).get(name) for name in kept},
        }
        for replay in replays
        for given, record, _, baseline_cycles, difference in replay.records
    )


def sweep_csv(sweeps: Sequence[Sweep]) -> Iterator[str]:
    """A line for each configuration."""

    def row(sweep: Sweep, curve: Curve, point: Point) -> dict[str, Any]:
        cells = _point(sweep, curve, point)
        split, _ = cells.pop("split") or {}, cells.pop("stages")
        newer = {name: cells.pop(name) for name in _NEWER_COLUMNS}
        return {
            "corpus": sweep.name,
            "analyzer": sweep.loaded.subject.name,
            **cells,
            **{f"{part}_cycles": split.get(part) for part in point.totals.cost._fields},
            "cpu_standing": "predicted" if sweep.predicted_only else "executed",
            **_conclusions(curve),
            "bios_cycles": split.get("bios", 0) if point.fits else None,
            **newer,
            "changes": "; ".join(newer["changes"]),
        }

    return _csv(
        row(sweep, curve, point) for sweep in sweeps for curve in sweep.curves for point in curve.points
    )


def _standing(measured: str, corpora: Sequence[Loaded]) -> dict[str, str]:
    all_booted = measured == "executed" and corpora and all(each.settings.boot for each in corpora)
    booted = {"dos": measured, "bios": measured} if all_booted else {}
    return {"cpu": measured, "peak_bytes": measured, **_MODELLED, **booted, **_PREDICTED}


def _figures(totals: Totals, stages: Sequence[str], clock_hz: int, finished: bool) -> dict[str, Any]:
    figures = {
        "cycles": totals.cycles,
        "predicted_cycles": totals.predicted_cycles,
        "seconds": round(totals.cycles / clock_hz, 6),
        "split": totals.cost.parts(),
        "stages": totals.stage_cycles(stages),
        "batches": totals.batches,
        "boot_cycles": totals.boot_cycles,
        "disk_reads": totals.disk_reads,
        "peak_bytes": totals.peak_bytes,
        "working_bytes": totals.working_bytes,
        "cache_bytes": totals.cache_bytes,
        "predicted_working_bytes": totals.predicted_working_bytes,
        "mean_prediction_error": totals.mean_error and round(totals.mean_error, 6),
        "refused": totals.refused,
    }
    return figures if finished else dict.fromkeys(figures)


def _corpus(replay: Replay) -> dict[str, Any]:
    subject, settings = replay.loaded.subject, replay.loaded.settings
    return {
        "name": replay.name,
        "analyzer": subject.name,
        "records": subject.records,
        "mismatches": None if replay.error else replay.mismatches,
        **_figures(replay.totals, subject.cost_stages, settings.clock_hz, not replay.error),
        "passed": replay.passed,
        "error": replay.error,
        "first_difference": replay.first_difference and _difference(replay.first_difference),
        "added": replay.added,
        "removed": replay.removed,
        "changed": replay.changed,
        "differences": list(map(_difference, replay.differences)),
        "cpu_standing": "executed" if subject.executed else "predicted",
        "costs_compared": replay.costs_compared,
        "machine_model_changed": replay.model_changed,
        "cost_changes": [
            change._asdict() | {"percent": change.percent, "regressed": change.regressed}
            for change in replay.changes
        ],
        "cost_not_compared": replay.cost_not_compared,
        "largest_rise": replay.slowdown and replay.slowdown._asdict(),
        "tolerance": asdict(replay.loaded.tolerance),
        "hashes": dict(replay.hashes),
        "changed_hashes": list(replay.changed_hashes),
        "settings": settings.to_json(),
    }


def _unreadable(corpus: Unreadable) -> dict[str, Any]:
    unknown = dict.fromkeys(
        [
            "analyzer",
            "records",
            "mismatches",
            "first_difference",
            "cost_not_compared",
            "largest_rise",
            "tolerance",
            "cpu_standing",
            "costs_compared",
            "machine_model_changed",
            "settings",
        ]
    )
    empty: dict[str, Any] = {
        key: [] for key in ("added", "removed", "changed", "differences", "cost_changes", "changed_hashes")
    }
    figures = _figures(Totals(), (), 1, finished=False)
    return {
        "name": corpus.name,
        **unknown,
        **figures,
        "passed": False,
        "error": corpus.error,
        **empty,
        "hashes": {},
    }


def _difference(difference: Difference) -> dict[str, Any]:
    return {
        **{name: getattr(difference, name) for name in ("record", "key", "text", "stage", "what", "diff")},
        "kind": difference.kind.value,
        "stages": [
            {"stage": each.stage, "old": each.old, "new": each.new}
            for each in difference.parts
            if each.old != each.new
        ],
        "fields": [each._asdict() for each in difference.fields],
    }


def _series(sweep: Sweep, curve: Curve) -> dict[str, Any]:
    series, lengths = curve.series, curve.series.lengths
    return {
        "disk": series.disk,
        "clock_hz": series.clock_hz,
        "buffers": series.buffers,
        "fragmentation": series.fragmentation or 0,
        "batch": sweep.batch_records(series),
        "lexicon_entries": sweep.lexicon_entries(series),
        "least_length": lengths and lengths.least,
        "most_length": lengths and lengths.most,
        "length_unit": lengths and lengths.unit,
    }


def _conclusions(curve: Curve) -> dict[str, Any]:
    return {"least_ram": curve.least_ram, "knee_ram": curve.knee}


def _curve(sweep: Sweep, curve: Curve) -> dict[str, Any]:
    return {
        **_series(sweep, curve),
        "dos": curve.series.dos,
        **_conclusions(curve),
        "least_ram_dos": curve.least_ram_dos,
        "miss_curve": [{"ram": ram, **misses._asdict()} for ram, misses in curve.misses.items()],
    }


def _point(sweep: Sweep, curve: Curve, point: Point) -> dict[str, Any]:
    def seconds(cycles: float | None) -> float | None:
        return cycles and round(curve.seconds(cycles), 6)

    totals, misses = point.totals if point.fits else None, curve.misses.get(point.ram)
    return {
        "ram": point.ram,
        "dos": point.dos,
        **_series(sweep, curve),
        "fits": point.fits,
        "reason": point.misfit,
        "records": point.totals.records if point.fits else None,
        "mismatches": point.mismatches,
        **_figures(point.totals, sweep.loaded.subject.cost_stages, curve.series.clock_hz, point.fits),
        "total_cycles": totals and totals.total_cycles,
        "total_seconds": totals and seconds(totals.total_cycles),
        "cold_record_seconds": totals and seconds(totals.cold_record_cycles),
        "steady_record_seconds": totals and seconds(totals.steady_record_cycles),
        "predicted_page_reads": misses and misses.clock,
        "optimal_page_reads": misses and misses.optimum,
        "changes": curve.changes(point),
    }


def _csv(rows: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    for number, row in enumerate(rows):
        out = io.StringIO()
        writer = csv.writer(out)
        if not number:
            # Without the mark, a spreadsheet takes UTF-8 for the local code page.
            out.write(_BYTE_ORDER_MARK)
            writer.writerow(row)
        writer.writerow(map(_cell, row.values()))
        yield out.getvalue()


def _cell(value: Any) -> Any:
    """A spreadsheet would run text that looks like a formula."""
    if not isinstance(value, str):
        return value
    return "'" * value.lstrip().startswith(_FORMULA_STARTS) + visible(value)
