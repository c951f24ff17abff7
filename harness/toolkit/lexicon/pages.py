"""The lexicon file's layout: a B+ tree of front-coded pages. firmware/runtime/lexicon.c reads the same.

Page 0 is the header. Every other page is its own number (2 bytes), two bytes that the cache uses in memory,
entries, and two zero bytes. An entry is: how many bytes its key shares with the one before, how many bytes
follow this one, the length of the rest of the key, that rest, and the value. In an index page the value is a
child's number.

A leaf begins with copies of all earlier entries that could be a prefix of a query that leads to it, so one
leaf answers a whole query.
"""

import struct
from collections.abc import Iterator
from typing import NamedTuple

MAGIC = b"PL"
LEXICON_FORMAT = 1
HEADER = struct.Struct("<2s6H")
PAGE_HEAD_BYTES = 4
PAGE_END = b"\0\0"
ENTRY_HEAD_BYTES = 3
HIT_HEAD_BYTES = 2
MOST_ENTRY_BYTES = 250
MOST_QUERY_BYTES = 255


class Header(NamedTuple):
    magic: bytes
    format: int
    page_bytes: int
    page_count: int
    """With page 0. The leaves come first, and the root is last."""
    leaf_count: int
    index_levels: int
    hit_bytes: int
    """The room that the longest answer to a query takes."""


class Entry(NamedTuple):
    shared: int
    rest: bytes
    value: bytes


def read_header(lexicon: bytes) -> Header:
    return Header(*HEADER.unpack_from(lexicon))


def read_page(lexicon: bytes, page_bytes: int, number: int) -> list[Entry]:
    entries = []
    at = number * page_bytes + PAGE_HEAD_BYTES
    while size := lexicon[at + 1]:
        value_at = at + ENTRY_HEAD_BYTES + lexicon[at + 2]
        end = at + 2 + size
        entries.append(Entry(lexicon[at], lexicon[at + ENTRY_HEAD_BYTES : value_at], lexicon[value_at:end]))
        at = end
    return entries


def read_entries(lexicon: bytes) -> Iterator[tuple[bytes, bytes]]:
    """Every key and value once, in order."""
    header = read_header(lexicon)
    key = b""
    for number in range(1, header.leaf_count + 1):
        last_of_previous_leaf = key
        for shared, rest, value in read_page(lexicon, header.page_bytes, number):
            key = key[:shared] + rest
            if key > last_of_previous_leaf:
                yield key, value
