"""The keys of a row, where fields share a name."""

from collections import Counter
from collections.abc import Mapping

from corpus.records.coding.nodes import Leaf, Table


def make_keys_unique(nodes: list[Leaf | Table], paths: Mapping[Leaf | Table, tuple[str, ...]]) -> None:
    """Fields that share a name get their groups' names before it, and failing that a number after it."""
    for depth in range(2, max((len(paths[node]) for node in nodes), default=0) + 1):
        uses = Counter(node.key.upper() for node in nodes)
        clashes: dict[str, list[Leaf | Table]] = {}
        for node in nodes:
            if uses[node.key.upper()] > 1:
                clashes.setdefault(node.key.upper(), []).append(node)
        for rivals in clashes.values():
            if len({paths[node] for node in rivals}) > 1:
                for node in rivals:
                    node.key = ".".join(reversed(paths[node][:depth]))
    seen: Counter[str] = Counter()
    for node in nodes:
        seen[node.key.upper()] += 1
        if (number := seen[node.key.upper()]) > 1:
            node.key += f"#{number}"
