"""IBM's variable blocked (VB) data set, copied to a flat file with its block descriptor words."""

from collections.abc import Iterator

from corpus.containers.base import Clues, Likeness, Tape
from corpus.containers.pieces import Block, TapePiece, damaged_rest
from corpus.containers.prefixes import MOST, RDW, is_vb_block
from corpus.containers.window import Window


class VariableBlocked(Tape):
    """A block's descriptor word is part of the block, as it is on tape. There are no marks."""

    name = "vb"
    title = "VB blocks in a flat file"
    suffixes = (".vb",)
    record_format = "rdw"
    largest_block = MOST

    @classmethod
    def sniff(cls, clues: Clues) -> Likeness:
        size = RDW.length(clues.head[: RDW.size]) + RDW.size
        return Likeness.CERTAIN.when(is_vb_block(clues.window.peek(size)))

    def read(self, window: Window) -> Iterator[TapePiece]:
        while word := window.peek(RDW.size):
            if length := RDW.length(word):
                offset, block = window.offset, window.take(RDW.size + length)
                yield Block(block, offset, b"", block)
            else:
                yield from damaged_rest(window, f"{word.hex(' ')} is no block descriptor word")

    def frame(self, block: bytes, end: bytes | None = None) -> bytes:
        return block

    def mark(self) -> bytes:
        return b""
