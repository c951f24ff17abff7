"""A line's words as a CoNLL-U sentence."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Token(NamedTuple):
    form: str
    lemma: str = "_"
    upos: str = "_"
    xpos: str = "_"
    misc: tuple[str, ...] = ()
    feats: str = "_"


def conllu_sentence(text: str, tokens: Sequence[Token], comments: Mapping[str, object] | None = None) -> str:
    """The sentence and its closing blank line. With no tokens, the blanks of `text` divide it."""
    lines = [f"# text = {' '.join(text.splitlines())}"]
    lines += [f"# {key} = {value}" for key, value in (comments or {}).items()]
    end = 0
    for number, token in enumerate(tokens or [Token(chunk) for chunk in text.split()], 1):
        end = text.find(token.form, end) + len(token.form)
        joined = end < len(text) and not text[end].isspace()
        misc = "|".join([*token.misc, *["SpaceAfter=No"] * joined])
        fields = [str(number), token.form, token.lemma, token.upos, token.xpos, token.feats, "", "", "", misc]
        lines.append("\t".join(field or "_" for field in fields))
    return "\n".join(lines) + "\n\n"
