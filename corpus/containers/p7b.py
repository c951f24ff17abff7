"""P7B images of seven-track tape: a byte for each frame, with the top bit set on the first of a block.

The parity bit stays with its frame, and the character set checks it.
"""

import re
from collections.abc import Iterator

from corpus.containers.base import CannotHold, Clues, Likeness, Tape
from corpus.containers.pieces import MAX_BLOCK_SIZE, Between, Block, Damage, Mark, TapePiece, damaged_rest
from corpus.containers.window import Window
from corpus.text import sixbit
from corpus.text.charsets import SIX_BIT
from proper16_base.options import option

START = 0x80
MARK = b"\x8f"
STRAY_FRAME = "stray last frame"

# Few of the sound six-bit bytes are common in text, but these are: the blank and EBCDIC's blank.
_BLANKS = b"\x20\x40"
_STARTS = re.compile(rb"[\x80-\xff]")
# A drive writes the mark's check character after it, and some images keep that.
_MARKS = re.compile(rb"\x8f\x0f*")
_MARK_AND_STRAY = re.compile(rb"\x8f[^\x0f]")


class P7b(Tape):
    name = "p7b"
    title = "seven-track tape image"
    suffixes = (".p7b",)
    is_seven_track = True

    @classmethod
    def sniff(cls, clues: Clues) -> Likeness:
        return Likeness.LIKELY.when(not clues.is_prefixed and _is_p7b(clues, cls.is_named(clues.name)))

    def read(self, window: Window) -> Iterator[TapePiece]:
        while size := _framed_size(window):
            if size > MAX_BLOCK_SIZE:
                yield from damaged_rest(
                    window, f"no block ends within {MAX_BLOCK_SIZE:,} bytes; is this P7B?"
                )
                return
            if size == 2 and _MARK_AND_STRAY.fullmatch(window.peek(3)):
                yield Mark(window.take(1))
                yield Between(window.take(1), STRAY_FRAME, is_worth_a_note=True)
                return
            offset, frames = window.offset, window.take(size)
            if _MARKS.fullmatch(frames):
                yield Mark(frames)
            elif frames[0] < START:
                yield Damage(offset, frames, "torn block: its first frame lacks the start-of-record bit")
            elif size == 1 and not window.peek(1):
                # SIMH closes a block by writing its first frame again.
                yield Between(frames, STRAY_FRAME, is_worth_a_note=True)
            else:
                yield Block(bytes([frames[0] - START]) + frames[1:], offset, b"", frames)

    def check(self, block: bytes) -> None:
        super().check(block)
        if not block.isascii():
            advice = option("charset", SIX_BIT)
            raise CannotHold(
                f"a P7B frame has six bits and parity, so it cannot hold eight; use {advice}",
                next(column for column, byte in enumerate(block) if byte >= START),
            )
        if _MARKS.fullmatch(self.frame(block)):
            raise CannotHold("a P7B block of nothing but octal 17 would read as a tape mark")

    def frame(self, block: bytes, end: bytes | None = None) -> bytes:
        return bytes([block[0] | START]) + block[1:]

    def mark(self) -> bytes:
        return MARK


def _is_p7b(clues: Clues, is_named_so: bool) -> bool:
    head, charset = clues.head, clues.charset
    if not head or head[0] < START:
        return False
    frames = head.replace(MARK, b"")
    starts = len(frames) - len(frames.translate(None, bytes(range(START, 256))))
    if is_named_so or not frames:
        return True
    if 3 * starts > len(frames) + 3:
        return head.endswith(2 * MARK) and not (charset and charset.is_ebcdic)
    if charset is not None and not charset.is_six_bit:
        return head.endswith(2 * MARK)
    if charset is not None or MARK in head[-2:]:
        return True
    telling = bytes(byte % START for byte in frames).translate(None, _BLANKS)
    odd = sixbit.count_odd(telling)
    return len(telling) >= 4 and min(odd, len(telling) - odd) <= max(len(telling) // 10, len(telling) >= 8)


def _framed_size(window: Window) -> int:
    reach = 256
    while True:
        ahead = window.peek(reach)
        if start := _STARTS.search(ahead, 1):
            return start.start()
        if len(ahead) < reach or reach > MAX_BLOCK_SIZE:
            return len(ahead)
        reach *= 4
