"""What a diff found. The lists stay on disk, since any of them can be as long as the files."""

import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from corpus.records.formats.jsonl import parse_values
from corpus.records.formats.keys import value_text

ADDED, REMOVED, DUPLICATE, CHANGED = range(4)


class Difference(NamedTuple):
    key: str
    field: str
    old: Any
    new: Any

    def __str__(self) -> str:
        return f"record {self.key}, {self.field}: {value_text(self.old)} → {value_text(self.new)}"


class Duplicate(NamedTuple):
    """A key that several records of a file have, and how many in each file."""

    key: str
    old: int
    new: int


@dataclass
class Counts:
    """Of records, but for `duplicates`, which counts keys."""

    old: int = 0
    new: int = 0
    added: int = 0
    removed: int = 0
    changed: int = 0
    duplicates: int = 0


@dataclass
class FieldSummary:
    changed: int = 0
    # Of new less old, over the changes from one number to another.
    net: Decimal | None = None
    largest: Decimal | None = None


class Diff:
    """It is true if the files differ. Duplicate keys alone are no difference. Lists are in file order."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self.counts = Counts()
        self.fields: dict[str, FieldSummary] = {}
        # Fields that one file has, with a value somewhere, and the other lacks.
        self.only_old: list[str] = []
        self.only_new: list[str] = []

    def __bool__(self) -> bool:
        counts = self.counts
        return bool(counts.added or counts.removed or counts.changed or self.only_old or self.only_new)

    def __enter__(self) -> "Diff":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def added(self) -> Iterator[str]:
        return (key for (key,) in self._found(ADDED))

    def removed(self) -> Iterator[str]:
        return (key for (key,) in self._found(REMOVED))

    def duplicates(self) -> Iterator[Duplicate]:
        return map(Duplicate._make, self._found(DUPLICATE))

    def differences(self) -> Iterator[Difference]:
        return map(Difference._make, self._found(CHANGED))

    def _found(self, kind: int) -> Iterator[list[Any]]:
        query = "SELECT detail FROM findings WHERE kind = ? ORDER BY number, rowid"
        return (
            parse_values(detail.decode(errors="surrogatepass"))
            for (detail,) in self._database.execute(query, (kind,))
        )
