"""The features that rules speak of. Each is one bit of a symbol, so that any test is a few masks."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

from corpus.pack import Line, PackError
from harness.analyzers.anagramma.reference.morphology import Features
from harness.analyzers.anagramma.reference.morphology.notation import number

MOST_FEATURE_BYTES = 32
MOST_ROLES = 32
QUICK_BYTES = 2
"""The firmware scans a string fastest for a set of features that lie in so many bytes."""
_COMMON_WEIGHT = 30
_MOST_NAME_LETTERS = 40
_TEST_ENDS = b"\xff"

# The first four bytes are copied from the morpheme and its word; firmware/anagramma/symbols.h agrees.
MARKS_BIT = 8
SIDES_BIT = 24
WORD_FLAGS_BIT = 26
BUILT_IN = ("closed-left", "closed-right", "capitalized", "guessed", "numeric", "final", "inner", "empty")
FINAL, INNER, EMPTY = (1 << SIDES_BIT + BUILT_IN.index(name) for name in ("final", "inner", "empty"))
_LEXICAL_FIELDS = ("agreement", "category", "concept", "frame")

NAME = r"[^\s\[\]|!,:.=]+"
_TEST = re.compile(rf"(?P<head>{NAME}(?:\|{NAME})*)?(?:\[(?P<rest>[^\[\]]*)\])?")


def byte_masks(mask: int) -> list[tuple[int, int]]:
    """The offset and value of each byte of a mask that is not zero."""
    return [(at, byte) for at, byte in enumerate(mask.to_bytes(MOST_FEATURE_BYTES, "little")) if byte]


class Verdict(NamedTuple):
    passed: bool
    masks_tried: int
    """How many one-byte masks the firmware tries to find that out."""


@dataclass(frozen=True)
class Test:
    """A symbol passes if it has a feature of each required set, and none that is forbidden."""

    required: tuple[int, ...] = ()
    forbidden: int = 0
    _verdicts: dict[int, Verdict] = field(default_factory=dict, compare=False, repr=False)

    @cached_property
    def _relevant(self) -> int:
        return reduce(or_, self.required, self.forbidden)

    @cached_property
    def quick_bytes(self) -> int:
        """How many bytes the first requirement takes, if it is one that the firmware scans for quickly."""
        count = len(byte_masks(self.required[0])) if self.required else 0
        return count if count <= QUICK_BYTES else 0

    @cached_property
    def is_one_mask(self) -> bool:
        return self.quick_bytes == len(self.required) == 1 and not self.forbidden

    @cached_property
    def encoded(self) -> bytes:
        """As firmware/anagramma/rules.h lays it out."""
        encoded = bytearray()
        for choice in self.required:
            *others, (last, last_mask) = byte_masks(choice)
            for at, mask in others:
                encoded += bytes((4 * at + 1, mask))
            encoded += bytes((2 * last, last_mask))
        for at, mask in byte_masks(self.forbidden):
            encoded += bytes((4 * at + 3, mask))
        return bytes(encoded) + _TEST_ENDS

    def judge(self, features: int) -> Verdict:
        features &= self._relevant
        verdict = self._verdicts.get(features)
        if verdict is None:
            verdict = self._verdicts[features] = self._judge(features)
        return verdict

    def _judge(self, features: int) -> Verdict:
        tried = 0
        for choice in self.required:
            tried += len(byte_masks(choice))
            if not features & choice:
                return Verdict(False, tried)
        for at, mask in byte_masks(self.forbidden):
            tried += 1
            if features >> 8 * at & mask:
                return Verdict(False, tried)
        return Verdict(True, tried)


ANYTHING = Test()


class Field(NamedTuple):
    """Whole bytes of features that are copied together."""

    number: int
    first_byte: int
    byte_count: int

    @property
    def mask(self) -> int:
        return (1 << 8 * self.byte_count) - 1 << 8 * self.first_byte


class Vocabulary:
    """The names of features.txt and of the grammar's own declarations, laid out as bits."""

    def __init__(self, features: Features, declarations: Sequence[tuple[Line, str, list[str]]]) -> None:
        """A declaration is its line, its head (such as `flag` or `field case`) and its names."""
        self.bits: dict[str, int] = {}
        self.fields: dict[str, Field] = {}
        self.exclusive: dict[str, Field] = {}
        """The field of each feature that displaces the others of its field."""
        self._sets: dict[str, int] = {}
        self._next_bit = 0
        self._add_copied_bytes(features)
        self.categories: Mapping[str, int] = features.category
        self._check_lexical_names(features, declarations[0][0])
        own_fields = [
            (line, head.split()[1], names) for line, head, names in declarations if head.startswith("field ")
        ]
        set_apart = {name for _, _, names in own_fields for name in names}
        self._add_field("category", features.category)
        self._add_field("concept", [name for name in features.concept if name not in set_apart])
        self._add_field("frame", features.frame)
        for line, name, names in own_fields:
            self._check_new(line, [name, *names])
            self._add_field(name, names)
        self.first_role_bit = self._next_bit
        self.roles = self._add_names("role", declarations)
        self._add_names("flag", declarations)
        self.byte_count = -(-self._next_bit // 8)
        self._check_size(declarations[-1][0])
        for line, head, names in declarations:
            if head.startswith("set "):
                self._check_new(line, [head.split()[1]])
                self._sets[head.split()[1]] = self.mask(line, names)
        self._common: dict[int, int] = {}
        """For a number of sentences in a hundred, the features that so many have."""
        for line, head, names in declarations:
            for name, _, share in (each.partition("=") for each in names if head == "common"):
                percent = number(line, "a share", share, 1, 100) if share else _COMMON_WEIGHT
                self._common[percent] = self._common.get(percent, 0) | self.mask(line, [name])
        self.of_category, self.of_concept, self.of_frame = (
            [0, *(self.bits[name] for name in names)]
            for names in (features.category, features.concept, features.frame)
        )
        """The bit of each category, concept and frame by its number. Number 0 has none."""

    def bit(self, line: Line, name: str) -> int:
        if name not in self.bits:
            raise _unknown(line, name, "stands for several features" if name in self._sets else "")
        return self.bits[name]

    def mask(self, line: Line, names: Iterable[str]) -> int:
        """Any of the features, sets and fields named."""
        mask = 0
        for name in names:
            mask |= self._sets[name] if name in self._sets else 1 << self.bit(line, name)
        return mask

    def weight(self, choice: int) -> int:
        """Lower for a set of features that fewer sentences have. It decides only what is tested first."""
        return choice.bit_count() + sum(
            percent * (choice & mask).bit_count() for percent, mask in self._common.items()
        )

    def role(self, line: Line, name: str) -> int:
        if name not in self.roles:
            raise line.error(f"{name!r} is not a role; the roles are {', '.join(self.roles)}")
        return self.roles.index(name)

    def test(self, line: Line, text: str) -> Test:
        """Reads a test such as `N2|N1[disease|symptom !negated]`."""
        match = _TEST.fullmatch(text)
        if not text or not match:
            raise line.error(f"{text!r} is not a test such as N2[disease|symptom !negated]")
        terms = [*(match["rest"] or "").split(), *filter(None, [match["head"]])]
        required = tuple(self.mask(line, term.split("|")) for term in terms if term[0] != "!")
        forbidden = self.mask(line, (n for term in terms if term[0] == "!" for n in term[1:].split("|")))
        if any(not choice & ~forbidden for choice in required):
            raise line.error(f"no symbol can pass the test {text}")
        by_speed = sorted(required, key=lambda each: (len(byte_masks(each)) > QUICK_BYTES, self.weight(each)))
        return Test(tuple(by_speed), forbidden)

    def _add_copied_bytes(self, features: Features) -> None:
        for shift, masks in ((0, features.agreement), (MARKS_BIT, features.mark)):
            self.bits.update({name: shift + mask.bit_length() - 1 for name, mask in masks.items()})
        self.bits.update({name: SIDES_BIT + place for place, name in enumerate(BUILT_IN)})
        self.fields["agreement"] = Field(1, 0, 1)
        self._next_bit = SIDES_BIT + len(BUILT_IN)

    def _add_field(self, name: str, members: Iterable[str]) -> None:
        numbered = {member: bit for bit, member in enumerate(members, self._next_bit)}
        added = Field(len(self.fields) + 1, self._next_bit // 8, -(-len(numbered) // 8))
        self.fields[name] = added
        self.bits.update(numbered)
        self.exclusive.update(dict.fromkeys(numbered, added))
        self._sets[name] = sum(1 << bit for bit in numbered.values())
        self._next_bit += 8 * added.byte_count

    def _add_names(self, kind: str, declarations: Sequence[tuple[Line, str, list[str]]]) -> list[str]:
        added = []
        for line, head, names in declarations:
            for name in names if head == kind else ():
                self._check_new(line, [name])
                self.bits[name] = self._next_bit
                self._next_bit += 1
                added.append(name)
        return added

    def _check_lexical_names(self, features: Features, line: Line) -> None:
        names = [*features.category, *features.concept, *features.frame, *features.agreement, *features.mark]
        for name, count in Counter([*names, *BUILT_IN, *_LEXICAL_FIELDS]).items():
            if count > 1:
                raise line.error(f"features.txt gives the name {name} a second meaning")

    def _check_new(self, line: Line, names: Iterable[str]) -> None:
        for name, count in Counter(names).items():
            if not re.fullmatch(NAME, name) or len(name) > _MOST_NAME_LETTERS:
                raise line.error(f"the name {name!r} has a sign that rules use, or is too long")
            if count > 1 or name in self.bits or name in self._sets or name in self.fields:
                raise line.error(f"the name {name} is taken already")

    def _check_size(self, line: Line) -> None:
        if self.byte_count > MOST_FEATURE_BYTES:
            raise line.error(
                f"the names here and in features.txt need {self._next_bit} bits of a symbol; "
                f"the limit is {8 * MOST_FEATURE_BYTES}"
            )
        if len(self.roles) > MOST_ROLES:
            raise line.error(f"there are {len(self.roles)} roles; the limit is {MOST_ROLES}")


def _unknown(line: Line, name: str, cause: str) -> PackError:
    return line.error(f"{name!r} {cause or 'is declared neither in features.txt nor in symbols.txt'}")
