"""`proper16 sweep`."""

import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from emu import Settings
from emu.errors import MachineError
from emu.hardware import DISKS, parse_size
from harness.cli.corpus_options import (
    DIFFERENCE,
    StartRunner,
    firmware_option,
    given_settings,
    load_all,
    pack_option,
    program_option,
    worker_options,
)
from harness.cli.machine_options import Command, machine_options_without
from harness.cli.report_files import ReportFiles, html_option, report_option, svg_option, write_report
from harness.replay import Overrides
from harness.replay.manifest import MOST_BATCH
from harness.report.dossier import sweep_dossier
from harness.report.exports import json_text, sweep_csv, sweep_json
from harness.report.sweep_text import sweep_text
from harness.sweep import USUAL_RAM, Grid, length_ranges, sweep_corpus

_OWN_LEXICON = "own"
_ANY_DOS = "auto"


def _axis(
    flag: str, name: str, parse: Callable[[str], Any], example: str, purpose: str
) -> Callable[[Command], Command]:
    def convert(_context: click.Context, _option: click.Parameter, lists: Sequence[str]) -> list[Any]:
        values = []
        for text in (item.strip() for each in lists for item in each.removesuffix(",").split(",")):
            try:
                values.append(parse(text))
            except (ValueError, OverflowError, MachineError):
                raise click.BadParameter(f"{text!r} does not belong in a list like {example}") from None
        return values

    return click.option(
        flag, name, multiple=True, metavar="LIST", callback=convert, help=f"{purpose}: {example}."
    )


def _disk(text: str) -> str:
    return DISKS[DISKS.index(text.lower())]


def _hertz(text: str) -> int:
    return round(float(text.lower().removesuffix("mhz")) * 10**6)


def _positive(text: str) -> int:
    # A leading zero is refused, because 90,000 would otherwise be read as two numbers.
    if not (number := re.fullmatch("([1-9][0-9]{0,8})(k?)", text.lower())):
        raise ValueError(text)
    return int(number[1]) * (1000 if number[2] else 1)


def _dos(text: str) -> str | None:
    return None if text.lower() == _ANY_DOS else Settings(dos=text).dos_name


def _batch(text: str) -> int:
    return MOST_BATCH if text.lower() == "all" else _positive(text)


def _entries(text: str) -> int | None:
    return None if text.lower() in (_OWN_LEXICON, "0") else _positive(text)


@click.command()
@click.argument("corpora", nargs=-1, metavar="[CORPUS]...")
@_axis("--ram", "rams", parse_size, "64K,128K,256K", "Sizes of RAM")
@_axis("--disk", "disks", _disk, "floppy,hard,none", "Kinds of disk")
@_axis("--clock", "clocks", _hertz, "4.77,8", "Clocks in MHz")
@_axis("--buffers", "buffers", _positive, "2,4,20", "Numbers of DOS's sector buffers")
@_axis("--fragmentation", "fragmentations", int, "0,10,100", "Chances of a break in a file, in percent")
@_axis("--dos", "doses", _dos, f"2.11,3.30,{_ANY_DOS}", "Versions of the built-in DOS")
@_axis("--batch", "batches", _batch, "10,50,all", "Records for each freshly booted machine")
@_axis("--lexicon", "lexicons", _entries, f"{_OWN_LEXICON},30000,90000", "Pad the lexicon to so many entries")
@_axis("--length", "limits", _positive, "20,40,80", "Group the records by length, up to each limit")
@click.option(
    "--length-in", type=click.Choice(["characters", "words"]), default="characters", show_default=True
)
@click.option("--predict", is_flag=True, help="Use the cost model alone, without the emulator.")
@worker_options
@report_option("json", "Write the figures as JSON.")
@report_option("csv", "Write each configuration's figures as CSV.")
@html_option
@svg_option
@pack_option
@firmware_option
@program_option
@machine_options_without("ram", "disk", "clock", "buffers", "fragmentation", "dos")
def sweep(
    corpora: Sequence[str],
    rams: Sequence[int],
    disks: Sequence[str],
    clocks: Sequence[int],
    buffers: Sequence[int],
    fragmentations: Sequence[int],
    doses: Sequence[str | None],
    batches: Sequence[int],
    lexicons: Sequence[int | None],
    limits: Sequence[int],
    length_in: str,
    predict: bool,
    start_runner: StartRunner,
    pack: str | None,
    firmware: Path | None,
    program: Path | None,
    settings: Settings,
    **paths: Path | None,
) -> None:
    """Measure cost against RAM, disk, DOS, batch size, lexicon size and more.

    Every combination of the lists runs, and an axis without a list stays as recorded. With no list at
    all, the RAM goes from 64K to 640K. One DOS serves every size, unless --dos is auto. A
    configuration that does not fit is a result, not an error.

    \b
    Examples:
      proper16 sweep hungarian --ram 64K,128K,256K,640K --lexicon own,90000
      proper16 sweep my-notes --ram 128K --disk floppy,hard --csv sweep.csv
      proper16 sweep thai --length 10,20,30 --html sweep.html
    """
    grid = Grid(
        rams,
        disks,
        clocks,
        lexicons,
        length_ranges(limits, length_in),
        buffers,
        doses,
        fragmentations,
        batches,
    )
    if doses and settings.boot:
        raise click.UsageError("--dos chooses a version of the built-in DOS, so it does not go with --boot")
    # One DOS, fragmentation or batch size is a setting, and leaves the usual sweep.
    varied = doses[1:] or fragmentations[1:] or batches[1:]
    if not (rams or disks or clocks or buffers or lexicons or limits or varied):
        grid = replace(grid, ram=USUAL_RAM)
    files = ReportFiles(**paths)
    files.check()
    loaded = load_all(corpora, Overrides(given_settings(settings), {}, pack, firmware, program))
    with start_runner() as runner:
        sweeps = [sweep_corpus(each, grid, runner, predict_only=predict) for each in loaded]
        write_report(files.json_file, json_text(sweep_json(sweeps)))
        write_report(files.csv_file, sweep_csv(sweeps))
        if files.wants_figures:
            files.write_figures([sweep_dossier(each, runner) for each in sweeps])
    files.show(sweep_text(sweeps))
    sys.exit(DIFFERENCE if any(each.mismatches for each in sweeps) else 0)
