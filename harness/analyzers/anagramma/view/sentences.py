"""A line's analysed words as the sentences that all analyzers share."""

from collections.abc import Sequence

from corpus.units import Row
from harness.analyzers.anagramma.reference.morphology import Morphology
from harness.analyzers.anagramma.view.morphology import ShownWord, read_stretches
from harness.toolkit.sentence import Sentence, Token


def sentences(morphology: Morphology, text: str, rows: Sequence[Row]) -> list[Sentence]:
    return [
        Sentence(stretch.text, [token_of(morphology, word) for word in stretch.words])
        for stretch in read_stretches(morphology, text, rows)
    ]


def token_of(morphology: Morphology, word: ShownWord) -> Token:
    """XPOS holds the categories of the word's morphs."""
    upos, features = morphology.universal.describe(word.tags())
    if upos == "NOUN" and word.lemma.istitle():
        upos = "PROPN"
    names = list(morphology.features.category)
    return Token(
        word.form,
        word.lemma,
        upos,
        "+".join(names[tag.category - 1] for tag in word.tags()),
        feats="|".join(f"{name}={features[name]}" for name in sorted(features, key=str.lower)),
        misc=("Guessed=Yes",) if word.guessed else (),
    )
