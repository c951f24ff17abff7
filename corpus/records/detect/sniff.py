"""Tells the six-bit code from a file's first bytes. A code page is never guessed."""

from corpus.text.charsets import SIX_BIT
from corpus.text.codepages import looks_like_ebcdic
from corpus.text.sixbit import count_odd

# Six-bit blanks, zeros and most digits, as bytes. They are rare in ASCII text.
_SIX_BIT_SIGNS = b"J@" + bytes(byte for byte in range(0x20) if byte not in b"\0\t\n\r")


def sniff_parity(frames: bytes) -> str:
    """The six-bit code with the parity that these frames of a seven-track tape have."""
    odd = count_odd(frames)
    if 10 * odd < len(frames):
        return "hitac-even"
    return (
        "hitac-no-parity" if len(frames) > 20 and max(frames) < 64 and 10 * odd < 9 * len(frames) else SIX_BIT
    )


def sniff_six_bit(data: bytes) -> str | None:
    """The six-bit code, if the data is in it, though a few frames may be bad."""
    data = data.replace(b"\n", b"")
    odd = count_odd(data)
    signs = len(data) - len(data.translate(None, _SIX_BIT_SIGNS))
    if odd == len(data) and len(set(data)) >= 12:
        return SIX_BIT
    is_sound = len(data) - odd <= max(len(data) // 20, len(data) >= 10)
    # An EBCDIC blank is a six-bit zero.
    return SIX_BIT if is_sound and 5 * signs >= len(data) > 2 and not looks_like_ebcdic(data) else None
