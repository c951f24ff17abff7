"""From a copybook's file or text to its tree of items."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from corpus.copybook.entries import INDEPENDENT_LEVEL, EntryParser
from corpus.copybook.model import FILLER, CopybookError, Item, Layout, Usage
from corpus.copybook.picture import Category
from corpus.copybook.source import INDICATOR_COLUMN, Form, sentences
from corpus.errors import InputError
from corpus.text.textio import decode_text
from proper16_base.options import option

BUNDLED = Path(__file__).parent.parent / "layouts"
CARD_WIDTH = 80
MAX_COPYBOOK_SIZE = 2_000_000
MAX_ENTRIES = 10_000


def bundled_layouts() -> list[str]:
    return sorted(path.stem for path in BUNDLED.glob("*.cpy"))


def load_layout(name: Path | str, encoding: str | None = None) -> Layout:
    """Reads a copybook by its path, or a bundled one by its name."""
    path = (
        BUNDLED / f"{name}.cpy" if str(name) in bundled_layouts() and not Path(name).is_file() else Path(name)
    )
    try:
        with path.open("rb") as stream:
            data = stream.read(MAX_COPYBOOK_SIZE + 1)
    except OSError as error:
        raise InputError(
            f"{name}: {error.strerror}; the bundled layouts are {', '.join(bundled_layouts())}"
        ) from None
    if len(data) > MAX_COPYBOOK_SIZE:
        raise InputError(f"{name}: a copybook has at most {MAX_COPYBOOK_SIZE:,} bytes")
    try:
        text = decode_text(data, str(name), encoding, named_by=option("encoding"))
    except InputError:
        # The code page does not matter where only comments are written in it.
        with suppress(InputError):
            layout = parse_layout(decode_text(data, str(name), "latin-1"), str(name))
            if encoding is None and all(map(_is_ascii, layout.records)):
                return layout
        raise
    return parse_layout(text, str(name))


def parse_layout(text: str, source: str = "layout") -> Layout:
    """Reads fixed or free form, whichever the text makes sense in."""
    # A copybook from a mainframe ends its lines with NEL, or is card images with no line ends at all.
    lines = re.split("[\n\x85]", text)
    if len(lines) == 1 and len(text) % CARD_WIDTH == 0 and _has_margin(lines):
        lines = [text[start : start + CARD_WIDTH] for start in range(0, len(text), CARD_WIDTH)]
    errors = {}
    # Free form drops no columns, so it cannot succeed by overlooking something.
    for form in Form:
        try:
            return Layout(source, _records(_items(lines, form, source), source), text)
        except CopybookError as error:
            errors[form] = error
    # The form that got furthest is the one that the author meant.
    likely = Form.FIXED if _has_margin(lines) else Form.FREE
    raise errors[max(Form, key=lambda form: (errors[form].line, form is likely))]


def _has_margin(lines: list[str]) -> bool:
    return all(line[:INDICATOR_COLUMN].isalnum() or not line[:INDICATOR_COLUMN].strip() for line in lines)


def _is_ascii(item: Item) -> bool:
    return f"{item.name}{item.value}".isascii() and all(map(_is_ascii, item.children))


def _items(lines: list[str], form: Form, source: str) -> Iterator[Item]:
    constants: dict[str, int] = {}
    for words in sentences(lines, form, source):
        is_heading = words[0].upper in ("FD", "SD") or words[-1].upper in ("DIVISION", "SECTION")
        if is_heading and not words[0].text.isdecimal():
            continue
        if item := EntryParser(words, source, constants).parse():
            yield item


def _records(items: Iterable[Item], source: str) -> tuple[Item, ...]:
    records: list[Item] = []
    open_items: list[Item] = []
    for number, item in enumerate(items, 1):
        if number > MAX_ENTRIES:
            raise CopybookError(source, item.line, f"a copybook describes at most {MAX_ENTRIES:,} items")
        if item.level in (1, INDEPENDENT_LEVEL):
            records.append(item)
            open_items = [item]
            continue
        if not records:
            # A copybook often leaves the 01 level to the program that copies it.
            records.append(Item(1, FILLER, item.line))
            open_items = records[:]
        while len(open_items) > 1 and open_items[-1].level >= item.level:
            open_items.pop()
        parent = open_items[-1]
        if parent.picture:
            raise CopybookError(source, item.line, f"{item.name} stands under {parent.name}, which has a PIC")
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
        raise CopybookError(source, item.line, f"{item.name} {fault}")


def _fault(field: Item) -> str | None:
    if field.usage in (Usage.FLOAT, Usage.DOUBLE):
        return f"is {field.usage.value}, which takes no PIC" if field.picture else None
    if field.picture is None:
        return "has neither a PIC nor fields under it"
    if field.picture.category is Category.NUMBER or field.usage in (None, Usage.DISPLAY):
        return None
    if field.usage in (Usage.COMPACT, Usage.NATIVE) and field.picture.category is Category.TEXT:
        return None
    return f"is {field.usage.value}, which needs a PIC of 9, S, V and P"
