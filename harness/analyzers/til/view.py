"""TIL's rows as JSON, text and CoNLL-U."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from corpus.units import REFUSAL_KIND, Row
from harness.analyzers.til.reference.analysis import COUNT_ROW, TREE_ROW
from harness.analyzers.til.reference.packs.grammar import Grammar
from harness.analyzers.til.reference.words import UNKNOWN_MARK, WORDS_ROW
from harness.toolkit.heads.linker import HEADS_STAGE
from harness.toolkit.heads.view import Heads, heads_text, read_heads
from harness.toolkit.sentence import Sentence, Token
from harness.toolkit.trees import Tree, bottom_up, bracketed, sideways

LINE_LABEL = "line"
"""Stands over the fragments of a line."""


class Word(NamedTuple):
    category: str
    form: str


class Analysis(NamedTuple):
    cut: list[Word]
    """The cheapest cut, each word in its most frequent category."""
    tree_count: int
    trees: list[Tree]
    refusal: str | None
    heads: Heads

    @property
    def words(self) -> list[Word]:
        """Those of the `heads` stage, or else of the first tree, if there is one."""
        if self.heads.links:
            return [Word(link.word_class, link.form) for link in self.heads.links]
        if not self.trees:
            return self.cut
        return [Word(node.label, node.word) for node in bottom_up(self.trees[0]) if node.word is not None]


def read_rows(rows: Sequence[Row]) -> Analysis:
    def texts(kind: str) -> list[str]:
        return [row.text for row in rows if row.kind == kind and row.text]

    cut = [Word(*item.split("=", 1)) for text in texts(WORDS_ROW) for item in text.split(" ")]
    trees = [_read_tree(text) for text in texts(TREE_ROW)]
    refusal = next(iter(texts(REFUSAL_KIND)), None)
    return Analysis(cut, sum(map(int, texts(COUNT_ROW))), trees, refusal, read_heads(rows))


def _read_tree(text: str) -> Tree:
    """The row lists `depth:label` in preorder, so read backwards it gives children before their mother."""
    orphans: list[tuple[int, Tree]] = []
    for item in reversed(text.split(" ")):
        depth, _, node = item.partition(":")
        label, _, word = node.partition("=")
        children = []
        while orphans and orphans[-1][0] > int(depth):
            children.append(orphans.pop()[1])
        orphans.append((int(depth), Tree(label, tuple(children), word or None)))
    return orphans[0][1]


def result(grammar: Grammar, text: str, analysis: Analysis) -> dict[str, Any]:
    found = {
        "tree_count": analysis.tree_count,
        "words": [word.form for word in analysis.words],
        "categories": [word.category for word in analysis.words],
        "trees": [bracketed(tree) for tree in analysis.trees],
    }
    if analysis.heads.links:
        found |= analysis.heads.result(
            sentence(grammar, text, analysis).tokens, joined=not analysis.tree_count
        )
    return found


def brackets(analysis: Analysis) -> str:
    """A tree a line, and a blank line after a unit's trees."""
    return "".join(f"{bracketed(tree)}\n" for tree in analysis.trees) + "\n"


def show(grammar: Grammar, text: str, analysis: Analysis, stages: Collection[str]) -> str:
    parts = []
    if "words" in stages or not (stages or analysis.trees):
        parts.append(" ".join(f"{word.form}/{word.category}" for word in analysis.cut))
    if ("parse" in stages or not stages) and analysis.refusal is None:
        parts.append({0: "no tree", 1: "1 tree"}.get(analysis.tree_count, f"{analysis.tree_count:,} trees"))
    if ("trees" in stages or not stages) and analysis.trees:
        parts.append("\n\n".join(map(sideways, analysis.trees)))
    if (HEADS_STAGE in stages or not stages) and analysis.heads.links:
        parts.append(
            heads_text(analysis.heads, sentence(grammar, text, analysis).tokens, analysis.tree_count)
        )
    return "\n".join(parts)


def sentence(grammar: Grammar, text: str, analysis: Analysis) -> Sentence:
    words, upos = analysis.words, grammar.settings.upos
    tokens = [
        Token(form, upos=upos.get(category, "X"), xpos="_" if category == UNKNOWN_MARK else category)
        for (category, _), form in zip(words, _forms(text, words), strict=True)
    ]
    comments: dict[str, object] = {"tree_count": analysis.tree_count}
    if analysis.trees:
        comments["tree"] = bracketed(analysis.trees[0])
    if grammar.preferences:
        comments |= analysis.heads.comments(not analysis.tree_count, LINE_LABEL)
        tokens = analysis.heads.placed_on(tokens or map(Token, text.split()))
    return Sentence(text, tokens, comments)


def _forms(text: str, words: Sequence[Word]) -> list[str]:
    """A blank of the pack that is no space to Unicode, such as U+200B, stays with the word before it."""
    starts: list[int] = []
    end = 0
    for word in words:
        starts.append(text.index(word.form, end) if starts else 0)
        end = text.index(word.form, end) + len(word.form)
    return ["".join(text[start:end].split()) for start, end in pairwise([*starts, len(text)])]
