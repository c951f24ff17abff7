"""The values of fields, as they come from records, from JSON and from the cells of a spreadsheet."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import compress, repeat
from operator import itemgetter, not_
from typing import Any, TypeAlias

from corpus.records.model.errors import FieldError
from corpus.text.textio import clean

Value: TypeAlias = "str | int | Decimal | float | list[Value] | dict[str, Value] | None"
Row: TypeAlias = dict[str, Any]
# Many rows, as a list of values for each key.
Columns: TypeAlias = dict[str, Sequence[Any]]

# The one key of a row that is no field; see exact.py. No COBOL name starts with an underscore.
EXACT_KEY = "_exact"

_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,4})?")


class TableColumn(Sequence[list[Any]]):
    """A table's list for each record, made only on demand, since JSON and CSV are written faster without."""

    def __init__(self, entries: Sequence[Any] | Columns, length: int) -> None:
        """`entries` are those of all the records in a row, `length` for each: values, or rows as columns."""
        self.entries = entries
        self.length = length

    @cached_property
    def _lists(self) -> list[list[Any]]:
        entries = iter(rows_of(self.entries) if isinstance(self.entries, dict) else self.entries)
        return list(map(list, zip(*[entries] * self.length, strict=True)))

    def __len__(self) -> int:
        return len(self._lists)

    def __iter__(self) -> Iterator[list[Any]]:
        return iter(self._lists)

    def __getitem__(self, index: Any) -> Any:
        return self._lists[index]


def to_number(value: object) -> Decimal | None:
    """None for no value."""
    if isinstance(value, int | Decimal) and not isinstance(value, bool):
        number = Decimal(value)
    elif value is None or (isinstance(value, str) and not value.strip(" \t=")):
        return None
    else:
        text = str(value).strip().replace("\N{MINUS SIGN}", "-") if isinstance(value, str | float) else ""
        number = Decimal(text if _NUMBER.fullmatch(text) else "NaN")
    if not number.is_finite():
        raise FieldError(f"{shown(value)} is not a number")
    return number


def to_text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | Decimal | float | None):
        raise FieldError(f"{shown(value)} is not text")
    return "" if value is None else str(value)


def is_empty(value: object) -> bool:
    if isinstance(value, dict | list):
        return all(map(is_empty, value.values() if isinstance(value, dict) else value))
    return value is None or value == ""


def agrees(given: object, found: Value) -> bool:
    """Whether a value that a user gave is the one found in a record, though it may be spelled as a cell."""
    if isinstance(found, dict):
        return isinstance(given, dict) and all(k in found and agrees(given[k], found[k]) for k in given)
    if isinstance(found, list):
        return isinstance(given, list) and len(given) == len(found) and all(map(agrees, given, found))
    if found is None:
        return is_empty(given)
    try:
        if isinstance(found, str):
            return to_text(given).rstrip(" ") in (found.rstrip(" "), clean(found).rstrip(" "))
        return to_number(given) == to_number(found)
    except FieldError:
        return False


def rows_of(columns: Columns) -> list[Row]:
    return list(map(dict, map(zip, repeat(tuple(columns)), zip(*columns.values(), strict=True))))


def columns_of(rows: Sequence[Row]) -> Columns:
    return {key: list(map(itemgetter(key), rows)) for key in rows[0]}


def around_gaps(
    values: Sequence[Any], gaps: list[bool], convert: Callable[[list[Any]], Iterable[Any]], filling: object
) -> list[Any]:
    """Converts at once the values that are no gaps, and puts `filling` in the places of the others."""
    present = list(compress(values, map(not_, gaps)))
    converted = iter(convert(present) if present else ())
    return [filling if is_gap else next(converted) for is_gap in gaps]


def shown(value: object) -> str:
    """A value as a message quotes it."""
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else f"{text[:57]}..."
