"""The morphology's tables in memory, laid out as firmware/anagramma/morph_tables.h describes."""

import struct
from itertools import accumulate, starmap

from corpus.pack import PackError
from harness.analyzers.anagramma.reference.morphology import Morphology
from harness.analyzers.anagramma.reference.morphology.alphabet import MOST_LISTED_BYTES, Alphabet
from harness.analyzers.anagramma.reference.morphology.classes import WordClass
from harness.analyzers.anagramma.reference.morphology.features import DETAILS
from harness.analyzers.anagramma.reference.morphology.suffixes import FILE, Node, Rule, Suffix
from harness.toolkit.lexicon.query import Hit
from harness.toolkit.tables import MOST_TABLE_BYTES

MORPHOLOGY_SECTIONS = 9
ASCII = [chr(code) for code in range(128)]
ALLOMORPH = struct.Struct("<H2B")


def tables(morphology: Morphology) -> list[bytes]:
    rules = morphology.automaton.rules
    # The named suffixes come first, in the order of the numbers that irregular forms hold.
    suffixes = list(dict.fromkeys([*morphology.suffix_list, *(rule.suffix for rule in rules)]))
    records = [_suffix(suffix) for suffix in suffixes]
    offsets = dict(zip(suffixes, accumulate(map(len, records), initial=0), strict=False))
    numbers = {rule: number for number, rule in enumerate(rules)}
    return [
        _settings(morphology),
        _characters(morphology.alphabet),
        b"".join(bytes(row) for row in morphology.weights.pairs),
        b"".join(map(_word_class, morphology.class_list)),
        b"".join(records),
        b"".join(struct.pack("<H", offsets[suffix]) for suffix in morphology.suffix_list),
        b"".join(_rule(rule, offsets[rule.suffix]) for rule in rules),
        _trie(morphology.automaton.root, numbers),
        b"".join(starmap(_resident_word, morphology.resident.items())) + b"\0",
    ]


def _settings(morphology: Morphology) -> bytes:
    joints, weights, alphabet = morphology.joints, morphology.weights, morphology.alphabet
    costs = (
        weights.beam,
        weights.guess,
        weights.guess_above,
        weights.head,
        weights.hyphen,
        *weights.capitals,
    )
    others = (weights.sure, weights.shortest_guess, weights.queries, len(weights.contexts))
    return struct.pack("<3H", joints.kinds, joints.shapes, joints.word_end) + bytes(
        [*costs, *others, alphabet.hyphen, alphabet.dot, weights.retry]
    )


def _characters(alphabet: Alphabet) -> bytes:
    def padded(character: str) -> bytes:
        return character.encode().ljust(MOST_LISTED_BYTES, b"\0")

    wide = (
        padded(each) + bytes([alphabet.role(each)]) + padded(alphabet.lower(each)) for each in alphabet.wide
    )
    return bytes(map(alphabet.role, ASCII)) + alphabet.lower("".join(ASCII)).encode() + b"".join(wide) + b"\0"


def _word_class(word_class: WordClass) -> bytes:
    tag, label = word_class.tag, word_class.label.encode()
    parts = (word_class.traits, word_class.part_cost, word_class.wants, word_class.outside_lemma)
    return struct.pack("<6BH8s", tag.category, tag.sides, *parts, word_class.reach, label)


def _resident_word(key: bytes, hits: list[Hit]) -> bytes:
    answer = b"".join(bytes([length, len(value)]) + value for length, value in hits) + b"\0"
    return bytes([len(key), len(key) + len(answer)]) + key + answer


def _suffix(suffix: Suffix) -> bytes:
    tag = bytes([suffix.tag.category]) + DETAILS.pack(*suffix.tag[2:]) + bytes([suffix.tag.sides])
    label, tail = suffix.label.encode(), suffix.lemma_tail
    derives = 0 if tail is None else 1 + len(tail)
    return tag + bytes([suffix.context, suffix.traits, derives, len(label)]) + label + (tail or b"")


def _rule(rule: Rule, suffix_offset: int) -> bytes:
    return struct.pack("<2HBb", rule.needs, suffix_offset, rule.cost, rule.guessed_cost)


def _trie(root: Node, rule_numbers: dict[Rule, int]) -> bytes:
    """Children are written after their parent, and equal subtrees are written once."""
    shared: dict[bytes, int] = {}
    below = bytearray()

    def packed(node: Node) -> bytes:
        allomorphs = b"".join(
            ALLOMORPH.pack(rule.gives | harmony, rule_numbers[rule], length)
            for rule, harmony, length in node.allomorphs
        )
        offsets = [placed(packed(child)) for child in reversed(node.children.values())]
        children = bytes([len(offsets), *node.children]) + struct.pack(f"<{len(offsets)}H", *offsets)
        return bytes([len(node.allomorphs)]) + allomorphs + children

    def placed(node: bytes) -> int:
        if node not in shared:
            shared[node] = root_bytes + len(below)
            below.extend(node)
        if len(below) > MOST_TABLE_BYTES:
            raise PackError(f"{FILE}: its forms take more than {MOST_TABLE_BYTES:,} bytes of memory")
        return shared[node]

    root_bytes = 2 + ALLOMORPH.size * len(root.allomorphs) + 3 * len(root.children)
    return packed(root) + below
