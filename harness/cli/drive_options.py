"""`--drive` and `--keys`, which `run` and `record` share."""

import re
from pathlib import Path

import click

_LETTERED = re.compile(r"([A-Za-z]):\\?=(.+)", re.DOTALL)


def _by_letter(_context: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> dict[str, Path]:
    drives: dict[str, Path] = {}
    for text in given:
        match = _LETTERED.fullmatch(text)
        # A shell does not expand a tilde after an equals sign.
        letter, path = (match[1].upper(), Path(match[2]).expanduser()) if match else ("C", Path(text))
        if not path.exists():
            raise click.BadParameter(f"Path {str(path)!r} does not exist.")
        # As with any option that takes one value, the last holds.
        drives[letter] = path
    return drives


drive_option = click.option(
    "--drive",
    "drives",
    multiple=True,
    callback=_by_letter,
    metavar="[A:=]FOLDER",
    help="The folder or disk image that is C:\\, or another drive; a program sees no more. Repeatable.",
)

keys_option = click.option(
    "--keys",
    "keys_file",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A script to type on the keyboard: plain characters, and names such as <Enter>, <F10> and <Alt-X>.",
)
