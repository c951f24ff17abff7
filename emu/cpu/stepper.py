"""One instruction at a time, with every quirk of the 8088: the slow path that the hooks hand over to.

It covers words that wrap at a segment's end, stores into code and into the prefetch queue, the trap
flag, and whatever `rewrite.needs_python` names.
"""

from functools import lru_cache

from emu.cpu import rewrite, timing
from emu.cpu.bus import QUEUE_BYTES
from emu.cpu.decode import FORM_CACHE, Instruction, decode
from emu.cpu.edges import CALL, OnEdge, edge_kind
from emu.cpu.effects import LOADS_SEGMENT, accesses, interruptible_after
from emu.cpu.hook import Executor, Hook
from emu.cpu.memory import MEGABYTE, SEGMENT, Memory
from emu.cpu.probes import condition_probe, probe_for, read_facts
from emu.cpu.quirks import SINGLE_STEP, Ports, Quirks
from emu.cpu.registers import CS, DF, IP, ZF, Registers
from emu.cpu.repeats import repeat_recipes
from emu.cpu.timeline import Timeline, recipe_number
from emu.errors import MachineError

_USUAL_FETCH = 16
# An interrupted REP comes back to its last prefix, and forgets any before it.
_LAST_PREFIX = 2
_SLOWEST_TRANSFER = 20
# Python does these whenever it steps: they show the trap flag, or could meet the stack's wrap.
_ALWAYS_QUIRKS = frozenset({"int", "int3", "pushf", "popf", "iret", "retf", "retf imm"})
_RESPELLED = frozenset({"shift cl", "setmo cl"})
_POPS_FLAGS = frozenset({"popf", "iret"})

_decode = lru_cache(FORM_CACHE)(decode)
_recipe = lru_cache(FORM_CACHE)(timing.recipe)


class Stepper:
    def __init__(
        self,
        hook: Hook,
        regs: Registers,
        memory: Memory,
        executor: Executor,
        timeline: Timeline,
        ports: Ports,
    ) -> None:
        self.quirks = Quirks(regs, memory, ports)
        self.on_edge: OnEdge | None = None
        self.most_wait_states = 0
        self._hook = hook
        self._regs = regs
        self._memory = memory
        self._executor = executor
        self._timeline = timeline
        # Bytes in the queue that memory no longer holds, and the CS:IP at which they start.
        self._stale = b""
        self._stale_at = (0, 0)
        self.unfinished: Instruction | None = None
        """A REP that a deadline stopped between two elements. IP is still at its start."""

    @property
    def needed(self) -> bool:
        """Whether the next instruction must come here whatever it is."""
        if self._regs.trap_flag or self._stale:
            return True
        # A REP may have overwritten itself.
        return self.unfinished is not None and self.unfinished != _decode(self._upcoming(_USUAL_FETCH))

    def fetch(self) -> Instruction:
        """The instruction at CS:IP, as the queue has it."""
        if self.unfinished:
            return self.unfinished
        instruction = _decode(self._upcoming(_USUAL_FETCH)) or decode(self._upcoming(SEGMENT))
        if instruction is None:
            raise MachineError(f"{self._place()}: the code segment holds nothing but prefixes")
        if instruction.form.name == "undefined":
            code = self._upcoming(instruction.length)[instruction.prefixes :].hex(" ").upper()
            raise MachineError(f"{self._place()}: the instruction {code} has no defined result on an 8088")
        return instruction

    def execute(self, instruction: Instruction, deadline: int) -> None:
        """Run and charge the instruction that `fetch` gave. A REP pauses once it reaches the deadline."""
        regs, hook, form = self._regs, self._hook, instruction.form
        ip, trap_flag = regs.ip, regs.trap_flag
        address, end = (regs.cs << 4) + ip, ip + instruction.length
        following = self._upcoming(instruction.length + QUEUE_BYTES)[instruction.length :]
        if instruction.prefixes > form.prefixes and not self.unfinished:
            hook.charge((recipe_number(timing.PREFIX),) * (instruction.prefixes - form.prefixes), address, 0)
        _, state, phase = hook.lane(0)
        steps = self._repeat(instruction, address, deadline) if form.repeated else self._once(instruction)
        if self.unfinished:
            hook.interruptible = True
            return
        # Entering an interrupt clears the flag in time to prevent the trap. Popping the flags does not.
        trapping = (
            trap_flag and (regs.trap_flag or form.name in _POPS_FLAGS) and form.name not in LOADS_SEGMENT
        )
        if not form.repeated:
            hook.charge((recipe_number(steps[:-1] if trapping else steps),), address, 1)

        if self.on_edge:
            # A division that faults, and INTO, have a flush in their steps and no jump in their form.
            faulted = "f" in steps and not {"jump", "branch"} & set(form.changes)
            self._report_edge(CALL if faulted else edge_kind(form.name), address)

        # A store into the following bytes, or a new CS without a jump, leaves the queue as it was.
        self._stale, self._stale_at = b"", (regs.cs, end % SEGMENT)
        if "f" not in steps and following != self._upcoming(QUEUE_BYTES):
            self._stale = following[: self._timeline.prefetched(state, phase, steps)]
        hook.interruptible = interruptible_after(form)
        if trapping:
            self.interrupt(SINGLE_STEP, timing.SINGLE_STEP_TRAP)

    def interrupt(self, vector: int, steps: str) -> None:
        """Enter a handler between two instructions. The time goes to the handler's first address."""
        regs = self._regs
        if self.unfinished:
            regs.ip += self.unfinished.length - _LAST_PREFIX
            self.unfinished = None
        interrupted = (regs.cs << 4) + regs.ip
        self.quirks.enter_interrupt(vector)
        self._stale = b""
        self._report_edge(CALL, interrupted)
        self._hook.charge((recipe_number(steps),), (regs.cs << 4) + regs.ip, 0)
        self._hook.interruptible = True

    def _report_edge(self, kind: int, site: int) -> None:
        regs = self._regs
        if kind and self.on_edge:
            target = ((regs.cs << 4) + regs.ip) % MEGABYTE
            self.on_edge(kind, site % MEGABYTE, target, regs.ss, regs.sp, self._hook.cycles)

    def _place(self) -> str:
        return f"{self._regs.cs:04X}:{self._regs.ip:04X}"

    def _upcoming(self, size: int) -> bytes:
        cs, ip = self._hook.get(CS), self._hook.get(IP)
        code = self._memory.read_wrapping(cs << 4, ip, size)
        if self._stale and (cs, ip) == self._stale_at:
            return (self._stale + code[len(self._stale) :])[:size]
        return code

    def _once(self, instruction: Instruction) -> str:
        """Run an instruction that is not repeated, and return its recipe."""
        form, immediate = instruction.form, instruction.immediate
        branches = "branch" in form.changes
        probe = condition_probe(instruction) if branches else probe_for(instruction)
        facts = read_facts(probe, self._hook, self._memory.load) if probe else 0
        steps = _recipe(form, immediate, facts, branches and timing.branch_taken(form, facts))
        if form.name in _ALWAYS_QUIRKS or (
            form.name not in _RESPELLED and rewrite.needs_python(form, immediate, facts)
        ):
            self._regs.ip += instruction.length
            self.quirks.execute(instruction, facts)
        else:
            self._executor.execute(instruction, facts)
        return steps

    def _repeat(self, instruction: Instruction, address: int, deadline: int) -> str:
        """Run and charge a repeated instruction, in stretches up to a segment's end or the deadline.

        Returns the steps of its first few elements, by which the queue has long been full.
        """
        regs, hook, form = self._regs, self._hook, instruction.form
        repeat, steps = repeat_recipes(form), timing.repetition(form)
        ip, wanted = regs.ip, regs.cx
        if not self.unfinished:
            hook.charge((repeat.start if wanted else repeat.empty,), address, 1)
        self.unfinished = None
        done, compared_out = 0, False
        while done < wanted and not compared_out and not (done and regs.trap_flag):
            left = deadline - hook.cycles
            if done and left <= 0:
                regs.ip, regs.cx, self.unfinished = ip, wanted - done, instruction
                return ""
            in_time = 1 if regs.trap_flag else max(1, left // self._longest_element(steps.element))
            stretch = min(wanted - done, in_time, self._elements_before_wrap(instruction))
            regs.ip, regs.cx = ip, stretch
            self._executor.execute(instruction)
            hook.charge((repeat.element,) * (stretch - regs.cx), address, 0)
            done += stretch - regs.cx
            compared_out = regs.flags & ZF == repeat.ending_zero_flag
        regs.cx = wanted - done
        regs.ip = ip + instruction.length - (_LAST_PREFIX if regs.cx and not compared_out else 0)
        if done:
            hook.charge((repeat.compared_out if compared_out else repeat.counted_out,), address, 0)
        return steps.start + steps.element * min(done, QUEUE_BYTES)

    def _longest_element(self, steps: str) -> int:
        """An upper bound: each byte moved waits for a fetch, a refresh and the slowest memory."""
        moved = sum(1 + step.isupper() for step in steps if step != ".")
        return len(steps) + moved * (_SLOWEST_TRANSFER + self.most_wait_states)

    def _elements_before_wrap(self, instruction: Instruction) -> int:
        size, backwards = 1 + instruction.form.word, self._regs.flags & DF
        room = SEGMENT
        for access in accesses(instruction):
            offset = access.locate(self._hook)[1]
            if offset + size > SEGMENT:
                return 1
            room = min(room, offset // size + 1 if backwards else (SEGMENT - offset) // size)
        return room
