"""What a TIL pack says in its pack.toml."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from corpus.pack import MANIFEST, Pack, PackError

MOST_COST = 127


@dataclass(frozen=True)
class Costs:
    """In quarters of a natural logarithm: a word that is e times rarer costs 4 more."""

    word_discount: int = 0
    apart: int = 0
    """For each factor of e by which a word's letters are more frequent than the word."""
    unknown_word: int = 40
    unknown_cluster: int = 4
    unknown_byte: int = 3
    other_cluster: int = 40


@dataclass(frozen=True)
class Settings:
    start: str
    costs: Costs
    upos: Mapping[str, str]
    """The universal part of speech of each category of words."""
    imported: Mapping[str, str]
    """The category that an imported word gets, by its universal part of speech."""
    spellings: Mapping[str, str]
    """Another way to type some letters, and the lexicon's way."""


def read_settings(pack: Pack) -> Settings:
    start = pack.settings.get("start")
    if not isinstance(start, str):
        raise manifest_error(pack, 'a line such as `start = "s"` must name the category of a whole sentence')
    costs = _table(pack, "costs", int)
    known = [field.name for field in fields(Costs)]
    for name, cost in costs.items():
        if name not in known or not 0 <= cost <= MOST_COST:
            raise manifest_error(pack, f"`{name}`: the costs are {', '.join(known)}, from 0 to {MOST_COST}")
    upos, imported, spellings = (_table(pack, name, str) for name in ("upos", "import", "spellings"))
    if not all(text.split() == [text] for text in (*upos.values(), *spellings, *spellings.values())):
        raise manifest_error(pack, "nothing in [upos] or [spellings] may be empty or hold a blank")
    return Settings(start, Costs(**costs), upos, imported, spellings)


def manifest_error(pack: Pack, cause: str) -> PackError:
    return PackError(f"{pack.folder / MANIFEST}: {cause}")


def _table(pack: Pack, name: str, kind: type) -> dict[str, Any]:
    table = pack.settings.get(name, {})
    if not isinstance(table, dict) or any(type(value) is not kind for value in table.values()):
        raise manifest_error(
            pack, f"[{name}] must hold {'whole numbers' if kind is int else 'quoted strings'}"
        )
    return table
