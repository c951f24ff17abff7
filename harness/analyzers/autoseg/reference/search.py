"""Search by structure, which the paper proposes: does a line use these words, categories and rules?

The question is put to the whole forest, so it covers every tree without listing any.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from corpus.errors import InputError
from harness.analyzers.autoseg.reference.grammar import Grammar
from harness.analyzers.autoseg.reference.phrases import WORD_TAG
from harness.analyzers.autoseg.reference.rows import Word
from harness.toolkit.forest import Node, children_first

MOST_TERMS = 8

Terms = frozenset[tuple[str, str]]
"""Each is `word`, `category` or `rule`, and a name."""


@dataclass(frozen=True)
class Query:
    grammar: Grammar
    terms: Terms

    def in_words(self, words: Sequence[Word]) -> Terms:
        """The terms that one unit's words meet, alone or merged."""
        texts = ["".join(word.headword for word in words)]
        texts += [text for word in words for text in (word.headword, word.information)]
        return self.terms & {
            *(("word", text) for text in texts),
            *(("category", word.symbol) for word in words),
        }

    def count_trees(self, root: Node, unit_words: Sequence[Sequence[Word]]) -> int:
        """How many trees meet every term."""
        trees: dict[Node | None, Counter[Terms]] = {None: Counter([frozenset()])}
        for node in children_first(root):
            counts = trees[node] = Counter[Terms]()
            for tag, left, right in node.packings:
                own = self.terms & {("category", node.label)}
                if tag >= WORD_TAG:
                    own |= self.in_words(unit_words[tag - WORD_TAG])
                elif node.label:
                    own |= self.terms & {("rule", self.grammar.rules[tag].name)}
                for left_terms, left_count in trees[left].items():
                    for right_terms, right_count in trees[right].items():
                        counts[own | left_terms | right_terms] += left_count * right_count
        return trees[root][self.terms]


def make_query(
    grammar: Grammar, words: Iterable[str], categories: Iterable[str], rules: Iterable[str]
) -> Query:
    terms = {("word", word) for word in words}
    terms.update(("category", _symbol(grammar, category)) for category in categories)
    names = [rule.name for rule in grammar.rules]
    for rule in rules:
        if rule not in names:
            raise InputError(f"the pack has no rule {rule}{_suggestion(rule, names)}")
        terms.add(("rule", rule))
    if not 0 < len(terms) <= MOST_TERMS:
        raise InputError(f"give 1 to {MOST_TERMS} of --word, --category and --rule")
    return Query(grammar, frozenset(terms))


def _symbol(grammar: Grammar, category: str) -> str:
    """The group may be left out where only one group has the category."""
    joined = "".join(category.split())
    if joined in grammar.spellings:
        return joined
    found = [symbol for symbol in grammar.spellings if symbol[1:] == joined]
    if len(found) > 1:
        raise InputError(
            f"give {category} its group: {' or '.join(grammar.spellings[each] for each in found)}"
        )
    if not found:
        raise InputError(
            f"the pack has no category {category}{_suggestion(category, grammar.spellings.values())}"
        )
    return found[0]


def _suggestion(given: str, known: Iterable[str]) -> str:
    close = get_close_matches(given.upper(), list(known), cutoff=0.5)
    return f"; it has {', '.join(close)}" if close else ""
