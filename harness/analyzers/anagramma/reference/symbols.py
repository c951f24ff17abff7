"""The string of symbols that stages 2 to 5 work on. firmware/anagramma/symbols.c is the twin."""

from collections.abc import Iterator
from typing import NamedTuple

from harness.analyzers.anagramma.reference.grammar.symbols import (
    EMPTY,
    FINAL,
    INNER,
    MARKS_BIT,
    SIDES_BIT,
    WORD_FLAGS_BIT,
    Vocabulary,
)
from harness.analyzers.anagramma.reference.morphology import LineAnalysis, Sentence, Tag, Word
from harness.toolkit.runtime import Refusal, Runtime

SYMBOL_HEAD_BYTES = 18
LINK_BYTES = 6
MOST_SYMBOLS = 600
MOST_LINKS = 800
MOST_JOINED_BYTES = 64
TOO_MANY = "the rules made too many symbols or links"
_WORD_FLAGS = 0b111


class Link(NamedTuple):
    role: int
    filler: "Symbol"


class Symbol:
    """A morpheme, or the phrase that it has become the head of. Words are numbered from 1 in the line."""

    __slots__ = (
        "category",
        "earlier",
        "features",
        "first",
        "last",
        "linked",
        "links",
        "next",
        "number",
        "prev",
    )

    def __init__(self, number: int) -> None:
        self.next: Symbol | None = None
        self.prev: Symbol | None = None
        self.earlier: Symbol | None = None
        """Like `prev`, but it leads on into the sentence before."""
        self.links: list[Link] = []
        """In the order of their fillers in the text."""
        self.linked = False
        """Whether it fills another symbol's role."""
        self.number = self.first = self.last = number
        self.category = 0
        self.features = 0

    def fillers(self, role: int) -> list["Symbol"]:
        return [link.filler for link in self.links if link.role == role]

    def cover(self, other: "Symbol") -> None:
        self.first = min(self.first, other.first)
        self.last = max(self.last, other.last)


def onwards(symbol: Symbol | None) -> Iterator[Symbol]:
    while symbol:
        yield symbol
        symbol = symbol.next


class SymbolString:
    """The current sentence, and the symbols that its paragraph has kept."""

    def __init__(self, vocabulary: Vocabulary, line: LineAnalysis, run: Runtime) -> None:
        self._line = line
        self.vocabulary = vocabulary
        self.run = run
        self.words: list[Word] = []
        self.first: Symbol | None = None
        self.present = 0
        """Every feature that any symbol of the sentence has had."""
        self.begin_paragraph()

    def begin_paragraph(self) -> None:
        self._symbols = self._links = self._spare = 0

    def word(self, number: int) -> Word:
        return self.words[number - 1]

    def fill(self, sentence: Sentence) -> None:
        """Makes a symbol of each morpheme. The sentence's words are the last of `words`."""
        vocabulary = self.vocabulary
        first_number = len(self.words) - len(sentence.words) + 1
        self.present = 0
        self._take(len(sentence.morphemes))
        last: Symbol | None = None
        for tag, word in sentence.morphemes:
            symbol = Symbol(first_number + word)
            symbol.category = tag.category
            symbol.features = (
                tag.agreement
                | tag.marks << MARKS_BIT
                | tag.sides << SIDES_BIT
                | (sentence.words[word].flags & _WORD_FLAGS) << WORD_FLAGS_BIT
                | 1 << vocabulary.of_category[tag.category]
            )
            self._give_classes(symbol, tag)
            self.present |= symbol.features
            symbol.prev = last
            if last:
                last.next = symbol
            else:
                self.first = symbol
            last = symbol
        if last:
            self.mark(last, FINAL)
        self.run.count("morpheme made a symbol", len(sentence.morphemes))

    def mark(self, symbol: Symbol, features: int) -> None:
        symbol.features |= features
        self.present |= features

    def set_category(self, symbol: Symbol, category: int) -> None:
        symbol.features &= ~self.vocabulary.fields["category"].mask
        symbol.category = category
        self.mark(symbol, 1 << self.vocabulary.of_category[category])

    def join(self, symbol: Symbol, prefix: Symbol) -> None:
        """If the lexicon has the two lemmas as one word, the symbol takes that word's concept and frame."""
        word = self.word(prefix.number).lemma + self.word(symbol.number).lemma
        if len(word) <= MOST_JOINED_BYTES and (tag := self._line.look_up(word, symbol.category)):
            symbol.features &= ~(
                self.vocabulary.fields["concept"].mask | self.vocabulary.fields["frame"].mask
            )
            self.run.count("field cleared", 2)
            self._give_classes(symbol, tag)

    def insert(self, after: Symbol, category: int) -> Symbol:
        """An empty morpheme. It belongs to the word of the symbol that it follows."""
        self._take(1)
        symbol = Symbol(after.number)
        self.set_category(symbol, category)
        self.mark(symbol, EMPTY)
        symbol.prev = symbol.earlier = after
        symbol.next = after.next
        if after.next:
            after.next.prev = after.next.earlier = symbol
        after.next = symbol
        return symbol

    def absorb(self, head: Symbol, dependent: Symbol) -> None:
        head.cover(dependent)
        self.mark(dependent, INNER)
        if dependent.prev:
            dependent.prev.next = dependent.next
        else:
            self.first = dependent.next
        if dependent.next:
            dependent.next.prev = dependent.prev
        dependent.prev = dependent.next = dependent.earlier = None

    def lift(self, before: Symbol, last: Symbol) -> None:
        """Moves what follows `before`, up to and with `last`, to the end of the string."""
        first, rest = before.next, last.next
        if not first or not rest:
            return
        *_, end = onwards(rest)
        before.next, rest.prev = rest, before
        end.next, first.prev = first, end
        last.next = None

    def link(self, symbol: Symbol, role: int, filler: Symbol) -> None:
        link = Link(role, filler)
        place = 0
        for place, other in enumerate(symbol.links, 1):
            self.run.count("link passed")
            if other == link:
                return
            if other.filler.number > filler.number:
                place -= 1
                break
        if self._links == MOST_LINKS:
            raise Refusal(TOO_MANY)
        self._links += 1
        self.run.allocate(LINK_BYTES)
        self.run.count("link made")
        symbol.links.insert(place, link)
        filler.linked = True
        self.mark(symbol, 1 << self.vocabulary.first_role_bit + role)

    def discard(self, symbol: Symbol) -> None:
        """The firmware uses its memory again, unless a link leads to it."""
        symbol.next = symbol.prev = symbol.earlier = None
        self._spare += not symbol.linked

    def _give_classes(self, symbol: Symbol, tag: Tag) -> None:
        for number, bits in (
            (tag.concept, self.vocabulary.of_concept),
            (tag.frame, self.vocabulary.of_frame),
        ):
            if number:
                self.mark(symbol, 1 << bits[number])
                self.run.count("lexical class read")

    def _take(self, count: int) -> None:
        """Finds the memory for so many symbols: spare ones first, and then one block of new ones."""
        reused = min(count, self._spare)
        self._spare -= reused
        self.run.count("symbol reused", reused)
        if count > reused:
            self._symbols += count - reused
            if self._symbols > MOST_SYMBOLS:
                raise Refusal(TOO_MANY)
            self.run.allocate((count - reused) * (SYMBOL_HEAD_BYTES + self.vocabulary.byte_count))
