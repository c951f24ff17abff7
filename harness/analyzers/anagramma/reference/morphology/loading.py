"""Reads the small files of a pack that stage 1 needs at every run."""

from corpus.pack import Pack, Problems
from harness.analyzers.anagramma.reference.morphology.alphabet import read_alphabet
from harness.analyzers.anagramma.reference.morphology.classes import read_classes
from harness.analyzers.anagramma.reference.morphology.entries import RESIDENT_FILE, EntryReader
from harness.analyzers.anagramma.reference.morphology.features import read_features
from harness.analyzers.anagramma.reference.morphology.grammar import Morphology
from harness.analyzers.anagramma.reference.morphology.joints import read_joints
from harness.analyzers.anagramma.reference.morphology.suffixes import read_automaton
from harness.analyzers.anagramma.reference.morphology.universal import read_universal
from harness.analyzers.anagramma.reference.morphology.weights import read_weights

MOST_RESIDENT_BYTES = 4
MOST_RESIDENT_ENTRIES = 4


def read_morphology(pack: Pack) -> Morphology:
    features, alphabet = read_features(pack), read_alphabet(pack)
    joints, weights = read_joints(pack), read_weights(pack)
    morphology = Morphology(
        features,
        alphabet,
        joints,
        weights,
        read_automaton(pack, features, alphabet, joints, weights),
        read_classes(pack, features, joints, weights),
        read_universal(pack, features),
        resident={},
    )
    if (pack.folder / RESIDENT_FILE).exists():
        _read_resident_words(pack, morphology)
    return morphology


def _read_resident_words(pack: Pack, morphology: Morphology) -> None:
    reader = EntryReader(morphology)
    with Problems() as problems:
        for line in pack.lines(RESIDENT_FILE):
            with problems.caught():
                word, description = reader.describe(line)
                key = morphology.alphabet.key(word)
                hits = morphology.resident.setdefault(key, [])
                variants = reader.entries(line, word, description, layer=0)
                hits += [(len(key), value) for variant, value in variants if variant == key]
                if len(key) > MOST_RESIDENT_BYTES or len(hits) > MOST_RESIDENT_ENTRIES:
                    raise line.error(
                        f"here a word may have {MOST_RESIDENT_BYTES} bytes, {MOST_RESIDENT_ENTRIES} entries"
                    )
