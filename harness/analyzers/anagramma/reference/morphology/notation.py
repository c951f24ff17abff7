"""What the morphology's files have in common: `head: items` lists, `; options`, names and numbers."""

from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from typing import NamedTuple, TypeVar

from corpus.pack import Line, Pack, PackError, Problems

Value = TypeVar("Value")


class Item(NamedTuple):
    line: Line
    text: str


class Lists:
    """A file of `head: items` lines. Lines with one head add up; any other line is kept in `rest`."""

    def __init__(self, pack: Pack, name: str, heads: Collection[str]) -> None:
        self._place = pack.folder / name
        self.items: dict[str, list[Item]] = {head: [] for head in heads}
        self.rest: list[Line] = []
        for line in pack.lines(name):
            head, colon, items = line.text.partition(":")
            if colon and head.strip() in heads:
                self.items[head.strip()] += [Item(line, text) for text in items.split()]
            else:
                self.rest.append(line)

    def refuse_rest(self) -> None:
        with Problems() as problems:
            for line in self.rest:
                problems.add(line.error(f"a line must begin with one of: {': '.join(self.items)}:"))

    def missing(self, wanted: str) -> PackError:
        return PackError(f"{self._place}: the line `{wanted}` is missing")

    def exactly(self, head: str, count: int) -> list[Item]:
        items = self.items[head]
        if not items:
            raise self.missing(f"{head}:")
        if len(items) != count:
            raise items[-1].line.error(f"`{head}:` takes {count} in all, not {len(items)}")
        return items

    def numbered(self, head: str, most: int, first: int = 0) -> dict[str, int]:
        numbers: dict[str, int] = {}
        for line, name in self.items[head]:
            if name in numbers:
                raise line.error(f"`{name}` is declared twice")
            if len(numbers) == most:
                raise line.error(f"`{name}` is one too many: `{head}:` takes at most {most} names")
            numbers[name] = first + len(numbers)
        return numbers


def split_options(text: str) -> tuple[str, str]:
    """What comes before and after a semicolon."""
    before, _, after = text.partition(";")
    return before.strip(), after.strip()


def read_options(line: Line, text: str, known: Collection[str]) -> dict[str, str]:
    """`name=value` pairs. A bare name has an empty value."""
    options = {}
    for option in text.split():
        name, _, value = option.partition("=")
        if name not in known:
            raise unknown(line, "option", name, known)
        if name in options:
            raise line.error(f"the option `{name}` is given twice")
        options[name] = value
    return options


def unknown(line: Line, what: str, name: str, known: Iterable[str]) -> PackError:
    near = get_close_matches(name, list(known), n=1)
    return line.error(f"unknown {what} `{name}`" + (f"; did you mean `{near[0]}`?" if near else ""))


def named(line: Line, what: str, name: str, known: Mapping[str, Value]) -> Value:
    if name not in known:
        raise unknown(line, what, name, known)
    return known[name]


def number(line: Line, what: str, text: str, least: int, most: int) -> int:
    digits = text.removeprefix("-")
    if not (digits.isascii() and digits.isdigit() and len(digits) < 6 and least <= int(text) <= most):
        raise line.error(f"{what} must be a whole number from {least} to {most}, not `{text}`")
    return int(text)


def check_label(line: Line, label: str) -> str:
    """Labels are written into rows, between a morph's length and the next separator."""
    if not (
        label.isascii() and label.isalnum() and label.isupper() and label[0].isalpha() and len(label) <= 7
    ):
        raise line.error(f"`{label}` is no label: use a capital, then up to 6 capitals or digits")
    return label
