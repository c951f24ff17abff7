"""A price list for AUTOSEG on the HITAC 3010, the machine that the paper used. Nothing validates it.

Sourced: the instruction times, from the RCA 301's Programmers' Reference Manual (1966); the HITAC 3010 was
that machine under licence. Assumed: that add and compare, whose times we did not find, take as long as
subtract, and that a branch takes as long as the shorter tally. Guessed: the instructions that each operation
of our algorithm would need. The paper's COBOL is lost, and no time of it is known. Tape time, which probably
ruled, is left out.
"""

from harness.toolkit.prices import Prices

STANDING = "an estimate that nothing validates; processor time only, without tape"

# In microseconds, for n characters.
BRANCH = 49
TALLY = 70


def move(n: int) -> int:
    return 14 * n + 35


def move_by_symbol(n: int) -> int:
    return 14 * n + 49


def translate(n: int) -> int:
    return 21 * n + 35


def subtract(n: int) -> int:
    return 28 * n + 49


_ADDRESS = 4
_NUMBER = 4
_KANJI = 2
_NAME = 8
_COUNT = 5
"""The decimal digits of one 16-bit limb."""

_FETCH = move(_ADDRESS) + move(_NUMBER)
"""An address into an instruction, and then the field that it points to."""
_ADD = subtract(_NUMBER)
_TEST = subtract(_NUMBER) + BRANCH
_STEP = _FETCH + _TEST + TALLY
"""One turn of a loop that tests a field of each element."""
_MULTIPLY = _COUNT * 5 * (subtract(_COUNT) + TALLY)
"""By repeated addition, five times for an average digit."""
_EDIT = move(_NUMBER)
"""A number into an output record. The machine is decimal, so nothing is converted."""

MICROSECONDS: dict[str, float] = {
    # Records and memory. Text stays in machine characters, so there is nothing to decode.
    "record read": move(80),
    "record written": move(80),
    **dict.fromkeys(("six-bit character read", "six-bit character written"), move(1) - move(0)),
    **{
        f"{kind} {verb}": move(_KANJI) - move(0)
        for kind in ("table letter", "paired ASCII character", "escaped character")
        for verb in ("read", "written")
    },
    "allocation": _ADD + _TEST,
    "byte allocated": move(2) - move(0),  # A byte of the 8088 holds about two digits.
    "name compared": subtract(_NAME) + BRANCH + TALLY,
    "word read": 7 * _EDIT,
    "unit read": 6 * _EDIT,
    # The dictionary. The counts are of UTF-8 bytes, and a kanji's three would be two characters here.
    "lexicon query": move_by_symbol(8 * _KANJI),
    "lexicon page": _FETCH + _ADD,
    "lexicon entry passed": _STEP,
    "lexicon entry compared": subtract(_KANJI) + BRANCH,
    "lexicon byte matched": (subtract(_KANJI) - subtract(0)) / 3,
    "lexicon hit": move(_ADDRESS) + move(0),
    "lexicon hit byte": move(1) - move(0),
    # Stage 1
    "character classified": translate(_KANJI) + move(_ADDRESS) + TALLY,
    "run character passed": _STEP,
    "arc made": 5 * move(_NUMBER) + _TEST,
    "arc weighed for unknowns": 2 * _STEP,
    "position ranked": _STEP,
    "arc ranked": _STEP + _ADD + _FETCH,
    "arcs compared": _STEP + _FETCH + _ADD,
    "arc chosen": _FETCH,
    "penalty spread": 2 * (_STEP + _FETCH + _ADD),
    "twin test": 3 * (_FETCH + _TEST),
    "word written": 5 * _EDIT + 3 * move_by_symbol(0) + move(6 * _NUMBER),
    # Stage 2
    "place cleared": 2 * _STEP,
    "word checked": _STEP + 2 * (_FETCH + _TEST),
    "connection checked": _STEP + _FETCH + _TEST,
    "merge rule passed": _STEP,
    "chain made": 7 * move(_NUMBER) + _ADD,
    "position made": 6 * move(_NUMBER) + _ADD + _TEST,
    "rejection written": 3 * _EDIT + 2 * move_by_symbol(0),
    "unit written": 5 * _EDIT + move_by_symbol(0) + move(5 * _NUMBER),
    "unit word written": _STEP + _EDIT,
    # Stage 3
    "unit entered": 2 * _STEP + _FETCH,
    "span visited": _STEP,
    "rule step tried": _STEP + _TEST,
    "shelf searched": _FETCH + _TEST,
    "shelf passed": _STEP,
    "sentence start checked": _FETCH + _TEST,
    "phrase shelved": _STEP + 2 * move(_ADDRESS),
    "short product": 2 * _STEP + 2 * _FETCH + 2 * _ADD + _TEST,
    "long product": 2 * _STEP + 2 * _FETCH + 2 * _ADD + _TEST + 2 * move(3 * _COUNT),
    "limb product": _MULTIPLY,
    "packing stored": 4 * move(_ADDRESS),
    "packing passed": _STEP,
    "candidate written": 3 * _EDIT + move_by_symbol(0),
    # Stage 3 by backtracking
    **dict.fromkeys(("unit passed", "rule passed", "rule item compared", "candidate passed"), _STEP),
    **dict.fromkeys(("cut extended", "rule compared", "rule context checked"), _FETCH + _TEST),
    **dict.fromkeys(("cut word placed", "cell made", "twig made"), _FETCH + 3 * move(_NUMBER)),
    **dict.fromkeys(("candidate found", "sentence found"), 3 * move(_ADDRESS) + _ADD),
    "row searched": 3 * _STEP + 2 * _ADD,
    "cell placed": 2 * _STEP + move(4 * _NUMBER),
    "tree found": _ADD,
    "ending sought": _FETCH + _TEST,
    # Trees
    "item laid out": 0,  # Priced with the writing of the item.
    "tree branch": _STEP + 4 * move(_NUMBER),
    "tree packing passed": _STEP + _MULTIPLY + _ADD,
    **dict.fromkeys(
        ("word item written", "phrase item written"), 4 * _STEP + 7 * _EDIT + 2 * move_by_symbol(0)
    ),
    # Work that only the 8088 firmware has: UTF-8, binary numbers, its page cache and its timing marks.
    **dict.fromkeys(("wide character decoded", "character range halved", "count digit"), 0),
    **dict.fromkeys(("rule step unfolded", "rule item unfolded"), 0),
    **dict.fromkeys(("heap grown", "cache miss", "cache slot passed"), 0),
    **{f"{stage} stage entered": 0 for stage in ("records", "cuts", "connections", "phrases", "trees")},
}

HITAC_PRICES = Prices(MICROSECONDS, provenance={"unit": "microseconds", "standing": STANDING})
