"""The options that `replay`, `record`, `accept`, `sweep` and `study` share."""

import functools
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from corpus.errors import InputError
from emu import Settings
from harness.cli.machine_options import Command
from harness.engines.running import BATCH_UNITS
from harness.replay import Loaded, Overrides, Runner, bundled_corpora, load, open_corpus
from harness.replay.corpora import bundled_corpus
from harness.replay.manifest import MOST_BATCH, MOST_TOLERANCE, ONE_RUN, Tolerance
from harness.replay.results import EnginesDisagree
from harness.report.difference_text import RECORDS_SHOWN, difference_lines

DIFFERENCE = 1
"""The exit status for a changed result or a regression."""
MOST_JOBS = 256
StartRunner = Callable[[], Runner]

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)

pack_option = click.option("--pack", metavar="PACK", help="Use this pack in place of the recorded one.")
firmware_option = click.option(
    "--firmware", type=_FILE, help="Use this build of the firmware, with its .map."
)
program_option = click.option(
    "--program", type=_FILE, help="Use this DOS program in place of the recorded one."
)


def _how_many(_context: click.Context, _option: click.Parameter, text: str) -> int | None:
    if text.lower() == "all":
        return None
    if not text.isdecimal() or not int(text[:9]):
        raise click.BadParameter(f"{text!r} is neither a number from 1 nor `all`")
    return int(text[:9])


show_option = click.option(
    "--show",
    "shown",
    default=str(RECORDS_SHOWN),
    show_default=True,
    metavar="N|all",
    callback=_how_many,
    help="Spell out so many records of each kind of difference.",
)


def _batch(_context: click.Context, _option: click.Parameter, text: str | None) -> int | None:
    if text is None or text.lower() == "all":
        return None if text is None else ONE_RUN
    if not text.isdecimal() or not 1 <= int(text[:9]) <= MOST_BATCH:
        raise click.BadParameter(f"{text!r} is neither a number from 1 to {MOST_BATCH:,} nor `all`")
    return int(text)


batch_option = click.option(
    "--batch",
    metavar="N|all",
    callback=_batch,
    help=f"Records for each freshly booted machine, or all on one.  [default: as recorded, or {BATCH_UNITS}]",
)


def worker_options(command: Command) -> Command:
    """Adds --jobs and --scheduler, and hands the command `start_runner`."""

    @click.option(
        "--jobs", "-j", type=click.IntRange(1, MOST_JOBS), metavar="N", help="Run in N local processes."
    )
    @click.option("--scheduler", metavar="ADDRESS", help="Run on an existing Dask cluster.")
    @functools.wraps(command)
    def with_runner(*arguments: Any, jobs: int | None, scheduler: str | None, **options: Any) -> Any:
        if jobs is not None and scheduler is not None:
            raise click.UsageError("give --jobs or --scheduler, not both")
        return command(*arguments, start_runner=functools.partial(Runner, jobs or 1, scheduler), **options)

    return with_runner


def tolerance_options(command: Command) -> Command:
    """Adds the two tolerances, and hands the command `tolerance`, with those that were given."""

    @functools.wraps(command)
    def with_tolerance(*arguments: Any, **options: Any) -> Any:
        chosen = {entry.name: options.pop(entry.name) for entry in fields(Tolerance)}
        given = {name: percent for name, percent in chosen.items() if percent is not None}
        return command(*arguments, tolerance=given, **options)

    for flag, name, what in (
        ("--memory-tolerance", "memory_percent", "working memory"),
        ("--tolerance", "cycles_percent", "cycles"),
    ):
        purpose = f"How far {what} may rise.  [default: as recorded, or {getattr(Tolerance(), name):g}]"
        click.option(flag, name, metavar="PERCENT", callback=_percent, help=purpose)(with_tolerance)
    return with_tolerance


def _percent(_context: click.Context, _option: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    try:
        if 0 <= (percent := float(text.removesuffix("%"))) <= MOST_TOLERANCE:
            return percent
    except ValueError:
        pass
    raise click.BadParameter(f"{text!r} is not a percentage from 0 to {MOST_TOLERANCE:,}, like 2.5")


def given_settings(settings: Settings) -> dict[str, Any]:
    """Only what the user typed, since a corpus has its own defaults."""
    source = click.get_current_context().get_parameter_source
    names = (entry.name for entry in fields(settings))
    return {name: getattr(settings, name) for name in names if source(name) is ParameterSource.COMMANDLINE}


def load_all(names: Sequence[str], overrides: Overrides) -> list[Loaded]:
    """With no names, the bundled corpora."""
    corpora = [open_corpus(name) for name in names] or [bundled_corpus(name) for name in bundled_corpora()]
    if not corpora:
        raise InputError("this installation has no bundled corpora; name a corpus's folder")
    return [load(corpus, overrides) for corpus in corpora]


@contextmanager
def refusing_disagreement() -> Iterator[None]:
    try:
        yield
    except EnginesDisagree as error:
        click.echo(
            "\n".join(
                ["FAIL: the engines differ, so nothing was written", *difference_lines(error.difference)]
            )
        )
        sys.exit(DIFFERENCE)
