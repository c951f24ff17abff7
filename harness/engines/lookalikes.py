"""Tells a file of records from lines of prose, by its start. It must never take prose for records."""

import csv
import json
import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

HEAD_BYTES = 32 * 1024
_MOST_LINES = 50
_LEAST_RECORDS = 3
_LEAST_FLAT_CHARACTERS = 60
_BINARY_SHARE = 0.05
_EBCDIC_BLANK, _GZIP = b"@", b"\x1f\x8b"
_BYTE_ORDER_MARKS = {
    b"\xff\xfe\0\0": "utf-32",
    b"\0\0\xfe\xff": "utf-32",
    b"\xff\xfe": "utf-16",
    b"\xfe\xff": "utf-16",
}
_CONTROLS = re.compile(rb"[\0-\x08\x0e-\x19\x1c-\x1f]")
_PADDING = re.compile(r"[ \0]{3,}")
_NUMBERED = re.compile(r"\w{0,3}[0-9]{3}")
_COLUMN_NAME = re.compile(r"[^\W\d][\w.-]{0,30}")


class Likeness(NamedTuple):
    what: str
    needs_layout: bool = False


def records_likeness(head: bytes, name: str, encoding: str | None) -> Likeness | None:
    wide = next((codec for mark, codec in _BYTE_ORDER_MARKS.items() if head.startswith(mark)), None)
    if not wide and not encoding and _is_binary(head):
        return Likeness("a file of binary or EBCDIC records", needs_layout=True)
    text = head.decode(wide or "utf-8-sig", "replace").rstrip("\r\n\x1a")
    lines = [line for line in re.split("[\r\n]+", text) if line.strip()]
    # The last may have been cut short.
    lines = (lines[:-1] if len(lines) > _LEAST_RECORDS else lines)[:_MOST_LINES]
    if not lines:
        return None
    if _is_object(lines[0]):
        return Likeness("JSON Lines")
    if _is_table(lines, PurePath(name).suffix.lower() in (".csv", ".tsv")):
        return Likeness("a table with columns")
    if _is_flat(lines) or _is_fixed(lines):
        return Likeness("a file of fixed-width records", needs_layout=True)
    return None


def _is_binary(head: bytes) -> bool:
    nuls = max(head[::2].count(0), head[1::2].count(0))
    if head.startswith(_GZIP):
        return True
    if nuls > 0.9 * head.count(0) > 0.2 * len(head):
        # UTF-16 that lacks its mark.
        return False
    if _EBCDIC_BLANK * 3 in head and head.count(_EBCDIC_BLANK) > 4 * head.count(b" ") + len(head) // 20:
        return True
    return len(_CONTROLS.findall(head)) > max(8, _BINARY_SHARE * len(head))


def _is_object(line: str) -> bool:
    try:
        return line.lstrip().startswith("{") and isinstance(json.loads(line), dict)
    except (ValueError, RecursionError):
        return False


def _is_table(lines: Sequence[str], by_name: bool) -> bool:
    """Prose has commas too, so without the name to go by, the first line must be a row of bare names."""
    for delimiter in "\t;,|":
        try:
            heading, *rows = csv.reader(lines, delimiter=delimiter)
        except csv.Error:
            continue
        even = len(heading) > 1 and all(len(row) == len(heading) for row in rows)
        named = len(rows) >= _LEAST_RECORDS - 1 and all(map(_COLUMN_NAME.fullmatch, heading))
        if (by_name and any(len(row) > 1 for row in [heading, *rows])) or (even and named):
            return True
    return False


def _is_flat(lines: Sequence[str]) -> bool:
    """One line, in which padding ends at even steps."""
    if len(lines) > 1 or len(lines[0]) < _LEAST_FLAT_CHARACTERS:
        return False
    ends = [padding.end() for padding in _PADDING.finditer(lines[0])]
    steps = [later - ends[0] for later in ends[1:12]]
    known = set(ends)
    return any(ends[0] + 2 * step in known or len(lines[0]) == 2 * step for step in steps)


def _is_fixed(lines: Sequence[str]) -> bool:
    """Lines that each begin with a number, and are padded to one width."""
    even = len(lines) >= _LEAST_RECORDS and len(set(map(len, lines))) == 1
    return even and all(map(_NUMBERED.match, lines)) and any(map(_PADDING.search, lines))
