"""`proper16 benchmark cost`."""

import sys
from pathlib import Path
from typing import Any

import click

from corpus.text.textio import iter_lines
from emu import Settings
from harness.cli.analyzer_options import AnalyzerCommand, chosen_options
from harness.cli.machine_options import machine_options
from harness.cost.accuracy import measure_accuracy
from harness.engines.inputs import read_input
from harness.engines.prepare import prepare
from harness.toolkit.analyzer import text_unit
from harness.toolkit.prices import load_prices
from harness.toolkit.registry import analyzer_names
from proper16_base.options import option

_CONLLU_TEXT = "# text = "


@click.command(cls=AnalyzerCommand)
@click.argument("analyzer", type=click.Choice(analyzer_names()))
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--pack", metavar="PACK", help="A bundled pack's name, or a folder.")
@click.option("--prices", type=click.Path(dir_okay=False, path_type=Path), help="A price list of your own.")
@click.option("--encoding", metavar="NAME", help="The text's code page, if it is not Unicode.")
@machine_options
def cost(
    analyzer: str,
    file: Path,
    pack: str | None,
    prices: Path | None,
    encoding: str | None,
    settings: Settings,
    **values: Any,
) -> None:
    """Compare the cost model's predictions with the firmware, on text or a .conllu file's sentences.

    \b
    Example:
      proper16 benchmark cost anagramma notes.txt --ram 128K
    """
    prepared = prepare(analyzer, pack)
    if file.suffix == ".conllu":
        numbered = iter_lines(file, encoding, named_by=option("encoding"))
        texts = (line for _, line in numbered if line.startswith(_CONLLU_TEXT))
        units = (text_unit(text.removeprefix(_CONLLU_TEXT)) for text in texts)
    else:
        units = (placed.unit for placed in read_input(file, encoding))
    options = chosen_options(prepared.analyzer, values)
    found = measure_accuracy(prepared, units, settings, options, load_prices(prices) if prices else None)
    click.echo(f"{settings.describe()}\n{found.lines:,} lines, {found.mismatches:,} with different results")
    click.echo(
        f"firmware: {found.cycles // found.lines:,} cycles a line, {found.working_bytes:,} working bytes"
    )
    click.echo(
        f"prediction's error: {found.mean_error:.2%} a line on average, {found.worst_error:.2%} at worst, "
        f"{found.total_error:+.2%} in total; working memory {found.memory_error:+.2%}"
    )
    if found.unpriced:
        click.echo(f"no price for: {', '.join(sorted(found.unpriced))}")
    sys.exit(int(found.mismatches > 0))
