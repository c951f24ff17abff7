"""A pack's words*.txt files: words, their categories and their frequencies."""

import re
from dataclasses import dataclass, field

from corpus.errors import InputError
from corpus.pack import Line, Pack, PackError, Problems

from ..prolog.reader import read_term
from ..prolog.terms import ANONYMOUS, Term, Var, numbered, struct
from ..prolog.tokens import Place
from ..translator.notation import is_category

WORD_FILES = "words*.txt"
MOST_WORD_BYTES = 150
MOST_CATEGORIES_A_WORD = 30

_LINE = re.compile(r"(\S+)\s+(.+?)(?:\s+([0-9]{1,12})(?:\s+([0-9]{1,12}))?)?")


@dataclass
class Entry:
    place: Place
    counts: dict[Term, int] = field(default_factory=dict)
    """How often the word has each of its categories."""
    apart: int = 0
    """How often its letters stand as several words."""

    @property
    def categories(self) -> list[Term]:
        """The most frequent first."""
        return sorted(self.counts, key=lambda category: -self.counts[category])


def read_lexicon(pack: Pack) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    categories: dict[str, Term] = {}
    with Problems() as problems:
        for name in sorted(pack.files(WORD_FILES), key=lambda name: (len(name), name)):
            for line in pack.lines(name):
                with problems.caught():
                    _read_line(line, entries, categories)
    return entries


def _read_line(line: Line, entries: dict[str, Entry], categories: dict[str, Term]) -> None:
    if not (found := _LINE.fullmatch(" ".join(line.text.split()))):
        raise line.error("expected a word and its category, such as `cat n([animal])`, then perhaps a count")
    word, spelling, count, apart = found.groups()
    if spelling not in categories:
        categories[spelling] = read_category(spelling, line)
    entry = add_word(entries, word, categories[spelling], Place(line.file, line.number))
    entry.counts[categories[spelling]] += int(count or 0)
    entry.apart += int(apart or 0)


def add_word(entries: dict[str, Entry], word: str, category: Term, place: Place) -> Entry:
    if word.split() != [word] or len(word.encode()) > MOST_WORD_BYTES:
        raise PackError(f"{place}: a word has no blanks, and takes 1 to {MOST_WORD_BYTES} bytes in UTF-8")
    entry = entries.setdefault(word, Entry(place))
    entry.counts.setdefault(category, 0)
    if len(entry.counts) > MOST_CATEGORIES_A_WORD:
        raise PackError(f"{place}: {word} has more than {MOST_CATEGORIES_A_WORD} categories")
    return entry


def read_category(spelling: str, line: Line) -> Term:
    """As in ID rules, a category with no argument gets one."""
    try:
        category = read_term(spelling, Place(line.file, line.number))
    except InputError as error:
        raise PackError(str(error)) from None
    if not is_category(category):
        raise line.error(f"`{spelling}` is not a category, such as `adv` or `n([animal])`")
    return numbered(struct(category, Var(ANONYMOUS)) if isinstance(category, str) else category)
