"""Reads characters.txt: the classes of characters from which stage 1 guesses at words."""

import re
from itertools import groupby
from typing import NamedTuple

from corpus.pack import Line, Pack, Problems
from harness.analyzers.autoseg.reference.grammar import BLANK, LAST_CODE_POINT, Script
from harness.analyzers.autoseg.reference.packfiles.names import lines_of, name

CHARACTERS = "characters.txt"
IMPORTED_CHARACTERS = "imported/characters.txt"
MOST_SCRIPTS = 100

_LAST_BLANK = 0x3000
_BLANKS = [point for point in range(_LAST_BLANK + 1) if chr(point).isspace()]
_EXTENT = re.compile(r"(run)|(?:(run)\+)?(\d\d?)", re.ASCII)
_RANGE = re.compile(r"(U\+[0-9A-Fa-f]{4}|.)(?:-(U\+[0-9A-Fa-f]{4}|.))?")


class Characters(NamedTuple):
    scripts: list[Script]
    """Script 0 has every character that no range names."""
    range_ends: list[int]
    range_scripts: list[int]


def read_characters(pack: Pack, file: str, problems: Problems) -> Characters:
    scripts = [Script("")]
    script_of = bytearray(LAST_CODE_POINT + 1)
    for line in lines_of(pack, file):
        with problems.caught():
            script, ranges = _read_script(line)
            if any(script.name == other.name for other in scripts) or (not ranges and scripts[0].name):
                raise line.error("a class has one line, and only one class may list no characters")
            if len(scripts) > MOST_SCRIPTS:
                raise line.error(f"a pack may have at most {MOST_SCRIPTS} classes of characters")
            if not ranges:
                scripts[0] = script
                continue
            for first, last in ranges:
                script_of[first : last + 1] = bytes([len(scripts)]) * (last + 1 - first)
            scripts.append(script)
    for point in _BLANKS:
        script_of[point] = BLANK
    characters, end = Characters(scripts, [], []), -1
    for number, members in groupby(script_of):
        end += len(bytes(members))
        characters.range_ends.append(end)
        characters.range_scripts.append(number)
    return characters


def _read_script(line: Line) -> tuple[Script, list[tuple[int, int]]]:
    fields = line.text.split()
    if (
        len(fields) < 3
        or fields[1] not in ("always", "unknown")
        or not (extent := _EXTENT.fullmatch(fields[2]))
    ):
        raise line.error(
            "a class of characters is a name, `always` or `unknown`, an extent (`run`, `2` or `run+2`) "
            "and ranges, as in `DIGIT always run 0-9`"
        )
    script = Script(name(line, fields[0]), fields[1] == "always", "run" in fields[2], int(extent[3] or 0))
    return script, [_read_range(line, field) for field in fields[3:]]


def _read_range(line: Line, field: str) -> tuple[int, int]:
    if match := _RANGE.fullmatch(field):
        first, last = (ord(end) if len(end) == 1 else int(end[2:], 16) for end in match.groups(match[1]))
        if first <= last <= LAST_CODE_POINT:
            return first, last
    raise line.error(
        f"`{field}` is not a character or a rising range up to U+FFFF, such as a-z or U+3041-U+309F"
    )
