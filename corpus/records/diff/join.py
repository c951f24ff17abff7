"""Matches the records of two files by key, in a temporary SQLite database that spills to disk."""

import sqlite3
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import count, groupby, repeat, zip_longest
from operator import itemgetter
from typing import Any

from corpus.errors import InputError
from corpus.records.diff.compare import EXACT, as_numbers, same_text
from corpus.records.diff.result import ADDED, CHANGED, DUPLICATE, REMOVED, Diff, FieldSummary
from corpus.records.formats.flat import RecordSource
from corpus.records.formats.jsonl import json_arrays, json_value, parse_values
from corpus.records.formats.keys import Key, find_field, joined, names_field, plain_name
from corpus.records.model.values import Columns

OLD, NEW = 0, 1

_SCHEMA = """
PRAGMA journal_mode = OFF;
PRAGMA temp_store = FILE;
PRAGMA cache_size = -32000;
CREATE TABLE records (key BLOB, side INTEGER, number INTEGER, cells BLOB, key_cells BLOB);
CREATE TABLE findings (kind INTEGER, number INTEGER, detail BLOB);
"""
# Nearly every key has two records that are spelled alike. The rest are left to Python.
_SUSPECTS = """
CREATE TABLE suspects AS
SELECT key, SUM(1 - side) AS olds, SUM(side) AS news FROM records GROUP BY key
HAVING COUNT(*) != 2 OR SUM(side) != 1 OR MIN(cells) != MAX(cells);
CREATE UNIQUE INDEX suspect_keys ON suspects (key);
CREATE TABLE unsure AS
SELECT records.*, olds, news FROM records CROSS JOIN suspects USING (key);
"""
_DUPLICATES = (
    "SELECT MIN(number), key_cells, side, olds, news FROM unsure WHERE MAX(olds, news) > 1 GROUP BY key"
)
# Of the records that share a key, those that are alike cancel out, and the others pair off in file order.
_PAIRS = """
WITH twins AS (
    SELECT *, ROW_NUMBER() OVER (PARTITION BY key, cells, side ORDER BY number) AS nth
    FROM unsure WHERE MAX(olds, news) > 1
), left_over AS (
    SELECT key, side, number, cells, key_cells FROM twins GROUP BY key, cells, nth HAVING COUNT(*) = 1
)
SELECT key, ROW_NUMBER() OVER (PARTITION BY key, side ORDER BY number), side, number, cells, key_cells
FROM left_over
UNION ALL
SELECT key, 1, side, number, cells, key_cells FROM unsure WHERE MAX(olds, news) = 1
ORDER BY 1, 2, 3
"""


def diff_records(
    old: RecordSource,
    new: RecordSource,
    key: str | Sequence[str] | None = None,
    ignore: Sequence[str] = (),
    tolerance: Decimal | int = 0,
    new_key: str | Sequence[str] | None = None,
) -> Diff:
    """With no key, records are matched by their number. `new_key` is for a key that has been renamed."""
    database = sqlite3.connect("")
    try:
        keys = (old.key(key), new.key(new_key or key)) if key else None
        return _Join(database, (old, new), keys, ignore, Decimal(tolerance)).run()
    except BaseException as error:
        database.close()
        if isinstance(error, sqlite3.OperationalError):
            raise InputError(f"the diff needs room for both files in the temporary folder: {error}") from None
        raise


class _Join:
    def __init__(
        self,
        database: sqlite3.Connection,
        sources: tuple[RecordSource, RecordSource],
        keys: tuple[Key, Key] | None,
        ignore: Sequence[str],
        tolerance: Decimal,
    ) -> None:
        self._database = database
        self._sources = sources
        self._keys = keys
        self._ignore = [name.strip() for names in ignore for name in names.split(",")]
        self._tolerance = tolerance
        self._diff = Diff(database)
        # For each side, the fields to compare, under the name that both sides share.
        self._fields: tuple[dict[str, str], dict[str, str]] = ({}, {})
        # The shared names, in the order of the stored cells.
        self._order: dict[str, None] = {}
        self._filled: tuple[set[str], set[str]] = (set(), set())
        if keys and len(keys[OLD].parts) != len(keys[NEW].parts):
            raise InputError("the keys of the two files must have the same number of fields")
        everything = list(dict.fromkeys(sources[OLD].fields + sources[NEW].fields))
        for name in self._ignore:
            if everything and not any(names_field(name, field) for field in everything):
                find_field(name, everything, f"{sources[OLD].name} and {sources[NEW].name}")

    def run(self) -> Diff:
        diff, database = self._diff, self._database
        database.executescript(_SCHEMA)
        diff.counts.old, diff.counts.new = self._load(OLD), self._load(NEW)
        if diff.counts.old and diff.counts.new:
            diff.only_old, diff.only_new = self._unmatched(OLD), self._unmatched(NEW)
        database.executescript(_SUSPECTS)
        findings = (
            (kind, number, json_value(detail).encode(errors="surrogatepass"))
            for kind, number, detail in self._findings()
        )
        database.executemany("INSERT INTO findings VALUES (?, ?, ?)", findings)
        in_order = (self._fields[OLD].get(name, "") for name in self._order)
        diff.fields = {field: diff.fields[field] for field in in_order if field in diff.fields}
        return diff

    def _load(self, side: int) -> int:
        loaded = 0
        seen: set[str] = set(self._keys[side].fields if self._keys else ())
        for batch in self._sources[side].batches():
            self._admit(side, [field for field in batch if field not in seen])
            seen.update(batch)
            size, fields = len(next(iter(batch.values()))), self._fields[side]
            for name, field in fields.items():
                if name not in self._filled[side] and any(v not in (None, "") for v in batch[field]):
                    self._filled[side].add(name)
            nothing = [None] * size
            cells = json_arrays(
                [batch[fields[n]] if n in fields else nothing for n in self._order] or [nothing]
            )
            numbers = range(loaded + 1, loaded + size + 1)
            identities, key_cells = self._key_columns(side, batch, numbers)
            self._database.executemany(
                "INSERT INTO records VALUES (?, ?, ?, ?, ?)",
                zip(_stored(identities), repeat(side), numbers, _stored(cells), _stored(key_cells)),
            )
            loaded += size
        return loaded

    def _admit(self, side: int, fields: list[str]) -> None:
        for field in fields:
            if not any(names_field(name, field) for name in self._ignore):
                names = (plain_name(field) + "'" * clashes for clashes in count())
                name = next(name for name in names if name not in self._fields[side])
                self._fields[side][name], self._order[name] = field, None

    def _key_columns(self, side: int, batch: Columns, numbers: range) -> tuple[Iterator[str], Iterator[str]]:
        if self._keys is None:
            return map(str, numbers), json_arrays([numbers])
        values = [batch[field] for field in self._keys[side].fields]
        # Two text fields are compared as they stand. Any other side may have lost its leading zeros.
        spellers = (
            own.text if own.is_text and other.is_text else own.identity
            for own, other in zip(self._keys[side].parts, self._keys[1 - side].parts, strict=True)
        )
        texts = list(map(map, spellers, values))
        return texts[0] if len(texts) == 1 else map(joined, zip(*texts, strict=True)), json_arrays(values)

    def _unmatched(self, side: int) -> list[str]:
        return [
            field
            for name, field in self._fields[side].items()
            if name in self._filled[side] and not self._is_compared(name)
        ]

    def _is_compared(self, name: str) -> bool:
        """JSON Lines leaves out the entries that a table does not have; those are compared as empty."""
        table = name.partition("(")[0] + "("
        return all(
            name in fields or any(other.startswith(table) for other in fields) for fields in self._fields
        )

    def _findings(self) -> Iterator[tuple[int, int, list[Any]]]:
        counts = self._diff.counts
        compared = [(place, name) for place, name in enumerate(self._order) if self._is_compared(name)]
        for number, key_cells, side, olds, news in self._database.execute(_DUPLICATES):
            counts.duplicates += 1
            yield DUPLICATE, number, [self._key_text(side, key_cells), olds, news]
        for _, group in groupby(self._database.execute(_PAIRS), itemgetter(0, 1)):
            (*_, side, number, cells, key_cells), *partner = group
            if not partner:
                counts.added, counts.removed = counts.added + (side == NEW), counts.removed + (side == OLD)
                yield ADDED if side == NEW else REMOVED, number, [self._key_text(side, key_cells)]
                continue
            pairs = list(zip_longest(_loaded(cells), _loaded(partner[0][4])))
            changes = [
                change
                for place, name in compared
                if place < len(pairs) and (change := self._change(name, *pairs[place]))
            ]
            counts.changed += bool(changes)
            yield from ((CHANGED, number, [self._key_text(OLD, key_cells), *change]) for change in changes)

    def _change(self, name: str, old: object, new: object) -> list[object] | None:
        if old == new:
            return None
        field = self._fields[OLD].setdefault(name, self._fields[NEW].get(name, name))
        are_untyped = all(
            source.is_untyped(fields.get(name, ""))
            for source, fields in zip(self._sources, self._fields, strict=True)
        )
        numbers = as_numbers(old, new, are_untyped)
        gap = EXACT.subtract(numbers[NEW], numbers[OLD]) if numbers else None
        if same_text(old, new) if gap is None else gap.copy_abs() <= self._tolerance:
            return None
        summary = self._diff.fields.setdefault(field, FieldSummary())
        summary.changed += 1
        if gap is not None:
            summary.net = EXACT.add(summary.net or 0, gap)
            summary.largest = max(summary.largest or gap, gap, key=Decimal.copy_abs)
        return [field, *(numbers or (old, new))]

    def _key_text(self, side: int, key_cells: bytes) -> str:
        """With the leading zeros of whichever side has a picture."""
        values = _loaded(key_cells)
        if self._keys is None:
            return str(values[0])
        texts = []
        for value, own, other in zip(values, self._keys[side].parts, self._keys[1 - side].parts, strict=True):
            text = own.text(value)
            texts.append(text.zfill(other.digits) if text.isdigit() and not own.digits else text)
        return joined(texts)


def _stored(texts: Iterator[str]) -> Iterator[bytes]:
    """JSON can carry half a surrogate pair, which SQLite's text cannot."""
    return map(str.encode, texts, repeat("utf-8"), repeat("surrogatepass"))


def _loaded(cells: bytes) -> list[Any]:
    return parse_values(cells.decode(errors="surrogatepass"))
