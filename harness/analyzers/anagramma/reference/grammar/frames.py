"""Reads frames.txt, which maps symbols to frames, and names.txt, which gives words another base form."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from corpus.pack import Line, Problems
from harness.analyzers.anagramma.reference.grammar.symbols import Test, Vocabulary

NAME_KEY = b"\x01"
"""Begins the lexicon keys of names.txt. No word begins so."""
MOST_NAME_BYTES = 62
NAME_FILTER_BYTES = 256
MOST_LABEL_BYTES = 100
MOST_SLOTS = 16

_FRAME = re.compile(r"frame\s+(?P<section>[^\s/]+)\s+(?P<name>[^\s/:]+):\s*(?P<test>.+)")
_SOURCE = re.compile(r"(?P<role>[^\s\[\]]+)(?P<test>\[[^\[\]]*\])?")
_SLOT = re.compile(
    r"(?P<name>[^\s=]+)\s*=\s*(?P<each>each\s+)?(?P<style>base|wording)"
    r"(?P<sources>(?:\s+[^\s\[\]]+(?:\[[^\[\]]*\])?)+)"
)


class Source(NamedTuple):
    role: int | None
    """None is the symbol itself."""
    test: Test
    """Which of the role's fillers it takes."""


class Slot(NamedTuple):
    name: str
    base_form: bool
    sources: tuple[Source, ...]
    """Their order, and not the text's, is the order in the slot."""


@dataclass
class Frame:
    section: str
    name: str
    test: Test
    slots: list[Slot] = field(default_factory=list)
    repeated: int | None = None
    """The frame is written once for each filler of this role."""


def read_frames(lines: Iterable[Line], vocabulary: Vocabulary) -> tuple[Frame, ...]:
    frames: list[Frame] = []
    with Problems() as problems:
        for line in lines:
            with problems.caught():
                if match := _FRAME.fullmatch(line.text):
                    # Appended first, so that a mistake in its test is not blamed on its slots too.
                    frames.append(Frame(_label(line, match["section"]), _label(line, match["name"]), Test()))
                    frames[-1].test = vocabulary.test(line, match["test"])
                elif frames and (match := _SLOT.fullmatch(line.text)):
                    _add_slot(frames[-1], line, match, vocabulary)
                else:
                    raise line.error(
                        "expected `frame SECTION NAME: TEST`, or under it `SLOT = base|wording ROLE`"
                    )
    return tuple(frames)


def _add_slot(frame: Frame, line: Line, match: re.Match[str], vocabulary: Vocabulary) -> None:
    name = _label(line, match["name"])
    sources = tuple(
        Source(
            None if each["role"] == "self" else vocabulary.role(line, each["role"]),
            vocabulary.test(line, each["test"] or "[]"),
        )
        for each in _SOURCE.finditer(match["sources"])
    )
    if any(slot.name == name for slot in frame.slots):
        raise line.error(f"{frame.name} has a slot {name} already")
    if len(frame.slots) == MOST_SLOTS or len(sources) > MOST_SLOTS:
        raise line.error(f"a frame may have at most {MOST_SLOTS} slots, and a slot as many roles")
    if match["each"]:
        if sources[0].role is None or len(sources) > 1 or frame.repeated is not None:
            raise line.error("`each` goes with one role in a frame")
        frame.repeated = sources[0].role
    frame.slots.append(Slot(name, match["style"] == "base", sources))


def _label(line: Line, label: str) -> str:
    if len(label.encode()) > MOST_LABEL_BYTES or not label.isprintable():
        raise line.error(f"a name must be printable, and at most {MOST_LABEL_BYTES} bytes long")
    return label


def name_hash(lemma: bytes) -> int:
    """Its bit in a filter that spares most lemmas the search for a name."""
    return ((lemma[0] + len(lemma)) * 32 + lemma[len(lemma) // 2] * 4 + lemma[-1]) % (8 * NAME_FILTER_BYTES)


def read_names(lines: Iterable[Line]) -> dict[bytes, bytes]:
    """Each lemma's name, from lines of the form `LEMMA LEMMA... = NAME`."""
    named: dict[str, str] = {}
    with Problems() as problems:
        for line in lines:
            with problems.caught():
                left, _, right = line.text.partition("=")
                lemmas, name = left.split(), " ".join(right.split())
                if not lemmas or not name:
                    raise line.error("expected lemmas, an equals sign, and the name that frames give them")
                if any(len(text.encode()) > MOST_NAME_BYTES for text in (*lemmas, name)):
                    raise line.error(f"a lemma or name may be at most {MOST_NAME_BYTES} bytes long")
                for lemma in lemmas:
                    if lemma in named:
                        raise line.error(f"{lemma} has the name {named[lemma]} already")
                    named[lemma] = name
    return {lemma.encode(): name.encode() for lemma, name in named.items()}
