"""Symbols as text: their categories, their wording and their base forms. The twin of spelling.c."""

from harness.analyzers.anagramma.reference.grammar import Syntax
from harness.analyzers.anagramma.reference.grammar.frames import MOST_NAME_BYTES, NAME_KEY, name_hash
from harness.analyzers.anagramma.reference.grammar.symbols import EMPTY
from harness.analyzers.anagramma.reference.morphology import CAPITALIZED, Morphology
from harness.analyzers.anagramma.reference.symbols import Symbol, SymbolString, onwards
from harness.toolkit.runtime import Runtime

# The first letter of a word is at most this long, wherever letters have a case.
_INITIAL_BYTES = 2


def category_label(name: str, empty: bool) -> str:
    return f" ({name})" if empty else f" {name}"


def role_label(name: str) -> str:
    return f" {name.upper()} "


class Speller:
    def __init__(self, syntax: Syntax, morphology: Morphology, string: SymbolString, run: Runtime) -> None:
        self._syntax = syntax
        self._morphology = morphology
        self._string = string
        self._run = run
        self.written: set[int] = set()
        """The numbers of the words that frames hold."""
        self._category_names = ["", *syntax.vocabulary.categories]

    def category(self, symbol: Symbol) -> str:
        self._run.count("category written")
        name = self._category_names[symbol.category]
        return category_label(name, bool(symbol.features & EMPTY))

    def categories(self) -> str:
        """The current sentence, with a blank before each symbol."""
        return "".join(map(self.category, onwards(self._string.first)))

    def number(self, number: int) -> str:
        self._run.count("number written")
        return str(number)

    def name(self, symbol: Symbol) -> bytes:
        """The lemma of its word, or what names.txt puts in its place."""
        self._run.count("name sought")
        lemma = self._string.word(symbol.number).lemma
        if 0 < len(lemma) <= MOST_NAME_BYTES and self._syntax.name_filter >> name_hash(lemma) & 1:
            for key_bytes, name in self._run.prefixes(NAME_KEY + lemma):
                if key_bytes > len(lemma):
                    return name
        return lemma

    def wording(self, symbol: Symbol) -> str:
        """The phrase as typed, but in lower case unless its lemmas have capitals too."""
        text = b""
        end = None
        for number in range(symbol.first, symbol.last + 1):
            self._run.count("word written")
            self.written.add(number)
            word = self._string.word(number)
            if end is not None and word.start != end:
                text += b" "
            end = word.start + len(word.text)
            initial = 1 if word.text[:1].isascii() else _INITIAL_BYTES
            if word.flags & CAPITALIZED and word.text[:initial] != word.lemma[:initial]:
                self._run.count("byte folded", len(word.text))
                text += self._morphology.alphabet.lower(word.text.decode()).encode()
            else:
                text += word.text
        return text.decode()

    def base_form(self, symbol: Symbol) -> str:
        """The wording of its modifiers, and then its name. An antecedent supplies what it lacks."""
        self._run.count("link followed", 2 * len(symbol.links))
        named = next(iter(symbol.fillers(self._syntax.antecedent_role)), symbol)
        modifiers = symbol.fillers(self._syntax.modifier_role) or named.fillers(self._syntax.modifier_role)
        self.written.update((symbol.number, named.number))
        blank = " "
        if modifiers and self._syntax.joined:
            self._run.count("symbol tested")
            blank = "" if self._syntax.joined.judge(symbol.features).passed else " "
        return blank.join([*map(self.wording, modifiers), self.name(named).decode()])
