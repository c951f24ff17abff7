"""`proper16 analyze`."""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from corpus.errors import InputError
from corpus.text.textio import clean
from emu import Settings
from harness.cli.analyzer_options import AnalyzerCommand, chosen_options
from harness.cli.machine_options import machine_options
from harness.cli.source_options import source_options
from harness.engines.inputs import Placed, Source, read_source
from harness.engines.outcome import Outcome, Stopped
from harness.engines.prepare import Prepared, prepare
from harness.engines.running import batches, run_firmware, run_reference
from harness.report.analysis import COMMON_FORMATS, Printer
from harness.toolkit.analyzer import OptionValue
from harness.toolkit.registry import analyzer_names

UNKNOWN_WORDS_SHOWN = 20


@click.command(cls=AnalyzerCommand)
@click.argument("analyzer", type=click.Choice(analyzer_names()))
@click.argument("file", required=False, type=click.Path(dir_okay=False, allow_dash=True, path_type=Path))
@click.option("--pack", metavar="PACK", help="A bundled pack's name, or a folder.  [default: the analyzer's]")
@click.option(
    "--engine", type=click.Choice(["reference", "firmware"]), default="reference", show_default=True
)
@click.option(
    "--format",
    "format_name",
    default="text",
    metavar="FORMAT",
    show_default=True,
    help=f"{', '.join(COMMON_FORMATS)}, or one of the analyzer's own.",
)
@click.option(
    "--stage", "stages", multiple=True, metavar="NAME", help="Show this stage, or `all`. Repeatable."
)
@click.option("--ask", is_flag=True, help="Ask about each unknown word, and save the answer in the pack.")
@click.option("--all-unknown", is_flag=True, help=f"List every unknown word, not only {UNKNOWN_WORDS_SHOWN}.")
@source_options
@machine_options
def analyze(
    analyzer: str,
    file: Path | None,
    pack: str | None,
    engine: str,
    format_name: str,
    stages: Sequence[str],
    source: Source,
    ask: bool,
    all_unknown: bool,
    settings: Settings,
    **values: Any,
) -> None:
    """Analyze lines of text, or one field of each record in a file, CSV or JSON Lines.

    `proper16 analyze ANALYZER --help` adds that analyzer's own options.

    \b
    Examples:
      echo "Apjának infarktusa volt." | proper16 analyze anagramma --stage all
      proper16 analyze autoseg sentences.txt --engine firmware --ram 128K --format json
      proper16 analyze anagramma notes.dat --layout note.cpy --charset cp037 --field TEXT --key ID
      proper16 analyze til sentences.txt --format conllu
    """
    prepared = prepare(analyzer, pack)
    options = chosen_options(prepared.analyzer, values)
    _check_choice("--format", format_name, [*COMMON_FORMATS, *prepared.analyzer.formats()])
    stages = _stage_names(prepared, stages)
    path = None if file in (None, Path("-")) else file
    lines: Iterable[Placed] = read_source(
        path, source, on_note=lambda note: click.echo(f"note: {note}", err=True)
    )
    if ask:
        _check_own_pack(prepared)
        lines = list(lines)
        prepared = _learn_words(prepared, lines, answers_on_stdin=path is not None)
    typed = path is None and not ask and sys.stdin.isatty()
    printer = Printer(prepared, settings, engine, format_name, stages)
    unknown: Counter[str] = Counter()
    unpriced: set[str] = set()
    out = sys.stdout.buffer
    out.write(printer.opening())
    for batch in ([line] for line in lines) if typed else batches(lines):
        for placed, outcome in _outcomes(prepared, batch, engine, settings, options):
            out.write(printer.unit(placed, outcome))
            if outcome.refusal:
                click.echo(f"proper16: {placed.place}: refused: {outcome.refusal.lower()}", err=True)
            unknown.update(prepared.analyzer.unknown_words(prepared.grammar, outcome.rows))
            unpriced |= outcome.unpriced
        out.flush()
    if unknown:
        shown = unknown.most_common(None if all_unknown else UNKNOWN_WORDS_SHOWN)
        rest = f", and {len(unknown) - len(shown):,} more" if len(shown) < len(unknown) else ""
        click.echo(f"unknown words: {', '.join(f'{word} ({n})' for word, n in shown)}{rest}", err=True)
    if unpriced:
        click.echo(f"note: the prediction has no price for: {', '.join(sorted(unpriced))}", err=True)


def _check_choice(option: str, given: str, known: Sequence[str]) -> None:
    if given not in known:
        raise click.BadParameter(f"{given!r} is not one of {', '.join(known)}", param_hint=option)


def _stage_names(prepared: Prepared, given: Sequence[str]) -> list[str]:
    known = [stage.name for stage in prepared.analyzer.stages]
    by_number = {str(number): name for number, name in enumerate(known, 1)}
    names = [by_number.get(name, name) for each in given for name in each.split(",")]
    for name in names:
        _check_choice("--stage", name, [*known, "all"])
    return known if "all" in names else names


def _outcomes(
    prepared: Prepared,
    batch: Sequence[Placed],
    engine: str,
    settings: Settings,
    options: Mapping[str, OptionValue],
) -> Iterator[tuple[Placed, Outcome]]:
    """If a line stops the engine, those before it still come out."""
    run = run_firmware if engine == "firmware" else run_reference
    try:
        outcomes = run(prepared, [placed.unit for placed in batch], settings, options).outcomes
    except Stopped as error:
        yield from zip(batch, error.finished, strict=False)
        if error.booted and len(error.finished) < len(batch):
            raise Stopped(f"{batch[len(error.finished)].place}: {error}") from None
        raise
    yield from zip(batch, outcomes, strict=True)


def _check_own_pack(prepared: Prepared) -> None:
    if prepared.pack.bundled:
        raise InputError(
            "--ask saves its answers in a pack of your own: make one with "
            f"`proper16 pack new mine --base {prepared.pack.name}`, and add `--pack mine`"
        )


def _learn_words(prepared: Prepared, lines: Sequence[Placed], answers_on_stdin: bool) -> Prepared:
    analyzer = prepared.analyzer
    asked = set()
    with ExitStack() as stack:
        try:
            answers = sys.stdin.buffer if answers_on_stdin else stack.enter_context(open("/dev/tty", "rb"))
        except OSError:
            raise InputError("--ask needs a terminal, or the text in a FILE and answers piped in") from None

        def ask(question: str) -> str:
            click.echo(question.rstrip(" ") + " ", nl=False, err=True)
            return clean(answers.readline().decode(errors="replace")).strip()

        def next_word(placed: Placed) -> str | None:
            rows = run_reference(prepared, [placed.unit]).outcomes[0].rows
            return next((w for w in analyzer.unknown_words(prepared.grammar, rows) if w not in asked), None)

        for placed in lines:
            # An answer may explain other forms of the same word, so the line is analyzed anew.
            while (word := next_word(placed)) is not None:
                asked.add(word)
                if analyzer.learn(prepared.pack, word, ask):
                    prepared = prepare(analyzer, prepared.pack.folder)
    return prepared
