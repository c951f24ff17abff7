"""Writes the lexicon file that `pages` describes."""

from collections.abc import Iterable, Sequence

from corpus.errors import InputError
from harness.toolkit.lexicon import pages

PAGE_SIZES = (512, 1024, 2048, 4096)
# The firmware's map from pages to cache slots, two bytes a page, must fit one segment.
MOST_PAGES = 32_000

Group = tuple[bytes, list[bytes]]
"""A key with all its values. They are never split between pages."""


def build_lexicon(entries: Iterable[tuple[bytes, bytes]]) -> bytes:
    groups = _grouped(entries)
    chain_bytes, hit_bytes, worst_key = _longest_answer(groups)
    for page_bytes in PAGE_SIZES:
        room = page_bytes - pages.PAGE_HEAD_BYTES - len(pages.PAGE_END)
        if chain_bytes > room:
            continue
        bodies, separators = _fill_pages(groups, room, repeat_prefixes=True)
        leaf_count = len(bodies)
        if leaf_count > MOST_PAGES:
            continue
        levels = _add_index(bodies, separators, room)
        header = pages.Header(
            pages.MAGIC, pages.LEXICON_FORMAT, page_bytes, len(bodies) + 1, leaf_count, levels, hit_bytes
        )
        if header.page_count <= MOST_PAGES:
            numbered = (
                n.to_bytes(pages.PAGE_HEAD_BYTES, "little") + body for n, body in enumerate(bodies, 1)
            )
            return b"".join(page.ljust(page_bytes, b"\0") for page in (pages.HEADER.pack(*header), *numbered))
    if chain_bytes > room:
        raise InputError(
            f"lexicon: the entries for {_shown(worst_key)} and its prefixes take {chain_bytes:,} bytes; "
            f"the limit is {room:,}"
        )
    raise InputError(f"lexicon: it needs more than {MOST_PAGES:,} pages of {page_bytes:,} bytes")


def _shown(key: bytes) -> str:
    return repr(key.decode(errors="replace"))


def _grouped(entries: Iterable[tuple[bytes, bytes]]) -> list[Group]:
    values: dict[bytes, list[bytes]] = {}
    for key, value in entries:
        if not key or len(key) + len(value) > pages.MOST_ENTRY_BYTES:
            raise InputError(
                f"lexicon: the entry {_shown(key)} needs a key, and at most {pages.MOST_ENTRY_BYTES} bytes"
            )
        values.setdefault(key, []).append(value)
    return sorted(values.items())


def _longest_answer(groups: Sequence[Group]) -> tuple[int, int, bytes]:
    """The most bytes that a key and its prefixes take in a page and as hits, and that key."""
    most_in_page, most_as_hits, worst_key = 0, 0, b""
    chain = [(b"", 0, 0)]
    for key, values in groups:
        while not key.startswith(chain[-1][0]):
            chain.pop()
        _, count, value_bytes = chain[-1]
        count += len(values)
        value_bytes += sum(map(len, values))
        chain.append((key, count, value_bytes))
        in_page = len(key) + count * pages.ENTRY_HEAD_BYTES + value_bytes
        if in_page > most_in_page:
            most_in_page, worst_key = in_page, key
        most_as_hits = max(most_as_hits, count * pages.HIT_HEAD_BYTES + value_bytes)
    return most_in_page, most_as_hits + 1, worst_key


def _shared_length(left: bytes, right: bytes) -> int:
    length = min(len(left), len(right))
    difference = int.from_bytes(left[:length]) ^ int.from_bytes(right[:length])
    return length - (difference.bit_length() + 7) // 8


def _encoded(previous: bytes, group: Group) -> bytes:
    key, values = group
    shared = _shared_length(previous, key)
    encoded = b""
    for value in values:
        rest = key[shared:]
        encoded += bytes((shared, 1 + len(rest) + len(value), len(rest))) + rest + value
        shared = len(key)
    return encoded


def _fill_pages(
    groups: Sequence[Group], room: int, repeat_prefixes: bool
) -> tuple[list[bytearray], list[bytes]]:
    """Cuts the groups into page bodies. Also gives the least query that leads to each."""
    bodies, separators = [bytearray()], [b""]
    prefixes: list[Group] = []
    previous = b""
    for group in groups:
        key = group[0]
        while prefixes and not key.startswith(prefixes[-1][0]):
            prefixes.pop()
        encoded = _encoded(previous, group)
        if len(bodies[-1]) + len(encoded) > room:
            separators.append(key[: _shared_length(previous, key) + 1] if repeat_prefixes else key)
            bodies.append(bytearray())
            previous = b""
            for prefix in prefixes:
                bodies[-1] += _encoded(previous, prefix)
                previous = prefix[0]
            encoded = _encoded(previous, group)
        bodies[-1] += encoded
        previous = key
        if repeat_prefixes:
            prefixes.append(group)
    return bodies, separators


def _add_index(bodies: list[bytearray], separators: list[bytes], room: int) -> int:
    """Appends index pages up to a single root, and returns the number of their levels."""
    levels = 0
    while len(separators) > 1:
        first_child = len(bodies) - len(separators) + 1
        children = [(key, [n.to_bytes(2, "little")]) for n, key in enumerate(separators, first_child)]
        level, separators = _fill_pages(children, room, repeat_prefixes=False)
        bodies += level
        levels += 1
    return levels
