"""The lengths that stand before variable-length records: two bytes, high first, and two zeros.

IBM's record descriptor word (RDW) counts its own four bytes, and GnuCOBOL's prefix does not.
On tape, IBM also starts each block with such a word.
"""

from corpus.records.model.options import GNUCOBOL, RDW

SIZE = 4
MOST = 0xFFFF

# How many bytes each format's length counts beyond the record's own.
PREFIXED = {RDW: SIZE, GNUCOBOL: 0}


def prefix(length: int, record_format: str) -> bytes:
    """Raises ValueError for a length that does not fit."""
    stated = length + PREFIXED[record_format]
    if stated > MOST:
        raise ValueError(f"{length:,} bytes are more than a length prefix can count")
    return stated.to_bytes(2) + b"\0\0"


def stated_length(word: bytes, record_format: str) -> int:
    """0 where the word is no prefix."""
    if word[2:] != b"\0\0":
        return 0
    return max(int.from_bytes(word[:2]) - PREFIXED[record_format], 0)


def describes(word: bytes, block: bytes) -> bool:
    """Whether a word is the descriptor word of this block."""
    return stated_length(word, RDW) + SIZE == len(block) > SIZE


def is_chain(data: bytes, record_format: str, is_whole: bool) -> bool:
    """Whether the data is prefixed records. Three in a row are proof enough, whatever follows."""
    offset = links = 0
    while links < 3 and (length := stated_length(data[offset : offset + SIZE], record_format)):
        offset += SIZE + length
        links += 1
    return links == 3 or (links > 0 and offset == len(data) and is_whole)
