"""One self-contained web page, written as it is made. It loads nothing, and runs only its own filter."""

import re
from base64 import b64encode
from collections.abc import Iterator, Sequence
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from rich.cells import cell_len

from emu import Settings
from harness.replay.diffs import visible
from harness.replay.replaying import Unreadable
from harness.report import replay_text, sweep_text, tables
from harness.report.difference_text import field_summary, kind_title
from harness.report.dossier import Dossier
from harness.report.drawing import inline_svg
from harness.report.figures import Plot
from harness.report.provenance import citation
from harness.sweep.curves import KNEE_PERCENT, ram_name

# A browser picks its Han glyphs and its line breaks by the language.
_LANGUAGES = {"ja": re.compile("[\u3040-\u30ff]"), "th": re.compile("[\u0e00-\u0e7f]")}
# Monospaced fonts lack the scripts of Asia, and the fonts that stand in have other widths.
_NOT_MONOSPACED = re.compile("([\u0900-\u17ff\u2e80-\U0003ffff]+)")
_KIND_NAMES = {
    "engines": "the engines disagree",
    "added": "added",
    "removed": "removed",
    "input": "input changed",
    "result": "result changed",
}


def templates(package: str, autoescape: bool) -> Environment:
    """For the templates in a package's own folder, with our ways of writing numbers as filters."""
    environment = Environment(
        loader=PackageLoader(package, ""),
        autoescape=autoescape,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "number": tables.count,
        "counted": tables.counted,
        "kilobytes": tables.kilobytes,
        "seconds": tables.seconds,
        "share": tables.share,
        "ram": ram_name,
        "described": Settings.describe,
    }
    environment.globals |= {"knee_percent": KNEE_PERCENT}
    return environment


def html_page(
    sections: Sequence[tuple[Dossier, Sequence[Plot]]], unreadable: Sequence[Unreadable] = ()
) -> Iterator[str]:
    environment = templates(__package__, autoescape=True)
    environment.filters |= {
        "visible": lambda text: "\n".join(map(visible, text.split("\n"))),
        "on_grid": _on_grid,
        "marked": _marked,
        "kind_title": kind_title,
        "field_summary": field_summary,
        "language": _language,
        "inline": lambda svg, prefix: Markup(inline_svg(svg, prefix)),
    }
    script = (files(__package__) / "filter.js").read_text(encoding="utf-8")
    machines = {dossier.sweep.loaded.settings.profile: None for dossier, _ in sections}
    return environment.get_template("page.html.jinja").generate(
        sections=sections,
        machines=machines,
        unreadable=unreadable,
        kind_names=_KIND_NAMES,
        script=Markup(script),
        script_hash=Markup("sha256-" + b64encode(sha256(script.encode()).digest()).decode()),
        citation=citation(),
        replay_text=replay_text,
        sweep_text=sweep_text,
    )


def _on_grid(text: str) -> Markup:
    """Gives each run of such letters its width in a terminal, so that a tree's lines meet."""
    pieces = _NOT_MONOSPACED.split(text)
    cells = Markup('<span style="width:{}ch">{}</span>')
    pieces[1::2] = [cells.format(cell_len(run), run) for run in pieces[1::2]]
    return Markup().join(pieces)


def _marked(lines: Sequence[str], other: Sequence[str]) -> list[tuple[str, bool]]:
    """Each line, and whether the other side lacks it. A drawing's padding does not count."""
    known = {tuple(line.split()) for line in other}
    return [(line, tuple(line.split()) not in known) for line in lines]


def _language(text: str) -> str:
    return next((code for code, letters in _LANGUAGES.items() if letters.search(text)), "")
