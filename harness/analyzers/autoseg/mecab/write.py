"""Writes a MeCab dictionary as a pack's `imported` folder."""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from corpus.errors import InputError
from corpus.pack import MANIFEST
from corpus.text.textio import clean, read_text
from harness.analyzers.autoseg.mecab.dictionary import CharacterClass, Dictionary, Entry
from harness.analyzers.autoseg.mecab.mapping import Mapping
from harness.analyzers.autoseg.mecab.reduce import Reduced, reduce_matrix
from harness.analyzers.autoseg.reference.grammar import Kind
from harness.analyzers.autoseg.reference.packfiles import dictionary as files
from harness.analyzers.autoseg.reference.packfiles.characters import IMPORTED_CHARACTERS
from harness.analyzers.autoseg.reference.packfiles.names import EMPTY

COST_UNIT = 150
"""MeCab's costs are divided by this, so that they fit a byte."""
DEFAULT_CLASS = "DEFAULT"
RANKING_SETTINGS = """
# Set by `pack import mecab`. Stage 1 drops a word whose cheapest cut costs more than `beam` above the best.
# `default_cost` is high, so that the pack's own entries give way to the imported ones.
beam = 20
default_cost = 127
"""

_Costs = dict[str, dict[Kind, int]]
"""For each headword, its kinds and their costs."""


def write_imported(dictionary: Dictionary, mapping: Mapping, source: Path, folder: Path) -> int:
    """Returns how many entries it wrote. Those that now differ only in cost become one."""
    reduced = None
    if dictionary.matrix is not None:
        _check_ids(dictionary.matrix.shape, [*dictionary.entries, *dictionary.guesses], source)
        reduced = reduce_matrix(dictionary.matrix, dictionary.entries)
    if unusable := [entry.surface for entry in dictionary.entries if not _usable(clean(entry.surface))]:
        print(
            f"{source}: left out {len(unusable):,} entries that hold blanks or pass "
            f"{files.MOST_HEADWORD_BYTES} bytes, such as {unusable[0]!r}",
            file=sys.stderr,
        )
    words = _costs(dictionary.entries, mapping, reduced)
    guesses = _costs(dictionary.guesses, mapping, reduced) if dictionary.classes else {}
    uses = Counter(kind for costs in (words, guesses) for kinds in costs.values() for kind in kinds)
    names = {kind: str(number) for number, (kind, _) in enumerate(uses.most_common(), 1)}

    (folder / "imported").mkdir()
    _write(
        folder / files.IMPORTED_KINDS, "name, group, category, class, number, left, right", _kind_lines(names)
    )
    _write(
        folder / files.IMPORTED_WORDS,
        "headword, then kind and cost for each entry",
        _word_lines(words, names),
    )
    if guesses:
        named = {f"<{name}>": kinds for name, kinds in guesses.items()}
        _write(
            folder / files.IMPORTED_GUESSES,
            "as words.txt, for classes of characters",
            _word_lines(named, names),
        )
        _write(folder / IMPORTED_CHARACTERS, "as the pack's characters.txt", _class_lines(dictionary.classes))
    if reduced:
        rows = np.clip(np.round(reduced.matrix / COST_UNIT), files.LEAST_COST, files.MOST_COST).astype(int)
        lines = (" ".join(map(str, row)) for row in rows)
        _write(folder / files.IMPORTED_MATRIX, "a row for each right class, a column for each left", lines)
        _set_ranking(folder / MANIFEST)
    return uses.total() - sum(map(len, guesses.values()))


def _check_ids(shape: tuple[int, ...], entries: Iterable[Entry], source: Path) -> None:
    for entry in entries:
        if entry.right >= shape[0] or entry.left >= shape[1]:
            raise InputError(
                f"{source}: the entry {entry.surface} has the ids {entry.left} and {entry.right}, "
                f"beyond its matrix of {shape[1]} by {shape[0]}"
            )


def _usable(headword: str) -> bool:
    """Blanks divide words, so no line can hold a word that has one."""
    return headword.split() == [headword] and len(headword.encode()) <= files.MOST_HEADWORD_BYTES


def _costs(entries: Iterable[Entry], mapping: Mapping, reduced: Reduced | None) -> _Costs:
    costs: _Costs = defaultdict(dict)
    interned: dict[tuple[Kind, int, int], Kind] = {}
    for entry in entries:
        headword = clean(entry.surface)
        if not _usable(headword):
            continue
        cost, left, right = float(entry.cost), 0, 0
        if reduced:
            cost += reduced.left.costs[entry.left] + reduced.right.costs[entry.right]
            left, right = reduced.left.classes[entry.left], reduced.right.classes[entry.right]
        rounded = max(files.LEAST_COST, min(files.MOST_COST, round(cost / COST_UNIT)))
        for mapped in mapping.kinds(entry):
            if not (kind := interned.get((mapped, left, right))):
                kind = interned[mapped, left, right] = mapped._replace(left=left, right=right)
            costs[headword][kind] = min(rounded, costs[headword].get(kind, rounded))
    return costs


def _kind_lines(names: dict[Kind, str]) -> Iterator[str]:
    for (symbol, word_class, number, left, right), name in names.items():
        yield f"{name} {symbol[0]} {symbol[1:]} {word_class} {number or EMPTY} {left} {right}"


def _word_lines(costs: _Costs, names: dict[Kind, str]) -> Iterator[str]:
    for headword in sorted(costs):
        yield files.escaped(headword) + "".join(
            f" {names[kind]} {cost}" for kind, cost in costs[headword].items()
        )


def _class_lines(classes: Iterable[CharacterClass]) -> Iterator[str]:
    for each in classes:
        extent = f"run+{each.lengths}" if each.whole_run else str(each.lengths)
        ranges = [f"U+{first:04X}-U+{last:04X}" for first, last in each.ranges if each.name != DEFAULT_CLASS]
        if ranges or each.name == DEFAULT_CLASS:
            yield " ".join([each.name, "always" if each.always else "unknown", extent, *ranges])


def _write(path: Path, columns: str, lines: Iterable[str]) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(f"# Written by `pack import mecab`, under the dictionary's own licence: {columns}.\n")
        file.writelines(line + "\n" for line in lines)


def _set_ranking(manifest: Path) -> None:
    """Edits the text, to keep its comments. The keys go first, where no table can own them."""
    kept = re.sub(r"(?m)^\s*(beam|default_cost)\s*=.*\n?", "", read_text(manifest))
    manifest.write_text(RANKING_SETTINGS.lstrip() + "\n" + kept, encoding="utf-8")
