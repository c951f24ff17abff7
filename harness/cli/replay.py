"""`proper16 replay`."""

import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

import click

from emu import Settings
from harness.cli.corpus_options import (
    DIFFERENCE,
    StartRunner,
    firmware_option,
    given_settings,
    load_all,
    pack_option,
    program_option,
    show_option,
    tolerance_options,
    worker_options,
)
from harness.cli.endings import failure_text, is_closed_standard_stream
from harness.cli.machine_options import machine_options
from harness.cli.report_files import ReportFiles, html_option, report_option, svg_option, write_report
from harness.replay import Overrides, Replay, Runner, load, open_corpus, replay_corpus
from harness.replay.comparison import Comparison
from harness.replay.replaying import Unreadable
from harness.report.dossier import compile_dossier
from harness.report.exports import json_text, replay_csv, replay_json
from harness.report.junit import junit_xml
from harness.report.replay_text import replay_text
from proper16_base.errors import Proper16Error, os_error_text


@click.command()
@click.argument("corpora", nargs=-1, metavar="[CORPUS]...")
@show_option
@worker_options
@report_option("json", "Write the figures as JSON.")
@report_option("csv", "Write each record's figures as CSV.")
@report_option("junit", "Write JUnit XML, for CI.")
@html_option
@svg_option
@tolerance_options
@pack_option
@firmware_option
@program_option
@machine_options
def replay(
    corpora: Sequence[str],
    shown: int | None,
    start_runner: StartRunner,
    tolerance: Mapping[str, float],
    pack: str | None,
    firmware: Path | None,
    program: Path | None,
    settings: Settings,
    **paths: Path | None,
) -> None:
    """Run both engines, compare them with each other and the goldens, and show the costs.

    CORPUS is a folder that `record` made, or a bundled corpus's name; with none, all the bundled ones
    run. Each runs on its recorded machine, changed only by the options that you give. On another
    machine, results are compared and costs are not. The exit status is 1 for a changed result or a cost
    past its tolerance. An interrupted run resumes.

    \b
    Examples:
      proper16 replay
      proper16 replay hungarian --ram 64K --dos 2.11
      proper16 replay my-notes --jobs 4 --junit replay.xml --html replay.html
    """
    files = ReportFiles(**paths)
    files.check()
    overrides = Overrides(given_settings(settings), tolerance, pack, firmware, program)
    opened = [_opened(name, overrides) for name in corpora] or [
        Comparison(each) for each in load_all((), overrides)
    ]
    with start_runner() as runner:
        results = [
            each if isinstance(each, Unreadable) else replay_corpus(each.loaded, runner, each)
            for each in opened
        ]
        replays = [each for each in results if isinstance(each, Replay)]
        unwritten = _write_reports(files, results, runner)
        if unwritten:
            runner.keep_batches()
    errors = [
        f"{each.name}: {each.error}" if isinstance(each, Replay) else each.error
        for each in results
        if each.error
    ]
    if not all(each.error for each in results):
        unread = ", ".join(each.name for each in results if isinstance(each, Unreadable))
        closing = (
            f"FAIL: {unread} could not be read." if unread and all(each.passed for each in replays) else None
        )
        files.show(replay_text(replays, closing, shown))
    if errors or unwritten:
        raise Proper16Error("\nproper16: ".join([*errors, *unwritten]))
    sys.exit(0 if all(each.passed for each in replays) else DIFFERENCE)


def _write_reports(files: ReportFiles, results: Sequence[Replay | Unreadable], runner: Runner) -> list[str]:
    """Gives the failures. One report that cannot be written must not cost the others, or the verdict."""
    replays = [each for each in results if isinstance(each, Replay)]
    writers = [
        partial(write_report, files.json_file, json_text(replay_json(results))),
        partial(write_report, files.csv_file, replay_csv(replays)),
        partial(write_report, files.junit_file, junit_xml(results)),
    ]
    failures = [failure for write in writers if (failure := _failure_of(write))]
    if files.wants_figures:
        dossiers = [compile_dossier(each, runner) for each in replays]
        unreadable = [each for each in results if isinstance(each, Unreadable)]
        failures += filter(None, [_failure_of(partial(files.write_figures, dossiers, unreadable))])
    return failures


def _failure_of(write: Callable[[], None]) -> str | None:
    try:
        write()
    except Proper16Error as error:
        return str(error)
    except OSError as error:
        if is_closed_standard_stream(error):
            raise
        return failure_text(error)
    return None


def _opened(name: str, overrides: Overrides) -> Comparison | Unreadable:
    """One corpus that cannot be read must not cost the others their results."""
    try:
        return Comparison(load(open_corpus(name), overrides))
    except Proper16Error as error:
        cause = str(error)
    except OSError as error:
        cause = os_error_text(error)
    return Unreadable(Path(name).resolve().name, cause)
