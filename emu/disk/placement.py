"""Where a folder's files lie when it is a disk. A booted DOS gets this disk, and the built-in one models it.

The program comes first, so that no other file can change the time that it takes to load. The others follow by
depth and name, each in one piece. A file whose extension is too long for DOS is the host's own, such as a
report of the last run. It lies at the far end, where it moves nothing else.

On a fragmented disk those other files are cut into pieces, which lie anywhere in the room that is left.
"""

from collections.abc import Collection, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from emu.disk.volume_format import ENTRY_BYTES, FIRST_CLUSTER, VolumeFormat

ROOT = ""
DOT_ENTRIES = 2


class Contents(NamedTuple):
    """Names are as DOS has them below the root, such as `SRC\\MAIN.C`."""

    sizes: Mapping[str, int]
    """Of every file and directory. A directory's is not used."""
    directories: Collection[str] = ()
    apart: Collection[str] = ()
    """The files that go to the far end."""


def parent_of(name: str) -> str:
    return name.rpartition("\\")[0]


def is_for_the_host(host_name: str) -> bool:
    return "." in host_name and len(host_name.rpartition(".")[2]) > 3


def place_files(
    shape: VolumeFormat, contents: Contents, program: str | None, fragmentation: int | None = None
) -> dict[str, Sequence[int]] | None:
    """Each one's clusters, in the order of the directory entries. None if they do not fit."""

    def rank(name: str) -> tuple[bool, bool, int, str]:
        leads_to_program = f"{program}\\".startswith(f"{name}\\")
        return not leads_to_program, name in contents.apart, name.count("\\"), name

    entries = dict.fromkeys(contents.directories, DOT_ENTRIES) | {ROOT: 0}
    for name in contents.sizes:
        entries[parent_of(name)] = entries.get(parent_of(name), DOT_ENTRIES) + 1
    placed: dict[str, Sequence[int]] = {}
    low, high = FIRST_CLUSTER, FIRST_CLUSTER + shape.clusters
    for name in sorted(contents.sizes, key=rank):
        size = entries[name] * ENTRY_BYTES if name in entries else contents.sizes[name]
        count = -(-size // shape.cluster_bytes)
        if name in contents.apart and name != program:
            placed[name], high = range(high - count, high), high - count
        else:
            placed[name], low = range(low, low + count), low + count
    if low > high or entries[ROOT] > shape.root_entries:
        return None
    movable = {
        name: clusters
        for name, clusters in placed.items()
        if clusters and fragmentation and rank(name)[:2] == (True, False)
    }
    return placed | _scattered(movable, high - low, (fragmentation or 0) / 100)


def _scattered(files: Mapping[str, Sequence[int]], free: int, chance: float) -> dict[str, list[int]]:
    """`files` lie side by side, with `free` clusters after them."""
    if not files:
        return {}
    from random import Random

    # Only `random` gives the same numbers in every version of Python.
    draw = Random(0).random
    pieces: list[list[int]] = []
    for clusters in files.values():
        for cluster in clusters:
            if draw() < chance or cluster == clusters[0]:
                pieces.append([])
            pieces[-1].append(cluster)
    first = pieces[0][0]
    pieces.sort(key=lambda _: draw())
    free_below = sorted(int(draw() * (free + 1)) for _ in pieces)
    starts = accumulate(map(len, pieces), initial=first)
    moved = {
        cluster: start + gap + index
        for piece, start, gap in zip(pieces, starts, free_below, strict=False)
        for index, cluster in enumerate(piece)
    }
    return {name: [moved[each] for each in clusters] for name, clusters in files.items()}
