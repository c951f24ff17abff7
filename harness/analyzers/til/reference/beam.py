"""Leaves in the lattice only the words that are worth parsing. The twin is firmware/til/beam.c.

A large lexicon finds a short word nearly everywhere, and some chain of those would pass for a sentence.
"""

from harness.toolkit.lattice import clamp, rank
from harness.toolkit.runtime import Runtime

from .packs.script import Kind
from .words import Lattice


def keep_within_beam(lattice: Lattice, beam: int, run: Runtime) -> None:
    """Keeps a word if some cut through it costs at most `beam` more than the cheapest, and has only words
    with categories."""
    for words in lattice.words:
        run.count("word sifted", len(words))
        words[:] = [word for word in words if word.readings or word.kind is Kind.BLANK]
        for word in words:
            word.ahead = None
    rank(lattice.words, None, run)

    mark = run.heap_mark()
    run.allocate(2 * len(lattice.words))
    behind = {0: 0}
    for position, words in enumerate(lattice.words):
        if position not in behind:
            words.clear()
            continue
        most_ahead = lattice.cheapest + beam - behind[position]
        words[:] = [word for word in words if word.ahead is not None and word.ahead <= most_ahead]
        run.count("word within beam", len(words))
        for word in words:
            cost = clamp(behind[position] + word.cost)
            behind[word.next] = min(cost, behind.get(word.next, cost))
    run.heap_release(mark)
