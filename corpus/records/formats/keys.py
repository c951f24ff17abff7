"""Fields by the names that users type, and keys that stay the same from one kind of file to another."""

import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from difflib import get_close_matches
from typing import Any, NamedTuple

from corpus.errors import InputError
from corpus.records.formats.jsonl import json_value
from corpus.text.textio import clean

SEPARATOR = "/"

_DIGITS = re.compile(r"(-?)0*([0-9]+?)(?:\.0*|(\.[0-9]*?[1-9])0*)?")


def plain_name(name: str) -> str:
    """A name without what a port changes: its case, and a hyphen for an underscore or a blank."""
    return re.sub(r"[-_\s]", "-", clean(name).strip().upper())


def names_field(typed: str, field: str) -> bool:
    """Whether a name means this field, perhaps without its group or its place in a table."""
    parts = re.sub(r"\(\d+\)", "", plain_name(field)).split(".")
    return plain_name(typed) in (plain_name(field), ".".join(parts), *parts)


def find_field(typed: str, fields: Sequence[str], source: str) -> str:
    for found in (
        [field for field in fields if field == typed],
        [field for field in fields if plain_name(field) == plain_name(typed)],
        [field for field in fields if names_field(typed, field)],
    ):
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"{source}: {typed} could be {listed(found)}; name one of them")
    by_name = {plain_name(field): field for field in fields}
    near = get_close_matches(plain_name(typed)[:100], by_name, 1)
    advice = f"did you mean {by_name[near[0]]}?" if near else f"its fields are {listed(fields)}"
    raise InputError(f"{source}: there is no field {typed}; {advice}")


def listed(names: Sequence[str], most: int = 12) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def value_text(value: object) -> str:
    """A value for people to read: a number with its own decimals, and a text in quotes."""
    return "empty" if value is None else json_value(value)


class KeyPart(NamedTuple):
    field: str
    # How many digits its picture has before the point; 0 if it has no picture, or is text.
    digits: int = 0
    # Whether it is text in a file that has kept its leading zeros.
    is_text: bool = False

    def text(self, value: object) -> str:
        if isinstance(value, str):
            return clean(value).strip()
        if not isinstance(value, int | Decimal):
            return "" if value is None else json_value(value)
        whole, point, fraction = json_value(value).removeprefix("-").partition(".")
        return "-" * (value < 0) + whole.zfill(self.digits) + point + fraction

    def identity(self, value: object) -> str:
        """The text, without the zeros that a number may gain or lose."""
        if type(value) is int:
            return str(value)
        text = self.text(value)
        number = _DIGITS.fullmatch(text)
        return f"{number[1]}{number[2]}{number[3] or ''}" if number else text


class Key(NamedTuple):
    parts: tuple[KeyPart, ...]

    @property
    def fields(self) -> list[str]:
        return [part.field for part in self.parts]

    def text(self, row: Mapping[str, Any]) -> str:
        """As it is shown: 000417 where the picture is 9(6)."""
        return joined(part.text(row.get(part.field)) for part in self.parts)

    def identity(self, row: Mapping[str, Any]) -> str:
        """Equal in any kind of file: 417, whether it was packed, zoned or in a spreadsheet."""
        return joined(part.identity(row.get(part.field)) for part in self.parts)


def joined(texts: Iterable[str]) -> str:
    parts = list(texts)
    if len(parts) == 1:
        return parts[0]
    return SEPARATOR.join(part.replace("\\", "\\\\").replace(SEPARATOR, f"\\{SEPARATOR}") for part in parts)
