"""Joints: the automaton's states. What a morph gives on its right must fit what the next needs on its left.

A joint is 16 bits: kinds (noun, verb ...), shapes (before a consonant, before a linking vowel ...) and the
two vowel harmonies. Two joints fit if they share a bit of each sort.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from corpus.pack import Line, Pack, Problems
from harness.analyzers.anagramma.reference.morphology.alphabet import Alphabet
from harness.analyzers.anagramma.reference.morphology.notation import Lists, named

FILE = "morphology/joints.txt"
BACK = 0x4000
FRONT = 0x8000
ANY_HARMONY = BACK | FRONT
HARMONIES = {"back": BACK, "front": FRONT, "mixed": ANY_HARMONY}
NAMED_BITS = 14
MOST_TRAITS = 8


@dataclass(frozen=True)
class Joints:
    kinds: int
    shapes: int
    names: dict[str, int]
    traits: dict[str, int]
    """What a reading has inside it, which the first part of a compound may ask for."""

    @property
    def word_end(self) -> int:
        return self.names["end"]

    def fit(self, gives: int, needs: int) -> bool:
        shared = gives & needs
        return bool(shared & self.kinds and shared & self.shapes and shared & ANY_HARMONY)

    def bits(self, line: Line, names: Iterable[str]) -> int:
        return _union(line, "joint", names, self.names)

    def whole(self, line: Line, names: Iterable[str], default_kinds: int = 0) -> int:
        """A joint that can fit something: it has a kind and a shape."""
        joint = self.bits(line, names)
        if not joint & self.kinds:
            joint |= default_kinds
        if not (joint & self.kinds and joint & self.shapes):
            raise line.error(f"a joint needs a kind and a shape from {FILE}")
        return joint

    def trait_bits(self, line: Line, text: str) -> int:
        return _union(line, "trait", filter(None, text.split("+")), self.traits)


def _union(line: Line, what: str, names: Iterable[str], known: dict[str, int]) -> int:
    bits = 0
    for name in names:
        bits |= named(line, what, name, known)
    return bits


def harmony_of(word: str, alphabet: Alphabet) -> int:
    """What a word's vowels suggest. Where they leave it open, either harmony will do."""
    front = False
    vowels = [
        letter
        for letter in word
        if letter in alphabet.back_vowels + alphabet.front_vowels + alphabet.neutral_vowels
    ]
    for distance, vowel in enumerate(reversed(vowels)):
        if vowel in alphabet.back_vowels:
            return ANY_HARMONY if distance else BACK
        if vowel not in alphabet.neutral_vowels:
            return FRONT
        front |= vowel in alphabet.front_vowels
    return FRONT if front else ANY_HARMONY


def read_joints(pack: Pack) -> Joints:
    lists = Lists(pack, FILE, ("kind", "shape", "trait"))
    kinds = lists.numbered("kind", NAMED_BITS - 1)
    shapes = lists.numbered("shape", NAMED_BITS - len(kinds), first=len(kinds))
    for line, name in lists.items["shape"]:
        if name in kinds:
            raise line.error(f"`{name}` is already a kind")
    joints = Joints(
        kinds=sum(1 << bit for bit in kinds.values()),
        shapes=sum(1 << bit for bit in shapes.values()),
        names={name: 1 << bit for name, bit in (kinds | shapes).items()},
        traits={name: 1 << bit for name, bit in lists.numbered("trait", MOST_TRAITS).items()},
    )
    with Problems() as problems:
        for line in lists.rest:
            with problems.caught():
                _define(joints, line)
        if "end" not in joints.names:
            raise lists.missing("end = ...")
    return joints


def _define(joints: Joints, line: Line) -> None:
    match line.text.split():
        case [name, "=", *parts] if name not in joints.names:
            joints.names[name] = joints.whole(line, parts) if name == "end" else joints.bits(line, parts)
        case [name, "=", *_]:
            raise line.error(f"`{name}` is declared twice")
        case _:
            raise line.error("expected `kind:`, `shape:`, `trait:` or `NAME = NAMES`")
