"""A line's analysed words as the sentences that all analyzers share."""

from collections.abc import Sequence

from corpus.units import Row
from harness.analyzers.anagramma.reference.morphology import Morphology
from harness.analyzers.anagramma.reference.pipeline import Grammar
from harness.analyzers.anagramma.view.dependencies import with_heads
from harness.analyzers.anagramma.view.morphology import ShownWord, read_stretches
from harness.analyzers.anagramma.view.syntax import ShownLine
from harness.toolkit.sentence import Sentence, Token


def sentences(grammar: Grammar, text: str, rows: Sequence[Row]) -> list[Sentence]:
    morphology, line = grammar.morphology, ShownLine(grammar, text, rows)
    analysed, first_number, result = iter(line.sentences), 1, []
    for stretch in read_stretches(morphology, text, rows):
        if not stretch.words:
            result.append(Sentence(stretch.text, _unanalysed(stretch.text)))
            continue
        tokens = [token_of(morphology, word) for word in stretch.words]
        tags = [word.tags() for word in stretch.words]
        phrases = next(analysed).phrases
        result.append(
            Sentence(
                stretch.text,
                with_heads(morphology.universal, tokens, tags, first_number, phrases, line.links),
            )
        )
        first_number += len(tokens)
    return result


def _unanalysed(text: str) -> list[Token]:
    """Text that was refused still needs a tree: it is cut at its blanks, and hangs on its first piece."""
    return [
        Token(piece, upos="X", head=min(place, 1), relation="dep" if place else "root")
        for place, piece in enumerate(text.split())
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
