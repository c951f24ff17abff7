"""`proper16 record`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from corpus.records import Reading
from emu import Settings
from harness.cli.analyzer_options import AnalyzerCommand, chosen_options
from harness.cli.corpus_options import (
    StartRunner,
    batch_option,
    refusing_disagreement,
    tolerance_options,
    worker_options,
)
from harness.cli.drive_options import drive_option, keys_option
from harness.cli.machine_options import env_option, machine_options
from harness.cli.source_options import source_options
from harness.engines.inputs import Source
from harness.engines.running import BATCH_UNITS
from harness.replay import Replay, record_program, record_text
from harness.replay.manifest import Output, Tolerance
from harness.replay.subjects.outputs import output_by_layout, with_ignored
from harness.report.difference_text import excerpt
from harness.report.replay_text import replay_text
from harness.report.tables import counted
from harness.toolkit.registry import analyzer_names, find_analyzer

FIRST_LINES_SHOWN = 12
_ARGUMENTS = f"{__name__}.arguments"


class _RecordCommand(AnalyzerCommand):
    """What follows `--` is a DOS program's command line, and not more inputs."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        end = args.index("--") if "--" in args and args[0] not in analyzer_names() else len(args)
        ctx.meta[_ARGUMENTS] = " ".join(args[end + 1 :])
        return super().parse_args(ctx, args[:end])


@click.command(cls=_RecordCommand)
@click.argument("subject", metavar="ANALYZER|PROGRAM")
@click.argument(
    "inputs", nargs=-1, metavar="TEXT...", type=click.Path(dir_okay=False, allow_dash=True, path_type=Path)
)
@click.option("--out", required=True, metavar="CORPUS", type=click.Path(path_type=Path), help="A new folder.")
@click.option("--pack", metavar="PACK", help="A bundled pack's name, or a folder.  [default: the analyzer's]")
@batch_option
@drive_option
@keys_option
@env_option
@click.option(
    "--output-layout",
    "output_layouts",
    multiple=True,
    metavar="FILE=COPYBOOK[:KEY]",
    help="Keep this file of a program whole, and compare it by fields. FILE may be `stdout`. Repeatable.",
)
@click.option("--ignore", multiple=True, metavar="F", help="Leave this field of those files out. Repeatable.")
@click.option(
    "--embed", is_flag=True, help="Copy the pack or program into the corpus, in place of a link to it."
)
@source_options
@tolerance_options
@worker_options
@machine_options
def record(
    subject: str,
    inputs: Sequence[Path],
    out: Path,
    pack: str | None,
    batch: int | None,
    source: Source,
    output_layouts: Sequence[str],
    ignore: Sequence[str],
    drives: dict[str, Path],
    keys_file: Path | None,
    env: Mapping[str, str],
    embed: bool,
    tolerance: Mapping[str, float],
    start_runner: StartRunner,
    settings: Settings,
    **values: Any,
) -> None:
    """Make a corpus: the input, golden results for each stage, and baseline costs.

    With an ANALYZER, TEXT has a text on each line, or is a file of records with the text in --field; `-` is
    standard input. With a .COM, .EXE or .BAT PROGRAM, each TEXT is the standard input of one run, and what
    follows `--` is its command line. `proper16 record ANALYZER --help` adds that analyzer's own options.

    \b
    Examples:
      proper16 record anagramma notes.txt --out my-notes --pack my-pack
      proper16 record anagramma notes.dat --layout note.cpy --field TEXT --key ID --out my-notes
      proper16 record POST.EXE --drive books --output-layout MASTER.DAT=master.cpy:ACCOUNT --out posting
      proper16 record SORT.EXE names.txt towns.txt --out sorting --dos 2.0 -- /R
      proper16 record BUILD.BAT --drive work --drive A:=data --out building
      proper16 record MASM.EXE --drive sources --out assembling -- 'HELLO;'
    """
    sources = [None if path == Path("-") else path for path in inputs]
    arguments = click.get_current_context().meta[_ARGUMENTS]
    shared: dict[str, Any] = {"settings": settings, "tolerance": Tolerance(**tolerance), "embed": embed}
    if subject in analyzer_names():
        if len(sources) != 1:
            raise click.UsageError(f"{subject} takes one TEXT, a file or `-` for standard input")
        if drives or keys_file or env or arguments or output_layouts or ignore:
            raise click.UsageError(
                "--drive, --keys, --env, --output-layout, --ignore and arguments after `--` "
                "are for a DOS program"
            )
        options = chosen_options(find_analyzer(subject), values)
        with refusing_disagreement(), start_runner() as runner:
            made = record_text(
                subject,
                sources[0],
                out,
                runner,
                pack=pack,
                options=options,
                source=source,
                batch=BATCH_UNITS if batch is None else batch,
                **shared,
            )
    else:
        drive = drives.pop("C", None)
        program = _find_program(subject, drive)
        if drive is None and program.suffix.upper() == ".BAT":
            # A batch file is nothing without its programs.
            drive = program.parent
        if pack or batch is not None or source.field or source.key or source.keep or source.reading.layout:
            raise click.UsageError("--pack, --batch, --layout, --field, --key and --keep are for an analyzer")
        if not output_layouts and (ignore or source.reading != Reading()):
            raise click.UsageError(
                "for a DOS program, --ignore and the codec's options go with --output-layout"
            )
        outputs = _outputs(output_layouts, source.reading, ignore, settings.codepage)
        with start_runner() as runner:
            made = record_program(
                program,
                sources,
                out,
                runner,
                arguments=arguments,
                drive=drive,
                drives=drives,
                keys=keys_file,
                env=env,
                outputs=outputs,
                **shared,
            )
        _show_first_run(made)
    click.echo(
        replay_text(
            [made],
            closing=f"Recorded {counted(made.totals.records, 'record')} in {click.format_filename(out)}.",
        )
    )


def _outputs(typed: Sequence[str], reading: Reading, ignore: Sequence[str], codepage: str) -> list[Output]:
    outputs = []
    for text in typed:
        file, _, layout = text.partition("=")
        if not file or not layout:
            raise click.BadParameter(
                f"{text!r} is not FILE=COPYBOOK or FILE=COPYBOOK:KEY", param_hint="--output-layout"
            )
        # A Windows path has a colon of its own.
        copybook, _, key = layout.rpartition(":")
        if len(copybook) < 2 or Path(layout).exists():
            copybook, key = layout, ""
        outputs.append(output_by_layout(file, copybook, key or None, reading, codepage))
    return with_ignored(outputs, [name.strip() for each in ignore for name in each.split(",")])


def _show_first_run(made: Replay) -> None:
    """A program that only complains gives goldens as readily as one that works."""
    first, subject = made.records[0], made.loaded.subject
    lines = subject.shown(first.given, first.record).split("\n")
    if len(lines) > FIRST_LINES_SHOWN:
        lines[FIRST_LINES_SHOWN:] = ["  ..."]
    click.echo("\n".join([excerpt(subject.heading(first.given.text)), *map(excerpt, lines), ""]))


def _find_program(name: str, drive: Path | None) -> Path:
    for path in (Path(name), *([drive / name] if drive else [])):
        if path.is_file():
            return path
    raise click.UsageError(
        f"{name!r} is neither an analyzer ({', '.join(analyzer_names())}) nor a program's file"
    )
