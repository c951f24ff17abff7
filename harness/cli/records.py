"""`proper16 records`."""

import json
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from corpus.containers import Window, compressed, named_by
from corpus.errors import InputError
from corpus.records import Reading, RecordReader
from corpus.records.arrow import ARROW, PARQUET, write_arrow
from corpus.records.formats.convert import decoded_text, encode_sources, pass_on_notes
from corpus.records.formats.sources import Source
from corpus.records.formats.unitrows import commonest_table
from corpus.records.inspection.survey import Survey
from corpus.records.model.options import CHOICES
from corpus.records.model.reading import CSV, JSONL, TEXT
from corpus.text.textio import read_text
from harness.cli.group import Group
from harness.cli.records_diff import diff
from harness.cli.records_files import (
    error_handler,
    input_name,
    note,
    opened_input,
    opened_output,
    report_null,
    stop_with_advice,
)
from harness.cli.records_options import Command, Decorator, reading_options, writing_options
from proper16_base.options import option

_FORM_OF_ENDING = {
    ".csv": CSV,
    ".parquet": PARQUET,
    ".pq": PARQUET,
    ".arrow": ARROW,
    ".feather": ARROW,
    ".ipc": ARROW,
}
# A file with such a name must not silently hold JSON Lines.
_OTHER_ENDINGS = [
    ".avro",
    ".db",
    ".dbf",
    ".dta",
    ".duckdb",
    ".h5",
    ".ods",
    ".orc",
    ".sas7bdat",
    ".sav",
    ".sqlite",
    ".tsv",
    ".xls",
    ".xlsx",
    ".xml",
    ".zip",
]


def _choice(name: str, help_text: str) -> Decorator:
    return click.option(
        f"--{name.replace('_', '-')}", type=click.Choice(CHOICES[name], False), help=help_text
    )


def _output_options(command: Command) -> Command:
    for option_of_output in reversed(_OUTPUT_OPTIONS):
        command = option_of_output(command)
    return command


_OUTPUT_OPTIONS = (
    click.option("-o", "--out", metavar="FILE", help="Write this file, whole or not at all."),
    click.option(
        "--on-error",
        type=click.Choice(["stop", "skip", "null"]),
        default="stop",
        help="skip saves bad records and carries on; null keeps one with a bad field. [default: stop]",
    ),
    click.option(
        "--rejects", metavar="FILE", help="Where skip saves them. [default: OUT.rejects or FILE.rejects]"
    ),
)


@click.group(cls=Group)
def records() -> None:
    """Read and write fixed-width record files and tape images.

    \b
    Examples:
      proper16 records inspect reel.tap
      proper16 records decode reel.tap --layout word.cpy --charset cp037
      proper16 records encode words.csv --layout word.cpy --container p7b -o words.p7b
    """


@records.command()
@click.argument("file", default="-")
@reading_options(leave_out=["form"])
@click.option(
    "--format",
    "form",
    type=click.Choice([JSONL, CSV, TEXT, PARQUET, ARROW]),
    help="[default: jsonl, or as --out ends]",
)
@click.option(
    "--exact", is_flag=True, help="Also keep what fields do not show, so that encode restores every byte."
)
@_output_options
def decode(
    file: str,
    form: str | None,
    exact: bool,
    out: str | None,
    on_error: str,
    rejects: str | None,
    reading: Reading,
) -> None:
    """Print a record file as JSON Lines or CSV, or write it as Parquet.

    The container, the record format and the six-bit code are detected. With no layout, a unit file gives its
    rows, and any other file its lines or blocks.

    \b
    Examples:
      proper16 records decode words.dat --layout word.cpy
      proper16 records decode reel.tap --layout word.cpy --charset cp037 --file 2 -o words.parquet
      proper16 records decode torn.tap --layout word.cpy --on-error skip
    """
    form = form or _form_named_by(out or "")
    if form in (PARQUET, ARROW) and exact:
        raise click.UsageError("--exact is for jsonl and csv, which encode reads")
    if form in (PARQUET, ARROW) and out in (None, "-") and sys.stdout.isatty():
        raise click.UsageError(f"{form} is not text; name a file with --out")
    with (
        error_handler(on_error, rejects, [file], out) as handler,
        opened_output(out, compressed.named_by(out or "")) as target,
        opened_input(file) as stream,
    ):
        on_error_here = stop_with_advice if on_error == "stop" else handler
        on_bad_field = report_null if on_error == "null" else None
        reader = RecordReader(
            stream, input_name(file), reading.layout, reading.options, on_error_here, on_bad_field
        )
        if form in (PARQUET, ARROW):
            write_arrow(reader, target, form)
        else:
            target.writelines(map(str.encode, decoded_text(reader, form, exact, note)))
        pass_on_notes(reader, note)


def _form_named_by(out: str) -> str:
    ending = Path(compressed.bare_name(out)).suffix
    if ending in _OTHER_ENDINGS:
        raise click.UsageError(
            f"decode does not write {ending}; use .csv, .jsonl, .parquet or .arrow, or give --format"
        )
    return _FORM_OF_ENDING.get(ending, JSONL)


@records.command()
@click.argument("files", nargs=-1, metavar="[FILE]...")
@writing_options()
@click.option(
    "--format", "form", type=click.Choice([JSONL, CSV, TEXT]), help="What FILE is. [default: detected]"
)
@_choice("empty", "What fills a number with no value. [default: equals]")
@_choice("line_end", "For --container lines. [default: lf]")
@click.option("--blocking", type=click.IntRange(1), default=1, metavar="N", help="Records in a tape block.")
@click.option("--table", metavar="FILE", help="A text whose commonest letters make the table of hitac-text.")
@_output_options
def encode(
    files: tuple[str, ...],
    form: str | None,
    out: str | None,
    on_error: str,
    rejects: str | None,
    reading: Reading,
    **settings: Any,
) -> None:
    """Make a record file from JSON Lines or CSV.

    The file is raw UTF-8 unless told otherwise, and P7B is six-bit. On a tape, each FILE becomes a file.
    With no layout, lines of text become a unit file, which `proper16 analyze` reads.

    \b
    Examples:
      proper16 records encode words.jsonl --layout word.cpy --charset hitac -o words.dat
      proper16 records encode a.csv b.csv --layout word.cpy --container tap --blocking 10 -o reel.tap
      proper16 records encode notes.txt -o notes.rec
    """
    layout, encoding = reading.layout, reading.options.encoding
    if settings["table"]:
        settings["table"] = commonest_table(
            [read_text(settings["table"], encoding, named_by=option("encoding"))]
        )
    settings["container"] = reading.options.container or named_by(out or "")
    settings["compression"] = reading.options.compression or compressed.named_by(out or "")
    if on_error == "null":
        raise click.UsageError("--on-error null is for decode; encode never drops a value")
    options = replace(reading.options, **settings)

    def sources() -> Iterator[Source]:
        for file in files or ["-"]:
            with opened_input(file) as stream:
                yield Source(
                    Window.over(stream, input_name(file)).as_stream(),
                    input_name(file),
                    layout,
                    encoding,
                    form,
                    options=options,
                    note=note,
                )

    with error_handler(on_error, rejects, list(files or ["-"]), out) as handler, opened_output(out) as target:
        encode_sources(sources(), target, layout, options, handler)


@records.command()
@click.argument("file", default="-")
@reading_options(leave_out=["form"])
@click.option(
    "--record", type=click.IntRange(1), default=1, metavar="N", help="The record to show. [default: 1]"
)
@click.option("--json", "as_json", is_flag=True, help="Print the structure as JSON.")
def inspect(file: str, record: int, as_json: bool, reading: Reading) -> None:
    """Show a file's structure and damage, and one record under a column ruler.

    \b
    Examples:
      proper16 records inspect reel.tap
      proper16 records inspect words.dat --layout word.cpy --record 12
    """
    with opened_input(file) as stream:
        survey = Survey(RecordReader(stream, input_name(file), reading.layout, reading.options), record)
    text = json.dumps(survey.report(), indent=2) if as_json else "\n".join(survey.lines()).rstrip()
    with opened_output(None) as target:
        target.write(f"{text}\n".encode(errors="replace"))
    if survey.problem_count:
        raise InputError(survey.report()["problems"][0])


records.add_command(diff)
