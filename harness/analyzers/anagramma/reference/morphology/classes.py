"""Word classes, and the regular ways in which their stems vary."""

from dataclasses import dataclass, field
from typing import NamedTuple

from corpus.pack import Line, Pack, Problems
from harness.analyzers.anagramma.reference.morphology.features import Features, Tag
from harness.analyzers.anagramma.reference.morphology.joints import Joints
from harness.analyzers.anagramma.reference.morphology.notation import (
    check_label,
    named,
    number,
    read_options,
    split_options,
)
from harness.analyzers.anagramma.reference.morphology.stems import MOST_STEM_COST
from harness.analyzers.anagramma.reference.morphology.weights import MOST_WEIGHT, Weights

FILE = "morphology/classes.txt"
MOST_CLASSES = 63
OPTIONS = ("kinds", "reach", "context", "traits", "cost", "part", "wants", "outside-lemma", "names", "ask")
ANY_ENDING = "*"


class Variant(NamedTuple):
    ending: str
    gives: int


@dataclass(frozen=True)
class WordClass:
    label: str
    number: int
    tag: Tag
    kinds: int
    reach: int
    """The kinds that its likely suffixes need. Others are stripped only in a second try."""
    context: int
    traits: int
    cost: int
    part_cost: int
    """What it costs as a first part of a compound. Zero if it cannot be one."""
    wants: int
    """The traits that the rest of the compound must have."""
    outside_lemma: bool
    names: bool
    question: str
    """What `--ask` calls this class. Empty if users may not add to it."""
    endings: dict[str, list[Variant]] = field(default_factory=dict)

    def variants(self, word: str) -> list[tuple[str, int]]:
        """The word's forms and their joints, by the longest ending that matches."""
        for start in range(max(0, len(word) - 8), len(word) + 1):
            if word[start:] in self.endings:
                return [(word[:start] + ending, gives) for ending, gives in self.endings[word[start:]]]
        return []


class VowelChange(NamedTuple):
    """An option such as `drop`, which makes a variant by replacing the last vowel."""

    replacements: dict[str, str]
    joint: int


@dataclass(frozen=True)
class WordClasses:
    by_label: dict[str, WordClass]
    changes: dict[str, VowelChange]


def read_classes(pack: Pack, features: Features, joints: Joints, weights: Weights) -> WordClasses:
    classes = WordClasses({}, {})
    with Problems() as problems:
        for line in pack.lines(FILE):
            with problems.caught():
                match line.text.split():
                    case [label, "=", *_]:
                        if label in classes.by_label or len(classes.by_label) == MOST_CLASSES:
                            raise line.error(
                                f"`{label}`: declare each class once, and at most {MOST_CLASSES}"
                            )
                        classes.by_label[label] = _read_class(
                            line, len(classes.by_label), features, joints, weights
                        )
                    case ["change", name, *replacements, "->", joint]:
                        pairs = (pair.partition("=") for pair in replacements)
                        classes.changes[name] = VowelChange(
                            {old: new for old, _, new in pairs}, joints.bits(line, joint.split("+"))
                        )
                    case words:
                        _read_endings(line, words, classes, joints)
    return classes


def _read_class(line: Line, place: int, features: Features, joints: Joints, weights: Weights) -> WordClass:
    body, text = split_options(line.text)
    label, _, tag = body.partition("=")
    options = read_options(line, text, OPTIONS)
    for needed in ("kinds", "context"):
        if needed not in options:
            raise line.error(f"a class needs the option `{needed}=`")
    return WordClass(
        check_label(line, label.strip()),
        place,
        features.parse_tag(line, tag.split()),
        kinds=joints.bits(line, options["kinds"].split("+")),
        reach=joints.bits(line, filter(None, options.get("reach", "").split("+"))) & joints.kinds,
        context=named(line, "context", options["context"], weights.contexts),
        traits=joints.trait_bits(line, options.get("traits", "")),
        cost=number(line, "`cost`", options.get("cost", "2"), 0, MOST_STEM_COST),
        part_cost=number(line, "`part`", options.get("part", "0"), 0, MOST_WEIGHT),
        wants=joints.trait_bits(line, options.get("wants", "")),
        outside_lemma="outside-lemma" in options,
        names="names" in options,
        question=options.get("ask", ""),
    )


def _read_endings(line: Line, words: list[str], classes: WordClasses, joints: Joints) -> None:
    if ":" not in words or "->" not in words[words.index(":") :]:
        raise line.error(
            "expected `LABEL = TAG`, `LABELS : ENDINGS -> VARIANTS` or `change NAME ... -> JOINT`"
        )
    colon = words.index(":")
    arrow = words.index("->", colon)
    for label in words[:colon]:
        word_class = named(line, "class", label, classes.by_label)
        for written in words[colon + 1 : arrow]:
            ending = written.removeprefix(ANY_ENDING)
            variants = word_class.endings.setdefault(ending, [])
            for item in words[arrow + 1 :]:
                form, _, joint = item.rpartition(":")
                gives = joints.whole(line, joint.split("+"), word_class.kinds)
                variants.append(Variant(form.removeprefix(ANY_ENDING) if form else ending, gives))
