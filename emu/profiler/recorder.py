"""Gathers a profile during a run, keeping apart the programs that use the same addresses in turn."""

from collections.abc import Callable, Sequence

from emu.bios.services import ROM_SEGMENT
from emu.board import Board, linear
from emu.hardware import Cost, Time
from emu.profiler.profile import ROM, Instruction, Profile, Row

# The longest instruction, with room for prefixes.
CODE_BYTES = 10

Module = tuple[str, int, int]
"""A program's name, its first segment, and the segment from which its offsets count."""


class Recorder:
    def __init__(self, board: Board, loaded: Callable[[], Sequence[Module]]) -> None:
        self._board = board
        self._loaded = loaded
        # What earlier steps on the same machine ran is no part of this profile.
        self._collected: dict[int, tuple[int, int, int]] = (
            dict(board.cpu.profile()) if board.cpu.instructions else {}
        )
        clock = board.clock
        self._idle_before, self._disk_before, self._stolen_before = clock.idle, clock.disk, clock.stolen
        self._instructions: dict[tuple[str, int], Instruction] = {}
        self._services: dict[str, Row] = {}

    def add_service(self, name: str, cost: Time) -> None:
        row = self._services.get(name) or Row(name, 0, 0, basis="modelled")
        self._services[name] = row._replace(
            cycles=row.cycles + cost.total, executions=row.executions + 1, disk=row.disk + cost.disk
        )

    def collect(self) -> None:
        """Credits what ran since the last time to the programs that are in memory now."""
        cpu = self._board.cpu
        modules = sorted(
            [("low memory", 0, 0), *self._loaded(), (ROM, ROM_SEGMENT, ROM_SEGMENT)],
            key=lambda each: -each[1],
        )
        for address, totals in cpu.profile().items():
            before = self._collected.get(address, (0, 0, 0))
            if totals == before:
                continue
            self._collected[address] = totals
            name, _, origin = next(module for module in modules if linear(module[1]) <= address)
            offset = address - linear(origin)
            known = self._instructions.get((name, offset))
            earlier = known[-3:] if known else (0, 0, 0)
            counts = (now - then + other for now, then, other in zip(totals, before, earlier, strict=True))
            self._instructions[name, offset] = Instruction(
                name, offset, cpu.read(address, CODE_BYTES), origin, *counts
            )

    def finish(self, program: str) -> Profile:
        self.collect()
        if idle := self._board.clock.idle - self._idle_before:
            self.add_service("halted", Cost(0, idle))
        clock = self._board.clock
        if waited := clock.disk - self._disk_before - sum(row.disk for row in self._services.values()):
            self.add_service("waiting for the disk", Cost(waited))
        if stolen := clock.stolen - self._stolen_before:
            self.add_service("stolen by DMA", Time(refresh=stolen))
        instructions = tuple(instruction for _, instruction in sorted(self._instructions.items()))
        return Profile(program, instructions, tuple(self._services.values()))
