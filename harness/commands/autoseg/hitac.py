"""`proper16 hitac`."""

import json
from collections import Counter
from pathlib import Path

import click

from emu import Settings
from harness.analyzers.autoseg.reference.pipeline import STRATEGIES
from harness.commands.autoseg.hitac_prices import HITAC_PRICES, MICROSECONDS, STANDING
from harness.engines.inputs import read_input
from harness.engines.prepare import prepare
from harness.engines.running import batches, run_reference
from harness.toolkit.analyzer import unit_text

ESTIMATE_FORMAT = 1


@click.command()
@click.argument("file", required=False, type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@click.option("--pack", metavar="PACK", help="An AUTOSEG pack.  [default: japanese]")
@click.option("--strategy", type=click.Choice(STRATEGIES), default=STRATEGIES[0], show_default=True)
@click.option(
    "--format", "format_name", type=click.Choice(["text", "json"]), default="text", show_default=True
)
@click.option("--encoding", metavar="NAME", help="The text's code page, if it is not Unicode.")
@click.option("--prices", is_flag=True, help="Print the price list instead.")
def hitac(
    file: Path | None, pack: str | None, strategy: str, format_name: str, encoding: str | None, prices: bool
) -> None:
    """Estimate AUTOSEG's processor time on the HITAC 3010, a line at a time. Nothing validates it.

    The reference's operations are priced from the RCA 301's instruction times. Tape time is left out.

    \b
    Examples:
      echo "雨が降りました。" | proper16 hitac
      proper16 hitac statements.txt --pack algol --strategy backtrack
    """
    if format_name == "text":
        click.echo(f"HITAC 3010: {STANDING}")
    if prices and format_name == "json":
        click.echo(
            json.dumps({"format": ESTIMATE_FORMAT, "standing": STANDING, "microseconds": MICROSECONDS})
        )
    elif prices:
        click.echo("\n".join(f"{price:8,.0f} us  {name}" for name, price in MICROSECONDS.items()))
    else:
        _estimate(None if file == Path("-") else file, pack, strategy, format_name, encoding)


def _estimate(
    file: Path | None, pack: str | None, strategy: str, format_name: str, encoding: str | None
) -> None:
    prepared = prepare("autoseg", pack)
    totals: Counter[str] = Counter()
    for batch in batches(read_input(file, encoding)):
        units = [line.unit for line in batch]
        # The paper's program had no fourth stage.
        options: dict[str, int | str] = {"strategy": strategy, "last-stage": 3}
        outcomes = run_reference(prepared, units, Settings(), options, HITAC_PRICES).outcomes
        for line, outcome in zip(batch, outcomes, strict=True):
            microseconds = Counter({stage: cost.cpu for stage, cost in outcome.stages.items()})
            totals += microseconds
            seconds, text = microseconds.total() / 1e6, unit_text(line.unit)
            if format_name == "json":
                fields = {"format": ESTIMATE_FORMAT, "line": line.number, "text": text, "seconds": seconds}
                fields |= {"stages": {stage: time / 1e6 for stage, time in microseconds.items()}}
                fields |= {"standing": STANDING, "refused": outcome.refusal}
                click.echo(json.dumps(fields, ensure_ascii=False).encode())
            else:
                refusal = f"  (until refused: {outcome.refusal.lower()})" if outcome.refusal else ""
                click.echo(f"{seconds:10,.2f} s  {text}{refusal}".encode())
    if format_name == "text" and totals:
        shares = ", ".join(f"{stage} {time / totals.total():.0%}" for stage, time in totals.items())
        click.echo(f"{totals.total() / 1e6:10,.2f} s  in all: {shares}")
