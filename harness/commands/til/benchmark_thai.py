"""`proper16 benchmark thai`: TIL's words against a treebank's, beside pythainlp's."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from corpus.pack import open_pack
from harness.analyzers.til.treebank_words import add_to_pack
from harness.analyzers.til.view import Analysis, read_rows
from harness.benchmarks.spans import span_score
from harness.engines.prepare import prepare
from harness.engines.running import batches, run_reference
from harness.toolkit.conllu import read_treebank
from harness.toolkit.sentence import Sentence

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@click.argument("training", type=_FILE)
@click.argument("evaluation", type=_FILE)
def thai(training: Path, evaluation: Path) -> None:
    """Import the words of TRAINING, and score word spans on EVALUATION. Both are CoNLL-U.

    \b
    Example:
      proper16 benchmark thai th_tud-ud-train.conllu th_tud-ud-dev.conllu
    """
    sentences = read_treebank(evaluation)
    base = open_pack("thai")
    with TemporaryDirectory() as scratch:
        base.copy_to(Path(scratch))
        add_to_pack(training, base, Path(scratch))
        imported = _analyses(Path(scratch), sentences)
    cuts = {
        "TIL, bundled words": [
            [word.form for word in each.words] for each in _analyses(base.folder, sentences)
        ],
        "TIL, with the training words": [[word.form for word in each.words] for each in imported],
    }
    try:
        cuts["newmm, with the training words"] = _newmm(training, sentences)
    except ImportError:
        click.echo("To compare with newmm: pip install 'proper16[benchmark]'", err=True)

    click.echo(f"{'':32}{'precision':>10}{'recall':>8}{'F1':>7}")
    for name, cut in cuts.items():
        score = span_score(zip((sentence.forms for sentence in sentences), cut, strict=True))
        click.echo(f"{name:32}{score.precision:10.1f}{score.recall:8.1f}{score.f1:7.1f}")
    parsed = sum(each.tree_count > 0 for each in imported)
    refused = sum(each.refusal is not None for each in imported)
    click.echo(
        f"Of {len(sentences)} sentences, {parsed} have a tree and {refused} pass a limit of the parser."
    )


def _analyses(pack: Path, sentences: Sequence[Sentence]) -> list[Analysis]:
    prepared = prepare("til", pack)
    texts = batches(sentence.text for sentence in sentences)
    return [read_rows(outcome.rows) for batch in texts for outcome in run_reference(prepared, batch).outcomes]


def _newmm(training: Path, sentences: Sequence[Sentence]) -> list[list[str]]:
    from pythainlp.tokenize import word_tokenize
    from pythainlp.util import Trie

    words = Trie({form for sentence in read_treebank(training) for form in sentence.forms})
    return [word_tokenize(each.text, words, engine="newmm", keep_whitespace=False) for each in sentences]
