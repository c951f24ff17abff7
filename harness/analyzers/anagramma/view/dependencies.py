"""A sentence's phrases and links as one tree of Universal Dependencies."""

from collections.abc import Sequence
from itertools import product

from harness.analyzers.anagramma.reference.evaluation import EMPTY_MARK
from harness.analyzers.anagramma.reference.morphology import Tag
from harness.analyzers.anagramma.reference.morphology.universal import Universal
from harness.analyzers.anagramma.view.syntax import Link, Phrase
from harness.toolkit.sentence import Token

# For a word that the pack gives no relation. These are UD's, and hold for any language.
_BY_UPOS = {
    "PUNCT": "punct",
    "DET": "det",
    "ADP": "case",
    "CCONJ": "cc",
    "SCONJ": "mark",
    "ADV": "advmod",
    "ADJ": "amod",
    "NUM": "nummod",
    "VERB": "conj",
}
_NOMINAL = {"NOUN", "PROPN", "PRON"}
_LEAVES = {"PUNCT", "DET", "ADP", "CCONJ", "SCONJ"}


class _Tree:
    """Words are numbered from 0. An arc is refused if its word has a head, or if it would close a circle."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self._tokens = tokens
        self.arcs: dict[int, tuple[int, str]] = {}

    def attach(self, word: int, head: int, relation: str) -> None:
        if word not in self.arcs and self.top(head) != word and self._tokens[head].upos not in _LEAVES:
            self.arcs[word] = head, relation

    def top(self, word: int) -> int:
        while word in self.arcs:
            word = self.arcs[word][0]
        return word


def with_heads(
    universal: Universal,
    tokens: Sequence[Token],
    tags: Sequence[Sequence[Tag]],
    first_number: int,
    phrases: Sequence[Phrase],
    links: Sequence[Link],
) -> list[Token]:
    """Phrases are attached inside, then by the links, and what is left to the nearest verb or the root."""
    if not tokens:
        return []
    tree, words = _Tree(tokens), range(len(tokens))

    def as_argument(word: int, head: int) -> str:
        if tokens[word].upos in _NOMINAL:
            return (universal.relation_of(tags[word]) or "obl") if tokens[head].upos == "VERB" else "nmod"
        return _BY_UPOS.get(tokens[word].upos, "dep")

    for phrase in phrases:
        inside = [
            word
            for word in range(phrase.first - first_number, phrase.last - first_number + 1)
            if word in words
        ]
        heads = [word for word in inside if tokens[word].upos not in _LEAVES][-1:]
        for word, head in product(inside, heads):
            tree.attach(word, head, "acl" if tokens[word].upos == "VERB" else as_argument(word, head))
    for link in links:
        head, word = (
            int(place.removesuffix(EMPTY_MARK)) - first_number for place in (link.head, link.filler)
        )
        # An elided predicate has no word, and so its arguments wait for the last step.
        if head in words and word in words and not link.head.endswith(EMPTY_MARK):
            relation = universal.roles.get(link.role)
            if tokens[word].upos not in _LEAVES and (relation or tokens[head].upos == "VERB"):
                tree.attach(word, head, relation or as_argument(word, head))

    free = [word for word in words if word not in tree.arcs]
    verbs = [word for word in free if tokens[word].upos == "VERB"]
    content = [word for word in free if tokens[word].upos not in _LEAVES]
    root = (verbs or content or free)[0]
    for word in (each for each in free if each != root):
        upos, head = tokens[word].upos, root
        if upos in ("CCONJ", "SCONJ"):
            head = next((each for each in (*verbs, *content) if each > word), root)
        elif verbs and word not in verbs and upos != "PUNCT":
            head = min(verbs, key=lambda verb: (abs(verb - word), verb))
        is_listed = not verbs and upos in _NOMINAL
        tree.arcs[word] = head, "conj" if is_listed else as_argument(word, head)
    tree.arcs[root] = -1, "root"
    return [
        token._replace(head=tree.arcs[word][0] + 1, relation=tree.arcs[word][1])
        for word, token in enumerate(tokens)
    ]
