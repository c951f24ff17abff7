"""`proper16 benchmark forest`: the reference's packed forest beside lark's Earley parser."""

import math
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from corpus.errors import InputError
from corpus.pack import MANIFEST
from harness.engines.prepare import prepare
from harness.engines.running import run_reference
from harness.toolkit.analyzer import text_unit
from harness.toolkit.extras import needs_extra

ROUNDS = 5
_PACK = {
    MANIFEST: 'format = 1\nanalyzer = "autoseg"\n',
    "dictionary.txt": "n X N\n",
    "rules.txt": "PAIR 2 X N <- X N, X N\n",
}
_LARK_GRAMMAR = 'n: n n | "n"'


@click.command()
@click.option("--words", type=click.IntRange(2, 160), default=80, show_default=True)
def forest(words: int) -> None:
    """Time the forest of N <- N, N in AUTOSEG's reference and in lark's Earley parser.

    Ours runs all three stages, counts the trees and prices the work; lark only builds its forest, with the
    faster of its lexers. Each takes its best of five rounds, in processor time.

    \b
    Example:
      proper16 benchmark forest --words 80
    """
    with needs_extra("benchmark"):
        import lark

    text = "n" * words
    peer = lark.Lark(_LARK_GRAMMAR, start="n", parser="earley", lexer="basic", ambiguity="forest")
    with TemporaryDirectory() as folder:
        for name, content in _PACK.items():
            (Path(folder) / name).write_text(content)
        prepared = prepare("autoseg", Path(folder))

    def count_trees() -> int:
        rows = run_reference(prepared, [text], options={"max-trees": 1}).outcomes[0].rows
        count: int = prepared.analyzer.result(prepared.grammar, text_unit(text), rows)["tree_count"]
        return count

    if (count := count_trees()) != math.comb(2 * words - 2, words - 1) // words:
        raise InputError(f"the forest has {count:,} trees, which is not the Catalan number")
    rounds = [(_seconds(count_trees), _seconds(lambda: peer.parse(text))) for _ in range(ROUNDS)]
    ours, theirs = map(min, zip(*rounds, strict=True))
    click.echo(f"{words} words, {count:,} trees")
    click.echo(f"proper16   {ours:.3f} s\nlark {lark.__version__} {theirs:.3f} s")
    click.echo(f"lark takes {theirs / ours:.2f} times as long")


def _seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start
