"""Layouts that give each variable's columns, as the items that a copybook would have."""

from collections.abc import Sequence
from typing import NamedTuple

from corpus.copybook.model import FILLER, CopybookError, Item
from corpus.copybook.picture import MAX_DIGITS, MAX_WIDTH, Category, Picture

MAX_VARIABLES = 50_000


class Variable(NamedTuple):
    name: str
    # From 1, as codebooks count.
    start: int
    width: int
    line: int
    # None for text.
    decimals: int | None = None
    has_exponent: bool = False


def record_of(name: str, variables: Sequence[Variable], source: str) -> Item:
    """Columns left out become FILLER. A variable that overlaps another is a second name for its bytes."""
    if not 0 < len(variables) <= MAX_VARIABLES:
        raise CopybookError(
            source, 1, f"a layout has 1 to {MAX_VARIABLES:,} variables, not {len(variables):,}"
        )
    record = Item(1, name, variables[0].line)
    column = 1
    for variable in sorted(variables, key=lambda variable: variable.start):
        item = _item(variable, source)
        if variable.start < column:
            item.position = variable.start - 1
            record.aliases.append(item)
        else:
            record.children += [*_gap(variable.start - column, variable.line), item]
            column = variable.start + variable.width
    record.children += _gap(max(v.start + v.width for v in variables) - column, variables[-1].line)
    return record


def _gap(width: int, line: int) -> list[Item]:
    return [Item(5, FILLER, line, Picture(f"X({width})", Category.TEXT, width))] if width > 0 else []


def _item(variable: Variable, source: str) -> Item:
    name, start, width, line, decimals, has_exponent = variable
    if start < 1 or width < 1 or start + width > MAX_WIDTH:
        cause = f"columns {start} to {start + width - 1} are not in order between 1 and {MAX_WIDTH:,}"
        raise CopybookError(source, line, f"{name}: {cause}")
    if name.startswith("_exact") or not name:
        raise CopybookError(source, line, f"{name!r} cannot be a variable's name")
    if decimals is None:
        return Item(5, name, line, Picture(f"A{width}", Category.TEXT, width))
    if max(width, decimals) > MAX_DIGITS:
        raise CopybookError(source, line, f"{name}: a number has at most {MAX_DIGITS} digits; make it text")
    written = f"{'E' if has_exponent else 'F'}{width}.{decimals}" if decimals or has_exponent else f"I{width}"
    picture = Picture(written, Category.NUMBER, width, decimals)
    return Item(5, name, line, picture, is_typed=True, has_exponent=has_exponent)
