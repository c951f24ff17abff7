"""The names in features.txt, and the tags made of them: `<N2 person`, `CAS1 dat>`."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from corpus.pack import Line, Pack
from harness.analyzers.anagramma.reference.morphology.notation import Lists, named, unknown

FILE = "features.txt"
CLOSED_LEFT = 1
CLOSED_RIGHT = 2
MOST_NAMES = {"category": 63, "concept": 255, "frame": 255, "agreement": 8, "mark": 16}
DETAILS = struct.Struct("<3BH")


class Tag(NamedTuple):
    category: int = 0
    sides: int = 0
    concept: int = 0
    frame: int = 0
    agreement: int = 0
    marks: int = 0

    def details(self) -> bytes:
        """All but the category and sides, as the firmware's Morpheme holds it, without trailing zeros."""
        return DETAILS.pack(*self[2:]).rstrip(b"\0")

    def with_details(self, details: bytes) -> "Tag":
        return Tag(self.category, self.sides, *DETAILS.unpack(details.ljust(DETAILS.size, b"\0")))

    def includes(self, other: "Tag") -> bool:
        """Whether this tag has the other's category and every name that it has."""
        return (
            self.category == other.category
            and other.concept in (0, self.concept)
            and other.frame in (0, self.frame)
            and self.agreement & other.agreement == other.agreement
            and self.marks & other.marks == other.marks
        )

    def derived(self, suffix: "Tag") -> "Tag":
        """This stem with a suffix that merges into it."""
        return suffix._replace(
            concept=suffix.concept or self.concept,
            frame=suffix.frame or self.frame,
            marks=suffix.marks | self.marks,
        )


@dataclass(frozen=True)
class Features:
    """Categories, concepts and frames map to numbers from 1; agreement and marks map to bits."""

    category: dict[str, int]
    concept: dict[str, int]
    frame: dict[str, int]
    agreement: dict[str, int]
    mark: dict[str, int]

    def parse_tag(self, line: Line, words: Sequence[str]) -> Tag:
        text = " ".join(words)
        sides = CLOSED_LEFT * text.startswith("<") | CLOSED_RIGHT * text.endswith(">")
        category, *names = text.removeprefix("<").removesuffix(">").split() or [""]
        if not category:
            raise line.error("a tag is missing, such as `<N2 person`")
        tag = Tag(named(line, "category", category, self.category), sides)
        for name in names:
            tag = self._with_name(line, tag, name)
        return tag

    def _with_name(self, line: Line, tag: Tag, name: str) -> Tag:
        if name in self.agreement:
            return tag._replace(agreement=tag.agreement | self.agreement[name])
        if name in self.mark:
            return tag._replace(marks=tag.marks | self.mark[name])
        if name in self.concept and not tag.concept:
            return tag._replace(concept=self.concept[name])
        if name in self.frame and not tag.frame:
            return tag._replace(frame=self.frame[name])
        if name in self.concept or name in self.frame:
            raise line.error(f"`{name}` is one too many: a tag has one concept and one frame at most")
        raise unknown(line, "feature", name, [*self.concept, *self.frame, *self.agreement, *self.mark])

    def tag_text(self, tag: Tag) -> str:
        """The tag as the paper writes it."""
        names = [name for name, value in self.category.items() if value == tag.category]
        names += [name for name, value in self.concept.items() if value == tag.concept]
        names += [name for name, value in self.frame.items() if value == tag.frame]
        names += [name for name, bit in self.mark.items() if bit & tag.marks]
        names += [name for name, bit in self.agreement.items() if bit & tag.agreement]
        return "<" * bool(tag.sides & CLOSED_LEFT) + " ".join(names) + ">" * bool(tag.sides & CLOSED_RIGHT)


def read_features(pack: Pack) -> Features:
    lists = Lists(pack, FILE, MOST_NAMES)
    lists.refuse_rest()
    category, concept, frame, agreement, mark = (
        lists.numbered(head, most, first=1) for head, most in MOST_NAMES.items()
    )
    heads: dict[str, str] = {}
    for head in ("concept", "frame", "agreement", "mark"):
        for line, name in lists.items[head]:
            if heads.setdefault(name, head) != head:
                raise line.error(f"`{name}` is already declared under `{heads[name]}:`")
    return Features(category, concept, frame, _bits(agreement), _bits(mark))


def _bits(numbers: dict[str, int]) -> dict[str, int]:
    return {name: 1 << number - 1 for name, number in numbers.items()}
