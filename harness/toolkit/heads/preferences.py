"""A pack's preferences.txt, and its form in the firmware's tables and lexicon. docs/heads.md describes it."""

import re
import struct
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from corpus.pack import Line, Pack, Problems
from harness.toolkit.heads.features import (
    DECISIONS,
    ENTRY,
    FIELDS,
    MOVES,
    PREV,
    SUBJECTS,
    TAG,
    Atom,
    feature_key,
    text_code,
)

PREFERENCES_FILE = "preferences.txt"
NO_TAG = "_"
"""Leaves a word's part of speech to the pack's [upos] table."""
NO_RELATION, ROOT = "dep", "root"
NOTHING = "<none>"
MOST_WEIGHT = 127
MOST_OUTCOMES = 64
MOST_ATOMS = 96
MOST_TEMPLATES = 255
MOST_STRENGTHS = 255
MOST_STEPS = 4

_WEIGHT = re.compile(r"(\S+)=([-+]?[0-9]{1,3})")
_NAME = re.compile(r"[A-Za-z][A-Za-z:]{0,29}")


@dataclass
class Decision:
    """One kind of choice: its outcomes, what it asks, and which answers it weighs together."""

    outcomes: list[str]
    atoms: list[Atom] = field(default_factory=list)
    templates: dict[tuple[int, ...], int] = field(default_factory=dict)
    """For each combination of atoms, a number that no other template of the pack has."""


class Preferences:
    """All but the weights, which only the lexicon holds."""

    def __init__(self) -> None:
        self.follows_trees = True
        self.right_wins = self.is_flat = False
        self.strengths: dict[str, int] = {}
        self.decisions = [Decision(list(each)) for each in ([NO_TAG], MOVES, [NO_RELATION], ["fit"])]

    def template(self, line: Line) -> tuple[int, tuple[int, ...]]:
        """The decision and the atoms of a heading such as `[link s0.tag b0.tag]`, which it adds if new."""
        name, *paths = line.text.strip("[]").split() or [""]
        if name not in DECISIONS or not paths or not line.text.endswith("]"):
            raise line.error(f"a heading is like [link s0.tag b0.tag], for one of {', '.join(DECISIONS)}")
        kind = DECISIONS.index(name)
        decision = self.decisions[kind]
        atoms = [_atom(line, path, SUBJECTS[kind]) for path in paths]
        decision.atoms += [atom for atom in dict.fromkeys(atoms) if atom not in decision.atoms]
        template = tuple(map(decision.atoms.index, atoms))
        number = decision.templates.setdefault(template, sum(len(each.templates) for each in self.decisions))
        if number >= MOST_TEMPLATES or max(len(decision.atoms), len(template)) > MOST_ATOMS:
            raise line.error(f"the limit is {MOST_TEMPLATES} headings, and {MOST_ATOMS} questions a decision")
        return kind, template

    def set(self, line: Line) -> None:
        match line.text.split():
            case ["follow-trees", "yes" | "no" as answer]:
                self.follows_trees = answer == "yes"
            case ["ties", "left" | "right" as side]:
                self.right_wins = side == "right"
            case ["daughters", "flat" | "paired" as shape]:
                self.is_flat = shape == "flat"
            case ["strength", level, *names] if re.fullmatch("[0-9]{1,2}", level):
                self.strengths |= dict.fromkeys(names, int(level))
                if len(self.strengths) > MOST_STRENGTHS:
                    raise line.error(f"at most {MOST_STRENGTHS} categories may have a strength")
            case ["tags" | "relations" as what, *names]:
                outcomes = self.decisions[DECISIONS.index(what[:-1])].outcomes
                outcomes += [name for name in dict.fromkeys(names) if name not in outcomes]
                if len(outcomes) > MOST_OUTCOMES or not all(map(is_outcome_name, names)):
                    raise line.error(
                        f"{what} are up to {MOST_OUTCOMES - 1} short names in letters, not {ROOT}"
                    )
            case _:
                raise line.error(
                    "expected `follow-trees yes|no`, `ties left|right`, `daughters flat|paired`, "
                    "`strength 0-99 NAME...`, `tags NAME...`, `relations NAME...` or a [heading]"
                )

    @cached_property
    def strength_places(self) -> dict[int, int]:
        """The firmware knows a name by its code, and takes the first that has it."""
        return {text_code(name): place for place, name in reversed(list(enumerate(self.strengths)))}

    def strength(self, name: str) -> int:
        place = self.strength_places.get(text_code(name))
        return 0 if place is None else list(self.strengths.values())[place]

    def table(self) -> bytes:
        """As firmware/heads/weights.c reads it. It begins with room to work in."""
        data = bytes(2 * (MOST_OUTCOMES + MOST_ATOMS + 3 * len(FIELDS)))
        data += bytes((self.follows_trees, self.right_wins, self.is_flat, len(self.strengths)))
        data += b"".join(struct.pack("<HB", text_code(name), level) for name, level in self.strengths.items())
        for decision in self.decisions:
            parts = [
                b"".join(name.encode() + b"\0" for name in decision.outcomes),
                b"".join(bytes((a.subject, len(a.steps), *a.steps, a.field)) for a in decision.atoms),
                b"".join(bytes((number, len(atoms), *atoms)) for atoms, number in decision.templates.items()),
            ]
            counts = len(decision.outcomes), len(decision.atoms), len(decision.templates)
            data += b"".join(
                struct.pack("<BH", n, len(part)) + part for n, part in zip(counts, parts, strict=True)
            )
        return data


def is_outcome_name(name: str) -> bool:
    return name != ROOT and bool(_NAME.fullmatch(name))


def read_preferences(pack: Pack) -> Preferences | None:
    """None for a pack without the file, which then gets no heads."""
    return read_headings(pack.lines(PREFERENCES_FILE)) if (pack.folder / PREFERENCES_FILE).exists() else None


def preferences_table(preferences: Preferences | None) -> bytes:
    return preferences.table() if preferences else b""


def read_headings(lines: Iterable[Line]) -> Preferences:
    preferences = Preferences()
    among_weights = False
    with Problems() as problems:
        for line in lines:
            if line.text.startswith("["):
                among_weights = True
                with problems.caught():
                    preferences.template(line)
            elif not among_weights:
                with problems.caught():
                    preferences.set(line)
    return preferences


def weight_entries(pack: Pack, preferences: Preferences | None) -> Iterator[tuple[bytes, bytes]]:
    """A value is pairs of bytes: an outcome, and its weight plus 128."""
    if preferences is None:
        return
    weights: defaultdict[bytes, Counter[int]] = defaultdict(Counter)
    heading = None
    with Problems() as problems:
        for line in pack.lines(PREFERENCES_FILE):
            if line.text.startswith("["):
                heading = preferences.template(line)
            elif heading:
                try:
                    _add_weights(line, preferences, *heading, weights)
                except ValueError as error:
                    problems.add(line.error(str(error)))
    for key, own in weights.items():
        pairs = (
            (outcome, max(-MOST_WEIGHT, min(MOST_WEIGHT, weight)) + 128) for outcome, weight in own.items()
        )
        yield key, b"".join(map(bytes, pairs))


def _add_weights(
    line: Line,
    preferences: Preferences,
    kind: int,
    template: tuple[int, ...],
    weights: defaultdict[bytes, Counter[int]],
) -> None:
    decision = preferences.decisions[kind]
    given, _, rest = " ".join(line.text.split()).partition(" : ")
    texts = rest.split()
    if not texts or len(texts) % len(template):
        raise ValueError(
            f"expected weights, ` : `, and answers in groups of {len(template)}, as in the heading"
        )
    own = {}
    for item in given.split():
        match = _WEIGHT.fullmatch(item)
        if not match or match[1] not in decision.outcomes or abs(int(match[2])) > MOST_WEIGHT:
            names = ", ".join(decision.outcomes)
            raise ValueError(
                f"`{item}` is not NAME=WEIGHT, with a weight within ±{MOST_WEIGHT} and one of {names}"
            )
        own[decision.outcomes.index(match[1])] = int(match[2])
    tags = preferences.decisions[0].outcomes
    for at in range(0, len(texts), len(template)):
        values = [
            _value(decision.atoms[a].field, text, tags) for a, text in zip(template, texts[at:], strict=False)
        ]
        weights[feature_key(decision.templates[template], values)].update(own)


def _value(asked: int, text: str, tags: Sequence[str]) -> int:
    if text == NOTHING:
        return 0
    if asked < ENTRY:
        return text_code(text)
    if asked == TAG and text in tags:
        return tags.index(text)
    if asked == TAG or not re.fullmatch("[0-9]{1,4}", text):
        raise ValueError(f"`{text}` is no {FIELDS[asked]}")
    return int(text)


def _atom(line: Line, path: str, subjects: Sequence[str]) -> Atom:
    subject, *names = path.split(".")
    steps, questions = FIELDS[PREV:], FIELDS[:PREV]
    if subject not in subjects or not names or names[-1] not in questions or set(names[:-1]) - set(steps):
        raise line.error(
            f"`{path}` must be one of {', '.join(subjects)}; then any of {', '.join(steps)}; "
            f"then one of {', '.join(questions)}"
        )
    if len(names) > MOST_STEPS + 1:
        raise line.error(f"`{path}` takes more than {MOST_STEPS} steps")
    return Atom(subjects.index(subject), tuple(map(FIELDS.index, names[:-1])), FIELDS.index(names[-1]))
