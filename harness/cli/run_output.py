"""The reports that `proper16 run` was asked for: its files, and what it prints."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import click

from emu import Result
from emu.profiler import CallGraph, Symbols, callgrind, flame_graph, listing

STANDARD_OUTPUT = Path("-")


@dataclass(frozen=True)
class Wanted:
    """The reports that were asked for."""

    report: bool | None
    profile: bool
    top: int
    memory_map: bool
    screen: bool
    min_ram: bool
    json_file: Path | None
    listing_file: Path | None
    callgrind_file: Path | None
    flame_file: Path | None
    timeline_file: Path | None
    trace_file: Path | None

    @property
    def needs_profile(self) -> bool:
        return self.profile or any(
            [self.listing_file, self.callgrind_file, self.flame_file, self.timeline_file]
        )


def write_files(wanted: Wanted, result: Result, least: Result | None, symbols: Symbols | None) -> None:
    profile = result.profile if wanted.needs_profile else None
    if wanted.json_file:
        report = result.to_json()
        if profile:
            report["profile"] = {
                "functions": [row._asdict() for row in profile.by_function(symbols)],
                "instructions": [row._asdict() for row in profile.by_instruction()],
                "inclusive": [row._asdict() for row in CallGraph(profile, symbols).functions()],
                "calls": [row._asdict() for row in CallGraph(profile, symbols).calls()],
            }
        for shown, step in zip(report.get("steps", ()), result.steps or (), strict=True):
            if step.profile:
                shown["functions"] = [row._asdict() for row in step.profile.by_function(None)]
        if result.timeline:
            report["timeline"] = [moment._asdict() for moment in result.timeline]
        if least:
            report["min_ram"] = {"bytes": least.settings.ram, "cycles": least.cycles}
        # Imported late, like the writer of files, since most runs write no report.
        import json

        _write(wanted.json_file, json.dumps(report, indent=2) + "\n")
    if profile and wanted.listing_file:
        _write(wanted.listing_file, listing(profile, symbols))
    if profile and wanted.callgrind_file:
        _write(wanted.callgrind_file, callgrind(profile, symbols))
    if profile and wanted.flame_file:
        _write(wanted.flame_file, flame_graph(CallGraph(profile, symbols).flames()))
    if wanted.timeline_file:
        _write(wanted.timeline_file, timeline_drawing()(result.timeline, result.settings.clock_hz))


def print_reports(
    wanted: Wanted, program: str, result: Result, least: Result | None, symbols: Symbols | None
) -> None:
    summary = wanted.report
    if summary is None:
        summary = (
            sys.stderr.isatty()
            or wanted.profile
            or (bool(result.bare or result.phase) and not wanted.json_file)
        )
    if not (summary or wanted.profile or wanted.memory_map or wanted.screen or least):
        return
    # Imported late, since rich takes as long to load as a short program takes to run.
    from harness.cli.run_report import Report

    files = (
        wanted.json_file,
        wanted.listing_file,
        wanted.callgrind_file,
        wanted.flame_file,
        wanted.timeline_file,
        wanted.trace_file,
    )
    # A bare image cannot print, which leaves standard output free for the report.
    report = Report(result, to_stderr=not result.bare or STANDARD_OUTPUT in files)
    if wanted.screen:
        report.screen()
    if summary:
        report.summary(program)
        report.steps(profiled=wanted.profile)
    if wanted.profile and result.profile:
        report.profile("function", result.profile.by_function(symbols), wanted.top)
        report.call_graph(CallGraph(result.profile, symbols), wanted.top)
        report.profile("instruction", result.profile.by_instruction(), wanted.top)
    if wanted.memory_map:
        report.memory_map()
    if least:
        report.least_ram(least)


def _write(path: Path, text: str) -> None:
    if path == STANDARD_OUTPUT:
        click.echo(text, nl=False)
    else:
        from corpus.text.atomic import write_text

        write_text(path, text)


def timeline_drawing() -> Callable[..., str]:
    from harness.toolkit.extras import needs_extra

    with needs_extra("report"):
        from harness.report.timeline import timeline_svg
    return timeline_svg
