"""The suffix automaton: every allomorph with the joints on its two sides, in a trie read from the right."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from corpus.pack import Line, Pack, Problems
from harness.analyzers.anagramma.reference.morphology.alphabet import Alphabet
from harness.analyzers.anagramma.reference.morphology.features import Features, Tag
from harness.analyzers.anagramma.reference.morphology.joints import ANY_HARMONY, BACK, FRONT, Joints
from harness.analyzers.anagramma.reference.morphology.notation import (
    check_label,
    named,
    number,
    read_options,
    split_options,
)
from harness.analyzers.anagramma.reference.morphology.weights import EDGE, Weights

FILE = "morphology/suffixes.txt"
MOST_RULES = 255
MOST_FORM_BYTES = 20
MOST_FORMS_ALIKE = 100
MOST_TAIL_BYTES = 8
MOST_COST = 50
DEFAULT_COSTS = {"cost": "2", "guessed": "2"}
SUFFIX_OPTIONS = ("context", "traits", "lemma", *DEFAULT_COSTS)
FORM = re.compile(r"(?:\[([^][]+)])?([^][]*)")
EMPTY_FORM = "0"


class Suffix(NamedTuple):
    """A morpheme. One without a label and a tag is glue, such as a linking vowel."""

    label: str
    tag: Tag
    context: int
    traits: int
    lemma_tail: bytes | None
    """A derivation belongs to the lemma, which then ends in this. None for an inflection."""


class Rule(NamedTuple):
    suffix: Suffix
    needs: int
    gives: int
    cost: int
    guessed_cost: int
    """The cost after a guessed stem. It is negative where the suffix is good evidence."""


class Allomorph(NamedTuple):
    rule: Rule
    harmony: int
    length: int
    """The bytes that it takes from the word. The trie may have matched more, as its left context."""


@dataclass
class Node:
    allomorphs: list[Allomorph] = field(default_factory=list)
    children: dict[int, "Node"] = field(default_factory=dict)
    place: int = 0
    """Among its siblings, from 1. The firmware tries them in this order."""

    def size(self) -> int:
        return len(self.allomorphs) + sum(child.size() for child in self.children.values())

    def put_fullest_first(self) -> None:
        self.children = dict(sorted(self.children.items(), key=lambda item: -item[1].size()))
        for place, child in enumerate(self.children.values(), 1):
            child.place = place
            child.put_fullest_first()


@dataclass(frozen=True)
class Automaton:
    suffixes: dict[str, Suffix]
    rules: list[Rule]
    root: Node


def read_automaton(
    pack: Pack, features: Features, alphabet: Alphabet, joints: Joints, weights: Weights
) -> Automaton:
    reader = _Reader(features, alphabet, joints, weights)
    with Problems() as problems:
        for line in pack.lines(FILE):
            with problems.caught():
                reader.read(line)
    reader.automaton.root.put_fullest_first()
    return reader.automaton


class _Reader:
    def __init__(self, features: Features, alphabet: Alphabet, joints: Joints, weights: Weights) -> None:
        self._features, self._alphabet, self._joints, self._weights = features, alphabet, joints, weights
        self.automaton = Automaton({}, [], Node())
        self._suffix: Suffix | None = None
        self._costs = DEFAULT_COSTS
        self._empty_rules: list[Rule] = []

    def read(self, line: Line) -> None:
        body, options = split_options(line.text)
        match body.split():
            case ["glue"]:
                self._begin(line, "", Tag(), options)
            case [label, "=", *tag]:
                self._begin(line, check_label(line, label), self._features.parse_tag(line, tag), options)
            case words if ":" in words and "->" in words[words.index(":") :]:
                colon = words.index(":")
                arrow = words.index("->", colon)
                rule = self._rule(line, words[colon + 1 : arrow], words[arrow + 1 :], options)
                for variants in words[:colon]:
                    self._add_variants(line, variants.split("/"), rule)
            case _:
                raise line.error("expected `LABEL = TAG`, `glue` or `FORMS : NEEDS -> GIVES`")

    def _begin(self, line: Line, label: str, tag: Tag, text: str) -> None:
        options = read_options(line, text, SUFFIX_OPTIONS)
        tail = options["lemma"].encode() if "lemma" in options else None
        if len(tail or b"") > MOST_TAIL_BYTES:
            raise line.error(f"a lemma's ending takes at most {MOST_TAIL_BYTES} bytes")
        if label in self.automaton.suffixes:
            raise line.error(f"`{label}` is declared twice")
        if len(self.automaton.suffixes) == MOST_RULES:
            raise line.error(f"there may be at most {MOST_RULES} suffixes")
        context = EDGE
        if "context" in options:
            context = named(line, "context", options["context"], self._weights.contexts)
        self._suffix = Suffix(
            label, tag, context, self._joints.trait_bits(line, options.get("traits", "")), tail
        )
        self._costs = DEFAULT_COSTS | options
        if label:
            self.automaton.suffixes[label] = self._suffix

    def _rule(self, line: Line, needs: list[str], gives: list[str], options: str) -> Rule:
        if self._suffix is None:
            raise line.error("forms must follow a line `LABEL = TAG` or `glue`")
        costs = self._costs | read_options(line, options, DEFAULT_COSTS)
        rule = Rule(
            self._suffix,
            self._joints.whole(line, needs),
            self._joints.whole(line, gives),
            number(line, "`cost`", costs["cost"], 0, MOST_COST),
            number(line, "`guessed`", costs["guessed"], -MOST_COST, MOST_COST),
        )
        if rule not in self.automaton.rules:
            if len(self.automaton.rules) == MOST_RULES:
                raise line.error(f"there may be at most {MOST_RULES} different lines of forms")
            self.automaton.rules.append(rule)
        return rule

    def _add_variants(self, line: Line, forms: list[str], rule: Rule) -> None:
        """The first of several variants follows back vowels, and the others front ones."""
        harmonies = [ANY_HARMONY] if len(forms) == 1 else [BACK] + [FRONT] * (len(forms) - 1)
        for form, harmony in zip(forms, harmonies, strict=True):
            if form:
                self._add(line, form, rule, harmony)

    def _add(self, line: Line, form: str, rule: Rule, harmony: int) -> None:
        parts = FORM.fullmatch(self._alphabet.lower(form))
        if not parts or len(form.encode()) > MOST_FORM_BYTES:
            raise line.error(f"`{form}` is no form: write `ban`, `[b]b` or `0`, in {MOST_FORM_BYTES} bytes")
        own = b"" if parts[2] == EMPTY_FORM else parts[2].encode()
        if not own:
            if self._leads_back(rule):
                raise line.error("this empty form could follow itself without end")
            self._empty_rules.append(rule)
        node = self.automaton.root
        for byte in reversed((parts[1] or "").encode() + own):
            node = node.children.setdefault(byte, Node())
        if len(node.allomorphs) == MOST_FORMS_ALIKE:
            raise line.error(f"at most {MOST_FORMS_ALIKE} suffixes may be spelled `{form}`")
        node.allomorphs.append(Allomorph(rule, harmony, len(own)))

    def _leads_back(self, rule: Rule) -> bool:
        """Whether a chain of empty forms that ends in this rule could begin with it again."""
        empty = {rule, *self._empty_rules}
        reached, waiting = set[Rule](), [rule]
        while waiting:
            needs = waiting.pop().needs | ANY_HARMONY
            before = {each for each in empty - reached if self._joints.fit(each.gives | ANY_HARMONY, needs)}
            reached |= before
            waiting += before
        return rule in reached
