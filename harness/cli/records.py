"""`proper16 records`."""

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

import click

from corpus.containers import named_by
from corpus.copybook import Layout, load_layout
from corpus.errors import InputError
from corpus.records import Options, RecordError, RecordReader
from corpus.records.formats.convert import decoded_text, encode_sources
from corpus.records.formats.sources import CSV, JSONL, TEXT, Source
from corpus.records.formats.unitrows import commonest_table
from corpus.records.inspection.survey import Survey
from corpus.records.model.errors import ErrorHandler, raise_error
from corpus.records.model.options import CHOICES
from corpus.text.atomic import atomic_write
from corpus.text.textio import STANDARD_INPUT, read_text
from harness.cli.group import Group
from proper16_base.options import option

Command = TypeVar("Command", bound=Callable[..., Any])
Decorator = Callable[[Command], Command]


def _choice(name: str, help_text: str) -> Decorator[Any]:
    return click.option(
        f"--{name.replace('_', '-')}", type=click.Choice(CHOICES[name], False), help=help_text
    )


def _together(*decorators: Decorator[Any]) -> Decorator[Any]:
    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


_FILE_OPTIONS = _together(
    click.option(
        "--layout", metavar="COPYBOOK", help="A COBOL copybook, or a bundled one's name such as unit."
    ),
    click.option(
        "--level-01", "record_name", metavar="NAME", help="Use this 01 level of the copybook alone."
    ),
    click.option("--charset", metavar="C", help="hitac, hitac-text, cwi-2, or a Python codec such as cp037."),
    _choice("container", "How the file is divided."),
    _choice("record_format", "Full length; as long as the counters say; or after an IBM or GnuCOBOL length."),
    _choice("widths", "What PIC X(n) counts. [default: bytes]"),
    _choice("dialect", "Whose COMP sizes, byte order and floats. [default: ibm for EBCDIC, else gnucobol]"),
    click.option("--encoding", metavar="E", help="The legacy code page of a copybook, CSV or other text."),
)
_READING_OPTIONS = _together(
    click.option(
        "--file", "tape_file", type=click.IntRange(1), metavar="N", help="Read the Nth file of a tape."
    ),
    click.option("--keep-blank-lines", is_flag=True, help="Read a blank line as a blank record."),
)
_OUTPUT_OPTIONS = _together(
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
@_FILE_OPTIONS
@_READING_OPTIONS
@click.option(
    "--format", "form", type=click.Choice([JSONL, CSV, TEXT]), help="[default: jsonl, or csv for a .csv]"
)
@click.option(
    "--exact", is_flag=True, help="Also keep what fields do not show, so that encode restores every byte."
)
@_OUTPUT_OPTIONS
def decode(
    file: str,
    form: str | None,
    exact: bool,
    out: str | None,
    on_error: str,
    rejects: str | None,
    **settings: Any,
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
    with _handler(on_error, rejects, [file], out) as handler, _output(out) as target, _input(file) as stream:
        reader = _reader(stream, file, settings, handler)
        for text in decoded_text(reader, form, exact, lambda note: _say(f"note: {note}")):
            target.write(text.encode())


@records.command()
@click.argument("files", nargs=-1, metavar="[FILE]...")
@_FILE_OPTIONS
@click.option(
    "--format", "form", type=click.Choice([JSONL, CSV, TEXT]), help="What FILE is. [default: detected]"
)
@_choice("sign", "How a digit carries a sign. [default: hitac or ibm in their own codes, else minus-only]")
@_choice("empty", "What fills a number with no value. [default: equals]")
@_choice("line_end", "For --container lines. [default: lf]")
@click.option("--blocking", type=click.IntRange(1), default=1, metavar="N", help="Records in a tape block.")
@click.option("--table", metavar="FILE", help="A text whose commonest letters make the table of hitac-text.")
@_OUTPUT_OPTIONS
def encode(
    files: tuple[str, ...],
    form: str | None,
    out: str | None,
    on_error: str,
    rejects: str | None,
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
    layout, encoding = _layout(settings), settings.pop("encoding")
    if settings["table"]:
        settings["table"] = commonest_table(
            [read_text(settings["table"], encoding, named_by=option("encoding"))]
        )
    settings["container"] = settings["container"] or named_by(out or "")
    options = Options(**settings)

    def sources() -> Iterator[Source]:
        for file in files or ["-"]:
            with _input(file) as stream:
                yield Source(stream, _name(file), layout, encoding, form)

    with _handler(on_error, rejects, list(files or ["-"]), out) as handler, _output(out) as target:
        encode_sources(sources(), target, layout, options, handler)


@records.command()
@click.argument("file", default="-")
@_FILE_OPTIONS
@_READING_OPTIONS
@click.option(
    "--record", type=click.IntRange(1), default=1, metavar="N", help="The record to show. [default: 1]"
)
@click.option("--json", "as_json", is_flag=True, help="Print the structure as JSON.")
def inspect(file: str, record: int, as_json: bool, **settings: Any) -> None:
    """Show a file's structure and damage, and one record under a column ruler.

    \b
    Examples:
      proper16 records inspect reel.tap
      proper16 records inspect words.dat --layout word.cpy --record 12
    """
    with _input(file) as stream:
        survey = Survey(_reader(stream, file, settings, raise_error), record)
    text = json.dumps(survey.report(), indent=2) if as_json else "\n".join(survey.lines()).rstrip()
    with _output(None) as target:
        target.write(f"{text}\n".encode(errors="replace"))
    if survey.problem_count:
        raise InputError(survey.report()["problems"][0])


def _layout(settings: dict[str, Any]) -> Layout | None:
    path, name = settings.pop("layout"), settings.pop("record_name")
    if path is None:
        if name:
            raise click.UsageError("--level-01 needs a --layout")
        return None
    layout = load_layout(path, settings["encoding"])
    return layout.select(name) if name else layout


def _reader(stream: BinaryIO, file: str, settings: dict[str, Any], handler: ErrorHandler) -> RecordReader:
    layout = _layout(settings)
    return RecordReader(stream, _name(file), layout, Options(**settings), handler)


def _name(file: str) -> str:
    return STANDARD_INPUT if file == "-" else file


@contextmanager
def _input(file: str) -> Iterator[BinaryIO]:
    if file == "-":
        yield sys.stdin.buffer
    else:
        with open(file, "rb") as stream:
            yield stream


@contextmanager
def _output(out: str | None) -> Iterator[BinaryIO]:
    if out not in (None, "-"):
        with atomic_write(out or "") as stream:
            yield stream
        return
    try:
        yield sys.stdout.buffer
    finally:
        sys.stdout.buffer.flush()


@contextmanager
def _handler(on_error: str, rejects: str | None, files: list[str], out: str | None) -> Iterator[ErrorHandler]:
    """With skip, reports each bad record and saves its bytes. The file is made only if there is one."""
    inputs = [Path(name).resolve() for name in files if name != "-"]
    if out and Path(out).resolve() in inputs:
        raise InputError(f"{out}: --out would replace the file that is being read")
    if on_error == "stop":
        yield raise_error
        return
    path = Path(rejects) if rejects else _default_rejects(out if out not in (None, "-") else files[0])
    if path.resolve() in [*inputs, out and Path(out).resolve()]:
        raise InputError(f"{path}: rejected records need a file of their own; name another with --rejects")
    count = 0
    saved: BinaryIO | None = None

    def skip(error: RecordError) -> None:
        nonlocal count, saved
        saved = saved or stack.enter_context(atomic_write(path))
        saved.write(error.data)
        if error.cause:
            count += 1
            _say(f"skipped: {error}")

    with ExitStack() as stack:
        yield skip
    if count:
        _say(f"skipped {count} of the records, and saved the bytes in {path}")


def _default_rejects(beside: str | None) -> Path:
    """Beside the file if its folder can be written, which an archive's often cannot; else here."""
    if beside is None or beside == "-" or (Path(beside).exists() and not Path(beside).is_file()):
        return Path("records.rejects")
    path = Path(f"{beside}.rejects")
    return path if os.access(path.parent, os.W_OK) else Path(path.name)


def _say(message: str) -> None:
    click.echo(f"proper16: {message}", err=True)
