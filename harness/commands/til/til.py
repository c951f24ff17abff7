"""`proper16 til`."""

from pathlib import Path

import click

from corpus.errors import InputError
from corpus.pack import open_pack
from harness.analyzers.til.reference.packs.grammar import read_rules
from harness.analyzers.til.reference.packs.lexicon import read_lexicon
from harness.analyzers.til.reference.translator.bup import bup_program
from harness.analyzers.til.reference.translator.dcg import dcg_program, translate_files
from harness.cli.group import Group

_FILE = click.Path(dir_okay=False, path_type=Path)


@click.group(cls=Group)
def til() -> None:
    """Translate ID/LP grammars to Prolog.

    \b
    Examples:
      proper16 til translate grammar.id grammar.lp > grammar.pl
      proper16 til export thai > thai.pl
    """


@til.command()
@click.argument("id_file", type=_FILE)
@click.argument("lp_file", type=_FILE)
@click.option(
    "--to",
    type=click.Choice(["dcg", "bup"]),
    default="dcg",
    show_default=True,
    help="DCG rules, or BUP clauses, which also parse with left-recursive rules.",
)
@click.option("--encoding", help="The files' code page, if they are not Unicode: tis-620, for example.")
def translate(id_file: Path, lp_file: Path, to: str, encoding: str | None) -> None:
    """Print the rules of ID_FILE, in every order that LP_FILE allows, as a program for SWI-Prolog.

    The numbers of ID, LP and DCG rules go to standard error.

    \b
    Examples:
      proper16 til translate grammar.id grammar.lp
      proper16 til translate grammar.id grammar.lp --to bup > parser.pl
    """
    translation = translate_files(id_file, lp_file, encoding)
    _print(dcg_program(translation) if to == "dcg" else bup_program(translation))
    click.echo(translation.summary, err=True)


@til.command()
@click.argument("pack")
def export(pack: str) -> None:
    """Print a PACK's grammar as BUP clauses, with its lexicon.

    \b
    Example:
      proper16 til export thai > thai.pl
    """
    opened = open_pack(pack)
    if opened.analyzer != "til":
        raise InputError(f"{pack}: this pack is for {opened.analyzer}, not for til")
    translation = read_rules(opened)
    words = [
        (word, category) for word, entry in read_lexicon(opened).items() for category in entry.categories
    ]
    _print(bup_program(translation, words))
    click.echo(translation.summary, err=True)


def _print(program: str) -> None:
    # The program declares itself UTF-8, whatever the terminal's encoding is.
    click.echo(program.encode(), nl=False)
