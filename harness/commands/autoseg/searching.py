"""Finds the lines of a text whose AUTOSEG analysis meets a query."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from corpus.errors import InputError
from corpus.pack import bundled_packs
from harness.analyzers.autoseg.reference import pipeline
from harness.analyzers.autoseg.reference.search import Query
from harness.analyzers.autoseg.view.analysis import Analysis
from harness.engines.inputs import Placed
from harness.engines.prepare import Prepared, prepare
from harness.replay.corpora import open_corpus
from harness.replay.manifest import Analysis as CorpusWork
from harness.toolkit.analyzer import OptionValue
from harness.toolkit.runtime import Refusal, Runtime


class Source(NamedTuple):
    prepared: Prepared
    path: Path | None
    options: Mapping[str, OptionValue]


class Searched(NamedTuple):
    line: Placed
    found: bool
    matching_trees: int
    tree_count: int
    refusal: str | None


def open_source(name: str, pack: str | None) -> Source:
    """A file, `-` for standard input, or a corpus, which brings its own pack and beam."""
    if name == "-" or (Path(name).exists() and not Path(name).is_dir()):
        return Source(prepare("autoseg", pack), None if name == "-" else Path(name), {})
    corpus = open_corpus(name)
    work = corpus.manifest.work
    if not isinstance(work, CorpusWork) or work.analyzer != "autoseg":
        raise InputError(f"{name}: search needs a corpus of autoseg")
    bundled = work.pack.path if work.pack.path in bundled_packs() else None
    prepared = prepare("autoseg", pack or bundled or corpus.follow(work.pack, "pack"))
    options = {"beam": work.options["beam"]} if "beam" in work.options else {}
    return Source(prepared, corpus.inner(work.input), options)


def search_lines(source: Source, query: Query, lines: Iterable[Placed]) -> Iterator[Searched]:
    """A line with no tree is searched by the words of its best cut."""
    prepared = source.prepared
    options = prepared.analyzer.option_numbers({**source.options, "max-trees": 0, "last-stage": 3})
    for line in lines:
        run = Runtime(prepared.paged_lexicon, options)
        root = refusal = None
        try:
            root = pipeline.analyze(prepared.grammar, line.unit, run)
        except Refusal as error:
            refusal = str(error)
        analysis = Analysis(prepared.grammar, line.unit, run.rows)
        if root:
            matching = query.count_trees(root, [analysis.words_of(unit) for unit in analysis.units])
            yield Searched(line, matching > 0, matching, root.count, None)
        else:
            met = {term for words in analysis.best_cut for term in query.in_words(words)}
            met.update(("category", unit.symbol) for unit in analysis.units if unit.best)
            yield Searched(line, query.terms <= met, 0, 0, refusal)
