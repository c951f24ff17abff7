"""The files that `replay` and `sweep` write."""

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import click

from corpus.errors import InputError
from corpus.text.atomic import atomic_write
from harness.cli.machine_options import Command
from harness.replay.replaying import Unreadable
from harness.report.dossier import Dossier
from harness.toolkit.extras import needs_extra

_STANDARD_OUTPUT = Path("-")


def report_option(name: str, purpose: str) -> Callable[[Command], Command]:
    kind = click.Path(dir_okay=False, allow_dash=True, path_type=Path)
    return click.option(f"--{name}", f"{name}_file", type=kind, help=purpose)


html_option = report_option("html", "Write a self-contained page with figures.")
svg_option = click.option(
    "--svg",
    "svg_folder",
    type=click.Path(file_okay=False, path_type=Path),
    help="Write the figures as SVG files.",
)


@dataclass(frozen=True)
class ReportFiles:
    json_file: Path | None = None
    csv_file: Path | None = None
    junit_file: Path | None = None
    html_file: Path | None = None
    svg_folder: Path | None = None

    @property
    def wants_figures(self) -> bool:
        return bool(self.html_file or self.svg_folder)

    def check(self) -> None:
        """Finds what would go wrong before the run, which may be long."""
        files = self._files()
        if len({path.resolve() for path in files}) < len(files):
            raise click.UsageError("each report needs a file of its own")
        for path in [*files, *filter(None, [self.svg_folder])]:
            if path != _STANDARD_OUTPUT and not path.exists():
                check_folder(path.parent)
        if self.wants_figures:
            with needs_extra("report"):
                import_module("harness.report.page")

    def show(self, text: str) -> None:
        """The table gives way to a report that goes to standard output."""
        stream = sys.stderr if _STANDARD_OUTPUT in self._files() else sys.stdout
        click.echo(text.encode(stream.encoding or "utf-8", "backslashreplace"), file=stream)

    def write_figures(self, dossiers: Sequence[Dossier], unreadable: Sequence[Unreadable] = ()) -> None:
        from harness.report.figures import corpus_plots
        from harness.report.page import html_page

        sections = [(dossier, corpus_plots(dossier)) for dossier in dossiers]
        write_report(self.html_file, html_page(sections, unreadable))
        if self.svg_folder:
            self.svg_folder.mkdir(parents=True, exist_ok=True)
            names = [dossier.sweep.name for dossier in dossiers]
            for number, (name, (_, plots)) in enumerate(zip(names, sections, strict=True), 1):
                stem = name if names.count(name) == 1 else f"{name}-{number}"
                for plot in plots:
                    write_report(self.svg_folder / f"{stem}-{plot.name}.svg", [plot.svg])

    def _files(self) -> list[Path]:
        return [path for path in (self.json_file, self.csv_file, self.junit_file, self.html_file) if path]


def check_folder(folder: Path) -> None:
    """That it can be written, or made."""
    nearest = next(each for each in (folder, *folder.absolute().parents) if each.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(f"{nearest}: cannot write here, because it is not a writable folder")


def write_report(path: Path | None, text: Iterable[str]) -> None:
    """Whole or not at all, making its folder if need be. None writes nothing."""
    if path is None:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    with nullcontext(sys.stdout.buffer) if path == _STANDARD_OUTPUT else atomic_write(path) as stream:
        for piece in text:
            stream.write(piece.encode(errors="backslashreplace"))
