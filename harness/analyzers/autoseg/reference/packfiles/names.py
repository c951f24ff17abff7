"""The small pieces that all of a pack's files share: symbols, names and numbers."""

import re
from collections.abc import Iterator

from corpus.pack import Line, Pack
from harness.analyzers.autoseg.reference.grammar import UNGROUPED, UNKNOWN

MOST_NAME_BYTES = 60
EMPTY = "-"

_COMMENT = re.compile(r"\s#\s.*")


class Symbols:
    """Reads `X N` and `XN` as one symbol, and remembers the spelling that came first."""

    def __init__(self) -> None:
        self.spellings = {UNKNOWN: "?"}

    def read(self, line: Line, text: str, groups: str) -> str:
        words = text.split()
        symbol = "".join(words)
        if not symbol:
            raise line.error("a group and category such as `X N` is missing")
        if len(words) > 2 or (len(words) == 2 and len(words[0]) > 1):
            raise line.error(f"`{text.strip()}` is not one group and category such as `X N`")
        if symbol[0] not in groups or len(symbol) == 1:
            allowed = ", ".join(groups[:-1]) + " or " * (len(groups) > 1) + groups[-1]
            raise line.error(f"`{text.strip()}` must be a group ({allowed}) and then a category")
        self.spellings.setdefault(name(line, symbol), " ".join(words).removeprefix(f"{UNGROUPED} "))
        return symbol


def name(line: Line, text: str) -> str:
    if len(text.encode()) > MOST_NAME_BYTES or not text.isprintable():
        raise line.error(f"the name {text!r} must be printable, and at most {MOST_NAME_BYTES} bytes long")
    return text


def integer(line: Line, text: str, what: str, least: int, most: int) -> int:
    try:
        if least <= (value := int(text)) <= most:
            return value
    except ValueError:
        pass
    raise line.error(f"{what} must be a number from {least} to {most}, not `{text}`")


def lines_of(pack: Pack, file: str, required: bool = False) -> Iterator[Line]:
    """Without their comments. A line of nothing but ideographic spaces is blank too."""
    if required or (pack.folder / file).exists():
        for line in pack.lines(file):
            if "#" in line.text:
                line = line._replace(text=_COMMENT.sub("", line.text))
            if line.text.strip():
                yield line
