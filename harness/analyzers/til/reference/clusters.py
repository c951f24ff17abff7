"""Cuts text into character clusters, which no word may split. The twin is firmware/til/clusters.asm."""

from typing import NamedTuple

from harness.toolkit.runtime import Runtime

from .packs.script import AFTER, BEFORE, CharacterClass, Script

MOST_CLUSTERS = 250


class Cluster(NamedTuple):
    text: bytes
    first: CharacterClass


def find_clusters(script: Script, text: str, run: Runtime) -> list[Cluster]:
    """The first MOST_CLUSTERS clusters.

    Every join is tried at once: `alive[i]` has a bit for each join whose first i + 1 characters were the
    last to be read. So the verdict on a place comes when the last character after it has been read.
    """
    edge = script.classes[0]
    alive = [edge.joins[0], edge.joins[0] & edge.joins[1], *[0] * AFTER]
    seen: list[CharacterClass] = []
    clusters: list[Cluster] = []
    start = 0
    for place in range(1 - AFTER, len(text) + 1):
        ahead = place + AFTER - 1
        seen.append(script.classes[script.class_number(ord(text[ahead]))] if ahead < len(text) else edge)
        alive = [before & bits for before, bits in zip([-1, *alive], seen[-1].joins, strict=False)]
        if place > 0 and not alive[BEFORE + AFTER - 1]:
            clusters.append(Cluster(text[start:place].encode(), seen[start]))
            start = place
            if len(clusters) == MOST_CLUSTERS:
                break
    run.count("character classed", len(seen))
    run.count("character byte", len(text[: len(seen)].encode()))
    return clusters
