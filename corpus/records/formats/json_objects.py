"""JSON as other programs save rows: one list of objects, or objects spread over lines."""

import re
from collections.abc import Iterable, Iterator

from corpus.errors import InputError
from corpus.text.textio import MAX_LINE_LENGTH

_OPENING = re.compile(r"\s*(?:\[\s*(?:[{\]]|$)|\{\s*$)")
_STRING_OR_BRACE = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[{}]')
_BETWEEN_OBJECTS = re.compile(r"[\s,\[\]\ufeff]*")


def is_spread(first_line: str) -> bool:
    return bool(_OPENING.match(first_line))


def objects(lines: Iterable[tuple[int, str]], name: str) -> Iterator[tuple[int, str]]:
    """Each outermost object, as a line of JSON Lines, with the number of the line where it starts."""
    parts: list[str] = []
    depth = first = size = open_lists = number = 0

    def between(text: str) -> int:
        if not _BETWEEN_OBJECTS.fullmatch(text):
            raise InputError(f"{name}: line {number}: a list of rows may hold only objects, in braces")
        return text.count("[") - text.count("]")

    for number, line in lines:
        done = 0
        for mark in _STRING_OR_BRACE.finditer(line):
            if not depth and mark[0] != "{":
                between(mark[0])
            elif not depth:
                open_lists += between(line[done : mark.start()])
                done, first, size = mark.start(), number, 0
            depth += (mark[0] == "{") - (mark[0] == "}")
            if not depth:
                yield first, "".join([*parts, line[done : mark.end()], "\n"])
                parts, done = [], mark.end()
        if not depth:
            open_lists += between(line[done:])
            continue
        parts.append(line[done:].rstrip("\r\n") + " ")
        if (size := size + len(parts[-1])) > MAX_LINE_LENGTH:
            raise InputError(f"{name}: line {first}: the row is longer than {MAX_LINE_LENGTH:,} characters")
    if depth or open_lists:
        raise InputError(
            f"{name}: line {number}: the JSON ends here with a bracket unmatched; was it cut short?"
        )
