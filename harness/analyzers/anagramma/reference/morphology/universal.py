"""The pack's table from tags to the parts of speech and features of Universal Dependencies."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from corpus.pack import Pack, Problems
from harness.analyzers.anagramma.reference.morphology.features import Features, Tag

FILE = "morphology/universal.txt"
_RELATION = re.compile(
    r"(?:role\s+(?P<role>\S+)|argument\s+(?P<tag>.+?))\s*->\s*(?P<relation>[a-z]+(?::[a-z]+)?)"
)


class Mapping(NamedTuple):
    pattern: Tag
    upos: str
    features: dict[str, str]
    """An empty value takes the feature away."""


@dataclass(frozen=True)
class Universal:
    mappings: list[Mapping]
    relations: list[tuple[Tag, str]]
    """The relation of a verb's argument that has this morpheme."""
    roles: dict[str, str]
    """The relation that a link of each role stands for."""

    def relation_of(self, tags: Iterable[Tag]) -> str:
        found = [relation for tag in tags for pattern, relation in self.relations if tag.includes(pattern)]
        return found[-1] if found else ""

    def describe(self, tags: Iterable[Tag]) -> tuple[str, dict[str, str]]:
        """A word's UPOS and features. Later morphemes, and later lines of the file, override earlier ones."""
        upos, features = "X", dict[str, str]()
        for tag in tags:
            for mapping in self.mappings:
                if tag.includes(mapping.pattern):
                    upos = mapping.upos or upos
                    features |= mapping.features
        return upos, {name: value for name, value in features.items() if value}


def read_universal(pack: Pack, features: Features) -> Universal:
    mappings, relations, roles = [], [], {}
    with Problems() as problems:
        for line in pack.lines(FILE):
            with problems.caught():
                if match := _RELATION.fullmatch(line.text):
                    if match["role"]:
                        roles[match["role"]] = match["relation"]
                    else:
                        relations.append((features.parse_tag(line, match["tag"].split()), match["relation"]))
                    continue
                tag, arrow, meaning = line.text.partition("->")
                parts = [item for item in meaning.split() if "=" not in item]
                if not arrow or len(parts) > 1:
                    raise line.error("expected `TAG -> UPOS Feature=Value ...`, with one UPOS at most")
                pairs = (item.partition("=") for item in meaning.split() if "=" in item)
                values = {name: value for name, _, value in pairs}
                mappings.append(Mapping(features.parse_tag(line, tag.split()), "".join(parts), values))
    return Universal(mappings, relations, roles)
