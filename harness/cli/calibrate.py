"""`proper16 calibrate`."""

import sys
from pathlib import Path

import click

from emu import Settings
from harness.cli.machine_options import machine_options_without
from harness.cost.calibrate import Material, bundled_material, staleness
from harness.cost.calibrate import calibrate as measure_prices
from harness.engines.inputs import read_input
from harness.engines.prepare import prepare
from harness.toolkit.registry import analyzer_names, bundled_prices, find_analyzer, installed_analyzers


@click.command()
@click.argument("analyzers", nargs=-1, type=click.Choice(analyzer_names()))
@click.option(
    "--out", type=click.Path(file_okay=False, path_type=Path), help="Save ANALYZER.json in this folder."
)
@click.option("--update", is_flag=True, help="Replace the bundled price lists, as after a firmware change.")
@click.option("--check", is_flag=True, help="Only say whether the bundled prices are stale; exit 1 if so.")
@click.option("--text", type=click.Path(dir_okay=False, path_type=Path), help="Add lines of your own.")
@click.option("--pack", metavar="PACK", help="The pack for those lines.")
@click.option("--encoding", metavar="NAME", help="Their code page, if it is not Unicode.")
@machine_options_without("ram", "disk", "dos", "clock", "refresh")
def calibrate(
    analyzers: tuple[str, ...],
    out: Path | None,
    update: bool,
    check: bool,
    text: Path | None,
    pack: str | None,
    encoding: str | None,
    settings: Settings,
) -> None:
    """Measure the price of each operation from the firmware, and print the price list.

    \b
    Examples:
      proper16 calibrate anagramma
      proper16 calibrate til --text mine.txt --pack mine --out prices
      proper16 calibrate --check
    """
    if (text or pack) and (not text or len(analyzers) != 1 or check or update):
        raise click.UsageError("--text and --pack go with one analyzer, and not with --check or --update")
    stale = False
    for name in analyzers or [each.name for each in installed_analyzers() if each.image]:
        materials = bundled_material(name)
        if not materials and not text:
            raise click.UsageError(f"{name} has no bundled calibration text; give --text")
        if check:
            cause = staleness(bundled_prices(name), materials, settings)
            click.echo(f"{name}: stale, as {cause}; run calibrate --update" if cause else f"{name}: current")
            stale |= cause is not None
            continue
        if text:
            materials.append(
                Material(prepare(name, pack), [each.unit for each in read_input(text, encoding)])
            )
        prices = measure_prices(materials, settings)
        facts = prices.provenance
        click.echo(
            f"{name}: cycles, fitted to {facts['samples']:,} samples; residual {facts['residual_percent']}%"
        )
        for operation, cycles in prices.cycles.items():
            click.echo(f"{cycles:12,.1f}  {operation}")
        if out:
            out.mkdir(parents=True, exist_ok=True)
            prices.save(out / f"{name}.json")
        if update and (bundled := find_analyzer(name).prices_file):
            prices.save(bundled)
    sys.exit(int(stale))
