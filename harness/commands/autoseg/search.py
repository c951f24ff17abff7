"""`proper16 search`."""

import json
from collections.abc import Sequence

import click

from corpus.text.textio import clean
from harness.analyzers.autoseg.reference.search import make_query
from harness.commands.autoseg.searching import Searched, open_source, search_lines
from harness.engines.inputs import read_input
from harness.toolkit.analyzer import unit_text

SEARCH_FORMAT = 1


@click.command()
@click.argument("source", default="-")
@click.option("--word", "words", multiple=True, help="A word as written, or its dictionary information.")
@click.option("--category", "categories", multiple=True, help="Such as 'X V-TE', or V-TE alone.")
@click.option("--rule", "rules", multiple=True, help="A rule's name, such as TO4.")
@click.option("--invert", is_flag=True, help="List the lines that do not match.")
@click.option("--pack", metavar="PACK", help="[default: the corpus's own, or japanese]")
@click.option(
    "--format", "format_name", type=click.Choice(["text", "json"]), default="text", show_default=True
)
@click.option("--encoding", metavar="NAME", help="The text's code page, if it is not Unicode.")
def search(
    source: str,
    words: Sequence[str],
    categories: Sequence[str],
    rules: Sequence[str],
    invert: bool,
    pack: str | None,
    format_name: str,
    encoding: str | None,
) -> None:
    """List the lines whose AUTOSEG analysis uses given words, categories or rules.

    SOURCE is a corpus, a text file, or standard input. A line matches if one of its trees has all that is
    asked for; a line with no tree, if its best cut has. Each option may be repeated.

    \b
    Examples:
      proper16 search japanese --rule TO8
      proper16 search sentences.txt --word 雨 --category V-TE
      proper16 search algol --rule EXPR2 --invert
    """
    opened = open_source(source, pack)
    query = make_query(
        opened.prepared.grammar, map(_typed, words), map(_typed, categories), map(_typed, rules)
    )
    listed = total = 0
    for searched in search_lines(opened, query, read_input(opened.path, encoding)):
        total += 1
        if searched.refusal:
            click.echo(f"proper16: {searched.line.place}: refused: {searched.refusal.lower()}", err=True)
        if searched.found != invert:
            listed += 1
            click.echo((_as_json if format_name == "json" else _as_text)(searched).encode())
    click.echo(f"{listed:,} of {total:,} lines", err=True)


def _typed(argument: str) -> str:
    """In an ASCII locale, Python leaves an argument's UTF-8 undecoded."""
    return clean(argument.encode(errors="surrogateescape").decode(errors="replace"))


def _as_text(searched: Searched) -> str:
    trees = (
        f"{searched.matching_trees:,} of {searched.tree_count:,} trees" if searched.tree_count else "no tree"
    )
    return f"{searched.line.number}: {unit_text(searched.line.unit)}  [{trees}]"


def _as_json(searched: Searched) -> str:
    fields = {
        "format": SEARCH_FORMAT,
        "line": searched.line.number,
        "text": unit_text(searched.line.unit),
        "matching_trees": searched.matching_trees,
        "tree_count": searched.tree_count,
    }
    return json.dumps(fields, ensure_ascii=False)
