"""Calls and returns, for whoever follows the stack."""

from collections.abc import Callable

NO_EDGE, CALL, RETURN = range(3)

OnEdge = Callable[[int, int, int, int, int, int], None]
"""It is given the kind, the instruction's address, the address reached, and then SS, SP and the cycles
as the instruction leaves them. An interrupt is a call."""

_KINDS = dict.fromkeys(("call near", "call far", "call rm", "call far rm", "int", "int3"), CALL)
_KINDS |= dict.fromkeys(("ret", "ret imm", "retf", "retf imm", "iret"), RETURN)


def edge_kind(name: str) -> int:
    return _KINDS.get(name, NO_EDGE)
