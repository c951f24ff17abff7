"""Replays as JUnit XML: a suite for each corpus, with a case for each record and each gated cost."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

from harness.replay.diffs import visible
from harness.replay.replaying import Replay, Unreadable
from harness.replay.results import Difference, Kind
from harness.report.difference_text import difference_lines
from harness.report.replay_text import cost_lines, hash_sentence
from harness.report.tables import signed_percent


class _Case(NamedTuple):
    name: str
    outcome: str | None = None
    """The element that says why the case did not pass."""
    message: str = ""
    details: Sequence[str] = ()
    seconds: float = 0
    """On the emulated machine."""
    kind: str = ""


def junit_xml(replays: Sequence[Replay | Unreadable]) -> Iterator[str]:
    """Streams the text. The cases are gone through twice, since their counts come first."""
    counts = [Counter(case.outcome for case in _cases(replay)) for replay in replays]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    # The schema allows `skipped` only on a suite.
    yield f'<testsuites name="proper16 replay" {_tally(sum(counts, Counter()))}>\n'
    for replay, outcomes in zip(replays, counts, strict=True):
        name, ran = _quoted(replay.name), replay if isinstance(replay, Replay) else None
        time = ran.loaded.settings.seconds(ran.totals.cycles) if ran else 0
        hashes = [hash_sentence(ran)] if ran and ran.changed_hashes else []
        skipped = outcomes["skipped"]
        yield f' <testsuite name={name} {_tally(outcomes)} skipped="{skipped}" time="{time:.3f}">\n'
        for case in _cases(replay):
            yield f'  <testcase classname={name} name={_quoted(case.name)} time="{case.seconds:.3f}"'
            if case.outcome is None:
                yield "/>\n"
            elif case.outcome == "skipped":
                yield f"><skipped>{_text([case.message])}</skipped></testcase>\n"
            else:
                opening = f'{case.outcome} type="{case.kind}" message={_quoted(case.message)}'
                yield f"><{opening}>{_text([*case.details, *hashes])}</{case.outcome}></testcase>\n"
        yield " </testsuite>\n"
    yield "</testsuites>\n"


def _cases(replay: Replay | Unreadable) -> Iterator[_Case]:
    if replay.error:
        yield _Case("run", "error", replay.error, kind="unfinished")
    if isinstance(replay, Unreadable):
        return
    for each in replay.records:
        case = _Case(f"record {each.key}", seconds=replay.loaded.settings.seconds(each.cost.cycles))
        yield _failed(case, each.difference) if each.difference else case
    for difference in replay.differences:
        if difference.kind is Kind.REMOVED:
            yield _failed(_Case(f"removed record {difference.key}"), difference)
    if replay.cost_not_compared:
        yield _Case("cost", "skipped", replay.cost_not_compared)
    for change in replay.changes:
        if change.regressed:
            message = f"{change.old:,} -> {change.new:,} ({signed_percent(change.percent)})"
            yield _Case(change.name, "failure", message, cost_lines(replay), kind="cost")
        elif change.tolerance is not None:
            yield _Case(change.name)


def _failed(case: _Case, difference: Difference) -> _Case:
    cause = f"{difference.fields[0].file}: {difference.fields[0]}" if difference.fields else difference.what
    details = difference_lines(difference, whole=True)
    return case._replace(
        outcome="failure",
        message=f"stage {difference.stage}: {cause}",
        details=details,
        kind=difference.kind.value,
    )


def _tally(outcomes: Counter[str | None]) -> str:
    return f'tests="{outcomes.total()}" failures="{outcomes["failure"]}" errors="{outcomes["error"]}"'


def _text(lines: Sequence[str]) -> str:
    return escape("\n".join(map(visible, lines)).replace("\xa0", " "))


def _quoted(text: str) -> str:
    return quoteattr(visible(text))
