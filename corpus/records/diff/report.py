"""A diff as text for people, and as JSON."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import islice

from corpus.records.diff.result import Diff
from corpus.records.formats.jsonl import json_value
from corpus.records.formats.keys import listed
from corpus.text.columns import aligned

FORMAT_VERSION = 1


def text_lines(diff: Diff, most: int | None) -> Iterator[str]:
    """Up to `most` findings of each kind, then the changes of each field, then the counts."""
    counts = diff.counts
    duplicates = (
        f"record {d.key}: duplicate key, {d.old} in old and {d.new} in new" for d in diff.duplicates()
    )
    for lines, total, noun in (
        (map(str, diff.differences()), sum(field.changed for field in diff.fields.values()), "differences"),
        ((f"record {key}: removed" for key in diff.removed()), counts.removed, "removed"),
        ((f"record {key}: added" for key in diff.added()), counts.added, "added"),
        (duplicates, counts.duplicates, "duplicate keys"),
    ):
        yield from map(_printable, islice(lines, most))
        if most is not None and total > most:
            yield f"(and {total - most:,} more {noun})"
    for side, fields in (("old", diff.only_old), ("new", diff.only_new)):
        if fields:
            yield _printable(f"fields in the {side} file alone, not compared: {listed(fields)}")
    if diff.fields:
        rows = [
            (
                _printable(name),
                f"{field.changed:,}",
                *("" if n is None else f"{n:+f}" for n in (field.net, field.largest)),
            )
            for name, field in diff.fields.items()
        ]
        yield from ("", *aligned([("Field", "Changed", "Net change", "Largest"), *rows]), "")
    found = f"{counts.changed:,} changed, {counts.added:,} added, {counts.removed:,} removed"
    twice = f"; {counts.duplicates:,} duplicate key{'s' * (counts.duplicates > 1)}" * bool(counts.duplicates)
    yield f"{counts.old:,} old and {counts.new:,} new records: {found if diff else 'no differences'}{twice}"


def json_pieces(diff: Diff) -> Iterator[str]:
    """One JSON object, a piece at a time. Numbers keep their digits."""
    yield f'{{"format": {FORMAT_VERSION},\n"counts": {json_value(asdict(diff.counts))},\n'
    yield f'"fields": {json_value({name: asdict(field) for name, field in diff.fields.items()})},\n'
    yield f'"only_old": {json_value(diff.only_old)},\n"only_new": {json_value(diff.only_new)}'
    yield from _list("added", diff.added())
    yield from _list("removed", diff.removed())
    yield from _list("duplicates", (each._asdict() for each in diff.duplicates()))
    yield from _list("differences", (each._asdict() for each in diff.differences()))
    yield "}\n"


def _list(name: str, values: Iterable[object]) -> Iterator[str]:
    yield f',\n"{name}": ['
    for place, value in enumerate(values):
        yield f"{',' * bool(place)}\n  {json_value(value)}"
    yield "]"


def _printable(text: str) -> str:
    """A file's control characters must not reach the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda control: ascii(control[0])[1:-1], text)
