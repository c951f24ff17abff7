"""`proper16 benchmark charts`: ANAGRAMMA on notes as doctors type them."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import click

from harness.analyzers.anagramma.view.frames import FilledFrame, frames_in
from harness.commands.anagramma.benchmark_frames import BUNDLED_NOTES, label
from harness.commands.anagramma.charts import Chart, Verdict, judge, read_charts, without_accents
from harness.engines.prepare import Prepared, prepare
from harness.engines.running import batches, run_reference

TYPINGS: dict[str, Callable[[str], str]] = {
    "clean": str,
    "unaccented": without_accents,
    "capitals": str.upper,
}


class Judged(NamedTuple):
    text: str
    frames: list[FilledFrame]
    verdicts: list[Verdict]

    @property
    def right(self) -> bool:
        return all(each.met for each in self.verdicts)

    @property
    def harmful(self) -> bool:
        return any(each.harmful for each in self.verdicts)


def score_charts(prepared: Prepared, notes: Sequence[Chart], typing: str) -> Iterator[Judged]:
    for batch in batches(notes):
        texts = [TYPINGS[typing](chart.text) for chart in batch]
        for chart, text, outcome in zip(batch, texts, run_reference(prepared, texts).outcomes, strict=True):
            frames = frames_in(outcome.rows)
            yield Judged(text, frames, judge(chart, frames))


@click.command()
@click.argument("files", nargs=-1, type=click.Path(dir_okay=False, path_type=Path))
@click.option("--pack", metavar="PACK", help="A bundled pack's name, or a folder.")
@click.option("--mistakes", is_flag=True, help="Show each note that misses an expectation.")
def charts(files: Sequence[Path], pack: str | None, mistakes: bool) -> None:
    """Score ANAGRAMMA on chart notes: clean, unaccented and in capitals.

    \b
    Example:
      proper16 benchmark charts --mistakes
    """
    prepared = prepare("anagramma", pack)
    for path in files or sorted(BUNDLED_NOTES.glob("*.tsv")):
        notes = read_charts(path)
        for typing in TYPINGS:
            scores = list(score_charts(prepared, notes, typing))
            for each in scores if mistakes else ():
                _show_mistakes(each)
            right, harmful = sum(each.right for each in scores), sum(each.harmful for each in scores)
            share = f"{right} of {len(scores)} right ({right / len(scores):.1%})"
            click.echo(f"{path.name}, {typing}: {share}, {harmful} harmful")


def _show_mistakes(judged: Judged) -> None:
    if judged.right:
        return
    click.echo(judged.text)
    for verdict in judged.verdicts:
        if not verdict.met:
            click.echo(f"  {'harmful' if verdict.harmful else 'missed '} {verdict.expectation.text}")
    for frame in judged.frames:
        click.echo(f"  found   {label(frame)}")
