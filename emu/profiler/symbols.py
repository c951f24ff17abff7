"""Names for code addresses, from our own maps and from those of Microsoft LINK."""

import re
from bisect import bisect_right
from collections.abc import Mapping
from pathlib import Path

from emu.errors import MachineError
from emu.hardware.textfile import read_text

LARGEST_MAP_BYTES = 16 * 1024 * 1024
_OUR_HEADER = "# proper16 map"
_OUR_LINE = re.compile(r"([0-9A-Fa-f]{1,5})\s+(code|data)\s+(\S+)")
_LINK_HEADING = re.compile(r"Start\s+Stop\s+Length|Publics by (Name|Value)")
_LINK_SEGMENT = re.compile(r"([0-9A-F]{5})H\s+[0-9A-F]{5}H\s+([0-9A-F]{4,5})H\s+(\S+).*")
# An absolute symbol is a number, not a place. `Res` and `Ovl` mark the code of an overlaid program.
_LINK_PUBLIC = re.compile(r"([0-9A-F]{4}):([0-9A-F]{4})\s+(?:(Abs|Imp|Ovl|Res)\s+)?(\S+)")
_LINK_SOURCE = re.compile(r"Line numbers for (\S+?)(?:\((.+)\))?(?: segment \S+)?")
_LINK_LINE = re.compile(r"([0-9]{1,9}) ([0-9A-F]{4}):([0-9A-F]{4})")


class Symbols:
    """Offsets count from the PSP of a .COM program, and from the start of an EXE's image."""

    def __init__(self, names: Mapping[int, str], lines: Mapping[int, tuple[str, int]] | None = None) -> None:
        """`lines` has the source file and line at which each offset starts, and no file where one ends."""
        self.names = dict(names)
        self._lines = dict(lines or {})
        self._line_offsets = sorted(self._lines)
        self._offsets = sorted(names)

    def containing(self, offset: int) -> str | None:
        """The last name at or before an offset."""
        index = bisect_right(self._offsets, offset)
        return self.names[self._offsets[index - 1]] if index else None

    def line(self, offset: int) -> tuple[str, int] | None:
        index = bisect_right(self._line_offsets, offset)
        found = self._lines[self._line_offsets[index - 1]] if index else None
        return found if found and found[0] else None

    def offset_of(self, name: str) -> int | None:
        """LINK may change a name's case, and a C compiler puts an underscore before it."""
        for plain in (str, str.upper, lambda text: text.upper().lstrip("_")):
            for offset, each in self.names.items():
                if plain(each) == plain(name):
                    return offset
        return None


def load_symbols(path: Path | str) -> Symbols:
    text = read_text(Path(path), LARGEST_MAP_BYTES)
    lines = [line.strip() for line in text.split("\n")]
    if text.lstrip().startswith(_OUR_HEADER):
        return Symbols(_our_names(lines, path))
    if not _LINK_HEADING.search(text):
        raise MachineError(
            f"{path}: not a symbol map: it is neither from Microsoft LINK nor begins '{_OUR_HEADER} 1'"
        )
    names = _link_names(lines)
    return Symbols(names, _link_lines(lines, sorted(names)))


def _our_names(lines: list[str], path: Path | str) -> dict[int, str]:
    names: dict[int, str] = {}
    for number, line in enumerate(lines, 1):
        if line.startswith(_OUR_HEADER) and line.removeprefix(_OUR_HEADER).strip() != "1":
            raise MachineError(f"{path}, line {number}: this release reads maps of format 1 only")
        if not line or line.startswith("#"):
            continue
        match = _OUR_LINE.fullmatch(line)
        if not match:
            raise MachineError(
                f"{path}, line {number}: expected a hexadecimal offset, code or data, and a name"
            )
        if match[2] == "code":
            names.setdefault(int(match[1], 16), match[3])
    return names


def _link_names(lines: list[str]) -> dict[int, str]:
    """Code before a segment's first public symbol goes by the segment's name."""
    segments: dict[int, str] = {}
    publics: dict[int, str] = {}
    for line in lines:
        if (segment := _LINK_SEGMENT.fullmatch(line)) and int(segment[2], 16):
            segments[int(segment[1], 16)] = segment[3]
        elif (public := _LINK_PUBLIC.fullmatch(line)) and public[3] in (None, "Res"):
            publics.setdefault(int(public[1], 16) * 16 + int(public[2], 16), public[4])
    return segments | publics


def _link_lines(lines: list[str], starts: list[int]) -> dict[int, tuple[str, int]]:
    """From /LINENUMBERS. A source's last line ends at the next symbol, which is as a rule a library's."""
    found: dict[int, tuple[str, int]] = {}
    last: dict[str, int] = {}
    source = None
    for line in lines:
        if heading := _LINK_SOURCE.fullmatch(line):
            source = heading[2] or heading[1]
        elif source and not _LINK_LINE.sub("", line).strip():
            for number, segment, offset in _LINK_LINE.findall(line):
                place = int(segment, 16) * 16 + int(offset, 16)
                found[place], last[source] = (source, int(number)), max(place, last.get(source, 0))
    ends = (starts[index] for place in last.values() if (index := bisect_right(starts, place)) < len(starts))
    return dict.fromkeys(ends, ("", 0)) | found
