"""Golden files: a text file for each stage, with a block for each record.

# proper16 golden 1
record 1: the input
  W the stage's row, exactly as both engines write it
  | the same, as `analyze --stage` shows it
"""

import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from corpus.errors import InputError
from corpus.text.textio import iter_data_lines
from corpus.units import Row
from harness.replay.diffs import exact, short_diff, visible

GOLDEN_FORMAT = 1
GOLDEN_HEADER = f"# proper16 golden {GOLDEN_FORMAT}"
REPAIR = "restore it, or write it anew with `proper16 accept`"
_HEADING = re.compile(r"record ([0-9]{1,9}):")
_INDENT = "  "
_READING = "| "


class Block(NamedTuple):
    record: int
    line: int
    lines: list[str]


def row_lines(rows: Iterable[Row]) -> list[str]:
    return [f"{kind} {exact(text)}".rstrip() for kind, text in rows]


def reading_lines(shown: str) -> list[str]:
    lines = shown.rstrip().split("\n") if shown.strip() else []
    return [(_READING + visible(line)).rstrip() for line in lines]


def block_lines(record: int, text: str, body: Iterable[str]) -> list[str]:
    return [f"record {record}: {exact(text)}".rstrip(), *((_INDENT + line).rstrip() for line in body)]


def same_block(old: Sequence[str], new: Sequence[str]) -> bool:
    """A drawing's padding does not count, since the widths of letters change with Unicode's releases."""

    def unpadded(lines: Sequence[str]) -> list[str]:
        return [re.sub(" +", " ", line) if line.startswith(_INDENT + _READING) else line for line in lines]

    return old == new or unpadded(old) == unpadded(new)


def block_diff(old: Sequence[str], new: Sequence[str]) -> list[str]:
    """Leaves out the coded rows where their readable form shows the change."""
    readable = [[line for line in lines if line.lstrip().startswith(_READING)] for lines in (old, new)]
    if old[:1] == new[:1] and readable[0] != readable[1]:
        return short_diff(*([line.lstrip().removeprefix(_READING) for line in lines] for lines in readable))
    return short_diff(old, new)


def stored_lines(path: Path, header: str) -> Iterator[tuple[int, str]]:
    """The numbered lines after the header, whatever an editor or git did to their ends."""
    if not path.is_file():
        raise InputError(f"{path}: this file is missing; {REPAIR}")
    with path.open("rb") as stream:
        lines = enumerate((line.rstrip() for line in iter_data_lines(stream, None, str(path))), 1)
        try:
            _, first = next(lines, (1, ""))
            if first == header:
                yield from (each for each in lines if each[1])
                return
        except InputError as error:
            raise InputError(f"{str(error).partition(', and the bytes')[0]}; {REPAIR}") from None
    kind, _, version = header.rpartition(" ")
    if (found := re.fullmatch(f"{kind} ([0-9]{{1,9}})", first)) and int(found[1]) > int(version):
        raise InputError(f"{path}:1: format {found[1]} needs a newer proper16; this reads {version}")
    raise InputError(f"{path}:1: the file is damaged: it should begin with `{header}`; {REPAIR}")


def stored_digest(path: Path, header: str) -> str:
    digest = hashlib.sha256()
    for _, line in stored_lines(path, header):
        digest.update(f"{line}\n".encode(errors="backslashreplace"))
    return digest.hexdigest()


class GoldenReader:
    """Hands out a file's blocks in step with the records. Whatever is out of place is a difference."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._blocks = _read_blocks(path)
        self._next = next(self._blocks, None)
        self._end_line = 1

    def take(self, record: int) -> Block:
        """The record's block, with any stray lines before it. It has no lines if the file lacks it."""
        start = self._next.line if self._next else self._end_line
        lines: list[str] = []
        while self._next and self._next.record <= record:
            lines += self._next.lines
            self._end_line = self._next.line + len(self._next.lines)
            self._next = next(self._blocks, None)
        return Block(record, start, lines)

    def rest(self) -> Iterator[Block]:
        """The blocks after the last record that was taken."""
        if self._next:
            yield self._next
        yield from self._blocks


def _read_blocks(path: Path) -> Iterator[Block]:
    block = None
    for number, line in stored_lines(path, GOLDEN_HEADER):
        heading = _HEADING.match(line)
        if heading or block is None:
            if block:
                yield block
            block = Block(int(heading[1]) if heading else 0, number, [])
        block.lines.append(visible(line))
    if block:
        yield block
