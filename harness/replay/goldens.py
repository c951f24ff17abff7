"""Golden files: a text file for each stage, with a block for each record.

# proper16 golden 2
record KEY: the input
  = FIELD: a field that is kept with the input
  W the stage's row, exactly as both engines write it
  | the same for reading, which is never compared
  ! a change in a program's file of records, accepted ahead of the others

A record with no key has none in its heading. Format 1 had the record's number there.
"""

import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from corpus.errors import InputError
from corpus.text.textio import iter_data_lines
from corpus.units import Row
from harness.replay.diffs import exact, from_exact, visible
from harness.replay.results import Input

GOLDEN_FORMAT = 2
GOLDEN_HEADER = f"# proper16 golden {GOLDEN_FORMAT}"
REPAIR = "restore it, or write it anew with `proper16 accept`"
_HEADING = re.compile(r"record(?: ([^:]*))?:(?: (.*))?")
_INDENT = "  "
_KEPT, _READING, _APPROVED = "=", "|", "!"


class Block(NamedTuple):
    """One stage of one record."""

    fields: Sequence[str]
    reading: Sequence[str] = ()
    approved: Sequence[str] = ()
    line: int = 0


def row_lines(rows: Iterable[Row]) -> list[str]:
    """A row's kind must not pass for the mark of another sort of line."""
    escaped = {mark: "\\" + mark for mark in (_KEPT, _READING, _APPROVED)}
    return [f"{escaped.get(kind, kind)} {exact(text)}".rstrip() for kind, text in rows]


def reading_lines(shown: str) -> list[str]:
    return [visible(line).rstrip() for line in shown.rstrip().split("\n")] if shown.strip() else []


def block_lines(given: Input, block: Block, with_kept: bool) -> Iterator[str]:
    key = "" if given.key is None else f" {_without_colon(given.key)}"
    yield f"record{key}: {exact(given.text)}".rstrip()
    lines = [f"{_KEPT} {_without_colon(name)}: {exact(value)}" for name, value in given.kept if with_kept]
    lines += block.fields
    lines += [f"{_READING} {line}" for line in block.reading]
    lines += [f"{_APPROVED} {line}" for line in block.approved]
    yield from ((_INDENT + line).rstrip() for line in lines)


def _without_colon(name: str) -> str:
    return exact(name).replace(":", r"\x3a")


def read_blocks(path: Path) -> Iterator[tuple[Input, Block]]:
    numbered = stored_version(path, GOLDEN_HEADER) == 1
    heading, body, start = None, list[str](), 0
    for number, line in stored_lines(path, GOLDEN_HEADER):
        if found := _HEADING.fullmatch(line):
            if heading:
                yield _block(heading, body, start, numbered)
            heading, body, start = found, [], number
        elif heading and line.startswith(_INDENT):
            body.append(visible(line.removeprefix(_INDENT)))
        else:
            raise damaged_golden(path, number, "this line belongs to no record")
    if heading:
        yield _block(heading, body, start, numbered)


def _block(heading: re.Match[str], body: list[str], line: int, numbered: bool) -> tuple[Input, Block]:
    marked: dict[str, list[str]] = {_KEPT: [], _READING: [], _APPROVED: []}
    fields = []
    for each in body:
        if each[:2].rstrip() in marked:
            marked[each[0]].append(each[2:])
        else:
            fields.append(each)
    pairs = (each.partition(":") for each in marked[_KEPT])
    kept = tuple((from_exact(name), from_exact(value[1:])) for name, _, value in pairs)
    key = None if numbered or heading[1] is None else from_exact(heading[1])
    given = Input(from_exact(heading[2] or ""), key, kept)
    return given, Block(fields, marked[_READING], marked[_APPROVED], line)


def damaged_golden(path: Path, line: int, cause: str) -> InputError:
    return InputError(f"{path}:{line}: the golden is damaged: {cause}; {REPAIR}")


def first_line(path: Path) -> str:
    return next(_lines(path), (1, ""))[1]


def stored_version(path: Path, header: str) -> int:
    """`header` is the first line of today's format."""
    kind, _, newest = header.rpartition(" ")
    if not (found := re.fullmatch(f"{kind} ([1-9][0-9]{{0,8}})(, .*)?", first_line(path))):
        raise InputError(f"{path}:1: the file is damaged: it should begin with `{header}`; {REPAIR}")
    if int(found[1]) > int(newest):
        raise NewerFormat(f"{path}:1: format {found[1]} needs a newer proper16; this reads {newest}")
    return int(found[1])


class NewerFormat(InputError):
    """The file is not damaged, so it must not be written anew."""


def stored_lines(path: Path, header: str) -> Iterator[tuple[int, str]]:
    """The numbered lines after the header, whatever an editor or git did to their ends."""
    stored_version(path, header)
    return ((number, line) for number, line in _lines(path) if number > 1 and line)


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    if not path.is_file():
        raise InputError(f"{path}: this file is missing; {REPAIR}")
    with path.open("rb") as stream:
        try:
            yield from enumerate((line.rstrip() for line in iter_data_lines(stream, None, str(path))), 1)
        except InputError as error:
            cause = re.split(", and the bytes|; |[.] ", str(error).removeprefix(str(path)))[0]
            raise InputError(f"{path}{cause}; {REPAIR}") from None


def stored_digest(path: Path, header: str) -> str:
    digest = hashlib.sha256()
    for _, line in stored_lines(path, header):
        digest.update(f"{line}\n".encode(errors="backslashreplace"))
    return digest.hexdigest()
