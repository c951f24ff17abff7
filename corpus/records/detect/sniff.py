"""Tells a file's container, and the six-bit code, from its first bytes. A code page is never guessed."""

import io
from collections import Counter

from corpus.containers import LINES, RAW, Run, Window, lines, p7b, simh
from corpus.containers.window import CHUNK_SIZE
from corpus.records.coding import prefixes
from corpus.records.coding.codec import RecordCodec
from corpus.records.coding.cutting import LABEL_SIZE
from corpus.text import sixbit
from corpus.text.charsets import SIX_BIT, Charset
from corpus.text.codepages import looks_like_ebcdic

# Few of the sound six-bit bytes are common in ASCII text, but these are: the blank and EBCDIC's blank.
_BLANKS = b"\x20\x40"
# Six-bit blanks, zeros and most digits, as bytes. They are rare in ASCII text.
_SIX_BIT_SIGNS = b"J@" + bytes(byte for byte in range(0x20) if byte not in b"\0\t\n\r")


def sniff_tape(window: Window, name: str, charset: Charset | None, codec: RecordCodec | None) -> str | None:
    """`charset` is the one that the user named, if any."""
    head = window.peek(CHUNK_SIZE)
    is_prefixed = any(prefixes.is_chain(head, form, len(head) < CHUNK_SIZE) for form in prefixes.PREFIXED)
    # The prefix of a variable-length record can pass for the length word of one SIMH block.
    if is_prefixed and not _has_two_blocks(window):
        return None
    is_named_so = name.lower().endswith(".tap")
    could_be_data = codec is not None and codec.has_binary and not is_named_so
    skip = 0
    while head[skip : skip + simh.WORD] in (simh.MARK, simh.ERASE_GAP):
        skip += simh.WORD
    word = head[skip : skip + simh.WORD]
    length = simh.stated_length(word)
    if simh.framed_size(window, skip):
        is_tape = not could_be_data or _could_hold(head[skip + simh.WORD :][:length], length, codec)
        return "tap" if is_tape else None
    if _is_p7b(head, name, charset):
        return "p7b"
    if could_be_data or (charset is not None and charset.unit > 1):
        return None
    if word in (b"", simh.END_OF_MEDIUM):
        return "tap" if 0 < len(head) < CHUNK_SIZE else None
    if not 0 < length < CHUNK_SIZE:
        return None
    # The first block may be torn. Text that is padded with zeros can start so too.
    is_torn = (
        is_named_so or codec is None or (length % codec.size == 0 and head[skip + simh.WORD :][:1] != b"\0")
    )
    return "tap" if is_torn or simh.next_block(window) is not None else None


def sniff_lines(head: bytes, total: int | None, charset: Charset, codec: RecordCodec | None) -> str:
    """Raw or lines. `total` is the size of the records' part of the file, where that is known."""
    runs = [piece for piece in lines.read(Window(io.BytesIO(head)), charset) if isinstance(piece, Run)]
    whole = [line for run in runs for line, end in zip(run.contents, run.ends, strict=True) if end]
    # With even parity or none, the six-bit blank is the byte of LF.
    if not whole or charset.blank in charset.line_ends:
        return RAW
    if codec is None:
        return RAW if charset.unit == 1 and b"\0" in head and not charset.is_six_bit else LINES
    rest = b"" if runs[-1].ends[-1] else runs[-1].contents[-1]
    lengths = Counter(len(line) for line in whole if line)
    divides = total is not None and total % codec.size == 0 and not codec.is_recoded
    ends_as_text = total == len(head) and not rest
    is_regular = lengths[codec.size] > 0.9 * lengths.total() and len(rest) <= codec.size
    if is_regular and (ends_as_text or not divides or len(whole) > 1):
        return LINES
    # Any byte of a binary field, or a six-bit blank with bad parity, can look like a line end.
    fits = max([*lengths, len(rest)]) <= codec.size
    if charset.is_six_bit:
        return LINES if ends_as_text or (fits and len(whole) > 1) else RAW
    if codec.has_binary:
        return LINES if fits and ends_as_text and len(whole) > 1 and not (divides or codec.varies) else RAW
    if len(whole) == 1 and ends_as_text and len(whole[0]) > codec.size and len(whole[0]) % codec.size == 0:
        return RAW
    # A raw file may hold a line end as data. Lines that the layout does not fit deserve their own error.
    is_irregular = len({*lengths, len(rest)} - {0}) > 1 and not fits
    return RAW if divides and is_irregular and not ends_as_text else LINES


def sniff_parity(frames: bytes) -> str:
    """The six-bit code with the parity that these frames of a seven-track tape have."""
    odd = _odd_frames(frames)
    if 10 * odd < len(frames):
        return "hitac-even"
    return (
        "hitac-no-parity" if len(frames) > 20 and max(frames) < 64 and 10 * odd < 9 * len(frames) else SIX_BIT
    )


def sniff_six_bit(data: bytes) -> str | None:
    """The six-bit code, if the data is in it, though a few frames may be bad."""
    data = data.replace(b"\n", b"")
    odd = _odd_frames(data)
    signs = len(data) - len(data.translate(None, _SIX_BIT_SIGNS))
    if odd == len(data) and len(set(data)) >= 12:
        return SIX_BIT
    is_sound = len(data) - odd <= max(len(data) // 20, len(data) >= 10)
    # An EBCDIC blank is a six-bit zero.
    return SIX_BIT if is_sound and 5 * signs >= len(data) > 2 and not looks_like_ebcdic(data) else None


def _odd_frames(data: bytes) -> int:
    return len(data) - len(data.translate(None, sixbit.SOUND_BYTES))


def _could_hold(block: bytes, length: int, codec: RecordCodec | None) -> bool:
    """Whether a block that starts so could be one of this layout's, or a tape label."""
    if codec is None or codec.varies or length % codec.size == 0 or length == LABEL_SIZE:
        return True
    return prefixes.describes(block[: prefixes.SIZE], block)


def _has_two_blocks(window: Window) -> bool:
    first = simh.framed_size(window)
    return bool(first) and (
        window.peek(simh.WORD, first) in (simh.MARK, b"") or bool(simh.framed_size(window, first))
    )


def _is_p7b(head: bytes, name: str, charset: Charset | None) -> bool:
    if not head or head[0] < p7b.START:
        return False
    frames = head.replace(p7b.MARK, b"")
    starts = len(frames) - len(frames.translate(None, bytes(range(p7b.START, 256))))
    if name.lower().endswith(".p7b") or not frames:
        return True
    if 3 * starts > len(frames) + 3:
        return head.endswith(2 * p7b.MARK) and not (charset and charset.is_ebcdic)
    if charset is not None and not charset.is_six_bit:
        return head.endswith(2 * p7b.MARK)
    if charset is not None or p7b.MARK in head[-2:]:
        return True
    telling = bytes(byte % p7b.START for byte in frames).translate(None, _BLANKS)
    odd = _odd_frames(telling)
    return len(telling) >= 4 and min(odd, len(telling) - odd) <= max(len(telling) // 10, len(telling) >= 8)
