"""`proper16 accept`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import click

from emu import Settings
from harness.cli.corpus_options import (
    StartRunner,
    batch_option,
    given_settings,
    pack_option,
    program_option,
    refusing_disagreement,
    tolerance_options,
    worker_options,
)
from harness.cli.machine_options import machine_options
from harness.replay import Overrides, accept_corpus, bundled_corpora, open_corpus
from harness.replay.accepting import Approval
from harness.replay.corpora import bundled_corpus
from harness.replay.diffs import visible
from harness.replay.results import Kind
from harness.report.difference_text import RECORDS_SHOWN
from harness.report.replay_text import replay_text
from harness.report.tables import counted


@click.command()
@click.argument("corpora", nargs=-1, metavar="CORPUS...")
@click.option("--bundled", is_flag=True, help="Accept every bundled corpus, after changing proper16 itself.")
@click.option("--key", "keys", multiple=True, metavar="K", help="Approve this record alone. Repeatable.")
@batch_option
@tolerance_options
@pack_option
@program_option
@worker_options
@machine_options
def accept(
    corpora: Sequence[str],
    bundled: bool,
    keys: Sequence[str],
    batch: int | None,
    tolerance: Mapping[str, float],
    pack: str | None,
    program: Path | None,
    start_runner: StartRunner,
    settings: Settings,
) -> None:
    """Approve today's results and costs as a corpus's goldens and baseline.

    A corpus changes all at once or not at all, and never if the two engines differ. Options that you give
    become the corpus's own; the rest stay as recorded. This also writes damaged goldens anew.

    \b
    Examples:
      proper16 accept my-notes
      proper16 accept my-notes --key 000417 --key 000502
      proper16 accept my-notes --ram 256K --tolerance 0.5
    """
    chosen = [*map(open_corpus, corpora), *(map(bundled_corpus, bundled_corpora()) if bundled else ())]
    if not chosen:
        raise click.UsageError("name a CORPUS to accept")
    if keys and len(chosen) > 1:
        raise click.UsageError("--key goes with one CORPUS")
    overrides = Overrides(given_settings(settings), tolerance, pack, program=program, batch=batch)
    with refusing_disagreement(), start_runner() as runner:
        for number, corpus in enumerate(chosen):
            approval = accept_corpus(corpus, runner, overrides, keys)
            text = replay_text([approval.replay], _closing(approval, keys), 0 if keys else RECORDS_SHOWN)
            click.echo("\n" * bool(number) + text)


def _closing(approval: Approval, keys: Sequence[str]) -> str:
    replay = approval.replay
    if keys:
        costs = " The rise in the other records' costs is not accepted." * bool(replay.regressions)
        left = counted(approval.left, "record still differs", "records still differ")
        return f"Accepted {visible(', '.join(keys))}; {left}.{costs}"
    changes = f", {len(replay.changed):,} of them with changed results" if replay.hashes else ", written anew"
    changes += f" and {replay.kinds[Kind.ADDED]:,} new" * bool(replay.kinds[Kind.ADDED])
    changes += f"; dropped {replay.kinds[Kind.REMOVED]:,}" * bool(replay.kinds[Kind.REMOVED])
    return f"Accepted {counted(replay.totals.records, 'record')}{changes}."
