"""Chooses each word's reading by its neighbours, and makes the sentence's lemmas, morphemes and row.

firmware/anagramma/morphology.c and words.asm are its twins.

A row holds the sentence's words with blanks between them.
A word is `LENGTH&` for the first parts of a compound; the stem as length, layer and class, with `.` and its
tag's details in hexadecimal; `+` with length and label for each suffix; and `=LEMMA`, unless that is the word
in small letters up to the stem's end. Lengths are in bytes. The layer of a guess is U. A sentence that was
skipped is `-` and the bytes of the line up to its end.
"""

from typing import NamedTuple

from harness.analyzers.anagramma.reference.morphology.alphabet import DIGIT, LETTER, OPENS, UPPER
from harness.analyzers.anagramma.reference.morphology.features import CLOSED_LEFT, Tag
from harness.analyzers.anagramma.reference.morphology.grammar import Morphology
from harness.analyzers.anagramma.reference.morphology.readings import Reading, find_readings
from harness.analyzers.anagramma.reference.morphology.stems import LAYERS, NAME, NAMES_INSIDE, unpack_stem
from harness.analyzers.anagramma.reference.morphology.suffixes import Suffix
from harness.analyzers.anagramma.reference.morphology.tokens import Scanner, Token, fold
from harness.analyzers.anagramma.reference.morphology.weights import (
    ALL_CAPITALS,
    EDGE,
    INITIAL,
    INSIDE,
    SMALL,
)
from harness.toolkit.runtime import Refusal, Runtime

STAGE = "morphology"
ROW_KIND = "M"
GUESS_LAYER = "U"
SKIPPED = "-"
MOST_WORDS = 500
MOST_SENTENCE_BYTES = 5000
MOST_MORPHEMES = 800
"""Of a sentence with more, the firmware counts the morphemes but does not make them."""

CAPITALIZED = 1
GUESSED = 2
NUMERIC = 4

# Sizes on the 8088.
WORD_BYTES = 8
MORPHEME_BYTES = 10
TAG_BYTES = 7
POINTER_BYTES = 2


class Word(NamedTuple):
    start: int
    """In bytes from the start of the line."""
    text: bytes
    lemma: bytes
    flags: int


class Morpheme(NamedTuple):
    tag: Tag
    word: int


class Sentence(NamedTuple):
    words: list[Word]
    morphemes: list[Morpheme]


class _Choices(NamedTuple):
    token: Token
    key: bytes
    style: int
    readings: list[Reading]


class LineAnalysis:
    """Gives a line's sentences one by one, so that the firmware's memory holds only one."""

    def __init__(self, morphology: Morphology, text: str, run: Runtime) -> None:
        self._morphology, self._run = morphology, run
        self._scanner = Scanner(morphology.alphabet, text, run)
        self._skipped = False

    def next_sentence(self) -> Sentence | None:
        run = self._run
        run.stage(STAGE)
        while tokens := self._scanner.sentence():
            mark = run.heap_mark()
            for _ in tokens[:MOST_WORDS]:
                run.allocate(WORD_BYTES)
            if len(tokens) <= MOST_WORDS and self._scanner.offset - tokens[0].start <= MOST_SENTENCE_BYTES:
                return self._analyze(tokens)
            run.heap_release(mark)
            run.write(ROW_KIND, f"{SKIPPED}{self._scanner.offset}")
            self._skipped = True
        return None

    def finish(self) -> None:
        if self._skipped:
            raise Refusal(
                f"a sentence has more than {MOST_WORDS} words and marks, or {MOST_SENTENCE_BYTES:,} bytes"
            )

    def look_up(self, word: bytes, category: int) -> Tag | None:
        """The tag of the first entry of this category whose key is `word`."""
        hits = self._run.prefixes(word)
        self._run.count("entry looked up")
        tags = (self._morphology.tag_of(unpack_stem(value)) for length, value in hits if length == len(word))
        return next((tag for tag in tags if tag.category == category), None)

    def _analyze(self, tokens: list[Token]) -> Sentence:
        self._run.count("sentence analysed")
        sentence, row = Sentence([], []), []
        context = EDGE
        following: _Choices | None = self._choices(tokens[0], opening=True)
        opening = True
        for place, token in enumerate(tokens, 1):
            assert following
            current = following
            opening = bool(token.role & OPENS) or (opening and not token.role & (LETTER | DIGIT))
            following = self._choices(tokens[place], opening) if place < len(tokens) else None
            reading = self._choose(context, current.readings, following.readings if following else None)
            context = reading.context
            row.append(self._add_word(sentence, current, reading))
        if len(sentence.morphemes) <= MOST_MORPHEMES:
            self._run.allocate(MORPHEME_BYTES * len(sentence.morphemes))
            self._run.count("morpheme made", len(sentence.morphemes))
        self._run.write(ROW_KIND, " ".join(row))
        return sentence

    def _choices(self, token: Token, opening: bool) -> _Choices:
        alphabet = self._morphology.alphabet
        self._run.count("word analysed")
        style = SMALL
        if token.role & UPPER:
            self._run.count("capital weighed")
            all_capitals = len(token.text) > 1 and alphabet.role(token.text[1]) & UPPER
            style = ALL_CAPITALS if all_capitals else INITIAL if opening else INSIDE
        key = fold(alphabet, token.text, self._run)
        return _Choices(token, key, style, find_readings(self._morphology, key, style, self._run))

    def _choose(self, before: int, readings: list[Reading], following: list[Reading] | None) -> Reading:
        """The cheapest reading between the one chosen before and the best that may follow."""
        if len(readings) == 1:
            return readings[0]
        pairs = self._morphology.weights.pairs
        onwards = [(each.context, each.cost) for each in following] if following else [(EDGE, 0)]
        self._run.count("reading weighed in context", len(readings))
        self._run.count("pair of readings weighed", len(readings) * len(onwards))
        return min(
            readings,
            key=lambda reading: (
                pairs[before][reading.context]
                + reading.cost
                + min(pairs[reading.context][context] + cost for context, cost in onwards)
            ),
        )

    def _add_word(self, sentence: Sentence, choices: _Choices, reading: Reading) -> str:
        """Returns the word's part of the row."""
        morphology, run, token, stem = self._morphology, self._run, choices.token, reading.stem
        suffixes = [(morphology.suffix_list[number], 0) for number in stem.included]
        end = reading.cut.position
        for rule, suffix_end in reading.cut.chain():
            suffixes.append((rule.suffix, suffix_end - end))
            end = suffix_end
        lemma, is_plain = self._lemma(choices, reading, suffixes)
        tags = [morphology.tag_of(stem)]
        for suffix, _ in suffixes:
            if suffix.tag.sides & CLOSED_LEFT:
                tags = [tags[0].derived(suffix.tag)]
            elif suffix.label:
                tags.append(suffix.tag)
        run.count("suffix written", len(suffixes))
        run.allocate(len(lemma) + TAG_BYTES + POINTER_BYTES * (len(tags) - 1))
        flags = CAPITALIZED * (choices.style != SMALL) | NUMERIC * bool(token.role & DIGIT)
        flags |= GUESSED * bool(reading.guessed and token.role & LETTER)
        sentence.morphemes.extend(Morpheme(tag, len(sentence.words)) for tag in tags)
        sentence.words.append(Word(token.start, token.text.encode(), lemma, flags))
        first_parts = reading.start.position
        layer = GUESS_LAYER if flags & GUESSED else LAYERS[stem.layer]
        return "".join(
            [
                f"{first_parts}&" if first_parts else "",
                f"{reading.cut.position - first_parts}{layer}",
                morphology.class_list[stem.word_class].label,
                f".{stem.details.hex().upper()}" if stem.details else "",
                *(f"+{length}{suffix.label}" for suffix, length in suffixes),
                "" if is_plain else f"={lemma.decode()}",
            ]
        )

    def _lemma(
        self, choices: _Choices, reading: Reading, suffixes: list[tuple[Suffix, int]]
    ) -> tuple[bytes, bool]:
        """The word up to its last derivation, or else its stem's entry; and whether the row leaves it out."""
        stem, start, at = reading.stem, reading.start, reading.cut.position
        end, tail = at - stem.lemma_drops, stem.lemma_tail
        is_name = stem.flags & NAME
        for suffix, length in suffixes:
            at += length
            if suffix.lemma_tail is not None:
                end, tail, is_name = at, suffix.lemma_tail, 0
        after_hyphen = start.position and not start.wants and choices.style != SMALL
        as_typed = is_name or after_hyphen or choices.token.role & DIGIT
        if as_typed or (choices.style == INSIDE and stem.flags & NAMES_INSIDE):
            return choices.token.text.encode()[start.lemma_start : end] + tail, False
        is_plain = end == reading.cut.position and not (tail or start.lemma_start or reading.guessed)
        return choices.key[start.lemma_start : end] + tail, is_plain
