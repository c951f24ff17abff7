"""Unicorn alone, counted in Python: the executor for a machine that has no C compiler."""

from contextlib import ExitStack

from emu.cpu import rewrite
from emu.cpu.blocks import MAX_BLOCK_INSTRUCTIONS, step_block
from emu.cpu.codemap import CodeMap
from emu.cpu.decode import Instruction
from emu.cpu.effects import PUSH, REPEATED, STORE, accesses
from emu.cpu.engine import Engine
from emu.cpu.hook import HANDED_OVER, PAUSED
from emu.cpu.memory import SEGMENT, Memory
from emu.cpu.python_hook import PythonHook
from emu.cpu.registers import DF, Registers
from emu.cpu.timeline import Timeline

# Ctrl-C waits for a run's end.
_SLICE_CYCLES = 100_000
_PATIENCE = 8


class Translated:
    def __init__(self, memory: Memory, timelines: list[Timeline], profile: memoryview | None) -> None:
        self._memory = memory
        self._engine = Engine(memory.data)
        self._code = CodeMap(memory, self._engine)
        self.hook = PythonHook(self._engine, memory, timelines, profile)
        self._regs = Registers(self.hook)
        self._hand_overs = 0

    def run(self, until: int, deadline: int, interrupt_pending: bool) -> int:
        hook = self.hook
        # Where every instruction is handed over, making a block for each would only add to the cost.
        self._hand_overs += 1
        if hook.near_deadline or (self._hand_overs > _PATIENCE and self._hand_overs % MAX_BLOCK_INSTRUCTIONS):
            return HANDED_OVER
        self._code.catch_up()
        before = hook.instructions
        paused = hook.run(
            self._code.supply, min(until, hook.cycles + _SLICE_CYCLES), deadline, interrupt_pending
        )
        if hook.instructions != before:
            self._hand_overs = 0
        return PAUSED if paused else HANDED_OVER

    def resume(self, until: int, deadline: int, interrupt_pending: bool) -> None:
        return None

    def set_trap(self, address: int, present: bool) -> None:
        (self._code.add_trap if present else self._code.remove_trap)(address)

    def guard(self, addresses: range) -> None:
        self._code.guard(addresses)

    def memory_changed(self) -> None:
        self._engine.flush_tlb()

    def execute(self, instruction: Instruction, facts: int = 0) -> None:
        """Unicorn wraps no word and marks no byte. So its stores are undone, and made again in Python."""
        memory = self._memory
        touched = self._touched(instruction)
        saved = [memory.read(base + offset, size) for base, offset, size, _ in touched]
        with ExitStack() as afterwards:
            for base, offset, size, _ in touched:
                if offset + size > SEGMENT:
                    self._stand_in(base, offset, size, afterwards)
            regs = self._regs
            code = rewrite.respell(instruction, regs.ip, facts)
            length = min(len(code), instruction.length)
            regs.ip += instruction.length - length
            self._code.prepare_step((regs.cs << 4) + regs.ip, step_block(code, length, instruction.form))
            self.hook.step(self._code.supply_step)

        results = [memory.read(base + offset, size) for base, offset, size, _ in touched]
        for (base, offset, _, _), before in zip(touched, saved, strict=True):
            memory.load_rom(base + offset, before)
        for (base, offset, _, kind), result in zip(touched, results, strict=True):
            if kind & STORE:
                memory.write_wrapping(base, offset, result)
            if kind & PUSH:
                memory.note_push(base >> 4, offset)

    def _stand_in(self, base: int, offset: int, size: int, afterwards: ExitStack) -> None:
        """Copy the segment's first bytes to just past its end, where Unicorn will look for them."""
        self._memory.load_rom(base + offset, self._memory.read_wrapping(base, offset, size))
        if self._memory.is_fixed(base + SEGMENT):
            afterwards.callback(self._engine.flush_tlb)
            afterwards.enter_context(self._memory.passing_for_ram(base + SEGMENT))
            self._engine.flush_tlb()

    def _touched(self, instruction: Instruction) -> list[tuple[int, int, int, int]]:
        """The segment's address, offset, size and kind of each store, and of each load that wraps."""
        places = []
        for access in accesses(instruction):
            base, offset = access.locate(self.hook)
            size = access.size * self._regs.cx if access.kind & REPEATED else access.size
            if size > access.size and self._regs.flags & DF:
                offset -= size - access.size
            if access.kind & STORE or offset + size > SEGMENT:
                places.append((base, offset, size, access.kind))
        return places
