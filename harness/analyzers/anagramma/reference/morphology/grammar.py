"""Everything of a pack that stage 1 keeps in memory. Most stems stay in the paged lexicon."""

from dataclasses import dataclass
from functools import cached_property

from harness.analyzers.anagramma.reference.morphology.alphabet import Alphabet
from harness.analyzers.anagramma.reference.morphology.classes import WordClass, WordClasses
from harness.analyzers.anagramma.reference.morphology.features import Features, Tag
from harness.analyzers.anagramma.reference.morphology.joints import Joints
from harness.analyzers.anagramma.reference.morphology.stems import Stem
from harness.analyzers.anagramma.reference.morphology.suffixes import Automaton, Suffix
from harness.analyzers.anagramma.reference.morphology.universal import Universal
from harness.analyzers.anagramma.reference.morphology.weights import Weights
from harness.toolkit.lexicon.query import Hit


@dataclass(frozen=True)
class Morphology:
    features: Features
    alphabet: Alphabet
    joints: Joints
    weights: Weights
    automaton: Automaton
    classes: WordClasses
    universal: Universal
    resident: dict[bytes, list[Hit]]
    """The commonest words, each with its entries, which save a query."""

    @cached_property
    def class_list(self) -> list[WordClass]:
        return list(self.classes.by_label.values())

    @cached_property
    def suffix_list(self) -> list[Suffix]:
        return list(self.automaton.suffixes.values())

    def tag_of(self, stem: Stem) -> Tag:
        return self.class_list[stem.word_class].tag.with_details(stem.details)
