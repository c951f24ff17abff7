"""Stage 1 of ANAGRAMMA: a line of text to sentences of words and morphemes."""

from harness.analyzers.anagramma.reference.morphology.features import CLOSED_LEFT, CLOSED_RIGHT, Features, Tag
from harness.analyzers.anagramma.reference.morphology.grammar import Morphology
from harness.analyzers.anagramma.reference.morphology.loading import read_morphology
from harness.analyzers.anagramma.reference.morphology.sentences import (
    CAPITALIZED,
    GUESSED,
    MOST_MORPHEMES,
    NUMERIC,
    ROW_KIND,
    STAGE,
    LineAnalysis,
    Morpheme,
    Sentence,
    Word,
)

__all__ = [
    "CAPITALIZED",
    "CLOSED_LEFT",
    "CLOSED_RIGHT",
    "GUESSED",
    "MOST_MORPHEMES",
    "NUMERIC",
    "ROW_KIND",
    "STAGE",
    "Features",
    "LineAnalysis",
    "Morpheme",
    "Morphology",
    "Sentence",
    "Tag",
    "Word",
    "read_morphology",
]
