"""`proper16 records diff`."""

import sys
from decimal import Decimal, InvalidOperation

import click

from corpus.records import Reading, diff_records, open_records
from corpus.records.diff.report import json_pieces, text_lines
from harness.cli.records_files import check_not_an_input, input_name, note, opened_input, opened_output
from harness.cli.records_options import reading_options

DIFFERENT = 1


def _tolerance(_: click.Context, __: click.Parameter, text: str) -> Decimal:
    try:
        if (number := Decimal(text)).is_finite() and number >= 0:
            return number
    except InvalidOperation:
        pass
    raise click.BadParameter(f"{text!r} is not a number of 0 or more, such as 0.01")


@click.command()
@click.argument("old")
@click.argument("new")
@click.option(
    "--key", multiple=True, metavar="FIELD", help="Match records by these fields. [default: by their number]"
)
@click.option("--new-key", multiple=True, metavar="FIELD", help="The key's names in NEW, if they differ.")
@click.option("--ignore", multiple=True, metavar="FIELD", help="Do not compare these, such as a timestamp.")
@click.option(
    "--tolerance", default="0", metavar="X", callback=_tolerance, help="Numbers this close are equal."
)
@click.option(
    "--show",
    type=click.IntRange(0),
    default=50,
    metavar="N",
    help="Print N findings of each kind; 0 for all. [default: 50]",
)
@click.option("--json", "json_file", metavar="FILE", help="Write every finding here; - for standard output.")
@reading_options(sides=("old", "new"))
def diff(
    old: str,
    new: str,
    key: tuple[str, ...],
    new_key: tuple[str, ...],
    ignore: tuple[str, ...],
    tolerance: Decimal,
    show: int,
    json_file: str | None,
    old_reading: Reading,
    new_reading: Reading,
) -> None:
    """Compare two record files by key and field.

    Each may be anything that decode reads, CSV or JSON Lines, in any order. Every option that says how to
    read a file can be given for one side alone, as --old-NAME or --new-NAME. The exit status is 1 if the
    files differ.

    \b
    Examples:
      proper16 records diff before.dat after.dat --layout account.cpy --key ACCOUNT
      proper16 records diff host.dat port.csv --layout account.cpy --old-charset cp037 --key ACCOUNT
    """
    if old == new == "-":
        raise click.UsageError("only one of OLD and NEW can be standard input")
    if new_key and not key:
        raise click.UsageError("--new-key needs a --key")
    check_not_an_input(json_file, [old, new], "--json")
    keys = [*key, *new_key]
    with (
        opened_input(old) as old_stream,
        opened_input(new) as new_stream,
        open_records(old_stream, old_reading, input_name(old), note, expected=keys) as old_source,
        open_records(new_stream, new_reading, input_name(new), note, expected=keys) as new_source,
        diff_records(old_source, new_source, key, ignore, tolerance, new_key) as found,
    ):
        if json_file:
            with opened_output(json_file) as target:
                target.writelines(piece.encode(errors="backslashreplace") for piece in json_pieces(found))
        if json_file != "-":
            with opened_output(None) as target:
                lines = text_lines(found, show or None)
                target.writelines(f"{line}\n".encode(errors="replace") for line in lines)
    if found:
        sys.exit(DIFFERENT)
