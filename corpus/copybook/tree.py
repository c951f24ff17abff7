"""From a copybook's entries to its records, each a tree of items."""

from collections.abc import Iterable

from corpus.copybook.entries import INDEPENDENT_LEVEL, RENAMES_LEVEL
from corpus.copybook.model import FILLER, Condition, CopybookError, Item, Usage
from corpus.copybook.picture import Category

MAX_ENTRIES = 10_000


def records_of(items: Iterable[Item | Condition], source: str) -> tuple[Item, ...]:
    records: list[Item] = []
    open_items: list[Item] = []
    number = 0
    for item in items:
        if isinstance(item, Condition):
            if open_items:
                open_items[-1].conditions.append(item)
            continue
        number += 1
        if number > MAX_ENTRIES:
            raise CopybookError(
                item.source or source, item.line, f"a copybook describes at most {MAX_ENTRIES:,} items"
            )
        if item.level in (1, INDEPENDENT_LEVEL):
            records.append(item)
            open_items = [item]
            continue
        if not records:
            # A copybook often leaves the 01 level to the program that copies it.
            records.append(Item(1, FILLER, item.line))
            open_items = records[:]
        if item.level == RENAMES_LEVEL:
            records[-1].aliases.append(item)
            continue
        while len(open_items) > 1 and open_items[-1].level >= item.level:
            open_items.pop()
        parent = open_items[-1]
        if parent.picture:
            raise CopybookError(
                item.source or source, item.line, f"{item.name} stands under {parent.name}, which has a PIC"
            )
        item.usage = item.usage or parent.usage
        item.sign = item.sign or parent.sign
        parent.children.append(item)
        open_items.append(item)
    if not records:
        raise CopybookError(source, 1, "the copybook describes no fields")
    for record in records:
        _check(record, source)
    return tuple(records)


def _check(item: Item, source: str) -> None:
    for child in item.children:
        _check(child, source)
    if not item.children and (fault := _fault(item)):
        raise CopybookError(item.source or source, item.line, f"{item.name} {fault}")


def _fault(field: Item) -> str | None:
    if field.usage in (Usage.FLOAT, Usage.DOUBLE):
        return f"is {field.usage.value}, which takes no PIC" if field.picture else None
    if field.picture is None:
        return "has neither a PIC nor fields under it"
    if field.usage in (Usage.NATIONAL, Usage.DOUBLE_BYTE):
        return None
    if field.picture.category is Category.NUMBER or field.usage in (None, Usage.DISPLAY):
        return None
    if field.usage in (Usage.COMPACT, Usage.NATIVE) and field.picture.category is Category.TEXT:
        return None
    return f"is {field.usage.value}, which needs a PIC of 9, S, V and P"
