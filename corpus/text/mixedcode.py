"""Our mixed text code, which carries any Unicode text in six-bit characters.

A printable six-bit character stands for itself. A lead (octal 17, 37 or 57) and any second character name
one of the 192 entries of a table that is stored with the data. Octal 77 and four characters, the highest
first, give any other code point.
"""

import codecs
import re
from functools import lru_cache

from corpus.errors import InputError
from corpus.text import sixbit

LEADS = (0o17, 0o37, 0o57)
ESCAPE = 0o77
ESCAPE_WIDTH = 5
TABLE_SIZE = 64 * len(LEADS)
BASE_TABLE = "\t" + "".join(chr(point) for point in range(0x20, 0x7F) if chr(point) not in sixbit.PRINTABLE)
MAX_LETTERS = TABLE_SIZE - len(BASE_TABLE)
LAST_TABLE_CHARACTER = "\uffff"

_LEAD_GLYPHS = "".join(sixbit.GLYPHS[lead] for lead in LEADS)
_ESCAPE_GLYPH = sixbit.GLYPHS[ESCAPE]
# Over the glyphs of six-bit characters: anything but a character that stands for itself.
_SEQUENCE = re.compile(f"[{_LEAD_GLYPHS}].|{_ESCAPE_GLYPH}.{{4}}|[^ -~]")
_GLYPH_OF_BYTE = sixbit.GLYPHS * 4


def table_for(letters: str) -> str:
    """The table for a language: the ASCII that the six-bit code lacks, and the first 151 other letters.

    Letters that find no room, or lie beyond U+FFFF, travel as escapes.
    """
    wanted = (c for c in dict.fromkeys(letters) if c not in sixbit.PRINTABLE and c not in BASE_TABLE)
    fitting = [c for c in wanted if c <= LAST_TABLE_CHARACTER and _is_character(ord(c))]
    return "".join(sorted([*BASE_TABLE, *fitting[:MAX_LETTERS]]))


def check_table(table: str) -> None:
    if len(table) > TABLE_SIZE:
        raise InputError(f"the table has {len(table)} entries, and the most is {TABLE_SIZE}")
    if list(table) != sorted(set(table)):
        raise InputError("the table must be in code point order, with no entry twice")
    for entry in table:
        if entry in sixbit.PRINTABLE or entry > LAST_TABLE_CHARACTER:
            raise InputError(f"the table cannot hold {entry!r} (U+{ord(entry):04X})")


class _Spellings(dict[int, str]):
    """Code point to the bytes that spell it, as Latin-1 so that str.translate can apply it."""

    def __missing__(self, point: int) -> str:
        return _spell(ESCAPE, point >> 18, point >> 12, point >> 6, point)


class MixedCode:
    """The code with one table. Errors are Python's own Unicode errors, which carry the position."""

    def __init__(self, table: str) -> None:
        self.table = table
        self._spellings = _Spellings(
            {ord(glyph): _spell(sixbit.CODE_OF[glyph]) for glyph in sixbit.PRINTABLE}
        )
        self._entries: dict[str, str] = {}
        for index, entry in enumerate(table):
            lead, second = LEADS[index // 64], index % 64
            self._spellings[ord(entry)] = _spell(lead, second)
            self._entries[sixbit.GLYPHS[lead] + sixbit.GLYPHS[second]] = entry

    def width(self, character: str) -> int:
        """How many machine characters spell this one."""
        return len(self._spellings[ord(character)])

    def encode(self, text: str) -> bytes:
        text.encode()  # Refuses half a surrogate pair, which no reader would take back.
        return text.translate(self._spellings).encode("latin-1")

    def split(self, text: str, room: int) -> list[bytes]:
        """Encodes text as pieces of at most `room` bytes, each as full as whole characters allow."""
        whole = self.encode(text)
        if len(whole) <= room:
            return [whole]
        pieces = []
        start = end = 0
        for width in map(self.width, text):
            if end + width - start > room:
                pieces.append(whole[start:end])
                start = end
            end += width
        return [*pieces, whole[start:]]

    def decode(self, data: bytes) -> str:
        if (bad := sixbit.find_bad_parity(data)) is not None:
            raise UnicodeDecodeError("hitac-text", data, bad, bad + 1, sixbit.describe_bad_parity(data[bad]))

        def expand(match: re.Match[str]) -> str:
            character = self._entries.get(match[0]) or _unescape(match[0])
            if character is None:
                raise UnicodeDecodeError("hitac-text", data, *match.span(), self._fault(match[0]))
            return character

        return _SEQUENCE.sub(expand, codecs.charmap_decode(data, "strict", _GLYPH_OF_BYTE)[0])

    def _fault(self, sequence: str) -> str:
        if len(sequence) == ESCAPE_WIDTH:
            return "the escape names no Unicode character"
        if len(sequence) == 2:
            return f"the two-character code lies beyond the table's {len(self.table)} entries"
        if sequence in _LEAD_GLYPHS + _ESCAPE_GLYPH:
            return "the text ends in the middle of a character"
        return f"the control symbol {sixbit.CODE_OF[sequence]:02o} (octal) cannot stand in text"


@lru_cache(maxsize=16)
def mixed_code(table: str) -> MixedCode:
    return MixedCode(table)


def _spell(*codes: int) -> str:
    return "".join(chr(sixbit.WITH_PARITY[code & sixbit.DATA_BITS]) for code in codes)


def _unescape(sequence: str) -> str | None:
    if len(sequence) != ESCAPE_WIDTH:
        return None
    point = 0
    for glyph in sequence[1:]:
        point = point << 6 | sixbit.CODE_OF[glyph]
    return chr(point) if _is_character(point) else None


def _is_character(point: int) -> bool:
    return point <= 0x10FFFF and not 0xD800 <= point <= 0xDFFF
