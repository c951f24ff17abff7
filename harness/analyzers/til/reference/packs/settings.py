"""What a TIL pack says in its pack.toml."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

from corpus.pack import MANIFEST, Pack, PackError

MOST_COST = 127


@dataclass(frozen=True)
class Costs:
    """In quarters of a natural logarithm: a word that is e times rarer costs 4 more."""

    word_discount: int = 0
    apart: int = 0
    """For each factor of e by which a word's letters are more frequent than the word."""
    countless_discount: int = 0
    """Off every word of a pack that has no counts, whose words otherwise cost more the more there are."""
    uncounted: int = 0
    """For a word with no count, in a lexicon that has counts."""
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
    keeps_categories: bool
    """Whether an import leaves the categories of words that the pack has as they are."""


def read_settings(pack: Pack) -> Settings:
    start = pack.settings.get("start")
    if not isinstance(start, str):
        raise manifest_error(pack, 'a line such as `start = "s"` must name the category of a whole sentence')
    table = pack.table()
    given = table.table("costs")
    costs = given.finish(
        {each.name: given.number(each.name, 0, MOST_COST, each.default) for each in fields(Costs)}
    )
    upos, imported, spellings = (table.table(name).take_all(str) for name in ("upos", "import", "spellings"))
    if not all(text.split() == [text] for text in (*upos.values(), *spellings, *spellings.values())):
        raise manifest_error(pack, "nothing in [upos] or [spellings] may be empty or hold a blank")
    return Settings(
        start, Costs(**costs), upos, imported, spellings, table.take("keep_categories", bool, default=False)
    )


def manifest_error(pack: Pack, cause: str) -> PackError:
    return PackError(f"{pack.folder / MANIFEST}: {cause}")
