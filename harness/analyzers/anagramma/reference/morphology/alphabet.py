"""What each character does in the tokenizer, and how words are folded before they are looked up."""

import re
from dataclasses import dataclass
from functools import cached_property

from corpus.pack import Pack
from harness.analyzers.anagramma.reference.morphology.notation import Item, Lists

FILE = "morphology/alphabet.txt"

LOWER = 1
UPPER = 2
DIGIT = 4
JOINS_WORD = 8
JOINS_NUMBER = 16
STOP = 32
OPENS = 64
BLANK = 128
LETTER = LOWER | UPPER

ROLES = {"digits": DIGIT, "in-words": JOINS_WORD, "in-numbers": JOINS_NUMBER, "stops": STOP, "openers": OPENS}
VOWELS = ("back", "front", "neutral")
HEADS = [
    *ROLES,
    *VOWELS,
    "letters",
    "caseless",
    "marks",
    "blanks",
    "stand-ins",
    "unaccented",
    "hyphen",
    "dot",
]
MOST_LISTED_BYTES = 3
MOST_LISTED = 250
BLANKS = [chr(code) for code in range(0x3001) if chr(code).isspace()]
CODE_POINTS = re.compile(r"U\+([0-9A-F]{4})(?:-([0-9A-F]{4}))?")
DIGIT_SHAPES = str.maketrans("123456789", "0" * 9)


@dataclass(frozen=True)
class Alphabet:
    roles: dict[str, int]
    """Unlisted ASCII characters are marks, and all other unlisted ones are letters without case."""
    folds: dict[str, str]
    hyphen: int
    dot: int
    back_vowels: str
    front_vowels: str
    neutral_vowels: str
    unaccented: dict[int, str]
    """For `str.translate`: each accented letter as a keyboard without it types it."""

    @cached_property
    def wide(self) -> dict[str, int]:
        """The listed characters beyond ASCII, each with how many the firmware tries to find it."""
        listed = (character for character in self.roles if not character.isascii())
        return {character: place for place, character in enumerate(listed, 1)}

    @cached_property
    def _fold_table(self) -> dict[int, str]:
        return {ord(character): folded for character, folded in self.folds.items()}

    def role(self, character: str) -> int:
        return self.roles.get(character, 0 if character.isascii() else LOWER)

    def lower(self, text: str) -> str:
        return text.translate(self._fold_table)

    def with_plain_blanks(self, text: str) -> str:
        return "".join(" " if self.role(each) & BLANK and not each.isspace() else each for each in text)

    def key(self, word: str) -> bytes:
        """A word as the lexicon knows it. A number is known by its shape: 1986.03.12. is 0000.00.00."""
        lowered = self.lower(word)
        return (lowered.translate(DIGIT_SHAPES) if word and self.role(word[0]) & DIGIT else lowered).encode()


def read_alphabet(pack: Pack) -> Alphabet:
    lists = Lists(pack, FILE, HEADS)
    lists.refuse_rest()
    roles: dict[str, int] = {}
    folds: dict[str, str] = {}

    def give(item: Item, character: str, role: int) -> None:
        if len(character.encode()) > MOST_LISTED_BYTES or len(roles) > MOST_LISTED:
            raise item.line.error(f"`{item.text}`: list at most {MOST_LISTED} characters, all below U+10000")
        roles[character] = roles.get(character, 0) | role

    pairs = [_pair(item) for item in lists.items["letters"]]
    # Small letters first, since the firmware searches this list.
    for item, small, _ in pairs:
        give(item, small, LOWER)
    for item, small, capital in pairs:
        give(item, capital, UPPER)
        folds[capital] = small
    for item, typed, meant in map(_pair, lists.items["stand-ins"]):
        if meant not in roles:
            raise item.line.error(f"`{meant}` is not among the letters")
        give(item, typed, roles[meant])
        folds[typed] = folds.get(meant, meant)
    for head, role in {"caseless": LOWER, "marks": 0, **ROLES}.items():
        for item in lists.items[head]:
            if role == DIGIT and not item.text.isascii():
                raise item.line.error(f"`{item.text}`: a digit must be an ASCII character")
            give(item, _single(item), role)
    for item in lists.items["blanks"]:
        for character in _code_points(item):
            give(item, character, BLANK)
    roles |= dict.fromkeys(BLANKS, BLANK)
    hyphen, dot = (_ascii(*lists.exactly(head, 1)) for head in ("hyphen", "dot"))
    back, front, neutral = ("".join(map(_single, lists.items[head])) for head in VOWELS)
    unaccented = dict(map(_accent, lists.items["unaccented"]))
    return Alphabet(roles, folds, hyphen, dot, back, front, neutral, unaccented)


def _code_points(item: Item) -> list[str]:
    match = CODE_POINTS.fullmatch(item.text)
    codes = range(int(match[1], 16), int(match[2] or match[1], 16) + 1) if match else ()
    if not codes or any(code in range(0xD800, 0xE000) for code in codes):
        raise item.line.error(
            f"`{item.text}` must be a character such as U+200B, or a range such as U+0001-0008"
        )
    return list(map(chr, codes))


def _accent(item: Item) -> tuple[int, str]:
    if len(item.text) != 2:
        raise item.line.error(f"`{item.text}` must be an accented letter and then its plain one")
    return ord(item.text[0]), item.text[1]


def _single(item: Item) -> str:
    if len(item.text) != 1:
        raise item.line.error(f"`{item.text}` must be one character; put blanks between them")
    return item.text


def _ascii(item: Item) -> int:
    if not _single(item).isascii() or item.text.isalnum():
        raise item.line.error(f"`{item.text}` must be an ASCII mark")
    return ord(item.text)


def _pair(item: Item) -> tuple[Item, str, str]:
    if len(item.text) != 2 or len({len(character.encode()) for character in item.text}) != 1:
        raise item.line.error(f"`{item.text}` must be two characters that are equally long in UTF-8")
    return item, item.text[0], item.text[1]
