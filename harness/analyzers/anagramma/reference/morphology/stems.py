"""A stem variant as the paged lexicon stores it. firmware/anagramma/morph_tables.h reads the same bytes.

The key is the folded variant. The value is five bytes: the joint; the class and layer; the cost and flags;
the context, the way with a dot and `first_part`. Then, without trailing zeros: the count of bytes that the
lemma drops, the letters that it adds and the suffixes that the form includes (both counted), and the tag's
details.
"""

import struct
from functools import lru_cache
from typing import NamedTuple

LAYERS = "GCAS"
GUESS_KEY = b"\xff"
"""Begins the key of a guess, which goes on with the stem's ending, reversed. No UTF-8 text holds it."""
MOST_VALUE_BYTES = 48
MOST_STEM_COST = 31
MOST_INCLUDED = 4

NAME = 0x20
"""The lemma keeps the word's capitals."""
NAMES_INSIDE = 0x40
"""Capitalized inside a sentence, the word is part of a name."""
COMPOUNDS = 0x80
"""It may end a compound."""

DOT_MAY_END, DOT_LEADS, DOT_WEAK = range(3)

_HEAD = struct.Struct("<H3B")


class Stem(NamedTuple):
    gives: int
    word_class: int
    layer: int
    cost: int
    flags: int
    context: int
    dot: int
    first_part: bool
    """It may begin a compound."""
    lemma_drops: int
    lemma_tail: bytes
    included: bytes
    """The numbers of the suffixes that an irregular form holds."""
    details: bytes

    def packed(self) -> bytes:
        head = _HEAD.pack(
            self.gives,
            self.word_class | self.layer << 6,
            self.cost | self.flags,
            self.context | self.dot << 5 | self.first_part << 7,
        )
        rest = b"%c%c%b%c%b%b" % (
            self.lemma_drops,
            len(self.lemma_tail),
            self.lemma_tail,
            len(self.included),
            self.included,
            self.details,
        )
        return head + rest.rstrip(b"\0")


@lru_cache(4096)
def unpack_stem(value: bytes) -> Stem:
    gives, class_and_layer, cost_and_flags, context_and_dot = _HEAD.unpack_from(value)
    rest = value[_HEAD.size :].ljust(MOST_VALUE_BYTES, b"\0")
    included_at = 2 + rest[1]
    details_at = included_at + 1 + rest[included_at]
    return Stem(
        gives,
        word_class=class_and_layer & 0x3F,
        layer=class_and_layer >> 6,
        cost=cost_and_flags & MOST_STEM_COST,
        flags=cost_and_flags & ~MOST_STEM_COST,
        context=context_and_dot & 0x1F,
        dot=context_and_dot >> 5 & 3,
        first_part=bool(context_and_dot >> 7),
        lemma_drops=rest[0],
        lemma_tail=rest[2:included_at],
        included=rest[included_at + 1 : details_at],
        details=rest[details_at:].rstrip(b"\0"),
    )
