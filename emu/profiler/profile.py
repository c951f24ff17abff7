"""A run's cycles by instruction and by service, and their sums by function."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from emu.profiler.calls import Callee, Calls, Place
from emu.profiler.symbols import Symbols

ROM = "ROM"
"""The module of the stubs through which services are entered and left."""
_NEAR_CALL, _FAR_CALL = 0xE8, 0x9A


class Instruction(NamedTuple):
    module: str
    """The program that it belongs to."""
    offset: int
    """As in the program's map."""
    code: bytes
    """The bytes from there on, as they were when the program ended."""
    origin: int
    """The segment at which offset zero was loaded."""
    executions: int
    cycles: int
    """With refresh."""
    queue_wait: int
    """The part of the cycles spent waiting for the prefetch queue."""

    def call_target(self) -> int | None:
        """The offset that a direct call goes to."""
        if self.code[0] == _NEAR_CALL:
            return self.offset + 3 + int.from_bytes(self.code[1:3], "little", signed=True)
        if self.code[0] == _FAR_CALL:
            offset, segment = (int.from_bytes(self.code[at : at + 2], "little") for at in (1, 3))
            return (segment - self.origin) * 16 + offset
        return None


class Row(NamedTuple):
    name: str
    cycles: int
    executions: int
    """Instructions for code, and calls for a service."""
    queue_wait: int = 0
    disk: int = 0
    """The part of a service's cycles that went to the disk."""
    basis: str = "executed"


@dataclass(frozen=True)
class Profile:
    program: str
    instructions: tuple[Instruction, ...]
    """In order of module and offset."""
    services: tuple[Row, ...]
    """The modelled time."""
    calls: Calls | None = None

    @property
    def cycles(self) -> int:
        return sum(each.cycles for each in self.instructions) + sum(row.cycles for row in self.services)

    def by_function(self, symbols: Symbols | None = None) -> list[Row]:
        """Costliest first. A function's cycles are its own, without those of its callees."""
        rows = [
            Row(
                name,
                sum(each.cycles for each in body),
                sum(each.executions for each in body),
                sum(each.queue_wait for each in body),
            )
            for name, body in self.functions(symbols).items()
        ]
        return _costliest_first([*rows, *self.services])

    def by_instruction(self) -> list[Row]:
        """Costliest first."""
        rows = [
            Row(
                f"{each.module}+{each.offset:05X} {describe(each)[1]}",
                each.cycles,
                each.executions,
                each.queue_wait,
            )
            for each in self.instructions
        ]
        return _costliest_first([*rows, *self.services])

    def functions(self, symbols: Symbols | None = None) -> dict[str, list[Instruction]]:
        """The executed instructions of each function. `symbols` are those of the first program."""
        name_of = self.namer(symbols)
        bodies = defaultdict(list)
        for each in self.instructions:
            bodies[name_of(Place(each.module, each.offset))].append(each)
        return dict(bodies)

    def namer(self, symbols: Symbols | None = None) -> Callable[[Callee], str]:
        """Gives the name of the function that holds a place."""
        tables = self.symbol_tables(symbols)

        def name_of(place: Callee) -> str:
            if isinstance(place, str):
                return place
            if place.module == ROM:
                return "entering and leaving services"
            name = (place.module in tables and tables[place.module].containing(place.offset)) or "start"
            return name if place.module == self.program else f"{place.module}:{name}"

        return name_of

    def symbol_tables(self, symbols: Symbols | None) -> dict[str, Symbols]:
        """Each place that was called starts a function, even if the map has no name for it."""
        found: dict[str, dict[int, str]] = {each.module: {} for each in self.instructions}
        for module, offset in self.calls.entries if self.calls else ():
            found.setdefault(module, {})[offset] = f"sub_{offset:05X}"
        for module, offset in self.calls.starts if self.calls else ():
            if not (symbols and module == self.program):
                found.setdefault(module, {})[offset] = "start"
        if symbols:
            found[self.program] = found.get(self.program, {}) | symbols.names
        return {module: Symbols(names) for module, names in found.items()}


def describe(instruction: Instruction) -> tuple[int, str]:
    """The length and the text."""
    from emu.cpu import disassemble

    return disassemble(instruction.code, instruction.offset & 0xFFFF)


def _costliest_first(rows: list[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: (-row.cycles, row.name))
