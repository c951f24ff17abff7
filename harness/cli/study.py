"""`proper16 study`."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from harness.cli.corpus_options import StartRunner, load_all, refusing_disagreement, worker_options
from harness.cli.report_files import check_folder, write_report
from harness.replay import Overrides
from harness.study.materials import Treebank, corpus_material, treebank_material
from harness.study.measuring import measure
from harness.toolkit.extras import needs_extra
from harness.toolkit.registry import find_analyzer

USUAL_SENTENCES = 100


def _treebanks(_context: click.Context, _option: click.Parameter, texts: Sequence[str]) -> list[Treebank]:
    treebanks = []
    for text in texts:
        analyzer, _, names = text.partition("=")
        paths = [Path(names)] if Path(names).is_file() else [Path(name) for name in names.split(",")]
        if not names or len(paths) > 2:
            raise click.BadParameter(f"{text!r} is not ANALYZER=TEXT or ANALYZER=TEXT,TRAINING")
        for path in paths:
            if not path.is_file():
                raise click.BadParameter(f"there is no file {path}")
        treebanks.append(Treebank(find_analyzer(analyzer).name, *paths))
    return treebanks


@click.command()
@click.argument("corpora", nargs=-1, metavar="[CORPUS]...")
@click.option(
    "--treebank",
    "treebanks",
    multiple=True,
    metavar="ANALYZER=TEXT[,TRAINING]",
    callback=_treebanks,
    help="Study the text of a CoNLL-U file, with the analyzer's real dictionary, and score the results.",
)
@click.option(
    "--sentences",
    type=click.IntRange(2),
    default=USUAL_SENTENCES,
    show_default=True,
    help="So many of each treebank, evenly spaced.",
)
@click.option(
    "--boot", type=click.Path(exists=True), metavar="IMAGE|FOLDER", help="Measure under this real DOS too."
)
@click.option(
    "--out",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for study.md, and for study/ with its plots.",
)
@worker_options
def study(
    corpora: Sequence[str],
    treebanks: Sequence[Treebank],
    sentences: int,
    boot: str | None,
    out: Path,
    start_runner: StartRunner,
) -> None:
    """Measure what each analyzer costs and where memory becomes the limit, and write it up with plots.

    With no CORPUS and no treebank, the bundled corpora are studied. It takes some minutes, and an
    interrupted run resumes.

    \b
    Examples:
      proper16 study my-notes --out my-study
      proper16 study --treebank til=dev.conllu,train.conllu --boot MS-DOS/v2.0/bin --out thai -j 2
    """
    with needs_extra("report"):
        from harness.study.writing import study_files
    check_folder(out)
    materials = [*map(corpus_material, load_all(corpora, Overrides()))] if corpora or not treebanks else []
    with TemporaryDirectory(prefix="proper16-") as scratch:
        materials += [
            treebank_material(each, sentences, Path(scratch, str(number)))
            for number, each in enumerate(treebanks)
        ]
        with refusing_disagreement(), start_runner() as runner:
            cases = [measure(each, runner, boot) for each in materials]
            for name, text in study_files(cases, _command(corpora, treebanks, sentences, boot, out)).items():
                write_report(out / name, [text])
                click.echo(click.format_filename(out / name))


def _command(
    corpora: Sequence[str], treebanks: Sequence[Treebank], sentences: int, boot: str | None, out: Path
) -> str:
    """As a reader would type it. The page knows outside files by their names and hashes, not their places."""
    lines = [
        ["proper16", "study", *corpora, "--out", str(out), *["--sentences", str(sentences)] * bool(treebanks)]
    ]
    for each in treebanks:
        names = ",".join(path.name for path in (each.text, each.training) if path)
        lines.append(["--treebank", f"{each.analyzer}={names}"])
    if boot:
        lines.append(
            ["--boot", Path(*Path(boot).resolve().parts[-3 if Path(boot).is_dir() else -1 :]).as_posix()]
        )
    return " \\\n    ".join(map(shlex.join, lines))
