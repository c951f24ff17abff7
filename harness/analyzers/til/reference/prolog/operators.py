"""SWI-Prolog's standard operators, for reading and writing terms alike."""

from typing import NamedTuple

CLAUSE_PRIORITY = 1200
ARGUMENT_PRIORITY = 999

_TABLE = [
    (1200, "xfx", ":- --> =>"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "dynamic discontiguous initialization meta_predicate module_transparent multifile"),
    (1150, "fx", "public table thread_initialization thread_local volatile"),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+"),
    (800, "xfx", ":="),
    (700, "xfx", "< = =.. =@= \\=@= =:= =< == =\\= > >= @< @=< @> @>= \\= \\== is as >:< :<"),
    (600, "xfy", ":"),
    (500, "yfx", "+ - /\\ \\/ xor"),
    (400, "yfx", "* / // mod rdiv << >> rem div"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "- + \\"),
]


class Operator(NamedTuple):
    """An operator's priority, and the highest that each of its operands may have."""

    priority: int
    left: int
    right: int


def _operators(kinds: set[str]) -> dict[str, Operator]:
    return {
        name: Operator(priority, priority - (kind[0] != "y"), priority - (kind[-1] != "y"))
        for priority, kind, names in _TABLE
        if kind in kinds
        for name in names.split()
    }


INFIX = _operators({"xfx", "xfy", "yfx"})
PREFIX = _operators({"fx", "fy"})
