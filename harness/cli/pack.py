"""`proper16 pack`."""

from pathlib import Path

import click

from corpus.pack import bundled_packs
from harness.cli.group import Group
from harness.engines.packs import check_pack, import_dictionary, importer_kinds, new_pack, train_pack
from harness.toolkit.lexicon.pages import read_entries


@click.group(cls=Group)
def pack() -> None:
    """Make, check, enlarge and train packs: the words and rules that both engines read.

    \b
    Example:
      proper16 pack new mine --base algol && proper16 pack check mine
    """


@pack.command()
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--base", default="hungarian", show_default=True, metavar="PACK", help="The pack to copy.")
def new(folder: Path, base: str) -> None:
    """Start a pack of your own, as a copy of another.

    \b
    Example:
      proper16 pack new mine --base algol
    """
    made = new_pack(base, folder)
    click.echo(f"{folder}: a pack for {made.analyzer}, with {', '.join(made.files())}")


@pack.command()
@click.argument("packs", nargs=-1, metavar="[PACK]...")
def check(packs: tuple[str, ...]) -> None:
    """Find a pack's mistakes, by file and line. With no PACK, check the bundled ones.

    \b
    Example:
      proper16 pack check mine
    """
    for name in packs or bundled_packs():
        prepared = check_pack(name)
        for warning in prepared.analyzer.warnings(prepared.pack, prepared.grammar):
            click.echo(f"warning: {warning}", err=True)
        header = prepared.paged_lexicon.header
        click.echo(
            f"{name}: no mistakes; {sum(1 for _ in read_entries(prepared.lexicon)):,} lexicon entries in "
            f"{header.page_count:,} pages of {header.page_bytes:,} bytes, "
            f"and {len(prepared.tables):,} bytes of tables"
        )


@pack.command("import")
@click.argument("kind", type=click.Choice(list(importer_kinds())))
@click.argument("source", required=False, type=click.Path(exists=True, path_type=Path))
@click.option("--base", metavar="PACK", help="The pack to enlarge.  [default: the analyzer's own]")
@click.option("--out", required=True, type=click.Path(path_type=Path), metavar="DIR", help="The new pack.")
def import_(kind: str, source: Path | None, base: str | None, out: Path) -> None:
    """Add a dictionary to a copy of a pack. With no SOURCE, take the one from the extra of that name.

    \b
    Examples:
      proper16 pack import hunspell --base hungarian --out hungarian-large
      proper16 pack import mecab --base japanese --out japanese-large
      proper16 pack import conllu th_tud-ud-train.conllu --base thai --out thai-large
    """
    click.echo(f"{out}: added {import_dictionary(kind, source, base, out):,} entries")


@pack.command()
@click.argument("treebank", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--base", required=True, metavar="PACK", help="The pack whose words and rules to keep.")
@click.option("--out", required=True, type=click.Path(path_type=Path), metavar="DIR", help="The new pack.")
@click.option(
    "--features",
    type=click.IntRange(100, 300_000),
    help="Keep at most this many lines of weights. Fewer mean less reading from the disk, and more errors.  "
    "[default: one for each word of the treebank]",
)
def train(treebank: Path, base: str, out: Path, features: int | None) -> None:
    """Learn from a CoNLL-U treebank the weights that choose a tree, and each word's head.

    \b
    Example:
      proper16 pack train th_tud-ud-train.conllu --base thai-large --out thai-trained
    """
    click.echo(f"{out}: learned from {train_pack(treebank, base, out, features):,} sentences")
