"""An analysis for people: each stage's table, the paper's output record, and its line-printer tree."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import islice

from rich.cells import cell_len

from harness.analyzers.autoseg.reference.grammar import START_CLASS
from harness.analyzers.autoseg.reference.pipeline import CONNECTIONS, CUTS, PHRASES, TREES
from harness.analyzers.autoseg.reference.rows import Item, Word
from harness.analyzers.autoseg.view.analysis import Analysis, count_paths
from harness.analyzers.autoseg.view.data import as_sentence
from harness.toolkit.heads.linker import HEADS_STAGE
from harness.toolkit.heads.view import heads_text
from harness.toolkit.trees import bracketed, sideways

CUTS_SHOWN = 10


def show(analysis: Analysis, stages: Collection[str]) -> str:
    views = {CUTS: _cuts, CONNECTIONS: _connections, PHRASES: _phrases, TREES: _trees}
    if analysis.has_heads:
        views[HEADS_STAGE] = _heads
    if not stages:
        return "\n".join(views[name](analysis) for name in (TREES, HEADS_STAGE) if name in views)
    return "\n".join(f"-- {name}\n{view(analysis)}" for name, view in views.items() if name in stages)


def brackets(analysis: Analysis) -> str:
    """A tree a line, and a blank line after a unit's trees."""
    return "".join(bracketed(analysis.tree(items)) + "\n" for items in analysis.trees) + "\n"


def output_records(analysis: Analysis) -> str:
    """Each tree as the paper's Table 2. Its head is the cut's number, and the tree's number in that cut."""
    trees_by_cut: dict[tuple[str, ...], int] = {}
    lines = []
    for items in analysis.trees:
        cut = tuple(item.source for item in items if not item.level)
        trees_by_cut[cut] = trees_by_cut.get(cut, 0) + 1
        lines += [
            f"HEAD {list(trees_by_cut).index(cut) + 1:04} {trees_by_cut[cut]:02}",
            "J    L  M  N  V   H    category",
        ]
        lines += [_item_line(analysis, item) for item in items]
        lines.append(f"{len(items) + 1:03}  E/I")
    return "".join(line + "\n" for line in lines) + "\n"


def _item_line(analysis: Analysis, item: Item) -> str:
    fields = zip((item.level, item.start, item.next, item.child, item.sibling), (2, 2, 2, 3, 3), strict=True)
    columns = " ".join("=" * width if value is None else f"{value:0{width}}" for value, width in fields)
    return f"{item.number:03}  {columns}  {analysis.spelling(item.symbol)}"


def _cuts(analysis: Analysis) -> str:
    table = [["#", "from", "to", "word", "category", "class", "number", "penalty", "information"]]
    table += [
        [
            *map(str, (serial, word.start, word.next, word.headword, analysis.spelling(word.symbol))),
            *map(str, (word.word_class, word.number or "-", word.penalty, word.information)),
        ]
        for serial, word in enumerate(analysis.words, 1)
    ]
    count = count_paths(analysis.words, 0)
    shown = ["  " + cut for cut in islice(_segmentations(analysis.words), CUTS_SHOWN + 1)]
    shown[CUTS_SHOWN:] = ["  ..."] * (len(shown) > CUTS_SHOWN)
    return "\n".join([_aligned(table), f"{_counted(count, 'cut')}, dividing the text as:", *shown])


def _segmentations(words: Sequence[Word]) -> Iterator[str]:
    """Each way to divide the text once, however many entries its words have; cheap words first."""
    leaving: defaultdict[int, dict[int, str]] = defaultdict(dict)
    for word in sorted(words, key=lambda word: (not word.best, word.penalty)):
        leaving[word.start].setdefault(word.next, word.headword)
    pending: list[tuple[int, tuple[str, ...]]] = [(0, ())]
    while pending:
        position, cut = pending.pop()
        if not leaving[position]:
            yield " / ".join(cut)
        pending += [(following, (*cut, text)) for following, text in reversed(leaving[position].items())]


def _connections(analysis: Analysis) -> str:
    table = [["#", "M", "N", "category", "words"]]
    for serial, unit in enumerate(analysis.units, 1):
        words = " + ".join(word.headword for word in analysis.words_of(unit))
        table.append([*map(str, (serial, unit.start, unit.next)), analysis.spelling(unit.symbol), words])
    lines = [*_rejections(analysis), *[_aligned(table)] * bool(analysis.units)]
    return "\n".join([*lines, f"{_counted(count_paths(analysis.units, 1), 'cut')} accepted"])


def _rejections(analysis: Analysis) -> list[str]:
    names = [START_CLASS, *(f"{word.headword} (#{serial})" for serial, word in enumerate(analysis.words, 1))]
    return [
        f"rejected {names[word]} after {names[before]}: {why}" for before, word, why in analysis.rejections
    ]


def _phrases(analysis: Analysis) -> str:
    lines = [
        f"{level:02} {start:02} {end:02}  {analysis.spelling(symbol)}"
        for level, start, end, symbol in analysis.candidates
    ]
    heading = ["L  M  N   candidate"] * bool(lines)
    return "\n".join([*heading, *lines, output_records(analysis).rstrip("\n") or "no tree listed"])


def _trees(analysis: Analysis) -> str:
    count = analysis.tree_count
    parts = [
        f"tree {number} of {count:,}\n{sideways(analysis.tree(items))}"
        for number, items in enumerate(analysis.trees, 1)
    ]
    if count and count > len(parts):
        parts.append(f"{_counted(count, 'tree')} in all; --max-trees lists more")
    if not count:
        words = (
            f"{word.headword} ({analysis.spelling(word.symbol)})"
            for unit in analysis.best_cut
            for word in unit
        )
        parts.append("words: " + " ".join(words))
    if count == 0 and analysis.units:
        parts.append(
            "no tree: the rules do not cover the line; --candidates --stage phrases shows what they find"
        )
    elif count == 0:
        parts += ["no tree: stage 2 rejected every cut", *_rejections(analysis)]
    if analysis.overflow:
        parts.append(f"note: {analysis.overflow}, so the cycles are those of a machine that could not run it")
    return "\n".join(parts)


def _heads(analysis: Analysis) -> str:
    return heads_text(analysis.heads, as_sentence(analysis).tokens, analysis.tree_count or 0)


def _counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def _aligned(table: Sequence[Sequence[str]]) -> str:
    widths = [max(map(cell_len, column)) for column in zip(*table, strict=True)]
    return "\n".join(
        "  ".join(
            cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)
        ).rstrip()
        for row in table
    )
