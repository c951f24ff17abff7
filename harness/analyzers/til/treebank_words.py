"""Adds a treebank's words, classes and frequencies to a TIL pack, and shows them to `pack train`."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from corpus.errors import InputError
from corpus.pack import MANIFEST, Line, Pack
from harness.analyzers.til.reference.heads import seen_word
from harness.analyzers.til.reference.packs.grammar import Grammar, read_grammar
from harness.analyzers.til.reference.packs.lexicon import MOST_WORD_BYTES, read_category
from harness.analyzers.til.reference.packs.settings import manifest_error
from harness.analyzers.til.reference.prolog.terms import Term, functor
from harness.analyzers.til.reference.prolog.writer import write_term
from harness.toolkit.conllu import read_treebank
from harness.toolkit.heads.features import Word, text_code
from harness.toolkit.sentence import Sentence

LEAST_SHARE = 0.1
"""A rarer class of a word is left out, since it would mostly add wrong trees."""
MOST_PARTS = 4
"""A word's letters are looked for in runs of up to this many tokens."""


class Token(NamedTuple):
    form: str
    upos: str
    relation: str
    dependents: set[str]


def add_to_pack(source: Path | None, base: Pack, folder: Path) -> int:
    if source is None:
        raise InputError("name the treebank to import: proper16 pack import conllu FILE.conllu")
    grammar = read_grammar(base)
    classes = _Classes(base, grammar)
    counts: defaultdict[str, Counter[Term]] = defaultdict(Counter)
    sentences = [_related(each) for each in read_treebank(source)]
    for sentence in sentences:
        for token in sentence:
            if _is_word(token.form, grammar):
                counts[token.form][classes.of(token, source)] += 1
    if not counts:
        raise InputError(f"{source}: found no words in it")
    known = counts.keys() | grammar.words.keys()
    apart = Counter(run for sentence in sentences for run in _runs(sentence) if run in known)

    lines = [
        f"# Imported from {' '.join(source.name.split())}: word, category, count, count as several words."
    ]
    for word in sorted(counts.keys() | apart.keys()):
        for category, count in _merged(word, counts[word], grammar).items():
            lines.append(f"{word}\t{write_term(category)}\t{count}\t{apart.pop(word, 0)}")
    _unused_file(folder).write_text("\n".join(lines) + "\n", encoding="utf-8")
    return len(known) - len(grammar.words)


def training_words(grammar: Grammar, sentence: Sentence) -> list[Word]:
    """Half of the words that were counted once pass as unknown, so that training meets some that are."""
    words = []
    for number, token in enumerate(sentence.tokens, 1):
        form = "".join(token.form.split())
        if entry := grammar.words.get(form):
            categories = [] if sum(entry.counts.values()) == 1 and text_code(form) % 2 else entry.categories
        else:
            category = grammar.script.classes[grammar.script.class_number(ord(form[0]))].category
            categories = [] if category is None else [category]
        blank = token.has_space_after and number < len(sentence.tokens)
        words.append(seen_word(grammar, form, [grammar.readings[each] for each in categories], blank))
    return words


def _related(sentence: Sentence) -> list[Token]:
    """Each word with its own relation and those of its dependents, without their subtypes."""
    tokens = [Token(word.form, word.upos, word.relation.partition(":")[0], set()) for word in sentence.tokens]
    for word, token in zip(sentence.tokens, tokens, strict=True):
        if word.head and word.head <= len(tokens):
            tokens[word.head - 1].dependents.add(token.relation)
    return tokens


def _is_word(form: str, grammar: Grammar) -> bool:
    """Leaves out what a line of the lexicon cannot hold, and figures, which the script's tokens cover."""
    if form.split() != [form] or form.startswith("#") or len(form.encode()) > MOST_WORD_BYTES:
        return False
    script = grammar.script
    return any(map(str.isalpha, form)) or script.classes[script.class_number(ord(form[0]))].category is None


def _runs(sentence: Sequence[Token]) -> Iterator[str]:
    for start in range(len(sentence)):
        for end in range(start + 2, min(start + MOST_PARTS, len(sentence)) + 1):
            yield "".join(token.form for token in sentence[start:end])


class _Classes:
    """The pack's [import] table."""

    def __init__(self, base: Pack, grammar: Grammar) -> None:
        self._base = base
        line = Line(str(base.folder / MANIFEST), 1, "")
        self._rules = [
            (pattern.replace(">", " > ").split(), read_category(spelling, line))
            for pattern, spelling in grammar.settings.imported.items()
        ]

    def of(self, token: Token, source: Path) -> Term:
        for pattern, category in self._rules:
            match pattern:
                case [upos]:
                    fits = upos in (token.upos, "*")
                case [upos, relation]:
                    fits = (upos, relation) == (token.upos, token.relation)
                case [upos, ">", relation]:
                    fits = upos == token.upos and relation in token.dependents
                case _:
                    shapes = '"NOUN", "NOUN clf", "VERB > obj" or "*"'
                    raise manifest_error(
                        self._base, f"in [import], {' '.join(pattern)!r} is not like {shapes}"
                    )
            if fits:
                return category
        raise manifest_error(self._base, f"[import] gives no category for {token.upos}, which {source} has")


def _merged(word: str, counts: Counter[Term], grammar: Grammar) -> Counter[Term]:
    """Where the pack knows the word in a part of speech, its finer categories stand, and get the counts."""
    known = grammar.words[word].categories if word in grammar.words else []

    def upos(category: Term) -> str:
        return grammar.settings.upos.get(functor(category)[0], functor(category)[0])

    merged: Counter[Term] = Counter()
    for category, count in counts.most_common():
        if category not in known:
            category = next((each for each in known if upos(each) == upos(category)), category)
        if known and category not in known and grammar.settings.keeps_categories:
            category = known[0]
        if merged and category not in known and count < LEAST_SHARE * counts.total():
            category = next(iter(merged))
        merged[category] += count
    return merged or Counter({known[0]: 0})


def _unused_file(folder: Path) -> Path:
    """A second import adds to the first."""
    number = 1
    while (path := folder / f"words-imported-{number}.txt").exists():
        number += 1
    return path
