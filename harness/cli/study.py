"""`proper16 study`."""

import shlex
from collections.abc import Sequence
from pathlib import Path

import click

from harness.cli.corpus_options import StartRunner, load_all, refusing_disagreement, worker_options
from harness.cli.report_files import check_folder, write_report
from harness.replay import Overrides
from harness.study.measuring import measure
from harness.toolkit.extras import needs_extra


@click.command()
@click.argument("corpora", nargs=-1, metavar="[CORPUS]...")
@click.option(
    "--out",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for study.md, and for study/ with its plots.",
)
@worker_options
def study(corpora: Sequence[str], out: Path, start_runner: StartRunner) -> None:
    """Measure what each analyzer costs and where memory becomes the limit, and write it up with plots.

    With no CORPUS, the bundled ones are studied, which takes some minutes. An interrupted run resumes.

    \b
    Examples:
      proper16 study --out docs --jobs 2
      proper16 study my-notes --out my-study
    """
    with needs_extra("report"):
        from harness.study.writing import study_files
    check_folder(out)
    loaded = load_all(corpora, Overrides())
    with refusing_disagreement(), start_runner() as runner:
        cases = [measure(each, runner) for each in loaded]
        command = shlex.join(["proper16", "study", *corpora, "--out", str(out)])
        for name, text in study_files(cases, command).items():
            write_report(out / name, [text])
            click.echo(click.format_filename(out / name))
