"""Replays for a terminal: one table, and then whatever differs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from harness.engines.outcome import add_costs
from harness.replay.corpora import BASELINE, GOLDEN
from harness.replay.costs import Change
from harness.replay.diffs import visible
from harness.replay.replaying import Replay
from harness.replay.results import Kind
from harness.report.difference_text import RECORDS_SHOWN, grouped_lines
from harness.report.tables import (
    ABSENT,
    count,
    counted,
    kilobytes,
    paragraph,
    seconds,
    share,
    signed_percent,
    table_lines,
)

_MODEL_CHANGED = (
    "the baseline comes from an earlier release, and the machine's model has changed since, so its costs "
    "differ even where your program has not; `proper16 accept` renews it"
)
_HEADINGS = (
    "corpus",
    "records",
    "mismatches",
    "measured\ncycles",
    "predicted\ncycles",
    "seconds",
    "peak KB\nwork+cache",
)


def replay_text(
    replays: Sequence[Replay], closing: str | None = None, shown: int | None = RECORDS_SHOWN
) -> str:
    """`closing` takes the place of the verdict. `shown` differences of each kind are spelled out."""
    parts = [_summary(replays), _legend(replays), *(list(findings(replay, shown)) for replay in replays)]
    parts += [list(notes(replays)), paragraph(closing or _verdict(replays))]
    return "\n\n".join("\n".join(part) for part in parts if part)


def _summary(replays: Sequence[Replay]) -> list[str]:
    machines = {replay.loaded.settings.describe() for replay in replays}
    table = table_lines(_HEADINGS, map(_row, replays))
    lines = [*paragraph(*machines), ""] if len(machines) == 1 else []
    lines += table[: -len(replays)]
    for replay, row in zip(replays, table[-len(replays) :], strict=True):
        lines += [row, *paragraph(_stage_shares(replay), "  ")]
        if len(machines) > 1:
            lines += paragraph(replay.loaded.settings.describe(), "  ")
    return lines


def _row(replay: Replay) -> list[str]:
    totals = replay.totals
    if replay.error:
        return [replay.name, count(replay.loaded.subject.records), *[ABSENT] * (len(_HEADINGS) - 2)]
    measured = totals.cycles if replay.loaded.subject.executed else None
    return [
        replay.name,
        *map(count, (totals.records, replay.mismatches, measured, totals.predicted_cycles)),
        seconds(replay.loaded.settings.seconds(totals.cycles)),
        f"{kilobytes(totals.working_bytes)}+{kilobytes(totals.cache_bytes)}" if measured else ABSENT,
    ]


def _stage_shares(replay: Replay) -> str:
    subject, totals = replay.loaded.subject, replay.totals
    if replay.error or len(subject.cost_stages) == 1:
        return visible(subject.title)
    shares = (f"{name}\xa0{share(totals.stages[name], totals.cycles)}" for name in subject.cost_stages)
    refused = f"; {totals.refused:,}\xa0past\xa0a\xa0limit" if totals.refused else ""
    return f"{subject.name}: {', '.join(shares)}{refused}"


def _legend(replays: Sequence[Replay]) -> list[str]:
    cost = add_costs(replay.totals.cost for replay in replays if replay.loaded.subject.executed)
    if not cost.total:
        return []
    cpu, refresh, disk, dos = (share(part, cost.total) for part in cost)
    text = (
        f"Measured cycles are {cpu} executed (CPU); "
        f"the rest are modelled (refresh {refresh}, disk {disk}, DOS {dos})."
    )
    if cost.bios:
        booted = all(replay.loaded.settings.boot for replay in replays)
        text = (
            f"Measured cycles are {cpu} the program's, {dos} DOS's and {share(cost.bios, cost.total)} "
            f"the BIOS's, {'all executed' if booted else 'executed where DOS was booted'}; "
            f"refresh ({refresh}) and the disk ({disk}) are modelled."
        )
    if any(replay.totals.predicted_cycles is not None for replay in replays):
        text += " They leave out booting. Predicted cycles are the cost model's, from the reference engine."
    return paragraph(text)


def findings(replay: Replay, shown: int | None = RECORDS_SHOWN) -> Iterator[str]:
    """Nothing, if the corpus is just as it was accepted."""
    name = visible(replay.name)
    if replay.error:
        yield from paragraph(f"{name}: did not finish: {replay.error}")
    if replay.differences and shown != 0:
        yield from grouped_lines(replay, shown)
    if any(change.old != change.new for change in replay.changes):
        what = (
            "rose past its tolerance"
            if replay.regressions
            else "changed, but did not rise past its tolerance"
        )
        some = replay.costs_compared < replay.totals.records or replay.kinds[Kind.REMOVED]
        yield from paragraph(
            f"{name}: the cost {what}"
            + f", over the {counted(replay.costs_compared, 'record')} that both runs have" * bool(some)
        )
        yield from (f"  {line}" for line in cost_lines(replay))
    if replay.changed_hashes:
        yield from paragraph(f"{name}: {hash_sentence(replay)}")
    elif not replay.passed and not replay.error and replay.hashes:
        yield from paragraph(
            f"{name}: no hash changed, so the cause is in proper16's own code or in the options"
        )


def notes(replays: Sequence[Replay]) -> Iterator[str]:
    """Each is said once, with the corpora for which it holds."""
    names = defaultdict(list)
    for replay in replays:
        if replay.cost_not_compared:
            names[f"only results are compared, not costs, since {replay.cost_not_compared}"].append(
                replay.name
            )
        if replay.model_changed:
            names[_MODEL_CHANGED].append(replay.name)
        for note in replay.loaded.subject.notes:
            names[note].append(replay.name)
        if replay.totals.unpriced:
            names[f"the prediction has no price for {', '.join(sorted(replay.totals.unpriced))}"].append(
                replay.name
            )
    for note, corpora in names.items():
        yield from paragraph(visible(f"{', '.join(corpora)}: {note}"))


def hash_sentence(replay: Replay) -> str:
    accepted = replay.loaded.corpus.manifest.hashes
    changes = (
        f"{name}\xa0({visible(accepted.get(name, 'none')[:8])}\xa0->\xa0{replay.hashes[name][:8]})"
        for name in replay.changed_hashes
    )
    edited = any(name.startswith((GOLDEN, BASELINE)) for name in replay.changed_hashes)
    warning = "; only `proper16 accept` should write goldens and the baseline" if edited else ""
    return f"changed {'hashes' if len(replay.changed_hashes) > 1 else 'hash'}: {', '.join(changes)}{warning}"


def cost_lines(replay: Replay) -> list[str]:
    lines = table_lines(("", "old", "new", "change", "tolerance", ""), map(_change_row, replay.changes))
    if slowdown := replay.slowdown:
        lines.append(
            f"the largest rise is in record {slowdown.record}, stage {slowdown.stage}: "
            f"{slowdown.old:,} -> {slowdown.new:,} cycles"
        )
    return lines


def _change_row(change: Change) -> list[str]:
    return [
        "  " * change.part + change.name,
        count(change.old),
        count(change.new),
        signed_percent(change.percent),
        "" if change.tolerance is None else f"{change.tolerance:g}%",
        "FAIL" * change.regressed,
    ]


def _verdict(replays: Sequence[Replay]) -> str:
    failed = [replay for replay in replays if not replay.passed]
    if not failed:
        records = counted(sum(replay.totals.records for replay in replays), "record")
        engines = any(replay.totals.predicted_cycles is not None for replay in replays)
        costs = ", and no cost is past its tolerance" * all(replay.changes for replay in replays)
        who = "both engines give" if engines else "the program gives"
        if not any(replay.loaded.subject.executed for replay in replays):
            who = "the reference gives"
        return f"PASS: on {records}, {who} the golden results{costs}."
    verdict = f"FAIL: {', '.join(visible(replay.name) for replay in failed)}."
    if any(not replay.error for replay in failed):
        verdict += (
            " If the change is meant, approve it with `proper16 accept CORPUS`, or one record with `--key K`."
        )
    return verdict
