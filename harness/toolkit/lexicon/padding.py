"""A larger lexicon that gives the same answers, for measuring what size alone costs."""

import random

from harness.toolkit.lexicon.build import build_lexicon
from harness.toolkit.lexicon.pages import read_entries

# No UTF-8 text holds this byte, so no query reaches a key that does.
_UNREACHABLE = b"\xff"
_MOST_STEM_BYTES = 12


def padded_lexicon(lexicon: bytes, entry_count: int) -> bytes:
    """Adds filler entries, spread among the real ones, until there are `entry_count` in all."""
    entries = list(read_entries(lexicon))
    chance = random.Random(entry_count)
    fillers = []
    for key, value in chance.choices(entries or [(b"\0", b"")], k=max(0, entry_count - len(entries))):
        stem = key[: chance.randint(1, min(len(key), _MOST_STEM_BYTES))]
        fillers.append((stem + _UNREACHABLE + chance.randbytes(2), value[:_MOST_STEM_BYTES]))
    return build_lexicon([*entries, *fillers])
