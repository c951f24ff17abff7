"""Finds the records in a file: cuts raw bytes and tape blocks, and tells records from what lies between."""

import io
from collections.abc import Iterable, Iterator
from itertools import repeat

from corpus.containers import LINES, TAPES, Between, Block, Damage, Grid, Piece, Run, Window
from corpus.containers.lines import Lines, without_remarks
from corpus.containers.pieces import damaged_rest
from corpus.containers.prefixes import PREFIXES, RDW, is_vb_block
from corpus.containers.reel import data_blocks
from corpus.containers.window import CHUNK_SIZE
from corpus.records.coding.codec import RecordCodec
from corpus.records.fields.text import encode
from corpus.records.model.errors import FieldError
from corpus.records.model.options import FIXED, Options
from corpus.text.charsets import Charset
from proper16_base.options import option


class Cutter:
    def __init__(self, options: Options, codec: RecordCodec | None, size: int | None = None) -> None:
        """With no codec, records have `size` bytes, or else each line or block is one."""
        self._options = options
        self._codec = codec
        self._charset = options.stored_charset()
        self._size = size
        self._prefix = PREFIXES.get(options.record_format or "")
        self._takes_whole_blocks = not (codec or size or self._prefix)
        if codec and options.record_format == FIXED and not codec.is_recoded:
            self._size = codec.size

    def pieces(self, window: Window) -> Iterator[Piece]:
        """Runs here are runs of records."""
        if self._options.container == LINES:
            lines = Lines(self._charset).read(window)
            comment = encode(self._options.comment or "", self._charset)
            return self._from_lines(without_remarks(lines, self._options.header_lines, comment))
        if self._options.container in TAPES:
            return _gathered(self._from_tape(window))
        return _gathered(self._cut(window, 0, is_file=True))

    def _from_lines(self, pieces: Iterable[Piece]) -> Iterator[Piece]:
        full = self._codec.size if self._codec else self._size
        lengths: set[int] = set()
        kept_blanks = False
        for piece in pieces:
            if not isinstance(piece, Run) or full is None:
                yield piece
                continue
            if isinstance(piece.contents, Grid) and piece.contents.size == full:
                lengths.add(full)
                last_bytes = piece.contents.data[full - 1 :: piece.contents.stride]
                kept_blanks = kept_blanks or self._charset.blank in last_bytes
                yield piece
                continue
            if (
                piece.ends[-1] == b""
                and lengths == {full}
                and self._is_cut_off(piece.contents[-1], kept_blanks)
            ):
                assert self._codec is not None
                line = piece.contents[-1]
                yield Damage(
                    piece.offsets[-1], line, f"{self._codec.shortfall(len(line))}, and no line end", len(line)
                )
                continue
            if len(lengths) < 2:
                lengths.update(filter(None, map(len, piece.contents)))
                kept_blanks = kept_blanks or any(
                    map(bytes.endswith, piece.contents, repeat(self._charset.blank))
                )
            yield from self._without_blank_lines(piece, full)

    def _is_cut_off(self, last_line: bytes, kept_blanks: bool) -> bool:
        """Whether an open last line, after lines of full length, has lost more than its trailing blanks."""
        codec = self._codec
        if codec is None or codec.is_recoded or codec.varies or not last_line.strip(self._charset.blank):
            return False
        lost = codec.lost_spans(last_line)
        return bool(lost) and (kept_blanks or any(span.leaf.field.is_number for span in lost))

    def _without_blank_lines(self, run: Run, full: int) -> Iterator[Piece]:
        """A line of blanks as long as a record is a record. A shorter one is only spacing."""
        blank = self._charset.blank
        if self._options.keep_blank_lines or all(map(bytes.strip, run.contents, repeat(blank + b"\t"))):
            yield run
            return
        width = full // self._codec.working.unit if self._codec else full
        kept = 0
        for index, line in enumerate(run.contents):
            if _is_blank(line, self._charset) and len(line) < width * len(blank):
                if kept < index:
                    yield run.part(kept, index)
                yield Between(line + (run.ends[index] or b""), "blank line", is_worth_a_note=True)
                kept = index + 1
        if kept < len(run.contents):
            yield run.part(kept, len(run.contents))

    def _from_tape(self, window: Window) -> Iterator[Piece]:
        options = self._options
        for piece in data_blocks(
            TAPES[options.container or ""](), window, options.tape_file, options.past_end
        ):
            if isinstance(piece, Block):
                yield from self._deblocked(piece)
            else:
                yield piece

    def _deblocked(self, block: Block) -> Iterable[Piece]:
        data, offset = block.data, block.offset
        if (len(data) == self._size and not self._prefix) or self._takes_whole_blocks:
            return (Run((data,), (offset,), (block.end,)),)
        window = Window(io.BytesIO(data))
        if self._prefix == RDW:
            if not RDW.describes(data):
                return (
                    Damage(offset, data, f"torn block: its descriptor word does not say {len(data)} bytes"),
                )
            window.take(RDW.size)
        elif is_vb_block(data):
            advice = f"read each file of the tape by itself, with {option('tape_file', flag='--file')}"
            return (Damage(offset, data, f"this block has descriptor words, unlike the first; {advice}"),)
        pieces = list(self._cut(window, offset, is_file=False))
        if pieces and isinstance(last := pieces[-1], Run):
            pieces[-1] = last._replace(ends=[*last.ends[:-1], block.end])
        return pieces

    def _cut(self, window: Window, base: int, is_file: bool) -> Iterator[Piece]:
        """A short last record goes on as it is, so that decoding it can name the field."""
        if (size := self._size) and not self._prefix:
            while count := len(window.peek(max(CHUNK_SIZE, size))) // size:
                offsets = range(base + window.offset, base + window.offset + count * size, size)
                yield Run(Grid(window.take(count * size), size, size), offsets, [None] * count)
        overhead = self._prefix.overhead if self._prefix else 0
        while window.peek(1):
            offset = base + window.offset
            try:
                skip, length = self._next_record(window)
                fault = ""
            except FieldError as error:
                skip, length, fault = 0, 0, f"{error.cause}, so no later record can be found"
            data = window.peek(length, skip)
            if is_file and (fault or len(data) < length) and (tail := self._tail(window)):
                yield Between(window.take(len(tail)), "end-of-file mark")
            elif fault:
                yield from (
                    piece._replace(offset=base + piece.offset) for piece in damaged_rest(window, fault)
                )
            elif skip and len(data) < length:
                cause = f"short record: {len(data)} of {length} bytes"
                yield Damage(offset, window.take(skip + length), cause, len(data))
            elif overhead > skip and window.peek(skip) != window.peek(skip, skip + length):
                yield Damage(offset, window.take(overhead + length), "the lengths before and after it differ")
            else:
                window.take(overhead + length)
                yield Run((data,), (offset + skip,), (None,))

    def _next_record(self, window: Window) -> tuple[int, int]:
        """The size of its prefix, and its own."""
        if prefix := self._prefix:
            word = window.peek(prefix.size)
            if length := prefix.length(word):
                return prefix.size, length
            is_segment = prefix == RDW and word[2:] in (b"\1\0", b"\2\0", b"\3\0")
            aside = " (records that span blocks are not supported)" * is_segment
            raise FieldError(f"{word.hex(' ')} is no {self._options.record_format} length prefix{aside}")
        if self._codec is None:
            return 0, self._size or CHUNK_SIZE
        # Few records fill a large table, so look a short way ahead first.
        reach = min(self._codec.reach, 4096)
        while (length := self._codec.length(window.peek(reach))) >= reach and reach < self._codec.reach:
            reach = min(4 * reach, self._codec.reach)
        return 0, length

    def _tail(self, window: Window) -> bytes:
        """The rest of the file, if it is only the line end or Ctrl-Z that an editor or DOS adds."""
        rest = window.peek(CHUNK_SIZE)
        bare = rest.replace(self._charset.ctrl_z, b"")
        return rest if len(rest) < CHUNK_SIZE and bare in (b"", *self._charset.line_ends) else b""


def _is_blank(line: bytes, charset: Charset) -> bool:
    return not charset.to_ascii(line).strip(b" \t")


def _gathered(pieces: Iterable[Piece]) -> Iterator[Piece]:
    """Joins short runs, since decoding is fastest on about a thousand records at once."""
    contents: list[bytes] = []
    offsets: list[int] = []
    ends: list[bytes | None] = []
    for piece in pieces:
        is_short_run = isinstance(piece, Run) and not (
            isinstance(piece.contents, Grid) and len(piece.contents.data) >= CHUNK_SIZE // 4
        )
        if is_short_run and isinstance(piece, Run):
            contents += piece.contents
            offsets += piece.offsets
            ends += piece.ends
        if contents and (not is_short_run or offsets[-1] + len(contents[-1]) - offsets[0] >= CHUNK_SIZE // 2):
            yield Run(contents, offsets, ends)
            contents, offsets, ends = [], [], []
        if not is_short_run:
            yield piece
    if contents:
        yield Run(contents, offsets, ends)
