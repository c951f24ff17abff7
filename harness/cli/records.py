"""`proper16 records`."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import click

from corpus.containers import named_by
from corpus.errors import InputError
from corpus.records import Reading, RecordReader
from corpus.records.formats.convert import decoded_text, encode_sources
from corpus.records.formats.sources import Source
from corpus.records.formats.unitrows import commonest_table
from corpus.records.inspection.survey import Survey
from corpus.records.model.options import CHOICES
from corpus.records.model.reading import CSV, JSONL, TEXT
from corpus.text.textio import read_text
from harness.cli.group import Group
from harness.cli.records_diff import diff
from harness.cli.records_files import error_handler, input_name, note, opened_input, opened_output
from harness.cli.records_options import Command, Decorator, reading_options, writing_options
from proper16_base.options import option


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
        type=click.Choice(["stop", "skip"]),
        default="stop",
        help="skip carries on past bad records and saves them. [default: stop]",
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
    "--format", "form", type=click.Choice([JSONL, CSV, TEXT]), help="[default: jsonl, or csv for a .csv]"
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
    """Print a record file as JSON Lines or CSV.

    The container, the record format and the six-bit code are detected. With no layout, a unit file gives its
    rows, and any other file its lines or blocks.

    \b
    Examples:
      proper16 records decode words.dat --layout word.cpy
      proper16 records decode reel.tap --layout word.cpy --charset cp037 --file 2 -o words.csv
      proper16 records decode torn.tap --layout word.cpy --on-error skip
    """
    form = form or (CSV if out and out.lower().endswith(".csv") else JSONL)
    with (
        error_handler(on_error, rejects, [file], out) as handler,
        opened_output(out) as target,
        opened_input(file) as stream,
    ):
        reader = RecordReader(stream, input_name(file), reading.layout, reading.options, handler)
        for text in decoded_text(reader, form, exact, note):
            target.write(text.encode())


@records.command()
@click.argument("files", nargs=-1, metavar="[FILE]...")
@writing_options()
@click.option(
    "--format", "form", type=click.Choice([JSONL, CSV, TEXT]), help="What FILE is. [default: detected]"
)
@_choice("sign", "How a digit carries a sign. [default: hitac or ibm in their own codes, else minus-only]")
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
    options = replace(reading.options, **settings)

    def sources() -> Iterator[Source]:
        for file in files or ["-"]:
            with opened_input(file) as stream:
                yield Source(stream, input_name(file), layout, encoding, form, options=options, note=note)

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
