"""Reads the morphology's rows back, and shows them as the paper's Figure 2 does."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from corpus.units import Row
from harness.analyzers.anagramma.reference.morphology import ROW_KIND, Morphology, Tag
from harness.analyzers.anagramma.reference.morphology.alphabet import BLANK, Alphabet
from harness.analyzers.anagramma.reference.morphology.sentences import GUESS_LAYER, SKIPPED

_WORD = re.compile(r"(?:(\d+)&)?(\d+)([A-Z])(\w+)(?:\.(\w+))?((?:\+\w+)*)(?:=(.*))?", re.ASCII | re.DOTALL)
_SUFFIX = re.compile(r"\+(\d+)(\w*)")
SUFFIX_LAYER = "G"


class Morph(NamedTuple):
    text: str
    tag: Tag | None
    """None for the first parts of a compound."""
    layer: str


class ShownWord(NamedTuple):
    form: str
    lemma: str
    guessed: bool
    morphs: list[Morph]
    start: int
    """In bytes from the start of the line."""

    def tags(self) -> list[Tag]:
        return [morph.tag for morph in self.morphs if morph.tag]


class Stretch(NamedTuple):
    """A part of a line: a sentence, or text that was refused and has no words."""

    text: str
    words: list[ShownWord]


def read_stretches(morphology: Morphology, text: str, rows: Sequence[Row]) -> Iterator[Stretch]:
    """Together they hold every character of the line but the blanks between them."""
    alphabet, line, at = morphology.alphabet, text.encode(), 0
    for row in rows:
        if row.kind != ROW_KIND:
            continue
        start, words = at, []
        if not row.text.startswith(SKIPPED):
            for item in row.text.split(" "):
                words.append(_read_word(morphology, line, _after_blanks(alphabet, line, at), item))
                at = words[-1].start + len(words[-1].form.encode())
        else:
            at = int(row.text.removeprefix(SKIPPED))
        yield Stretch(alphabet.with_plain_blanks(line[start:at].decode()).strip(), words)
    if rest := alphabet.with_plain_blanks(line[at:].decode()).strip():
        yield Stretch(rest, [])


def read_sentences(morphology: Morphology, text: str, rows: Sequence[Row]) -> list[list[ShownWord]]:
    return [stretch.words for stretch in read_stretches(morphology, text, rows) if stretch.words]


def _after_blanks(alphabet: Alphabet, line: bytes, at: int) -> int:
    while (character := line[at : at + 4].decode(errors="ignore")[:1]) and alphabet.role(character) & BLANK:
        at += len(character.encode())
    return at


def _read_word(morphology: Morphology, line: bytes, start: int, item: str) -> ShownWord:
    first_parts, stem_length, layer, label, details, suffixes, lemma = _fields(item)
    at = start + int(first_parts or 0)
    morphs = [Morph(line[start:at].decode(), None, "")] if first_parts else []
    tag = morphology.classes.by_label[label].tag.with_details(bytes.fromhex(details))
    end = at + int(stem_length)
    morphs.append(Morph(line[at:end].decode(), tag, layer))
    lemma = lemma or morphology.alphabet.lower(line[start:end].decode())
    at = end
    for length, suffix in _SUFFIX.findall(suffixes):
        end += int(length)
        # Glue has no label, and is shown with the suffix after it.
        if suffix:
            morphs.append(
                Morph(line[at:end].decode(), morphology.automaton.suffixes[suffix].tag, SUFFIX_LAYER)
            )
            at = end
    morphs[-1] = morphs[-1]._replace(text=morphs[-1].text + line[at:end].decode())
    return ShownWord(line[start:end].decode(), lemma, layer == GUESS_LAYER, morphs, start)


def _fields(item: str) -> tuple[str, ...]:
    parts = _WORD.fullmatch(item)
    if not parts:
        raise ValueError(f"{item!r} is no word of a morphology row")
    return parts.groups("")


def unknown_words(morphology: Morphology, rows: Sequence[Row]) -> list[str]:
    """The lemmas of the words whose stems were guessed."""
    texts = (row.text for row in rows if row.kind == ROW_KIND and not row.text.startswith(SKIPPED))
    words = (_fields(item) for text in texts for item in text.split(" "))
    return [lemma for _, _, layer, *_, lemma in words if layer == GUESS_LAYER]


def _entry(morphology: Morphology, morph: Morph) -> str:
    return morphology.features.tag_text(morph.tag) if morph.tag else "first part"


def word_json(morphology: Morphology, word: ShownWord) -> dict[str, Any]:
    morphs = [
        {"morph": each.text, "entry": _entry(morphology, each), "layer": each.layer} for each in word.morphs
    ]
    return {"form": word.form, "lemma": word.lemma, "guessed": word.guessed, "morphs": morphs}


def show_morphology(morphology: Morphology, text: str, rows: Sequence[Row]) -> str:
    """A table for each sentence: word, lemma, and a line for each morph with its entry and layer."""
    tables = []
    for words in read_sentences(morphology, text, rows):
        cells = [
            (
                word.form if place == 0 else "",
                word.lemma if place == 0 else "",
                morph.text or "0",
                _entry(morphology, morph),
                "guessed" if morph.layer == GUESS_LAYER else morph.layer,
            )
            for word in words
            for place, morph in enumerate(word.morphs)
        ]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        tables.append("\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in cells))
    return "\n\n".join(tables)
