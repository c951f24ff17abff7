"""Reads the words, flags and morphological fields of a Hunspell .dic file, with the aliases in its .aff.

Spylls reads these files too, but takes most of the half minute that an import may last.
"""

import codecs
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeVar

from corpus.errors import InputError

MOST_FILE_BYTES = 64 * 2**20
UNUSABLE_FLAGS = (b"FORBIDDENWORD", b"NEEDAFFIX", b"ONLYINCOMPOUND")
_ENTRY = re.compile(rb"([^/\t]*?)(?:/([^\t ]*))?(?:(?:\t| +(?=\w\w:))(.*))?")

Aliased = TypeVar("Aliased")


class Entry(NamedTuple):
    word: str
    flags: frozenset[int]
    fields: tuple[str, ...]

    def value(self, name: str) -> str:
        """Of the first field of this name, such as `po:`. Empty if there is none."""
        return next((field[3:] for field in self.fields if field.startswith(name)), "")


@dataclass(frozen=True)
class Dictionary:
    entries: list[Entry]
    unusable: frozenset[int]
    """The flags of entries that are no words by themselves."""
    bound: frozenset[int]
    """Of those, the flags of stems that need a suffix."""
    suffix_flags: dict[str, set[int]]

    def flags_adding(self, *suffixes: str) -> frozenset[int]:
        return frozenset(flag for suffix in suffixes for flag in self.suffix_flags.get(suffix, ()))


def read_dictionary(source: Path) -> Dictionary:
    """`source` is the .dic, the .aff, or a folder with one pair of them."""
    if source.is_dir():
        found = sorted(source.glob("*.dic"))
        if len(found) != 1:
            raise InputError(f"{source}: the folder has {len(found)} .dic files; name one")
        source = found[0]
    words_path, affixes_path = source.with_suffix(".dic"), source.with_suffix(".aff")
    lines = _lines(words_path)
    # Flags are single bytes whatever the encoding, so the .aff is no valid text as a whole.
    settings: defaultdict[bytes, list[list[bytes]]] = defaultdict(list)
    for line in _lines(affixes_path):
        name, *values = line.split() or [b""]
        if values:
            settings[name].append(values)
    if settings[b"FLAG"]:
        raise InputError(f"{affixes_path}: it has a FLAG line; only flags of one byte can be read")
    encoding = _encoding(affixes_path, settings[b"SET"])
    flag_aliases = [frozenset(values[0]) for values in settings[b"AF"][1:]]
    field_aliases = [
        tuple(each.decode(encoding, "replace") for each in values) for values in settings[b"AM"][1:]
    ]
    entries = []
    for number, line in enumerate(lines[1:], 2):
        place = words_path, number
        parts = _ENTRY.fullmatch(line.rstrip())
        if not parts:
            continue
        word, flags, fields = parts.groups(b"")
        try:
            entries.append(
                Entry(
                    word.decode(encoding),
                    _aliased(flag_aliases, flags, place) or frozenset(flags),
                    _aliased(field_aliases, fields, place) or tuple(fields.decode(encoding).split()),
                )
            )
        except UnicodeDecodeError:
            raise InputError(
                f"{words_path}:{number}: this is not {encoding}, as {affixes_path.name} says"
            ) from None
    suffix_flags = defaultdict(set)
    for values in settings[b"SFX"]:
        if len(values) > 3:
            suffix_flags[values[2].partition(b"/")[0].decode(encoding, "replace")].add(values[0][0])
    unusable = frozenset(values[0][0] for name in UNUSABLE_FLAGS for values in settings[name])
    return Dictionary(
        entries, unusable, frozenset(values[0][0] for values in settings[b"NEEDAFFIX"]), suffix_flags
    )


def _lines(path: Path) -> list[bytes]:
    try:
        if path.stat().st_size > MOST_FILE_BYTES:
            raise InputError(f"{path}: a dictionary file may hold at most {MOST_FILE_BYTES // 2**20} MB")
        return path.read_bytes().removeprefix(codecs.BOM_UTF8).splitlines()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; a Hunspell dictionary is a .dic and a .aff") from None


def _encoding(path: Path, given: list[list[bytes]]) -> str:
    name = given[0][0].decode("ascii", "replace") if given else "ISO8859-1"
    try:
        b"a".decode(name)
    except (LookupError, ValueError):
        raise InputError(f"{path}: the line `SET {name}` names no known encoding") from None
    return name


def _aliased(aliases: list[Aliased], text: bytes, place: tuple[Path, int]) -> Aliased | None:
    if not (aliases and text.isdigit()):
        return None
    if len(text) > 9 or not 1 <= int(text) <= len(aliases):
        raise InputError(f"{place[0]}:{place[1]}: the .aff has no alias {text[:20].decode()}")
    return aliases[int(text) - 1]
