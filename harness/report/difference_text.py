"""Differences for a terminal: grouped by kind, with the old result beside the new."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest

from rich.cells import cell_len

from harness.replay.comparison import INPUT_STAGE
from harness.replay.diffs import short_diff, visible
from harness.replay.replaying import Replay
from harness.replay.results import Difference, FieldChange, Kind, Part
from harness.report.tables import LINE_WIDTH, counted, paragraph

RECORDS_SHOWN = 3
KEYS_LISTED = 20
FIELD_CHANGES_SHOWN = 10
MOST_TEXT_SHOWN = 200
MOST_LINES_BESIDE = 24
_INDENT = "    "


def excerpt(text: str) -> str:
    return visible(text[:MOST_TEXT_SHOWN]) + "..." * (len(text) > MOST_TEXT_SHOWN)


def kind_title(difference: Difference) -> str:
    return {
        Kind.ENGINES: "the engines disagree",
        Kind.ADDED: "added",
        Kind.REMOVED: "removed",
        Kind.INPUT: "input changed",
        Kind.RESULT: f"result changed, first in {difference.stage}",
    }[difference.kind]


def grouped_lines(replay: Replay, shown: int | None = RECORDS_SHOWN) -> Iterator[str]:
    """`shown` records of each group are spelled out, and for None all of them."""
    groups: defaultdict[tuple[int, str], list[int]] = defaultdict(list)
    for index, difference in enumerate(replay.differences):
        groups[list(Kind).index(difference.kind), kind_title(difference)].append(index)
    yield f"{visible(replay.name)}: {counted(replay.mismatches, 'record differs', 'records differ')}"
    for (_, title), indexes in sorted(groups.items()):
        keys = [
            visible(replay.differences[index].key) for index in indexes[: shown and max(shown, KEYS_LISTED)]
        ]
        yield ""
        yield from paragraph(
            f"{title} ({len(indexes):,}): {', '.join(keys)}{', ...' * (len(keys) < len(indexes))}"
        )
        for number, index in enumerate(indexes[:shown]):
            yield from difference_lines(
                replay.differences[index], brief=number > 0 and shown is not None, whole=shown is None
            )
        if shown and len(indexes) > shown:
            yield f"  and {len(indexes) - shown:,} more; --show all has them all"
    yield ""


def difference_lines(difference: Difference, brief: bool = False, whole: bool = False) -> list[str]:
    """`brief` leaves out the earlier stages, and `whole` shows every field that changed."""
    stage = f", stage {difference.stage}" * (difference.stage != INPUT_STAGE)
    lines = [f"  record {visible(difference.key)}{stage}: {excerpt(difference.text)}".rstrip()]
    if not brief or not difference.parts:
        lines.append(f"  {visible(difference.what)}")
    body = [line for part in _telling(difference, brief) for line in _part_lines(part, difference)]
    body += _field_lines(difference.fields, None if whole else FIELD_CHANGES_SHOWN)
    return [*lines, *((_INDENT + line).rstrip() for line in body or difference.diff)]


def _telling(difference: Difference, brief: bool) -> Sequence[Part]:
    """Each stage of an analyzer follows from the one before, so the first and the last say it all."""
    parts = [part for part in difference.parts if part.old != part.new]
    if any(part.apart for part in parts):
        return parts
    return (
        parts[-1:] if len(parts) < 2 or (brief and difference.kind is Kind.RESULT) else [parts[0], parts[-1]]
    )


def _part_lines(part: Part, difference: Difference) -> list[str]:
    if difference.kind in (Kind.ADDED, Kind.REMOVED):
        lines = [*part.old, *part.new]
        return [*map(excerpt, lines[:MOST_LINES_BESIDE]), *["..."] * (len(lines) > MOST_LINES_BESIDE)]
    is_result = part is difference.parts[-1] and part.stage != INPUT_STAGE and not part.apart
    if is_result and max(len(part.old), len(part.new)) <= MOST_LINES_BESIDE:
        return _beside(part)
    return [f"{part.stage}:", *map(excerpt, short_diff(part.old, part.new))]


def _beside(part: Part) -> list[str]:
    """In two columns, or one above the other where they are too wide."""
    old = [f"old {part.stage}:", *(f"  {line}" for line in part.old or ["(nothing)"])]
    new = [f"new {part.stage}:", *(f"  {line}" for line in part.new or ["(nothing)"])]
    width = max(map(cell_len, old))
    if len(_INDENT) + width + 3 + max(map(cell_len, new)) > LINE_WIDTH:
        return [*old, *new]
    return [
        f"{left}{' ' * (width - cell_len(left))} | {right}"
        for left, right in zip_longest(old, new, fillvalue="")
    ]


def field_summary(changes: Sequence[FieldChange]) -> str:
    counts = Counter(each.field or ("added" if each.old is None else "removed") for each in changes)
    return ", ".join(f"{name} {times:,}" for name, times in counts.most_common())


def _field_lines(changes: Sequence[FieldChange], most: int | None) -> Iterator[str]:
    for file in dict.fromkeys(each.file for each in changes):
        own = [each for each in changes if each.file == file]
        records = counted(len({each.key for each in own}), "record differs", "records differ")
        yield excerpt(f"{file}: {records} ({field_summary(own)})")
        yield from (f"  {excerpt(str(each))}" for each in islice(own, most))
        if most and len(own) > most:
            yield f"  and {len(own) - most:,} more; --show all has them all"
