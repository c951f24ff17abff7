"""The view of a result that every analyzer shares: sentences of tokens with heads."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple


class Token(NamedTuple):
    """A word, with the columns of CoNLL-U."""

    form: str
    lemma: str = "_"
    upos: str = "_"
    xpos: str = "_"
    misc: tuple[str, ...] = ()
    feats: str = "_"
    head: int | None = None
    """The number of the word that this one depends on, from 1. The root has 0."""
    relation: str = "_"

    @property
    def has_space_after(self) -> bool:
        return "SpaceAfter=No" not in self.misc


class Sentence(NamedTuple):
    text: str
    tokens: Sequence[Token]
    comments: Mapping[str, object] = MappingProxyType({})

    @property
    def forms(self) -> list[str]:
        return [token.form for token in self.tokens]

    @property
    def spaced_forms(self) -> str:
        """The words with the blanks between them. The text may differ, as where it contracts two words."""
        return "".join(
            "".join(token.form.split()) + " " * token.has_space_after for token in self.tokens
        ).rstrip()


def sentence_json(sentence: Sentence) -> dict[str, Any]:
    blank = Token._field_defaults
    tokens = [
        {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in token._asdict().items()
            if name == "form" or value != blank[name]
        }
        for token in sentence.tokens
    ]
    return {"text": sentence.text, **sentence.comments, "tokens": tokens}


def sentence_text(sentence: Sentence) -> str:
    """A word a line, with an arrow to its head."""
    lines = []
    for token in sentence.tokens:
        cells = [token.form, token.lemma, token.upos, token.xpos, token.feats, *token.misc, token.relation]
        arrow = [f"-> {sentence.tokens[token.head - 1].form}"] if token.head else []
        lines.append("  ".join([*(cell for cell in cells if cell != "_"), *arrow]))
    return "\n".join(lines)
