"""`proper16 run`: any 8088 program, as if it were a host command."""

import signal
import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import click

from corpus.text.codepages import python_codec
from emu import Result, Settings
from emu.board.streams import Input
from emu.errors import MachineError
from emu.hardware import DEFAULT_DATE, format_size
from emu.jobs.phase import Phase
from emu.profiler import Symbols, load_symbols
from harness.cli.drive_options import drive_option, keys_option
from harness.cli.machine_options import Command, env_option, machine_options
from harness.cli.run_output import STANDARD_OUTPUT, Wanted, print_reports, timeline_drawing, write_files
from harness.cli.terminal import guest_input, guest_output, spare_keyboard
from proper16_base.writing import open_named_text

if TYPE_CHECKING:
    from emu.jobs.keys.script import KeyScript

CODEPAGES = ("cp437", "cp850", "cp852", "cwi-2")
_DATE_FORMATS = ("%Y-%m-%d", "%Y-%m-%dT%H:%M", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M", "%Y-%m-%d %H:%M:%S")


@dataclass(frozen=True)
class Job:
    program: Path
    arguments: str
    drive: Path
    environment: dict[str, str]
    bare: bool
    save_disk: Path | None
    further_drives: dict[str, Path]
    keys: "KeyScript | None"
    by_hand: bool
    save_keys: Path | None


def _in_a_folder(_context: click.Context, _option: click.Parameter, path: Path | None) -> Path | None:
    """Found out before the run, which may be long."""
    if path and not path.parent.is_dir():
        raise click.BadParameter(f"there is no folder {path.parent}")
    return path


def _output_file(name: str, purpose: str) -> Callable[[Command], Command]:
    kind = click.Path(dir_okay=False, allow_dash=True, path_type=Path)
    return click.option(f"--{name}", f"{name}_file", type=kind, callback=_in_a_folder, help=purpose)


@click.command()
@click.argument("program", type=click.Path(path_type=Path))
@click.argument("args", nargs=-1)
@drive_option
@keys_option
@click.option(
    "--by-hand", is_flag=True, help="Show the screen on this terminal, and type on it. Ctrl-] ends."
)
@click.option(
    "--save-keys",
    type=click.Path(dir_okay=False, path_type=Path),
    callback=_in_a_folder,
    help="As --by-hand, and save what was typed as a script for --keys.",
)
@click.option(
    "--save-disk",
    type=click.Path(dir_okay=False, path_type=Path),
    callback=_in_a_folder,
    help="Write C: as a raw image afterwards. It must be booted, or an image.",
)
@env_option
@click.option("--bare", is_flag=True, help="Start a flat image at 1000:0100 without DOS, and stop at HLT.")
@machine_options
@click.option("--strict", is_flag=True, hidden=True, help="Does nothing: every quirk is always reproduced.")
@click.option(
    "--date",
    type=click.DateTime(_DATE_FORMATS),
    default=DEFAULT_DATE,
    metavar="YYYY-MM-DD[THH:MM]",
    help=f"The date and time at the start.  [default: {DEFAULT_DATE.date()}]",
)
@click.option("--host-dates", is_flag=True, help="Show the program its files' real dates, as MAKE needs.")
@click.option(
    "--codepage",
    type=click.Choice(CODEPAGES, case_sensitive=False),
    default=CODEPAGES[0],
    show_default=True,
    help="For a terminal, the arguments and file names. Pipes are never converted.",
)
@click.option("--keep-going", is_flag=True, help="Answer an unsupported call with an error, and go on.")
@click.option("--report/--no-report", default=None, help="Print the time taken.  [default: on a terminal]")
@click.option("--profile", is_flag=True, help="Print cycles by function, caller and instruction.")
@click.option("--top", type=click.IntRange(1), default=15, show_default=True, help="Rows of each profile.")
@click.option(
    "--map",
    "map_file",
    type=click.Path(path_type=Path),
    help="Symbols, in our format or LINK's.  [default: the .map beside PROGRAM]",
)
@click.option(
    "--from", "start", metavar="WHEN", help="Time a phase from a symbol, an address, key:NAME or open:FILE."
)
@click.option("--to", "end", metavar="WHEN", help="End it there. Either may add #N, for the Nth time.")
@click.option("--memory-map", is_flag=True, help="Print the memory used, stack depth and high-water mark.")
@click.option("--screen", is_flag=True, help="Print the text on the screen at the end.")
@click.option("--min-ram", is_flag=True, help="Find the least RAM that gives the same output and files.")
@_output_file("json", "Write the run's figures as JSON.")
@_output_file("listing", "Write the executed code with each instruction's cycles.")
@_output_file("callgrind", "Write a profile for KCachegrind.")
@_output_file("flame", "Write a flame graph, as SVG.")
@_output_file("timeline", "Draw the memory in use and the disk requests against time, as SVG.")
@_output_file("trace", "Write a line for each instruction. Slow.")
def run(
    program: Path,
    args: tuple[str, ...],
    drives: dict[str, Path],
    keys_file: Path | None,
    by_hand: bool,
    save_keys: Path | None,
    save_disk: Path | None,
    env: dict[str, str],
    bare: bool,
    settings: Settings,
    strict: bool,
    date: datetime,
    host_dates: bool,
    codepage: str,
    keep_going: bool,
    map_file: Path | None,
    start: str | None,
    end: str | None,
    **reports: Any,
) -> None:
    """Run a .COM or .EXE program or a .BAT file, and measure it.

    The program has our standard streams, and its exit status is ours, so reports go to standard
    error. PROGRAM is a path, or a name on the drive. ARGS are joined with spaces.
    C: is the current folder, unless --drive says otherwise.

    \b
    Examples:
      proper16 run SORT.EXE --dos 2.0 --report < names.txt
      proper16 run MASM.EXE --drive work --disk floppy --profile -- 'HELLO;'
      proper16 run LINK.EXE --drive work --min-ram -- 'HELLO;'
      proper16 run MASM.EXE --drive work --boot MS-DOS/v2.0/bin --report -- 'HELLO;'
      proper16 run TURBO.COM --keys compile.keys --screen
      proper16 run BUILD.BAT --drive work --drive A:=data --report -- PAYROLL
      proper16 run --bare sieve.bin --no-refresh --json sieve.json
    """
    settings = replace(
        settings,
        strict=strict,
        date=date,
        host_dates=host_dates,
        keep_going=keep_going,
        codepage=python_codec(codepage),
    )
    drive, keys = drives.pop("C", Path()), _read_keys(keys_file, settings)
    job = Job(
        program,
        " ".join(args),
        drive,
        env,
        bare,
        save_disk,
        drives,
        keys,
        by_hand or bool(save_keys),
        save_keys,
    )
    wanted = Wanted(**reports)
    if bare and (drives or keys or job.by_hand):
        raise click.UsageError("--bare has no keyboard and no drives")
    if job.by_hand and (wanted.min_ram or not (sys.stdin.isatty() and sys.stdout.isatty())):
        raise click.UsageError("--by-hand and --save-keys need a terminal, and do not go with --min-ram")
    if bare and (args or env or settings.boot or wanted.min_ram or wanted.screen):
        raise click.UsageError("--bare has no DOS, so it takes no ARGS, --env, --boot, --min-ram or --screen")
    if wanted.timeline_file:
        timeline_drawing()
    in_phase = start is not None or end is not None
    symbols = _symbols(map_file, job) if map_file or wanted.needs_profile or in_phase else None
    try:
        result, least = _execute(job, settings, wanted, Phase(start, end, symbols) if in_phase else None)
    except KeyboardInterrupt:
        _say("interrupted")
        sys.exit(128 + signal.SIGINT)
    write_files(wanted, result, least, symbols)
    print_reports(wanted, program.name, result, least, symbols)
    if result.stopped:
        _say(result.stopped)
    sys.exit(result.exit_status)


def _read_keys(path: Path | None, settings: Settings) -> "KeyScript | None":
    if path is None:
        return None
    from emu.jobs.keys.script import read_keys

    return read_keys(path, settings.codepage)


def _symbols(map_file: Path | None, job: Job) -> Symbols | None:
    if map_file is None:
        wanted = f"{job.program.stem}.map".lower()
        folder = job.program.parent if job.program.exists() or job.drive.is_file() else job.drive
        map_file = next((path for path in sorted(folder.iterdir()) if path.name.lower() == wanted), None)
        try:
            return load_symbols(map_file) if map_file else None
        except MachineError as error:
            _say(f"going on without symbols: {error}")
            return None
    return load_symbols(map_file)


def _execute(
    job: Job, settings: Settings, wanted: Wanted, phase: Phase | None
) -> tuple[Result, Result | None]:
    """The run, and the one with the least RAM if that is wanted."""
    from emu import Machine

    machine, least = (
        Machine(settings, job.drive, save_disk=job.save_disk, drives=job.further_drives, strict_calls=False),
        None,
    )
    with ExitStack() as stack:
        # Not written atomically: a trace is most wanted when the run fails.
        trace = wanted.trace_file and stack.enter_context(_opened_trace(wanted.trace_file))
        watching: dict[str, Any] = {
            "profile": wanted.needs_profile,
            "trace": trace,
            "phase": phase,
        }
        if not job.bare:
            watching |= _connect(job, settings, stack)
        if wanted.min_ram:
            least = _find_least_ram(job, settings, watching["stdin"])
        try:
            if job.bare:
                result = machine.run_bare(job.program, **watching)
            else:
                result = machine.run(job.program, job.arguments, env=job.environment, **watching)
        except MachineError as error:
            if error.result is None:
                _say(*(notice for notice in machine.notices if notice not in str(error)))
                raise
            result = error.result
    _say(*(notice for notice in result.notices if notice not in (result.stopped or "")))
    return result, least


def _connect(job: Job, settings: Settings, stack: ExitStack) -> dict[str, Any]:
    """The program's streams and its keyboard."""
    if job.by_hand:
        from harness.cli.by_hand import by_hand

        return stack.enter_context(by_hand(job.keys, job.save_keys, settings.codepage))
    return {
        "stdin": Input(stack.enter_context(guest_input(sys.stdin, settings.codepage))),
        "stdout": guest_output(sys.stdout, settings.codepage),
        "stderr": guest_output(sys.stderr, settings.codepage),
        "keyboard": stack.enter_context(spare_keyboard(settings.codepage)),
        "keys": job.keys,
    }


def _opened_trace(path: Path) -> IO[str]:
    return click.open_file("-", "w", "utf-8") if path == STANDARD_OUTPUT else open_named_text(path)


def _find_least_ram(job: Job, settings: Settings, stdin: Input) -> Result:
    from emu import find_least_ram

    def show_trial(ram: int, same: bool) -> None:
        if sys.stderr.isatty():
            _say(f"{format_size(ram)}: {'the same' if same else 'not the same'}")

    return find_least_ram(
        settings,
        job.drive,
        job.program,
        job.arguments,
        stdin=stdin,
        env=job.environment,
        keys=job.keys,
        drives=job.further_drives,
        on_trial=show_trial,
    )


def _say(*messages: str) -> None:
    for message in messages:
        click.echo(f"proper16: {message}", err=True)
