"""Where a folder's files lie when it is a disk. A booted DOS gets this disk, and the built-in one models it.

The program comes first, so that no other file can change the time that it takes to load. The others follow by
depth and name, each in one piece. A file whose extension is too long for DOS is the host's own, such as a
report of the last run. It lies at the far end, where it moves nothing else.
"""

from collections.abc import Collection, Mapping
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


def place_files(shape: VolumeFormat, contents: Contents, program: str | None) -> dict[str, range] | None:
    """Each one's clusters, in the order of the directory entries. None if they do not fit."""

    def rank(name: str) -> tuple[bool, bool, int, str]:
        leads_to_program = f"{program}\\".startswith(f"{name}\\")
        return not leads_to_program, name in contents.apart, name.count("\\"), name

    entries = dict.fromkeys(contents.directories, DOT_ENTRIES) | {ROOT: 0}
    for name in contents.sizes:
        entries[parent_of(name)] = entries.get(parent_of(name), DOT_ENTRIES) + 1
    placed = {}
    low, high = FIRST_CLUSTER, FIRST_CLUSTER + shape.clusters
    for name in sorted(contents.sizes, key=rank):
        size = entries[name] * ENTRY_BYTES if name in entries else contents.sizes[name]
        count = -(-size // shape.cluster_bytes)
        if name in contents.apart and name != program:
            placed[name], high = range(high - count, high), high - count
        else:
            placed[name], low = range(low, low + count), low + count
    return placed if low <= high and entries[ROOT] <= shape.root_entries else None
