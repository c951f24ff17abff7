"""Tells a six-bit code from a file's first bytes. A code page is never guessed."""

from corpus.text import bcd
from corpus.text.charsets import SIX_BIT, find_charset
from corpus.text.codepages import looks_like_ebcdic
from corpus.text.sixbit import count_odd
from proper16_base.options import option

# Six-bit blanks, zeros and most digits, as bytes. They are rare in ASCII text.
_SIX_BIT_SIGNS = b"J@" + bytes(byte for byte in range(0x20) if byte not in b"\0\t\n\r")
# For each of our codes, IBM's codes that have the same parity.
_RIVALS = {
    SIX_BIT: (bcd.STORAGE,),
    "hitac-even": (bcd.TAPE,),
    "hitac-no-parity": (f"{bcd.STORAGE}-no-parity", f"{bcd.TAPE}-no-parity"),
}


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


def bcd_for(frames: bytes) -> str:
    """A tape's parity shows whether it was written as storage holds it, or in BCD mode."""
    return bcd.TAPE if frames and sniff_parity(frames) == "hitac-even" else bcd.STORAGE


def six_bit_doubt(frames: bytes, ours: str) -> str | None:
    """The HITAC wrote odd parity, and its blank is not IBM's. Anything else may be another maker's code."""
    frames = frames.translate(None, bytes(range(0x80, 0x100)))
    own_blanks, ibm_blanks = (frames.count(find_charset(name).blank) for name in (ours, _RIVALS[ours][0]))
    if not frames or (ours == SIX_BIT and ibm_blanks <= own_blanks):
        return None
    readings = []
    for name in (*_RIVALS[ours], ours):
        charset = find_charset(name)
        start = bytes(byte for byte in frames[:24] if charset.has_byte(bytes([byte])))
        readings.append(f"{option('charset', name)} reads {charset.decode(start)!r}")
    why = "its blanks are not the HITAC's" if ours == SIX_BIT else "its parity is not the HITAC's"
    return f"a tape does not name its six-bit code, and {why}; say which it is: {'; '.join(readings)}"
