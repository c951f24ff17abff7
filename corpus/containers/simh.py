"""SIMH tape images: each block lies between two copies of its length, padded to an even size.

Images from the E11 emulator, which lack the padding, are read too.
"""

import re
from collections.abc import Iterator

from corpus.containers.base import Clues, Likeness, Tape
from corpus.containers.pieces import MAX_BLOCK_SIZE, Between, Block, Damage, Mark, TapePiece
from corpus.containers.window import CHUNK_SIZE, Window

WORD = 4
MARK = bytes(WORD)
ERASE_GAP = b"\xfe\xff\xff\xff"
# What is left of a gap when a block overwrites half of one of its words.
HALF_GAP = b"\xff\xff\xfe\xff"
END_OF_MEDIUM = b"\xff\xff\xff\xff"
ERROR_FLAG = 1 << 31

# After damage we look for blocks below 64 KB alone, which no real drive exceeded.
_SMALL_LENGTH = re.compile(rb"(?=(?!\0\0)..\0[\0\x80])", re.DOTALL)


class Simh(Tape):
    name = "tap"
    title = "SIMH tape image"
    suffixes = (".tap",)
    header_size = WORD

    @classmethod
    def sniff(cls, clues: Clues) -> Likeness:
        window, head, shape = clues.window, clues.head, clues.shape
        # The prefix of a variable-length record can pass for the length word of one block.
        if clues.is_prefixed and not _has_two_blocks(window):
            return Likeness.NONE
        is_named_so = cls.is_named(clues.name)
        could_be_data = shape is not None and shape.has_binary and not is_named_so
        skip = 0
        while head[skip : skip + WORD] in (MARK, ERASE_GAP):
            skip += WORD
        word, rest = head[skip : skip + WORD], head[skip + WORD :]
        length = stated_length(word)
        if framed_size(window, skip):
            return Likeness.CERTAIN.when(not could_be_data or clues.could_be_block(rest[:length], length))
        if could_be_data or (clues.charset is not None and clues.charset.unit > 1):
            return Likeness.NONE
        if word in (b"", END_OF_MEDIUM):
            return Likeness.FAINT.when(0 < len(head) < CHUNK_SIZE and (is_named_so or skip > 0 or not rest))
        if not 0 < length < CHUNK_SIZE:
            return Likeness.NONE
        # The first block may be torn. Text that is padded with zeros can start so too.
        is_torn = is_named_so or shape is None or (length % shape.size == 0 and rest[:1] != b"\0")
        return Likeness.FAINT.when(is_torn or next_block(window) is not None)

    def read(self, window: Window) -> Iterator[TapePiece]:
        while word := window.peek(WORD):
            if word == MARK:
                yield Mark(window.take(WORD))
            elif word in (ERASE_GAP, HALF_GAP):
                yield Between(window.take(WORD if word == ERASE_GAP else WORD // 2), "erase gap")
            elif word == END_OF_MEDIUM:
                yield Between(window.take(WORD), "end-of-medium marker")
                for _, chunk in window.chunks():
                    yield Between(chunk, "data past the end of the medium", is_worth_a_note=True)
            elif size := framed_size(window):
                yield _block(window.offset, window.take(size))
            else:
                yield from _torn(window)

    def frame(self, block: bytes, end: bytes | None = None) -> bytes:
        length = len(block).to_bytes(WORD, "little")
        return length + block + (b"\0" if end is None else end)[: len(block) % 2] + length

    def mark(self) -> bytes:
        return MARK


def _has_two_blocks(window: Window) -> bool:
    first = framed_size(window)
    return bool(first) and (window.peek(WORD, first) in (MARK, b"") or bool(framed_size(window, first)))


def framed_size(window: Window, skip: int = 0) -> int:
    """The size of the whole block that starts `skip` bytes ahead, with its length words; 0 if none does."""
    word = window.peek(WORD, skip)
    length = stated_length(word)
    if length:
        for padded in (length + length % 2, length):
            if window.peek(WORD, skip + WORD + padded) == word:
                return padded + 2 * WORD
    return 0


def stated_length(word: bytes) -> int:
    """0 where the word is no length."""
    length = int.from_bytes(word, "little") & ~ERROR_FLAG
    return length if len(word) == WORD and length <= MAX_BLOCK_SIZE else 0


def _block(offset: int, framed: bytes) -> Block | Damage:
    word = int.from_bytes(framed[:WORD], "little")
    if word & ERROR_FLAG:
        return Damage(offset, framed, "bad block: the image flags it as read with an error")
    return Block(framed[WORD : WORD + word], offset + WORD, framed[WORD + word : -WORD], framed)


def _torn(window: Window) -> Iterator[Damage]:
    offset, word = window.offset, window.peek(WORD)
    length = stated_length(word)
    size = length + length % 2 + 2 * WORD
    present = len(window.peek(size))
    intact = 0
    if len(word) < WORD:
        cause = "the file ends inside a length word"
    elif not length:
        cause = f"{word.hex(' ')} is no SIMH length word"
    elif present < size:
        intact = min(present - WORD, length - 1)
        cause = f"its length word says {length} bytes, but the file ends at byte offset {offset + present}"
    else:
        closing = int.from_bytes(window.peek(WORD, size - WORD), "little")
        cause = f"its length is {length} at its start, but {closing} at byte offset {offset + size - WORD}"
    cause = f"torn block: {cause}"
    while window.peek(1):
        start, skip = window.offset, next_block(window)
        if cause and length and (skip is None or skip > size) and window.peek(WORD, size) == MARK:
            # Only the closing word is wrong, and the search has passed a tape mark.
            skip = size
        yield Damage(start, window.take(CHUNK_SIZE if skip is None else skip), cause, intact)
        if skip is not None:
            return
        cause = ""


def next_block(window: Window) -> int | None:
    """How far ahead the next whole block starts, if within a chunk."""
    for match in _SMALL_LENGTH.finditer(window.peek(CHUNK_SIZE + WORD), 1):
        if framed_size(window, match.start()):
            return match.start()
    return None
