"""The costs that choose among readings: by capitals, by the way a stem was found, and by the neighbours."""

from dataclasses import dataclass

from corpus.pack import Line, Pack, Problems
from harness.analyzers.anagramma.reference.morphology.notation import Lists, named, number

FILE = "morphology/weights.txt"
MOST_CONTEXTS = 31
MOST_WEIGHT = 99
EDGE = 0
"""The first context stands before and after a sentence. On a suffix, it means none of its own."""

SETTINGS = ("beam", "sure", "retry", "guess", "guess-above", "shortest-guess", "head", "hyphen", "queries")
CAPITAL_COSTS = ("common-word", "name")
SMALL, INITIAL, INSIDE, ALL_CAPITALS = STYLES = range(4)
"""A word is in small letters; has a capital where a sentence or quotation opens, or elsewhere; or has two."""


@dataclass(frozen=True)
class Weights:
    beam: int
    """How much dearer than a word's best reading another may be, and still be weighed in context."""
    sure: int
    """After a stem that costs no more, no shorter stem is sought before the same suffixes."""
    retry: int
    """If the best reading by the likely suffixes costs more, all suffixes are tried."""
    guess: int
    guess_above: int
    """Stems are guessed only if the best reading so far costs more."""
    shortest_guess: int
    head: int
    """The least that a compound's last part is expected to cost."""
    hyphen: int
    queries: int
    """How many places in a word may be tried as the start of a stem."""
    capitals: tuple[int, ...]
    """A common word's cost in each style, then a name's."""
    contexts: dict[str, int]
    pairs: list[list[int]]
    """The cost of one context followed by another."""


def read_weights(pack: Pack) -> Weights:
    lists = Lists(pack, FILE, ("context", *SETTINGS, *CAPITAL_COSTS))

    def values(head: str, count: int) -> list[int]:
        return [number(line, f"`{head}`", text, 0, MOST_WEIGHT) for line, text in lists.exactly(head, count)]

    contexts = lists.numbered("context", MOST_CONTEXTS)
    if not contexts:
        raise lists.missing("context:")
    pairs = [[0] * len(contexts) for _ in contexts]
    with Problems() as problems:
        for line in lists.rest:
            with problems.caught():
                _read_pairs(line, contexts, pairs)
    settings = {each.replace("-", "_"): values(each, 1)[0] for each in SETTINGS}
    capitals = tuple(cost for each in CAPITAL_COSTS for cost in values(each, len(STYLES)))
    return Weights(**settings, capitals=capitals, contexts=contexts, pairs=pairs)


def _read_pairs(line: Line, contexts: dict[str, int], pairs: list[list[int]]) -> None:
    left, arrow, costs = line.text.partition("->")
    if not arrow:
        raise line.error("expected a setting such as `beam: 8`, or `CONTEXT -> CONTEXT=COST ...`")
    row = pairs[named(line, "context", left.strip(), contexts)]
    for item in costs.split():
        right, _, cost = item.partition("=")
        row[named(line, "context", right, contexts)] = number(line, "a cost", cost, 0, MOST_WEIGHT)
