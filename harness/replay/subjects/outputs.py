"""A DOS program's output files that are kept whole, and compared record by record."""

import io
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from decimal import Decimal

from corpus.copybook import load_layout
from corpus.errors import InputError
from corpus.records import Reading, RecordSource, diff_records, open_records, value_text
from corpus.records.formats.keys import names_field
from corpus.records.formats.sheets import layout_columns
from harness.replay.diffs import exact, visible
from harness.replay.goldens import Block
from harness.replay.manifest import Output
from harness.replay.results import FieldChange, Part, RecordResult
from harness.replay.subject import Compared, KeptFile
from proper16_base.options import option

STANDARD_OUTPUT = "stdout"
FILES_STAGE = "files"
_THERE = "there"


def plain_name(path: str) -> str:
    """DOS's names have no case, and their folders end in a backslash."""
    return path.upper().replace("\\", "/").removeprefix("C:").lstrip("/").replace(":/", ":")


def compare_outputs(
    outputs: Sequence[Output], record: RecordResult, stage: str, golden: Block, kept: KeptFile
) -> Compared | None:
    """A file that is compared by fields leaves the stage's lines, which are then compared as ever."""
    old, new = list(golden.fields), list(record.goldens[stage])
    changes: list[FieldChange] = []
    for name, data in record.files.items():
        before, after = _hash_line(old, name, stage), _hash_line(new, name, stage)
        if before is None or after is None or (old[before] == new[after] and not golden.approved):
            continue
        accepted = kept(old[before].rpartition(" ")[2])
        if accepted is None:
            continue
        output = next(each for each in outputs if plain_name(each.file) == plain_name(name))
        try:
            changes += _field_changes(output, accepted, data, golden.approved)
        except InputError as error:
            new.insert(after + 1, visible(f"it cannot be read by its layout: {error}"))
            continue
        old[before] = new[after]
    if old == new and not changes:
        return None
    return Compared(Part(stage, *((old, new) if old != new else ((), ()))), changes)


def _hash_line(lines: Sequence[str], name: str, stage: str) -> int | None:
    if stage == STANDARD_OUTPUT:
        return 0 if name == STANDARD_OUTPUT and lines else None
    heading = f"wrote {exact(name)}"
    return lines.index(heading) + 1 if heading in lines[:-1] else None


def output_by_layout(file: str, copybook: str, key: str | None, reading: Reading, codepage: str) -> Output:
    """A DOS program writes in its machine's code page, unless the user names another character set."""
    options = replace(reading.options, charset=reading.options.charset or codepage, keep_controls=True)
    layout = load_layout(copybook, options.encoding)
    return Output(file, replace(reading, layout=layout, options=options), key)


def with_ignored(outputs: Sequence[Output], names: Sequence[str]) -> list[Output]:
    """Each name goes to the files that have such a field."""

    def has(output: Output, name: str) -> bool:
        assert output.reading.layout
        return any(
            names_field(name, each.name)
            for each in layout_columns(output.reading.layout, output.reading.options)
        )

    for name in names:
        if not any(has(output, name) for output in outputs):
            raise InputError(f"{option('ignore', name)}: no layout has a field of that name")
    return [replace(each, ignore=tuple(name for name in names if has(each, name))) for each in outputs]


def check_output(output: Output, data: bytes) -> None:
    """Raises InputError unless every record can be read, with the key and the fields to ignore."""
    list(_changes(output, data, data))


def _field_changes(output: Output, old: bytes, new: bytes, approved: Sequence[str]) -> list[FieldChange]:
    """`approved` has the golden's lines for changes that were accepted one by one."""
    accepted = {change[1:3]: change for change in _approvals(approved) if change.file == output.file}
    changes = []
    for change in _changes(output, old, new):
        known = accepted.pop(change[1:3], None)
        if known is None or known.new != change.new:
            changes.append(change if known is None else change._replace(old=known.new))
    # What was accepted and has gone back is a change too.
    return changes + [each._replace(old=each.new, new=each.old) for each in accepted.values()]


def approval_line(change: FieldChange) -> tuple[str, str]:
    """The stage whose golden holds it, and the line."""
    stage = STANDARD_OUTPUT if change.file.lower() == STANDARD_OUTPUT else FILES_STAGE
    line = json.dumps(change, ensure_ascii=False)
    return stage, line if visible(line) == line else json.dumps(change)


def _approvals(lines: Iterable[str]) -> Iterator[FieldChange]:
    """A later approval of one field goes on from the earlier, and the two may cancel."""
    latest: dict[tuple[str | None, ...], FieldChange] = {}
    for line in lines:
        try:
            change = FieldChange(*json.loads(line))
            earlier = latest.get(change[:3], change)
        except (ValueError, TypeError, RecursionError):
            raise InputError(f"the golden's line `! {line[:60]}` is damaged") from None
        latest[change[:3]] = change._replace(old=earlier.old)
    return (change for change in latest.values() if change.old != change.new)


def _changes(output: Output, old: bytes, new: bytes) -> Iterator[FieldChange]:
    def opened(data: bytes) -> AbstractContextManager[RecordSource]:
        return open_records(io.BufferedReader(io.BytesIO(data)), output.reading, output.file)

    tolerance = Decimal(str(output.tolerance))
    with (
        opened(old) as before,
        opened(new) as after,
        diff_records(before, after, output.key, output.ignore, tolerance) as diff,
    ):
        for each in diff.differences():
            yield FieldChange(output.file, each.key, each.field, value_text(each.old), value_text(each.new))
        yield from (FieldChange(output.file, key, None, None, _THERE) for key in diff.added())
        yield from (FieldChange(output.file, key, None, _THERE, None) for key in diff.removed())
