"""The C extension as an executor: its interpreter for most code, and Unicorn for the loops that repay it.

The two give the same results and cycles, so the choice changes only the host's time. It depends on counts
alone, and so is the same in every run.
"""

from typing import TYPE_CHECKING, Any

from emu.cpu import rewrite
from emu.cpu.decode import Instruction
from emu.cpu.hook import PAUSED
from emu.cpu.memory import Memory
from emu.cpu.registers import CS, IP

if TYPE_CHECKING:
    from emu.cpu.codemap import CodeMap
    from emu.cpu.engine import Engine

# `native/hook.h` agrees.
_TRAP, _GUARDED = 0x10, 0x20
# Python gets control back this often, so that Ctrl-C is noticed.
_SLICE_CYCLES = 1 << 19

_EPOCH_CYCLES = 1 << 24
# Starting Unicorn takes as long as interpreting this many epochs.
_EPOCHS_TO_START = 10
_MOST_RUNS = 1000
_MOST_PLACES, _PLACE_BYTES = 10, 128
_MOST_CYCLES_AN_INSTRUCTION = 20


class HotLoops:
    """Tells a program that stays in a small loop of quick instructions, and seldom needs Python.

    Unicorn runs such code up to seven times as fast as the interpreter, and most other code more slowly.
    """

    def __init__(self, hook: Any) -> None:
        self.found = False
        self._hook = hook
        self._needed, self._epochs = _EPOCHS_TO_START, 0
        self._begin_epoch()

    def note_run(self) -> None:
        hook = self._hook
        self._runs += 1
        self._places.add(((hook.get(CS) << 4) + hook.get(IP)) // _PLACE_BYTES)
        cycles = hook.cycles - self._cycles
        scattered = self._runs > _MOST_RUNS or len(self._places) > _MOST_PLACES
        if not scattered and cycles < _EPOCH_CYCLES:
            return
        hot = (
            not scattered and cycles < (hook.instructions - self._instructions) * _MOST_CYCLES_AN_INSTRUCTION
        )
        # A program that keeps changing its ways would pay for translating each time.
        self._needed *= 2 if self.found and not hot else 1
        self._epochs = self._epochs + 1 if hot else 0
        self.found = self._epochs >= self._needed
        self._begin_epoch()

    def _begin_epoch(self) -> None:
        self._cycles, self._instructions = self._hook.cycles, self._hook.instructions
        self._runs, self._places = 0, set[int]()


class Tiers:
    def __init__(self, hook: Any, memory: Memory, translate: bool | None) -> None:
        """`translate` gives Unicorn all that it can run, or nothing. None leaves the choice open."""
        self.hook = hook
        self._memory = memory
        self._translate = translate
        self._loops = HotLoops(hook)
        self._traps: set[int] = set()
        self._guarded = range(0)
        self._unicorn: tuple[Engine, CodeMap] | None = None

    def run(self, until: int, deadline: int, interrupt_pending: bool) -> int:
        hook = self.hook
        until = min(until, hook.cycles + _SLICE_CYCLES)
        if self._translate is None:
            self._loops.note_run()
        if (self._translate or self._loops.found) and not hook.near_deadline:
            before = hook.instructions
            _, code = self._unicorn or self._start_unicorn()
            code.catch_up()
            if hook.run(code.supply, until, deadline, interrupt_pending) or hook.instructions != before:
                return PAUSED
            # The interpreter takes the instruction that Unicorn may not run, or all up to the deadline.
            until = until if hook.near_deadline else hook.cycles
        ending: int = hook.interpret(until, deadline, interrupt_pending)
        return ending

    def resume(self, until: int, deadline: int, interrupt_pending: bool) -> int | None:
        hook = self.hook
        hook.resuming = True
        try:
            ending: int = hook.interpret(min(until, hook.cycles + _SLICE_CYCLES), deadline, interrupt_pending)
            return None if hook.resuming else ending
        finally:
            hook.resuming = False

    def execute(self, instruction: Instruction, facts: int = 0) -> None:
        code = rewrite.plain_spelling(instruction)
        self.hook.set(IP, self.hook.get(IP) + instruction.length - len(code) & 0xFFFF)
        self.hook.execute(code + bytes(4))

    def set_trap(self, address: int, present: bool) -> None:
        self.hook.mark(address, address + 1, _TRAP, present)
        (self._traps.add if present else self._traps.remove)(address)
        if self._unicorn:
            code = self._unicorn[1]
            (code.add_trap if present else code.remove_trap)(address)

    def guard(self, addresses: range) -> None:
        self.hook.mark(self._guarded.start, self._guarded.stop, _GUARDED, False)
        self.hook.mark(addresses.start, addresses.stop, _GUARDED, True)
        self._guarded = addresses
        if self._unicorn:
            self._unicorn[1].guard(addresses)

    def memory_changed(self) -> None:
        if self._unicorn:
            self._unicorn[0].flush_tlb()

    def _start_unicorn(self) -> "tuple[Engine, CodeMap]":
        """Loading it takes longer than most jobs do."""
        from emu.cpu.codemap import CodeMap
        from emu.cpu.engine import Engine

        engine = Engine(self._memory.data)
        engine.add_native_hooks(*self.hook.attach(engine, engine.native_calls(), engine.scratch))
        code = CodeMap(self._memory, engine)
        for address in self._traps:
            code.add_trap(address)
        code.guard(self._guarded)
        self._unicorn = engine, code
        return self._unicorn
