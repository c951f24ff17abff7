"""A record on each line, however the lines end."""

import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

from corpus.containers.base import CannotHold, Clues, Container, Likeness, Shape
from corpus.containers.pieces import MAX_BLOCK_SIZE, Between, Grid, Piece, Run, damaged_rest
from corpus.containers.window import CHUNK_SIZE, Window
from corpus.errors import InputError
from corpus.text.charsets import Charset
from proper16_base.options import option


class Lines(Container):
    name = "lines"

    @classmethod
    def sniff(cls, clues: Clues) -> Likeness:
        """Asked once the character set is settled."""
        assert clues.charset is not None
        return Likeness.LIKELY.when(_are_lines(clues.head, clues.total, clues.charset, clues.shape))

    def __init__(self, charset: Charset, crlf: bool = False) -> None:
        if crlf and charset.is_six_bit:
            raise InputError(f"CR is a character of {charset.name}, so its lines end in LF alone")
        self._charset = charset
        self._end = charset.line_ends[crlf]

    def read(self, window: Window) -> Iterator[Piece]:
        return _read(window, self._charset)

    def frame(self, record: bytes, end: bytes | None = None) -> bytes:
        """`end` is the line end that the record was read with."""
        # A lone CR that was read as data will be read so again.
        for line_end in self._charset.line_ends[: None if end is None else 1]:
            column = record.find(line_end)
            while column > 0 and column % self._charset.unit:
                column = record.find(line_end, column + 1)
            if column >= 0:
                advice = f"use another {option('container')}"
                raise CannotHold(f"it holds a line end, which would split the record; {advice}", column)
        return record + (self._end if end is None else end)


def without_remarks(pieces: Iterator[Piece], header_lines: int, comment: bytes) -> Iterator[Piece]:
    """Takes the first lines, and those that start as comments do, for no records."""
    for piece in pieces:
        if not isinstance(piece, Run) or not (header_lines or comment):
            yield piece
            continue
        kept = 0
        for index, line in enumerate(piece.contents):
            if header_lines or (comment and line.startswith(comment)):
                if kept < index:
                    yield piece.part(kept, index)
                yield Between(line + (piece.ends[index] or b""), "header line" if header_lines else "comment")
                kept, header_lines = index + 1, max(header_lines - 1, 0)
        if kept < len(piece.contents):
            yield piece.part(kept, len(piece.contents)) if kept else piece


def _are_lines(head: bytes, total: int | None, charset: Charset, shape: Shape | None) -> bool:
    runs = [piece for piece in _read(Window(io.BytesIO(head)), charset) if isinstance(piece, Run)]
    whole = [line for run in runs for line, end in zip(run.contents, run.ends, strict=True) if end]
    # With even parity or none, a six-bit blank or zero is the byte of LF.
    if not whole or (charset.is_six_bit and charset.has_byte(b"\n")):
        return False
    if shape is None:
        return not (charset.unit == 1 and b"\0" in head and not charset.is_six_bit)
    if shape.is_open_ended:
        return True
    rest = b"" if runs[-1].ends[-1] else runs[-1].contents[-1]
    lengths = Counter(len(line) for line in whole if line)
    divides = total is not None and total % shape.size == 0 and not shape.is_recoded
    ends_as_text = total == len(head) and not rest
    is_regular = lengths[shape.size] > 0.9 * lengths.total() and len(rest) <= shape.size
    if is_regular and (ends_as_text or not divides or len(whole) > 1):
        return True
    # Any byte of a binary field, or a six-bit blank with bad parity, can look like a line end.
    fits = max([*lengths, len(rest)]) <= shape.size
    if charset.is_six_bit:
        return ends_as_text or (fits and len(whole) > 1)
    if shape.has_binary:
        return fits and ends_as_text and len(whole) > 1 and not (divides or shape.varies)
    if len(whole) == 1 and ends_as_text and len(whole[0]) > shape.size and len(whole[0]) % shape.size == 0:
        return False
    # A raw file may hold a line end as data. Lines that the layout does not fit deserve their own error.
    is_irregular = len({*lengths, len(rest)} - {0}) > 1 and not fits
    return not (divides and is_irregular and not ends_as_text)


def _line_ends_in(head: bytes, charset: Charset) -> tuple[bytes, ...]:
    """The line ends of a file that starts so. A lone CR is data, unless nothing else ends a line."""
    usual = charset.line_ends[:-1] or charset.line_ends
    return usual if any(end in head for end in usual) else charset.line_ends


def _read(window: Window, charset: Charset) -> Iterator[Piece]:
    ends = sorted(_line_ends_in(window.peek(CHUNK_SIZE), charset), key=len, reverse=True)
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
            advice = option("container", "raw")
            yield from damaged_rest(window, f"no line ends within {MAX_BLOCK_SIZE:,} bytes; try {advice}")
        else:
            reach *= 4


def _split(data: bytes, ends: list[bytes], line: re.Pattern[bytes], offset: int) -> Run:
    """The whole lines in some data."""
    present = [end for end in ends if end[:1] in data and end in data]
    if not present:
        return Run((), (), ())
    end = present[0]
    if len(ends[-1]) == 1 and (grid := _even_lines(data, end, present)):
        starts = range(offset, offset + len(grid.data), grid.stride)
        return Run(grid, starts, [end] * len(grid))
    contents = data.split(end)[:-1]
    if len(ends[-1]) == 1 and not any(other in b" ".join(contents) for other in present):
        offsets = list(accumulate(map(len(end).__add__, map(len, contents[:-1])), initial=offset))
        return Run(contents, offsets, [end] * len(contents))
    matches: list[re.Match[bytes]] = []
    while match := line.match(data, matches[-1].end() if matches else 0):
        matches.append(match)
    return Run([m[1] for m in matches], [offset + m.start() for m in matches], [m[2] for m in matches])


def _even_lines(data: bytes, end: bytes, present: list[bytes]) -> Grid | None:
    """The usual file, whose lines are all as long as the first, need not be split."""
    size = data.find(end)
    stride = size + len(end)
    count = len(data) // stride
    if size < 2 or any(other not in end for other in present):
        return None
    data = data[: count * stride]
    for place, byte in enumerate(end, size):
        if data[place::stride].count(byte) != count:
            return None
    # Looking for a byte is much faster than counting it, so the line ends are blanked first.
    inner = bytearray(data)
    inner[stride - 1 :: stride] = bytes(count)
    if len(end) > 1:
        inner[size::stride] = bytes(count)
    return None if any(byte in inner for byte in end) else Grid(data, size, stride)


def _without_ctrl_z(run: Run, ctrl_z: bytes) -> Iterator[Piece]:
    """An editor that knows no Ctrl-Z leaves it on a line of its own."""
    if not ctrl_z or isinstance(run.contents, Grid) or ctrl_z not in run.contents:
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
