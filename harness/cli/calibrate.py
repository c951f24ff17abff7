"""`proper16 calibrate`."""

import sys
from dataclasses import replace
from pathlib import Path

import click

from corpus.text.atomic import write_text
from emu import Settings
from emu.hardware.dos_prices import BUNDLED_DOS_PRICES
from harness.cli.machine_options import machine_options_without
from harness.cost.calibrate import Material, bundled_material, staleness
from harness.cost.calibrate import calibrate as measure_prices
from harness.engines.inputs import read_input
from harness.engines.prepare import prepare
from harness.toolkit.registry import analyzer_names, bundled_prices, find_analyzer, installed_analyzers

_DOS = "dos"


@click.command()
@click.argument("analyzers", nargs=-1, type=click.Choice([*analyzer_names(), _DOS]))
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    help="Save ANALYZER.json or dos.toml in this folder; for dos, also a .toml file.",
)
@click.option("--update", is_flag=True, help="Replace the bundled price lists, as after a firmware change.")
@click.option("--check", is_flag=True, help="Only say whether the bundled prices are stale; exit 1 if so.")
@click.option("--text", type=click.Path(dir_okay=False, path_type=Path), help="Add lines of your own.")
@click.option("--pack", metavar="PACK", help="The pack for those lines.")
@click.option("--encoding", metavar="NAME", help="Their code page, if it is not Unicode.")
@click.option(
    "--boot", type=click.Path(exists=True), metavar="IMAGE|FOLDER", help="For dos: the DOS to measure."
)
@machine_options_without("ram", "disk", "dos", "boot", "buffers", "fragmentation", "clock", "refresh")
def calibrate(
    analyzers: tuple[str, ...],
    out: Path | None,
    update: bool,
    check: bool,
    text: Path | None,
    pack: str | None,
    encoding: str | None,
    boot: str | None,
    settings: Settings,
) -> None:
    """Measure the price of each operation from the firmware, and print the price list.

    `calibrate dos` times the calls of a booted DOS instead, and writes a machine profile that gives the
    built-in DOS those prices.

    \b
    Examples:
      proper16 calibrate anagramma
      proper16 calibrate til --text mine.txt --pack mine --out prices
      proper16 calibrate --check
      proper16 calibrate dos --boot freedos.img --out freedos.toml
    """
    if boot or _DOS in analyzers:
        if analyzers != (_DOS,) or not boot or text or pack or check:
            raise click.UsageError(
                "give `calibrate dos --boot IMAGE|FOLDER`, without --text, --pack or --check"
            )
        _calibrate_dos(replace(settings, boot=boot), out, update)
        return
    if out and out.is_file():
        raise click.UsageError(f"--out: {out} is a file, and a folder is needed")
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


def _calibrate_dos(settings: Settings, out: Path | None, update: bool) -> None:
    """Without a place to save it, the profile goes to standard output."""
    from harness.cost.dos import calibrate_dos

    prices = calibrate_dos(settings)
    facts = prices.provenance
    if update and prices.version != "2.00":
        raise click.UsageError(
            f"the bundled prices are those of MS-DOS 2.00, and this is DOS {prices.version}"
        )
    places = [BUNDLED_DOS_PRICES] * update
    if out:
        places.append(out if out.suffix.lower() == ".toml" else out / "dos.toml")
    for path in places:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_text(path, prices.profile_text())
    if not places:
        click.echo(prices.profile_text(), nl=False)
    click.echo(
        f"DOS {prices.version}: {prices.resident_bytes:,} bytes resident; {facts['calls']:,} calls timed, "
        f"of which {facts['calls_with_the_same_requests']:,} asked the disk as the model does; "
        f"residual {facts['residual_percent']}%",
        err=not places,
    )
    if not prices.fit_the_model:
        click.echo(
            "This DOS does not work as the built-in one does, so the prices are rough. "
            "For figures to cite, run with --boot.",
            err=True,
        )
