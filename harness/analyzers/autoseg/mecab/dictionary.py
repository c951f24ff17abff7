"""What a MeCab dictionary holds, whichever form it came in."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Entry(NamedTuple):
    surface: str
    left: int
    right: int
    cost: int
    features: tuple[str, ...]


@dataclass
class CharacterClass:
    """One class of char.def: how to guess at words that begin with its characters."""

    name: str
    always: bool
    whole_run: bool
    lengths: int
    ranges: list[tuple[int, int]] = field(default_factory=list)


@dataclass
class Dictionary:
    entries: list[Entry]
    matrix: NDArray[np.int16] | None
    """Indexed by the right id of a word, then by the left id of the next."""
    classes: list[CharacterClass]
    guesses: list[Entry]
    """Entries for unknown words. Their surface is the name of a character class."""


def ranges_of(class_numbers: NDArray[np.int64], number: int) -> list[tuple[int, int]]:
    """The stretches of code points, first and last, that have the class `number`."""
    edges = np.flatnonzero(np.diff(np.concatenate(([0], class_numbers == number, [0]))))
    return [(int(first), int(after) - 1) for first, after in zip(edges[::2], edges[1::2], strict=True)]
