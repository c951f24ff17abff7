"""The lengths that stand before variable-length records.

IBM's record descriptor word (RDW) is two bytes, high first, and two zeros, and counts its own four bytes.
Compilers and transfer programs vary each of those points.
"""

from typing import Literal, NamedTuple

MOST = 0xFFFF


class Prefix(NamedTuple):
    # Its bytes: h and l are the length's high and low byte.
    pattern: str
    counts_itself: bool = False
    # Whether it stands after the record too.
    is_repeated: bool = False

    @property
    def size(self) -> int:
        return len(self.pattern)

    @property
    def overhead(self) -> int:
        return self.size * (1 + self.is_repeated)

    @property
    def _order(self) -> Literal["big", "little"]:
        return "big" if "hl" in self.pattern else "little"

    def word(self, length: int) -> bytes:
        """Raises ValueError for a length that does not fit."""
        stated = length + self.size * self.counts_itself
        if stated > MOST:
            raise ValueError(f"{length:,} bytes are more than a length prefix can count")
        pad = bytes.rjust if self.pattern[0] == "0" else bytes.ljust
        return pad(stated.to_bytes(2, self._order), self.size, b"\0")

    def around(self, record: bytes) -> bytes:
        word = self.word(len(record))
        return word + record + word * self.is_repeated

    def length(self, word: bytes) -> int:
        """0 where the word is no prefix."""
        stated, zeros = (word[2:], word[:2]) if self.pattern[0] == "0" else (word[:2], word[2:])
        if len(word) != self.size or any(zeros):
            return 0
        return max(int.from_bytes(stated, self._order) - self.size * self.counts_itself, 0)

    def describes(self, block: bytes) -> bool:
        """Whether a block starts with its own length."""
        return self.length(block[: self.size]) + self.size == len(block) > self.size

    def walk(self, data: bytes) -> tuple[list[int], int]:
        """The lengths of the records that follow each other from the start, and where the last one ends."""
        lengths, offset = [], 0
        while length := self.length(word := data[offset : offset + self.size]):
            end = offset + self.overhead + length
            if self.is_repeated and end <= len(data) and data[end - self.size : end] != word:
                break
            lengths.append(length)
            offset = end
        return lengths, offset

    def chains(self, data: bytes, is_whole: bool, longest: int = 0) -> bool:
        """Whether the data is such records. With two zeros in each, three in a row are proof enough."""
        lengths, end = self.walk(data)
        is_exact = is_whole and end == len(data)
        if self.size > 2:
            return len(lengths) >= (1 if is_exact else 3)
        # Any two bytes are a length, so these must reach the end, and none be longer than a record can be.
        return len(lengths) > 1 and max(lengths) <= longest and self.reaches_end(data, is_whole)

    def reaches_end(self, data: bytes, is_whole: bool) -> bool:
        end = self.walk(data)[1]
        return end == len(data) if is_whole else end + self.size > len(data)


RDW = Prefix("hl00", counts_itself=True)
GNUCOBOL = Prefix("hl00")

# By the name of the record format, the commonest first.
PREFIXES = {
    "rdw": RDW,
    "gnucobol": GNUCOBOL,
    "fujitsu": Prefix("lh00", is_repeated=True),
    **{
        pattern + f"+{len(pattern)}" * counts_itself: Prefix(pattern, counts_itself)
        for pattern in ("00lh", "lh00", "00hl", "hl", "lh")
        for counts_itself in (False, True)
    },
}


def is_vb_block(block: bytes) -> bool:
    """IBM's variable blocked format: a descriptor word for the block, and then one for each record."""
    return RDW.describes(block) and RDW.walk(block[RDW.size :])[1] == len(block) - RDW.size
