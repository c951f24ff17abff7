"""`proper16 benchmark cold`: whole processes on real DOS tools, as a user starts them."""

import json
import os
import shlex
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import click

from corpus.errors import InputError
from emu import Machine, Settings
from harness.benchmarks.cold_jobs import ColdJob, cold_jobs
from harness.report.tables import ABSENT, table_lines
from proper16_base.host import children_cpu_seconds

_VARIABLES = dict.fromkeys(("INCLUDE", "LIB", "TMP"), "C:\\")
_SECONDS_ALLOWED = 600


class Timed(NamedTuple):
    seconds: float
    made: bytes


@click.command()
@click.argument("jobs", nargs=-1, type=click.Choice(list(cold_jobs())))
@click.option(
    "--tools",
    envvar="MSDOS_RELEASE",
    show_envvar=True,
    required=True,
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A checkout of microsoft/MS-DOS.",
)
@click.option(
    "--peer", metavar="COMMAND", envvar="EMU2", help="An emulator with emu2's command line, to time beside."
)
@click.option(
    "--boot", type=click.Path(exists=True, path_type=Path), help="Also time each job under this DOS."
)
@click.option(
    "--runs", default=3, show_default=True, type=click.IntRange(1), help="Take the median of so many."
)
def cold(jobs: Sequence[str], tools: Path, peer: str | None, boot: Path | None, runs: int) -> None:
    """Time real DOS jobs, each as a process of its own with nothing cached.

    "Warm" is the same job once more within a process. The disk takes no emulated time, which would cost the
    host nothing and flatter the MHz.

    \b
    Example:
      proper16 benchmark cold --tools MS-DOS --peer emu2
    """
    rows, ratios = [], []
    for name, job in cold_jobs().items():
        if jobs and name not in jobs:
            continue
        with TemporaryDirectory(prefix="proper16-") as scratch:
            drive = _prepared(job, tools, Path(scratch, "drive"))
            commands = {"ours": _ours(job.command, "--disk", "none", "--dos", job.dos)}
            if peer:
                commands["peer"] = [
                    *shlex.split(peer),
                    *job.command,
                    "--",
                    "PATH=C:\\",
                    *map("=".join, _VARIABLES.items()),
                ]
            # Taking turns spreads the host's own ups and downs over both.
            rounds = [{who: _time(each, job, drive) for who, each in commands.items()} for _ in range(runs)]
            seconds = {who: median(each[who].seconds for each in rounds) for who in commands}
            cycles = json.loads(Path(scratch, "report.json").read_text())["cycles"]
            row = [
                name,
                f"{cycles:,}",
                f"{seconds['ours']:.2f}",
                f"{cycles / seconds['ours'] / 1e6:,.0f}",
                f"{_warm(job, drive):.2f}",
            ]
            if peer:
                ratios.append(seconds["ours"] / max(seconds["peer"], 1e-4))
                same = rounds[0]["ours"].made == rounds[0]["peer"].made
                row += [f"{seconds['peer']:.3f}", f"{ratios[-1]:.1f}", "same" if same else "DIFFERS"]
            rows.append(row + ([_booted_ratio(job, drive, boot, runs)] if boot else []))
    headings = ["job", "cycles", "cold\nCPU s", "cold\nMHz", "warm\nCPU s"]
    headings += ["peer\nCPU s", "cold /\npeer", "output"] * bool(peer) + ["booted /\nbuilt-in"] * bool(boot)
    click.echo("\n".join(table_lines(headings, rows)))
    if ratios:
        click.echo(f"Geometric mean: {geometric_mean(ratios):.1f} times the peer's CPU time.")


def _ours(command: Sequence[str], *options: object) -> list[str]:
    variables = [word for pair in _VARIABLES.items() for word in ("--env", "=".join(pair))]
    run = [sys.executable, "-m", "harness", "run", command[0], *map(str, options), *variables]
    return [*run, "--json", "../report.json", "--", *command[1:]]


def _prepared(job: ColdJob, tools: Path, drive: Path) -> Path:
    drive.mkdir()
    for path in job.tools:
        if not (tools / path).is_file():
            raise InputError(f"{tools / path}: a checkout of microsoft/MS-DOS should have this file")
        shutil.copyfile(tools / path, drive / Path(path).name)
    for name, text in job.files.items():
        (drive / name).write_text(text, newline="\r\n")
    if job.before:
        Machine(Settings(disk="none"), drive).run(job.before[0], " ".join(job.before[1:]), env=_VARIABLES)
    return drive


def _time(command: Sequence[str], job: ColdJob, drive: Path) -> Timed:
    with TemporaryDirectory(prefix="proper16-") as empty_cache:
        environment = os.environ | {"EMU2_DOSVER": job.dos, "PROPER16_CACHE": empty_cache}
        with open(drive / job.stdin if job.stdin else os.devnull, "rb") as stdin:
            before = children_cpu_seconds()
            done = subprocess.run(
                command,
                cwd=drive,
                stdin=stdin,
                capture_output=True,
                env=environment,
                timeout=_SECONDS_ALLOWED,
            )
            seconds = children_cpu_seconds() - before
    products = [path for path in drive.iterdir() if path.name.upper() == job.product]
    made = b"".join(path.read_bytes() for path in products) if job.product else done.stdout
    if not made:
        raise InputError(
            f"{shlex.join(command)} made nothing: {(done.stdout + done.stderr)[-300:].decode('latin-1')}"
        )
    for path in products:
        path.unlink()
    return Timed(seconds, made)


def _warm(job: ColdJob, drive: Path) -> float:
    stdin = (drive / job.stdin).read_bytes() if job.stdin else b""
    for _ in range(2):
        start = time.process_time()
        machine = Machine(Settings(disk="none", dos=job.dos), drive)
        machine.run(job.command[0], " ".join(job.command[1:]), stdin=stdin, env=_VARIABLES)
    return time.process_time() - start


def _booted_ratio(job: ColdJob, drive: Path, boot: Path, runs: int) -> str:
    """Booting counts, since the cache is empty. Both have a hard disk."""
    commands = _ours(job.command, "--boot", boot.resolve()), _ours(job.command, "--dos", job.dos)
    try:
        rounds = [[_time(each, job, drive).seconds for each in commands] for _ in range(runs)]
    except InputError:
        # Not every tool runs under every DOS.
        return ABSENT
    booted, built_in = map(median, zip(*rounds, strict=True))
    return f"{booted / built_in:.1f}"
