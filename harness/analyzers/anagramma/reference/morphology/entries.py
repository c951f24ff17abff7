"""A line of the lexicon, `WORD TAG ; OPTIONS`, and the stem variants that it stands for."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from corpus.pack import Line
from harness.analyzers.anagramma.reference.morphology.classes import VowelChange, WordClass
from harness.analyzers.anagramma.reference.morphology.features import Tag
from harness.analyzers.anagramma.reference.morphology.grammar import Morphology
from harness.analyzers.anagramma.reference.morphology.joints import ANY_HARMONY, HARMONIES, harmony_of
from harness.analyzers.anagramma.reference.morphology.notation import named, number, split_options, unknown
from harness.analyzers.anagramma.reference.morphology.stems import (
    COMPOUNDS,
    DOT_LEADS,
    DOT_MAY_END,
    DOT_WEAK,
    MOST_INCLUDED,
    MOST_STEM_COST,
    NAME,
    NAMES_INSIDE,
    Stem,
)
from harness.analyzers.anagramma.reference.morphology.tokens import LONG_WORD_BYTES

RESIDENT_FILE = "lexicon/G-resident.txt"
MOST_LEMMA_BYTES = 30
DOT_FLAGS = {"leads": DOT_LEADS, "weak": DOT_WEAK}
UNACCENTED_COST = 1
"""So that a word that is spelled as typed wins over one that has lost its accents."""
FLAGS = ("alone", "bound", "exact", "name", *DOT_FLAGS)
VALUED = ("lemma", "cost", "context", "stem", "form")

Entry = tuple[bytes, bytes]


@dataclass
class Description:
    """What follows the word on a line. Many lines share one."""

    tag: Tag
    word_class: WordClass
    cost: int
    context: int
    harmony: int = 0
    lemma: str = ""
    flags: set[str] = field(default_factory=set)
    changes: list[VowelChange] = field(default_factory=list)
    stems: list[tuple[str, int]] = field(default_factory=list)
    forms: list[tuple[str, bytes]] = field(default_factory=list)
    """Irregular whole words, with the suffixes that they include. An empty one is the line's own word."""

    def replacing(self, earlier: list["Description"]) -> "Description":
        together = [self, *earlier]
        return replace(
            self,
            lemma=next((each.lemma for each in together if each.lemma), ""),
            flags=self.flags | {flag for each in earlier for flag in each.flags if flag in DOT_FLAGS},
            changes=[change for each in together for change in each.changes],
            stems=[stem for each in together for stem in each.stems],
            forms=[*self.forms, *(form for each in earlier for form in each.forms if form[0])],
        )


class EntryReader:
    def __init__(self, morphology: Morphology) -> None:
        self.morphology = morphology
        self._descriptions: dict[str, Description] = {}
        self._suffix_numbers = {label: place for place, label in enumerate(morphology.automaton.suffixes)}

    def describe(self, line: Line) -> tuple[str, Description]:
        word, *rest = line.text.split(maxsplit=1)
        if not rest or not rest[0].startswith("<"):
            raise line.error("expected one word and then its tag, such as `gyomor <N2 ; drop`")
        if rest[0] not in self._descriptions:
            self._descriptions[rest[0]] = self._read_description(line, rest[0])
        # A line that begins with # is a comment, so that mark is written \#.
        return word.removeprefix("\\") or word, self._descriptions[rest[0]]

    def _read_description(self, line: Line, text: str) -> Description:
        tag_text, options = split_options(text)
        tag = self.morphology.features.parse_tag(line, tag_text.split())
        word_class = self._class_of(line, tag)
        description = Description(tag, word_class, word_class.cost, word_class.context)
        for option in options.split():
            self._read_option(line, option, description)
        return description

    def _class_of(self, line: Line, tag: Tag) -> WordClass:
        tag_text = self.morphology.features.tag_text
        word_class = next((each for each in self.morphology.class_list if tag.includes(each.tag)), None)
        if word_class is None:
            raise line.error(f"no word class has the tag `{tag_text(tag)}`")
        if word_class.tag.sides != tag.sides:
            raise line.error(f"write this tag as `{tag_text(tag._replace(sides=word_class.tag.sides))}`")
        return word_class

    def _read_option(self, line: Line, option: str, description: Description) -> None:
        morphology = self.morphology
        name, _, value = option.partition("=")
        if option in FLAGS:
            description.flags.add(option)
        elif option in HARMONIES:
            description.harmony = HARMONIES[option]
        elif option in morphology.classes.changes:
            description.changes.append(morphology.classes.changes[option])
        elif name not in VALUED:
            raise unknown(line, "option", option, [*FLAGS, *VALUED, *HARMONIES, *morphology.classes.changes])
        elif not value:
            raise line.error(f"the option `{name}=` needs a value")
        elif name == "lemma":
            description.lemma = value
        elif name == "cost":
            description.cost = number(line, "`cost`", value, 0, MOST_STEM_COST)
        elif name == "context":
            description.context = named(line, "context", value, morphology.weights.contexts)
        elif name == "stem":
            form, _, joint = value.partition(":")
            names = (joint or "variant").split("+")
            description.stems.append(
                (form, morphology.joints.whole(line, names, description.word_class.kinds))
            )
        else:
            form, *labels = value.split("+")
            if len(labels) > MOST_INCLUDED:
                raise line.error(f"a form includes at most {MOST_INCLUDED} suffixes")
            included = bytes(named(line, "suffix", label, self._suffix_numbers) for label in labels)
            description.forms.append((form, included))

    def entries(self, line: Line, word: str, description: Description, layer: int) -> list[Entry]:
        return [(key, stem.packed()) for key, stem in self.stems(line, word, description, layer)]

    def stems(
        self, line: Line, word: str, description: Description, layer: int, guess: bool = False
    ) -> Iterator[tuple[bytes, Stem]]:
        morphology, alphabet = self.morphology, self.morphology.alphabet
        lowered = alphabet.lower(word)
        is_name = "name" in description.flags or (
            lowered != word and not description.tag.concept and not description.lemma
        )
        lemma = description.lemma or (lowered if is_name else word)
        spelled_out = guess or word[1:] != lowered[1:] or not word.isalpha()
        harmony = description.harmony or (ANY_HARMONY if spelled_out else harmony_of(lowered, alphabet))
        flags = NAME if is_name else 0
        if description.word_class.names and not description.tag.concept and lemma[:1] == lowered[:1]:
            flags |= NAMES_INSIDE
        if not is_name and "alone" not in description.flags:
            flags |= COMPOUNDS
        dot = next((way for flag, way in DOT_FLAGS.items() if flag in description.flags), DOT_MAY_END)
        details = description.tag.details()
        listed = self._variants(line, lowered, description)
        variants = [(form, form, gives, included) for form, gives, included in listed]
        if "exact" not in description.flags:
            variants += [
                (plain, form, gives, included)
                for form, gives, included in listed
                if (plain := form.translate(alphabet.unaccented)) != form
            ]
        for form, accented, gives, included in variants:
            cost = min(description.cost + UNACCENTED_COST * (form != accented), MOST_STEM_COST)
            key = alphabet.key(form)
            drops, tail = _lemma_edit(form, lemma)
            context = description.context
            for suffix in included:
                context = morphology.suffix_list[suffix].context or context
            first_part = bool(flags & COMPOUNDS and description.word_class.part_cost and accented == lemma)
            if not (key or guess) or len(key) > LONG_WORD_BYTES:
                raise line.error(f"`{form or word}`: a stem takes 1 to {LONG_WORD_BYTES} bytes")
            if len(tail) > MOST_LEMMA_BYTES and form != accented:
                # The accents would not fit in the entry, so the lemma goes without them.
                drops, tail = _lemma_edit(form, lemma.translate(alphabet.unaccented))
            if len(tail) > MOST_LEMMA_BYTES:
                raise line.error(
                    f"the lemma may differ from `{form}` in its last {MOST_LEMMA_BYTES} bytes at most"
                )
            yield key, Stem(
                gives | harmony, description.word_class.number, layer, cost, flags, context, dot,
                first_part, drops, tail, included, details,
            )  # fmt: skip

    def _variants(self, line: Line, word: str, description: Description) -> list[tuple[str, int, bytes]]:
        morphology, word_class = self.morphology, description.word_class
        is_whole = any(not form for form, _ in description.forms)
        regular = [] if "bound" in description.flags or is_whole else word_class.variants(word)
        for change in description.changes:
            gives = (
                change.joint if change.joint & morphology.joints.kinds else change.joint | word_class.kinds
            )
            regular.append((self._changed(line, regular[0][0] if regular else word, change), gives))
        regular += [(morphology.alphabet.lower(form) or word, gives) for form, gives in description.stems]
        variants = [(form, gives, b"") for form, gives in regular]
        whole = morphology.joints.whole(line, ["word"]) if description.forms else 0
        variants += [
            (morphology.alphabet.lower(form) or word, whole, more) for form, more in description.forms
        ]
        if not variants:
            raise line.error(f"`{word}` has no forms: its class lists no such ending, and it has no `stem=`")
        return variants

    def _changed(self, line: Line, word: str, change: VowelChange) -> str:
        alphabet = self.morphology.alphabet
        vowels = alphabet.back_vowels + alphabet.front_vowels + alphabet.neutral_vowels
        last = max((place for place, letter in enumerate(word) if letter in vowels), default=0)
        if word[last : last + 1] not in change.replacements:
            raise line.error(f"the last vowel of `{word}` must be one of: {' '.join(change.replacements)}")
        return word[:last] + change.replacements[word[last]] + word[last + 1 :]


def _lemma_edit(form: str, lemma: str) -> tuple[int, bytes]:
    """How many bytes to drop from the form, and what to add."""
    if form == lemma:
        return 0, b""
    kept = next(
        (place for place, pair in enumerate(zip(form, lemma, strict=False)) if pair[0] != pair[1]), None
    )
    if kept is None:
        kept = min(len(form), len(lemma))
    return len(form[kept:].encode()), lemma[kept:].encode()
