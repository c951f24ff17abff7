"""`proper16 benchmark japanese`: how well AUTOSEG's best cut matches a treebank's words."""

from pathlib import Path

import click

from harness.benchmarks.spans import span_score
from harness.engines.prepare import prepare
from harness.engines.running import batches, run_reference
from harness.toolkit.analyzer import text_unit
from harness.toolkit.conllu import read_treebank


@click.command()
@click.argument("treebank", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--pack", metavar="PACK", help="An AUTOSEG pack, usually from `pack import mecab`.")
@click.option("--beam", type=click.IntRange(0, 999), metavar="N", help="Instead of the pack's beam.")
def japanese(treebank: Path, pack: str | None, beam: int | None) -> None:
    """Score AUTOSEG's words against a CoNLL-U treebank, by the stretches of text that they cover.

    \b
    Example:
      proper16 benchmark japanese ja_gsd-ud-dev.conllu --pack japanese-large
    """
    prepared = prepare("autoseg", pack)
    options = {"max-trees": 1} | ({} if beam is None else {"beam": beam})
    sentences = read_treebank(treebank)
    results = []
    refused = 0
    for batch in batches(text_unit(sentence.text) for sentence in sentences):
        for unit, outcome in zip(
            batch, run_reference(prepared, batch, options=options).outcomes, strict=True
        ):
            results.append(prepared.analyzer.result(prepared.grammar, unit, outcome.rows))
            refused += outcome.refusal is not None
    score = span_score((gold.forms, found["words"]) for gold, found in zip(sentences, results, strict=True))
    parsed = sum(result["tree_count"] > 0 for result in results)
    click.echo(f"{len(sentences):,} sentences: {parsed:,} with a tree, {refused:,} refused")
    click.echo(f"word spans: precision {score.precision:.1f}, recall {score.recall:.1f}, F1 {score.f1:.1f}")
