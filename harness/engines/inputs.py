"""A user's input for an analyzer: lines of text, or a unit file."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack
from io import BufferedReader
from pathlib import Path
from typing import NamedTuple, cast

from corpus.text.textio import STANDARD_INPUT, iter_lines
from corpus.units import RECORD_SIZE, Unit, UnitReader, is_unit_file
from harness.toolkit.analyzer import text_unit
from proper16_base.options import option


class Placed(NamedTuple):
    unit: Unit
    number: int
    """Its line, or in a unit file its unit number."""
    place: str
    """The file and that number, for messages."""


def read_input(path: Path | None, encoding: str | None = None) -> Iterator[Placed]:
    """Streams a file, or standard input for None. Lines lose their outer blanks; empty ones are skipped."""
    source = STANDARD_INPUT if path is None else str(path)
    with ExitStack() as stack:
        stream = (
            cast(BufferedReader, sys.stdin.buffer) if path is None else stack.enter_context(path.open("rb"))
        )
        if is_unit_file(stream.peek(RECORD_SIZE)):
            for number, unit in enumerate(UnitReader(stream, source), 1):
                yield Placed(unit, number, f"{source}: unit {number}")
            return
        for number, line in iter_lines(stream, encoding, source, named_by=option("encoding")):
            if text := line.strip():
                yield Placed(text_unit(text), number, f"{source}: line {number}")
