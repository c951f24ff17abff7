"""Gathers a profile during a run, keeping apart the programs that use the same addresses in turn."""

from collections.abc import Callable, Sequence

from emu.bios.services import ROM_SEGMENT
from emu.board import Board, linear
from emu.hardware import Cost, Time
from emu.profiler.call_stack import CallStack
from emu.profiler.calls import Place
from emu.profiler.profile import ROM, Instruction, Profile, Row

# The longest instruction, with room for prefixes.
CODE_BYTES = 10

Module = tuple[str, int, int]
"""A program's name, its first segment, and the segment from which its offsets count."""


class Recorder:
    def __init__(self, board: Board, loaded: Callable[[], Sequence[Module]]) -> None:
        self._board = board
        self._loaded = loaded
        self._overlays: dict[range, str] = {}
        self._modules: list[Module] = []
        self._running: int | None = None
        """How many programs there were before the service that is under way changed them."""
        self._seen: set[Module] = set()
        self._places: dict[int, Place] = {}
        self._stack = CallStack(board, self._locate)
        self.restart()

    def restart(self) -> None:
        """What has run so far, such as an earlier step on the same machine, is no part of this profile."""
        cpu, clock = self._board.cpu, self._board.clock
        self._collected: dict[int, tuple[int, int, int]] = dict(cpu.profile()) if cpu.instructions else {}
        self._idle_before, self._disk_before, self._stolen_before = clock.idle, clock.disk, clock.stolen
        self._instructions: dict[tuple[str, int], Instruction] = {}
        self._services: dict[str, Row] = {}
        self._stack.restart()

    def follow_calls(self) -> None:
        """From the program's first instruction, which is at CS:IP."""
        self._stack.begin_at(
            linear(self._board.regs.cs, self._board.regs.ip), next(iter(self._services), None)
        )
        self._board.cpu.follow_calls(self._stack.on_edge)

    def add_service(self, name: str, cost: Time) -> None:
        self._stack.name_service(name, lambda place: place.module == ROM)
        running, self._running = self._running, None
        if running is not None and len(self._loaded()) > running:
            self._stack.start_child(linear(self._board.regs.cs, self._board.regs.ip))
        row = self._services.get(name) or Row(name, 0, 0, basis="modelled")
        self._services[name] = row._replace(
            cycles=row.cycles + cost.total, executions=row.executions + 1, disk=row.disk + cost.disk
        )

    def collect(self, overlay: tuple[str, range] | None = None) -> None:
        """Credits what ran since the last time to the programs that are in memory now.

        They are about to change, or `overlay` is about to be loaded at these addresses.
        """
        cpu = self._board.cpu
        for address, totals in cpu.profile().items():
            before = self._collected.get(address, (0, 0, 0))
            if totals == before:
                continue
            self._collected[address] = totals
            place = self._locate(address)
            known = self._instructions.get(place)
            earlier = known[-3:] if known else (0, 0, 0)
            counts = (now - then + other for now, then, other in zip(totals, before, earlier, strict=True))
            origin = (address - place.offset) // 16
            self._instructions[place] = Instruction(*place, cpu.read(address, CODE_BYTES), origin, *counts)
        self._running = len(self._loaded())
        self._present_modules()
        self._modules, self._places = [], {}
        if overlay:
            name, new = overlay
            others = (
                each
                for each in self._overlays.items()
                if each[0].stop <= new.start or new.stop <= each[0].start
            )
            self._overlays = {**dict(others), new: name}

    def _locate(self, address: int) -> Place:
        if address not in self._places:
            self._modules = self._modules or self._present_modules()
            name, _, origin = next(module for module in self._modules if linear(module[1]) <= address)
            overlaid = (
                Place(file, address - span.start) for span, file in self._overlays.items() if address in span
            )
            self._places[address] = next(overlaid, None) or Place(name, address - linear(origin))
        return self._places[address]

    def _present_modules(self) -> list[Module]:
        """Highest first. A program that is loaded where an overlay was has taken its place."""
        loaded = list(self._loaded())
        for each in set(loaded) - self._seen:
            self._overlays = {
                span: name for span, name in self._overlays.items() if span.start < linear(each[1])
            }
        self._seen = set(loaded)
        return sorted(
            [("low memory", 0, 0), *loaded, (ROM, ROM_SEGMENT, ROM_SEGMENT)], key=lambda each: -each[1]
        )

    def finish(self, program: str) -> Profile:
        self.collect()
        calls = self._stack.finish()
        self._board.cpu.follow_calls(None)
        if idle := self._board.clock.idle - self._idle_before:
            self.add_service("halted", Cost(0, idle))
        clock = self._board.clock
        if waited := clock.disk - self._disk_before - sum(row.disk for row in self._services.values()):
            self.add_service("waiting for the disk", Cost(waited))
        if stolen := clock.stolen - self._stolen_before:
            self.add_service("stolen by DMA", Time(refresh=stolen))
        instructions = tuple(instruction for _, instruction in sorted(self._instructions.items()))
        return Profile(program, instructions, tuple(self._services.values()), calls)
