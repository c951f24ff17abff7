"""Rows as JSON Lines. Decimal numbers are written and read digit for digit, never through a float."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from json.encoder import encode_basestring
from types import NoneType
from typing import Any

from corpus.records.model.errors import FieldError
from corpus.records.model.values import Columns, Row, TableColumn, around_gaps, columns_of

# Some programs split lines at these too.
_LINE_BREAKS = {"\x85": "\\u0085", "\u2028": "\\u2028", "\u2029": "\\u2029"}


def json_lines(columns: Columns) -> str:
    text = "\n".join(_objects(columns)) + "\n"
    if not text.isascii():
        for character, escape in _LINE_BREAKS.items():
            text = text.replace(character, escape)
    return text


def json_line(row: Row) -> str:
    return json_lines(columns_of([row]))


def json_arrays(columns: Sequence[Sequence[Any]]) -> Iterator[str]:
    """Each row as a list of its values."""
    template = f"[{','.join(['%s'] * len(columns))}]"
    return map(template.__mod__, zip(*map(_spelled, columns), strict=True))


def parse_values(array: str) -> list[Any]:
    """Reads back what `json_arrays` or `json_value` wrote."""
    values: list[Any] = _DECODER.decode(array)
    return values


def parse_row(line: str) -> Row:
    try:
        row = _DECODER.decode(line)
    except json.JSONDecodeError as error:
        raise FieldError(
            f"this is not JSON: {error.msg.removesuffix(' at')} at column {error.colno}"
        ) from None
    except (ValueError, ArithmeticError, RecursionError):
        raise FieldError("a number is too long, or lists are nested too deeply") from None
    if not isinstance(row, dict):
        raise FieldError("JSON Lines has one object, in braces, on each line")
    return row


def _objects(columns: Columns) -> Iterable[str]:
    template = "{" + ", ".join(f"{encode_basestring(key).replace('%', '%%')}: %s" for key in columns) + "}"
    return map(template.__mod__, zip(*map(_spelled, columns.values()), strict=True))


def _spelled(values: Sequence[Any]) -> Iterable[object]:
    """For each value, something whose str() is its JSON. A column of one type is done at once."""
    if isinstance(values, TableColumn):
        entries = iter(
            _objects(values.entries) if isinstance(values.entries, dict) else _spelled(values.entries)
        )
        lists = zip(*[entries] * values.length, strict=True)
        return map(f"[{', '.join(['%s'] * values.length)}]".__mod__, lists)
    types = set(map(type, values))
    if types <= {int, float}:
        return values
    if NoneType in types:
        return around_gaps(values, [value is None for value in values], _spelled, "null")
    if types == {str}:
        return map(encode_basestring, values)
    if types == {Decimal}:
        return decimal_texts(values)
    if types == {dict} and values[0]:
        return _objects(columns_of(values))
    return map(json_value, values)


def decimal_texts(values: Sequence[Decimal]) -> list[str]:
    texts = list(map(str, values))
    return [f"{Decimal(value):f}" for value in values] if "E" in "".join(texts) else texts


def json_value(value: object) -> str:
    if isinstance(value, str):
        return encode_basestring(value)
    if isinstance(value, list):
        return f"[{', '.join(map(str, _spelled(value)))}]"
    if isinstance(value, dict):
        return (
            "{"
            + ", ".join(f"{encode_basestring(key)}: {json_value(entry)}" for key, entry in value.items())
            + "}"
        )
    return "null" if value is None else f"{value:f}" if isinstance(value, Decimal) else str(value)


def _unique_keys(pairs: list[tuple[str, Any]]) -> Row:
    row = dict(pairs)
    if len(row) < len(pairs):
        key = next(key for key, uses in Counter(key for key, _ in pairs).items() if uses > 1)
        raise FieldError("the row gives it twice", field=key[:60])
    return row


_DECODER = json.JSONDecoder(parse_float=Decimal, object_pairs_hook=_unique_keys)
