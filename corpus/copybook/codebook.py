"""A table of names and column positions, as a codebook prints it or a spreadsheet saves it."""

import csv
import re
from collections.abc import Iterator
from itertools import pairwise

from corpus.copybook.model import CopybookError, Layout
from corpus.copybook.positions import Variable, record_of

_HEADINGS = {
    "name": r"(?:var(?:iable)?|field|item|column)?(?:name)?|mnemonic",
    "columns": r"col(?:umn)?s|positions|location|loc|range",
    "start": r"(?:start(?:ing)?|begin(?:ning)?|beg|from|first)(?:col(?:umn)?|pos(?:ition)?)?"
    r"|pos(?:ition)?|col",
    "end": r"(?:end(?:ing)?|to|last|stop)(?:col(?:umn)?|pos(?:ition)?)?",
    "width": r"(?:field|column)?(?:width|len(?:gth)?|size)",
    "type": r"(?:data|var)?type|format|kind",
    "decimals": r"(?:implied)?(?:dec(?:imals?)?(?:places)?|dcml|scale)",
}
_RANGE = re.compile(r"(\d{1,9})(?:-(\d{1,9}))?")
_NAME = re.compile(r"(?!\d)[\w#@$][\w#@$.-]*")
_TEXT = re.compile(r"A\d*|C|S|X|\$|ALPHA(?:NUMERIC)?|AN|CHAR(?:ACTER)?|STR(?:ING)?\d*|TEXT")
_NUMBER = re.compile(
    r"N|I\d*|NUM(?:ERIC|BER)?|INT(?:EGER)?|REAL|FLOAT|DOUBLE|DEC(?:IMAL)?|F\d*|(?:[FN]?\d*)\.(\d{1,3})"
)
_NOT_A_ROW = re.compile(r"\s*(?:#|\*+ |```|[-=_+*|:,;\s]*$)")
_DASH = re.compile(r"(?<![\w.-])(\d+) *[-–—] *(?=\d)")


def is_codebook(text: str) -> bool:
    """Asked of a text that is no copybook."""
    rows = [cells for _, cells in _rows(text)][:20]
    has_cobol = re.search(
        r"(?im)\bPIC(?:TURE)?\s+(?:IS\s+)?[-+$*9XASZN]|^[^*\n]*\bCOPY\s+\S+\s*(?:\.|REPL)|^\W*0?1\s+[\w-]+\.\s*$",
        text,
    )
    with_columns = sum(any(map(_RANGE.fullmatch, cells[:4])) for cells in rows)
    return (3 * with_columns > len(rows) or any(map(_header, rows[:10]))) and not has_cobol


def parse_codebook(text: str, source: str) -> Layout:
    rows = list(_rows(text))
    first = next((n for n, (_, cells) in enumerate(rows[:10]) if _header(cells)), None)
    if first is None:
        variables = _without_header(rows, source)
    else:
        header = _header(rows[first][1])
        variables = [
            _variable({h: c for h, c in zip(header, cells, strict=False) if h and c}, line, source)
            for line, cells in rows[first + 1 :]
        ]
    return Layout(source, (record_of("RECORD", variables, source),), text, is_open_ended=True)


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    lines = [
        (n, _DASH.sub(r"\1-", line))
        for n, line in enumerate(text.split("\n"), 1)
        if not _NOT_A_ROW.match(line)
    ]
    # A delimiter is in nearly every line, and comes before the third word. A description's commas do not.
    delimiter = next(
        (
            d
            for d in "\t|;,"
            if 10
            * sum(
                d in line
                and len(line.split(d)[0].split()) < 3
                and not re.search(r"\S +\d+(?:-\d+)?$", line.split(d)[0])
                for _, line in lines
            )
            > 7 * len(lines)
        ),
        None,
    )
    for number, line in lines:
        try:
            cells = (
                next(csv.reader([line.strip().strip("|")], delimiter=delimiter, skipinitialspace=True))
                if delimiter
                else line.split()
            )
        except csv.Error:
            cells = [line]
        # A spreadsheet may have saved 12 as 12.0.
        yield number, [re.sub(r"^(\d+)\.0+$", r"\1", cell.strip()) if delimiter else cell for cell in cells]


def _header(cells: list[str]) -> list[str]:
    """What each column holds; empty if this is no header."""
    names = (re.sub(r"[\W_]", "", cell.lower()) for cell in cells)
    kinds = [
        next((k for k, pattern in _HEADINGS.items() if name and re.fullmatch(pattern, name)), "")
        for name in names
    ]
    if kinds.count("name") == 2 and "column" in map(str.lower, cells):
        kinds[[cell.lower() for cell in cells].index("column")] = "start"
    kinds = [kind if kind not in kinds[:place] else "" for place, kind in enumerate(kinds)]
    return kinds if "name" in kinds and {"columns", "start"} & set(kinds) else []


def _without_header(rows: list[tuple[int, list[str]]], source: str) -> list[Variable]:
    """Each line is a name and its columns, in either order, then perhaps a type, then any description."""
    found: list[tuple[int, dict[str, str]]] = []
    for line, cells in rows:
        rest = [cell for cell in cells if cell]
        facts = {"type": rest.pop(1)} if rest[1:2] == ["$"] else {}
        if rest and _NAME.fullmatch(rest[0]):
            facts["name"] = rest.pop(0)
        if rest and _RANGE.fullmatch(rest[0]):
            facts["start"] = rest.pop(0)
        if rest and rest[0].isdecimal():
            facts["width" if "-" in facts.get("start", "") else "second"] = rest.pop(0)
        if rest and "name" not in facts:
            facts["name"] = rest.pop(0)
        kind = rest[0].strip("()").upper() if rest else ""
        # The first word of a description, such as "Number of rooms", is no type.
        is_alone = len(rest) == 1 or not rest[1:] or not rest[1][0].islower()
        if rest and kind.isdecimal() and rest[0].startswith("("):
            facts["decimals"] = kind
        elif is_alone and (_TEXT.fullmatch(kind) or _NUMBER.fullmatch(kind)):
            facts["type"] = kind
            if rest[1:2] and rest[1].isdecimal():
                facts["decimals"] = rest[1]
        found.append((line, facts))
    if pairs := [
        (int(f["start"]), int(f["second"][:9]), n) for n, f in found if "second" in f and "start" in f
    ]:
        meaning = _second_number(sorted(pairs), source)
        found = [
            (line, {meaning if k == "second" else k: v for k, v in facts.items()}) for line, facts in found
        ]
    return [_variable(facts, line, source) for line, facts in found]


def _second_number(pairs: list[tuple[int, int, int]], source: str) -> str:
    """The last column or the width, whichever alone makes sense."""
    as_end = all(start <= second for start, second, _ in pairs)
    as_width = all(start + width <= later for (start, width, _), (later, _, _) in pairwise(pairs))
    if as_end != as_width or all(start == 1 for start, _, _ in pairs):
        return "end" if as_end else "width"
    cause = "the second number could be the last column or the width; write 1-5, or add a header"
    raise CopybookError(source, pairs[0][2], cause)


def _variable(facts: dict[str, str], line: int, source: str) -> Variable:
    name, place = facts.get("name", ""), _RANGE.fullmatch(facts.get("columns") or facts.get("start", ""))
    numbers = {key: facts[key] for key in ("end", "width", "decimals") if facts.get(key, "-") != "-"}
    if not name or not place or not all(text.isdecimal() and len(text) < 10 for text in numbers.values()):
        raise CopybookError(
            source, line, "a line needs a name and its columns, as in `AGE 7-9`; start any other with #"
        )
    start = int(place[1])
    widths = {int(end) - start + 1 for end in (place[2], numbers.get("end")) if end}
    widths |= {int(numbers["width"])} if "width" in numbers else set()
    kind = facts.get("type", "").strip("()").upper()
    if stated := re.fullmatch(r"[AIFN](\d{1,9})(?:\.\d+)?", kind):
        widths.add(int(stated[1]))
    if len(widths) > 1:
        raise CopybookError(source, line, f"{name}: its columns and its width disagree")
    decimals = int(numbers["decimals"]) if "decimals" in numbers else None
    if number := _NUMBER.fullmatch(kind):
        decimals = int(number[1]) if number[1] else decimals or 0
    elif _TEXT.fullmatch(kind):
        decimals = None
    elif kind:
        raise CopybookError(source, line, f"{name}: the type {kind[:40]} is unknown; write text or number")
    return Variable(name, start, max(widths, default=1), line, decimals)
