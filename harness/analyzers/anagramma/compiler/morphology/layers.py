"""Gathers the lexicon's layers and the guesses into the entries of the paged lexicon."""

from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import NamedTuple

from corpus.pack import Pack, PackError, Problems
from harness.analyzers.anagramma.reference.morphology import Morphology
from harness.analyzers.anagramma.reference.morphology.entries import (
    RESIDENT_FILE,
    Description,
    Entry,
    EntryReader,
)
from harness.analyzers.anagramma.reference.morphology.joints import ANY_HARMONY
from harness.analyzers.anagramma.reference.morphology.stems import GUESS_KEY, LAYERS

LEXICON_FILES = "lexicon/*"
GUESSES = "morphology/guesses.txt"
GUESS_MARK = "*"


class _Listed(NamedTuple):
    layer: int
    descriptions: list[Description]
    entries: list[Entry]


def entries(pack: Pack, morphology: Morphology) -> list[Entry]:
    """For one word and class, a later layer replaces an earlier one, but keeps its variants and lemma."""
    reader = EntryReader(morphology)
    words: dict[tuple[str, int], _Listed] = {}
    with Problems() as problems:
        for layer, name in _layer_files(pack, problems):
            for line in pack.lines(name):
                try:
                    word, description = reader.describe(line)
                    if name != RESIDENT_FILE and morphology.alphabet.key(word) in morphology.resident:
                        raise line.error(
                            f"`{word}` is kept in memory, so its entries belong in {RESIDENT_FILE}"
                        )
                    place = word, description.word_class.number
                    listed = words.setdefault(place, _Listed(layer, [], []))
                    if listed.layer != layer:
                        description = description.replacing(listed.descriptions)
                        listed = words[place] = _Listed(layer, [], [])
                    listed.descriptions.append(description)
                    listed.entries.extend(reader.entries(line, word, description, layer))
                except PackError as error:
                    problems.add(error)
        guesses = list(_guesses(pack, reader, problems))
    # Later layers come first, since the first of two readings that cost the same is kept.
    by_layer = sorted(words.values(), key=lambda listed: -listed.layer)
    return list(dict.fromkeys([*(entry for listed in by_layer for entry in listed.entries), *guesses]))


def _layer_files(pack: Pack, problems: Problems) -> Iterator[tuple[int, str]]:
    names = pack.files(LEXICON_FILES)
    for name in names:
        if PurePosixPath(name).name[0] not in LAYERS:
            layers = ", ".join(LAYERS)
            problems.add(PackError(f"{pack.folder / name}: the name must begin with its layer: {layers}"))
    for layer, letter in enumerate(LAYERS):
        yield from ((layer, name) for name in names if PurePosixPath(name).name[0] == letter)


def _guesses(pack: Pack, reader: EntryReader, problems: Problems) -> Iterator[Entry]:
    morphology = reader.morphology
    covers_any_word = False
    for line in pack.lines(GUESSES):
        with problems.caught():
            word, description = reader.describe(line)
            if not word.startswith(GUESS_MARK):
                raise line.error(f"a guess begins with `{GUESS_MARK}`, which stands for the rest of the stem")
            for key, stem in reader.stems(line, word[1:], description, layer=0, guess=True):
                covers_any_word |= not key and morphology.joints.fit(
                    stem.gives, morphology.joints.word_end | ANY_HARMONY
                )
                yield GUESS_KEY + key[::-1], stem.packed()
    if not covers_any_word and not problems.messages:
        raise PackError(f"{pack.folder / GUESSES}: a line for any whole word is missing, such as `* <X>`")
