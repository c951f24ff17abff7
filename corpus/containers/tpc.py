"""TPC tape images: each block follows its length in two bytes, low first, and is padded to an even size."""

import io
from collections.abc import Iterator

from corpus.containers.base import Clues, Likeness, Tape
from corpus.containers.pieces import Block, Damage, Mark, TapePiece
from corpus.containers.window import Window

WORD = 2
MARK = bytes(WORD)


class Tpc(Tape):
    name = "tpc"
    title = "TPC tape image"
    suffixes = (".tpc",)
    header_size = WORD
    largest_block = 0xFFFF

    @classmethod
    def sniff(cls, clues: Clues) -> Likeness:
        """Any two bytes are a length, so it takes the whole chain of blocks to tell."""
        if cls.is_named(clues.name):
            return Likeness.CERTAIN
        pieces = list(cls().read(Window(io.BytesIO(clues.window.peek(4 * cls.largest_block)))))
        is_whole = not clues.window.peek(1, 4 * cls.largest_block)
        if not is_whole:
            pieces.pop()
        kinds = "".join(type(piece).__name__[0] for piece in pieces)
        # What lies past two marks is left from an earlier use of the reel.
        kinds, last_marks, _ = kinds.partition("BMM")
        blocks = [piece.data for piece in pieces[: len(kinds) + 1] if isinstance(piece, Block)]
        if not blocks or "D" in kinds or kinds.startswith("MM"):
            return Likeness.NONE
        is_closed = bool(last_marks) or (is_whole and kinds.endswith("M"))
        shape = clues.shape
        if shape is None or shape.varies or shape.is_recoded or shape.is_open_ended:
            # Text that is padded with zeros has marks, and long text soon reaches one by chance.
            ends_so = is_whole and isinstance(pieces[-1], Mark) and "MMM" not in kinds
            is_even = len(blocks) >= 3 and len(set(map(len, blocks))) <= len(blocks) // 3
            return Likeness.LIKELY.when((is_closed and ends_so and len(pieces) < len(kinds) + 6) or is_even)
        fits = all(clues.could_be_block(block, len(block)) for block in blocks)
        is_blocked = any(len(block) > shape.size for block in blocks)
        could_be_raw = shape.has_binary and not (clues.total or 0) % shape.size
        if could_be_raw and len(blocks) < 3 and not (last_marks and len(pieces) == len(kinds) + 3):
            return Likeness.NONE
        return Likeness.LIKELY.when(fits and (is_closed or is_blocked or not is_whole))

    def read(self, window: Window) -> Iterator[TapePiece]:
        while word := window.peek(WORD):
            length = int.from_bytes(word, "little")
            size = WORD + length + length % 2
            offset, framed = window.offset, window.take(size)
            if word == MARK:
                yield Mark(framed)
            elif len(framed) < size:
                cause = (
                    f"its length word says {length} bytes, but the file ends at byte offset {window.offset}"
                )
                yield Damage(offset, framed, f"torn block: {cause}", max(len(framed) - WORD, 0))
            else:
                yield Block(framed[WORD : WORD + length], offset + WORD, framed[WORD + length :], framed)

    def frame(self, block: bytes, end: bytes | None = None) -> bytes:
        return len(block).to_bytes(WORD, "little") + block + (end or b"\0")[: len(block) % 2]

    def mark(self) -> bytes:
        return MARK
