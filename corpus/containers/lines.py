"""A record on each line, however the lines end."""

import re
from collections.abc import Iterator
from itertools import accumulate

from corpus.containers.pieces import MAX_BLOCK_SIZE, Between, Piece, Run, damaged_rest
from corpus.containers.window import CHUNK_SIZE, Window
from corpus.text.charsets import Charset


def line_ends_in(head: bytes, charset: Charset) -> tuple[bytes, ...]:
    """The line ends of a file that starts so. A lone CR is data, unless nothing else ends a line."""
    usual = charset.line_ends[:-1] or charset.line_ends
    return usual if any(end in head for end in usual) else charset.line_ends


def read(window: Window, charset: Charset) -> Iterator[Piece]:
    ends = sorted(line_ends_in(window.peek(CHUNK_SIZE), charset), key=len, reverse=True)
    # In UTF-16 the bytes of a line end can also straddle two other characters.
    line = re.compile(b"((?:.{%d})*?)(%s)" % (charset.unit, b"|".join(map(re.escape, ends))), re.DOTALL)
    reach = CHUNK_SIZE
    while ahead := window.peek(reach):
        at_end = len(ahead) < reach
        # A CR at the edge may have its LF just beyond.
        run = _split(
            ahead if at_end else ahead.removesuffix(charset.line_ends[-1]), ends, line, window.offset
        )
        if run.contents:
            window.take(run.offsets[-1] + len(run.contents[-1]) + len(run.ends[-1] or b"") - window.offset)
            reach = CHUNK_SIZE
            yield from _without_ctrl_z(run, charset.ctrl_z)
        elif at_end:
            yield from _last_line(window.offset, window.take(reach), charset.ctrl_z)
        elif reach > MAX_BLOCK_SIZE:
            yield from damaged_rest(
                window, f"no line ends within {MAX_BLOCK_SIZE:,} bytes; try --container raw"
            )
        else:
            reach *= 4


def _split(data: bytes, ends: list[bytes], line: re.Pattern[bytes], offset: int) -> Run:
    """The whole lines in some data."""
    present = [end for end in ends if end in data]
    if not present:
        return Run((), (), ())
    end = present[0]
    contents = data.split(end)[:-1]
    if len(ends[-1]) == 1 and not any(other in b" ".join(contents) for other in present):
        offsets = list(accumulate(map(len(end).__add__, map(len, contents[:-1])), initial=offset))
        return Run(contents, offsets, [end] * len(contents))
    matches: list[re.Match[bytes]] = []
    while match := line.match(data, matches[-1].end() if matches else 0):
        matches.append(match)
    return Run([m[1] for m in matches], [offset + m.start() for m in matches], [m[2] for m in matches])


def _without_ctrl_z(run: Run, ctrl_z: bytes) -> Iterator[Piece]:
    """An editor that knows no Ctrl-Z leaves it on a line of its own."""
    if not ctrl_z or ctrl_z not in run.contents:
        yield run
        return
    for content, offset, end in zip(*run, strict=True):
        yield (
            Between(content + (end or b""), "Ctrl-Z")
            if content == ctrl_z
            else Run((content,), (offset,), (end,))
        )


def _last_line(offset: int, data: bytes, ctrl_z: bytes) -> Iterator[Piece]:
    size = len(data)
    while ctrl_z and data.endswith(ctrl_z, 0, size):
        size -= len(ctrl_z)
    if size:
        yield Run((data[:size],), (offset,), (b"",))
    if size < len(data):
        yield Between(data[size:], "Ctrl-Z")
