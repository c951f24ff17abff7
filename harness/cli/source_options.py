"""The options that say which text, key and other fields to take from a file of records."""

import functools
from collections.abc import Sequence
from typing import Any

import click

from corpus.records import Reading
from harness.cli.machine_options import Command
from harness.cli.records_options import reading_options
from harness.engines.inputs import Source


def source_options(command: Command) -> Command:
    """Adds them with the codec's options, and hands the command one `source`."""

    @click.option(
        "--field", metavar="F", help="The field or column that holds the text. Several, as A,B, are joined."
    )
    @click.option("--key", metavar="K", help="The field that names a record, or several as A,B.")
    @click.option("--keep", multiple=True, metavar="F", help="Carry this field into the results. Repeatable.")
    @click.option(
        "--lines", is_flag=True, help="Take each line as a text, even if the file looks like records."
    )
    @reading_options()
    @functools.wraps(command)
    def with_source(
        *arguments: Any,
        reading: Reading,
        field: str | None,
        key: str | None,
        keep: Sequence[str],
        lines: bool,
        **options: Any,
    ) -> Any:
        kept = tuple(name.strip() for each in keep for name in each.split(","))
        source = Source(reading, field, key, kept, lines)
        if lines and source.of_records:
            raise click.UsageError("--lines is for plain text, and goes with no option for records")
        return command(*arguments, source=source, **options)

    return with_source
