"""TABLES.BIN, the part of a pack that stays in memory. firmware/runtime/pack.c reads it.

After the header (magic, format and the size of the rest) come each section's offset and size, and then the
sections, each at an even offset.
"""

import struct
from collections.abc import Sequence

from corpus.errors import InputError

MAGIC = b"PT"
TABLES_FORMAT = 1
HEADER = struct.Struct("<2s2H")
MOST_TABLE_BYTES = 48_000
_PLACE = struct.Struct("<2H")


def join_tables(sections: Sequence[bytes]) -> bytes:
    padded = [section + bytes(len(section) % 2) for section in sections]
    offset = _PLACE.size * len(sections)
    total = offset + sum(map(len, padded))
    if total > MOST_TABLE_BYTES:
        raise InputError(f"its rules and tables take {total:,} bytes; the limit is {MOST_TABLE_BYTES:,}")
    places = []
    for section, stored in zip(sections, padded, strict=True):
        places.append(_PLACE.pack(offset, len(section)))
        offset += len(stored)
    return b"".join([HEADER.pack(MAGIC, TABLES_FORMAT, total), *places, *padded])
