"""Approving a corpus's changes: all of them, or those of some records."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from corpus.errors import InputError
from corpus.pack import open_pack
from emu.errors import MachineError
from harness.replay.accepted import Accepted, AcceptedWriter, as_accepted
from harness.replay.baseline import MACHINE_MODEL
from harness.replay.comparison import Comparison, key_identity
from harness.replay.corpora import Corpus, fit_for_git, held, link_to, replace_accepted
from harness.replay.costs import measure
from harness.replay.goldens import NewerFormat
from harness.replay.loading import Loaded, Overrides, load
from harness.replay.manifest import Analysis, Manifest, Program
from harness.replay.recording import check_writable, pack_link, run_whole, write_manifest, write_results
from harness.replay.replaying import Replay, compare_costs
from harness.replay.results import Difference, FieldChange, Kind
from harness.replay.spool import Spool
from harness.replay.subjects.outputs import approval_line
from harness.workers.runner import Runner
from proper16_base.options import option

_OLD, _NEW = "old:", "new:"


class Approval(NamedTuple):
    replay: Replay
    """What differed before."""
    left: int
    """How many records still differ."""


def accept_corpus(
    corpus: Corpus, runner: Runner, overrides: Overrides | None = None, keys: Sequence[str] = ()
) -> Approval:
    """Makes today's results, costs and overrides the corpus's own; with `keys`, only those records'."""
    overrides = overrides or Overrides()
    check_writable(corpus.folder)
    with held(corpus) as corpus, TemporaryDirectory(prefix="proper16-") as scratch:
        loaded, draft = load(corpus, overrides), Path(scratch)
        comparison = _comparison(loaded, needed=bool(keys))
        replay = run_whole(loaded, runner, comparison)
        choice = _Choice(replay, keys) if keys else None
        hashes = None
        if comparison and choice:
            _write_chosen(replay, comparison, choice, runner, draft)
            # The old hashes stay, so that replay goes on naming the cause of what is left.
            hashes = corpus.manifest.hashes if choice.left or replay.regressions else None
        else:
            if comparison:
                _compare_costs_if_possible(replay, comparison, runner)
            write_results(replay, draft)
        work = _overridden(corpus, overrides)
        write_manifest(loaded, Manifest(work, loaded.settings, loaded.tolerance), draft, hashes)
        replace_accepted(corpus.folder, draft)
        loaded.subject.settle()
        fit_for_git(corpus.folder, work.folders if isinstance(work, Program) else ())
    return Approval(replay, choice.left if choice else 0)


def _comparison(loaded: Loaded, needed: bool) -> Comparison | None:
    try:
        return Comparison(loaded)
    except InputError as error:
        # Accepting is also how missing and damaged files are written anew.
        if needed or isinstance(error, NewerFormat):
            raise
        return None


def _compare_costs_if_possible(replay: Replay, comparison: Comparison, runner: Runner) -> None:
    try:
        compare_costs(replay, comparison, runner)
    except MachineError as error:
        # The record that can no longer run may be the very one that was removed.
        replay.cost_not_compared = f"the accepted records no longer run: {error}"


def _overridden(corpus: Corpus, overrides: Overrides) -> Analysis | Program:
    work = corpus.manifest.work
    if isinstance(work, Analysis) and overrides.batch is not None:
        work = replace(work, batch=overrides.batch)
    if isinstance(work, Analysis) and overrides.pack:
        return replace(work, pack=pack_link(open_pack(overrides.pack), corpus.folder))
    if isinstance(work, Program) and overrides.program:
        return replace(work, program=link_to(overrides.program, corpus.folder))
    return work


class _Choice:
    """The differences that the user's keys name."""

    def __init__(self, replay: Replay, keys: Sequence[str]) -> None:
        self.records: set[int] = set()
        self.removals: set[int] = set()
        self.fields: defaultdict[int, set[FieldChange]] = defaultdict(set)
        """By run, of a program's files."""
        self._by_key: defaultdict[str, list[tuple[Difference, FieldChange | None]]] = defaultdict(list)
        for difference in replay.differences:
            brief = difference._replace(parts=(), diff=(), fields=())
            self._by_key[key_identity(difference.key)].append((brief, None))
            for change in difference.fields:
                self._by_key[key_identity(change.key)].append((brief, change))
        for key in keys:
            self._choose(key, replay.name)
        for each in replay.differences:
            only_fields = not any(part.old != part.new for part in each.parts)
            if only_fields and each.fields and self.fields.get(each.record) == set(each.fields):
                self.records.add(each.record)
        self.left = replay.mismatches - len(self.records) - len(self.removals)

    def _choose(self, typed: str, name: str) -> None:
        side = next((each for each in (_OLD, _NEW) if typed.startswith(each)), "")
        found = self._by_key.get(key_identity(typed))
        if found is None and side:
            named = self._by_key.get(key_identity(typed.removeprefix(side)), [])
            found = [
                (each, None)
                for each, change in named
                if not change and (each.kind is Kind.REMOVED) == (side == _OLD)
            ]
        if not found:
            raise InputError(f"{name}: no record with the key {typed} differs, so nothing was accepted")
        # Where a file's record and a run share a key, the narrower is meant. `new:` names the run.
        found = [each for each in found if each[1]] or found
        if len({each.kind is Kind.REMOVED for each, _ in found if each.own_key is None}) > 1:
            raise InputError(
                f"{name}: {typed} is the number of a removed record and of one in today's input; "
                f"give {option('key', _OLD + typed)} or {option('key', _NEW + typed)}"
            )
        for difference, change in found:
            if change:
                self.fields[difference.record].add(change)
            else:
                (self.removals if difference.kind is Kind.REMOVED else self.records).add(difference.record)


def _write_chosen(
    replay: Replay, comparison: Comparison, choice: _Choice, runner: Runner, draft: Path
) -> None:
    loaded, subject = replay.loaded, replay.loaded.subject
    compare_costs(replay, comparison, runner, left_out=choice.records)
    # A rise in the other records' costs has not been approved, so their old figures must stay.
    keeps_costs = bool(replay.regressions)
    with AcceptedWriter(draft, subject, comparison.machine_model if keeps_costs else MACHINE_MODEL) as writer:
        merged = Spool(_merged(replay, comparison, choice, writer, keeps_costs))
        costs = (each.cost for each in merged)
        if not keeps_costs and subject.batch_records > 1:
            costs = (
                each for each in measure(subject.with_inputs(each.given for each in merged), loaded, runner)
            )
        for index, (record, cost) in enumerate(zip(merged, costs, strict=True)):
            writer.add(record._replace(cost=cost._replace(opens_batch=index % subject.batch_records == 0)))


def _merged(
    replay: Replay, comparison: Comparison, choice: _Choice, writer: AcceptedWriter, keeps_costs: bool
) -> Iterator[Accepted]:
    """Today's records in their order. A removed one that stays accepted follows its old neighbour."""
    matched, corpus = set(comparison.matches), replay.loaded.corpus

    def removed_after(index: int) -> Iterator[Accepted]:
        while (index := index + 1) < len(comparison.accepted) and index not in matched:
            if index + 1 not in choice.removals:
                writer.keep_from(corpus, comparison.accepted[index])
                yield comparison.accepted[index]

    yield from removed_after(-1)
    for index, (given, record, cost, _, difference) in zip(comparison.matches, replay.records, strict=True):
        old = None if index is None else comparison.accepted[index]
        if record.number in choice.records or not difference:
            if old and keeps_costs:
                cost = cost._replace(batch=old.cost.batch) if difference else old.cost
            writer.keep(record.files)
            yield as_accepted(replay.loaded.subject, given, record, cost)
        elif old:
            writer.keep_from(corpus, old)
            yield _with_approvals(old, choice.fields.get(record.number, ()), difference)
        if index is not None:
            yield from removed_after(index)


def _with_approvals(old: Accepted, changes: Collection[FieldChange], difference: Difference) -> Accepted:
    blocks = dict(old.blocks)
    for change in (each for each in difference.fields if each in changes):
        stage, line = approval_line(change)
        blocks[stage] = blocks[stage]._replace(approved=[*blocks[stage].approved, line])
    return old._replace(blocks=blocks)
