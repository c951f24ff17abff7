"""Straight runs of instructions, prepared so that a hook has one cheap decision to make for each.

A hook sees the registers only as a block starts. So a block ends early wherever the hook would need a
second look: before an instruction with a probe, and before a store whose address the block has changed.
Blocks depend on their bytes alone, and all machines in a process share them.
"""

from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from emu.cpu import rewrite, timing
from emu.cpu.bus import QUEUE_BYTES
from emu.cpu.decode import FORM_CACHE, FORM_PREFIXES, REPE, Form, Instruction, decode
from emu.cpu.effects import REPEATED, STORE, Access, accesses, data_segment, effects
from emu.cpu.probes import Probe, probe_for
from emu.cpu.registers import AX, FLAGS, SP, ZERO, ZF
from emu.cpu.timeline import append_numbered, recipe_number

MAX_BLOCK_BYTES = 48
# Unicorn would split a block whose translation grew too large.
MAX_BLOCK_INSTRUCTIONS = 24
# No instruction in a block, and no element of a REP, takes longer on any board. `native/model.h` agrees.
MOST_INSTRUCTION_CYCLES = 512
MOST_ELEMENT_CYCLES = 256

# A block's flags.
IN_PYTHON = 1  # the hook must hand its first instruction over
INTERRUPTIBLE_AFTER = 4
CUTS_NEXT_SHORT = 8  # see `rewrite.cuts_next_short`
TRAPPED = 16  # it may run only as the first of a run, when Python has served its trap

NO_RECIPE = -1
NO_COMPARISON = -1

LOADS_SEGMENT = frozenset({"mov sreg,rm", "mov cs,rm", "pop sreg", "pop cs"})
_STI = 0xFB

_families: list[tuple[Form, int]] = []


class Repeat(NamedTuple):
    """The recipes of `timing.Repetition`, and the state of ZF that ends it early."""

    empty: int
    start: int
    element: int
    counted_out: int
    compared_out: int
    ending_zero_flag: int
    source: int  # of what it stores: AX, the segment register of SI, or ZERO if it only reads
    compared: int  # the same, of what it compares with ES:DI
    element_size: int

    def recipes(self, count: int, flags: int) -> tuple[int, ...]:
        """For a repetition that did `count` elements and left these flags."""
        if not count:
            return (self.empty,)
        ending = self.compared_out if flags & ZF == self.ending_zero_flag else self.counted_out
        return (self.start, *[self.element] * count, ending)


class Block(NamedTuple):
    """`native/block.c` reads these fields by position."""

    code: bytes  # for Unicorn
    flags: int
    length: int = 0  # in guest memory
    watched: int = 1  # the bytes that a store must not touch unnoticed: these, and what is prefetched
    checks: tuple[Access, ...] = ()  # in terms of the registers at the block's start
    probe: Probe | None = None  # for the first instruction
    family: int = 0  # names that instruction to `probed_recipe`
    repeat: Repeat | None = None
    changed: int = 0  # a bit for each register that may differ afterwards
    offsets: tuple[int, ...] = ()  # of the other instructions
    falling_through: tuple[int, ...] = ()  # their recipes, if the block runs into the next one
    branching: tuple[int, ...] = ()  # and if it does not


HAND_OVER = Block(rewrite.JUMP_TO_SELF, IN_PYTHON)


def interruptible_after(form: Form) -> bool:
    """After STI and after loading a segment register, the 8088 runs one more instruction first."""
    return form.opcode != _STI and form.name not in LOADS_SEGMENT


def _may_leave(form: Form) -> bool:
    return "jump" in form.changes or "branch" in form.changes


def probed_recipe(family: int, facts: int) -> int:
    """The recipe of a block's probed instruction, or NO_RECIPE if Python must run it."""
    form, immediate = _families[family]
    if rewrite.needs_python(form, immediate, facts):
        return NO_RECIPE
    taken = "branch" in form.changes and timing.branch_taken(form, facts)
    return recipe_number(timing.recipe(form, immediate, facts, taken))


@lru_cache(1 << 15)
def build_block(window: bytes, ip: int, strict: bool) -> Block:
    """The block that starts `window`. With `strict`, it checks its word loads as well as its stores."""
    members: list[_Member] = []
    checks: list[Access] = []
    code = b""
    changed = stack_change = 0
    while len(members) < MAX_BLOCK_INSTRUCTIONS and (instruction := decode(window, len(code))):
        member = _member(instruction, strict)
        if member is None or (members and (member.starts_block or member.checked_registers & changed)):
            break
        members.append(member)
        for access in member.checks:
            checks.append(access.moved(stack_change) if access.base == SP else access)
        changed |= member.changed
        stack_change += member.stack_change
        code += member.code or rewrite.respell(instruction, ip + len(code))
        if member.ends_block:
            break
    # Pushes and pops are allowed for within the block; whoever looks afterwards must read SP anew.
    changed |= 1 << SP | 1 << FLAGS
    return _assemble(window, members, code, tuple(checks), changed) if members else HAND_OVER


@lru_cache(1 << 12)
def step_block(code: bytes, length: int, form: Form) -> Block:
    """A block that only runs one instruction. Its caller does the checking and the counting."""
    flags = CUTS_NEXT_SHORT * rewrite.cuts_next_short(form)
    return Block(rewrite.finish(code, length), flags, repeat=repeat_recipes(form) if form.repeated else None)


def _needs_check(access: Access, loads_too: bool) -> bool:
    if access.kind & STORE:
        return True
    wraps_for_certain = access.base == ZERO and access.displacement + access.size > 0x10000
    return access.size > 1 and (loads_too or wraps_for_certain or bool(access.kind & REPEATED))


class _Member(NamedTuple):
    """All that a block needs to know of one instruction."""

    instruction: Instruction
    code: bytes  # empty if it depends on the instruction's address
    probe: Probe | None
    recipe: int
    checks: tuple[Access, ...]
    checked_registers: int
    changed: int
    stack_change: int
    starts_block: bool
    ends_block: bool


@lru_cache(1 << 15)
def _member(instruction: Instruction, strict: bool) -> _Member | None:
    """None for an instruction that always goes to Python."""
    form, probe = instruction.form, probe_for(instruction)
    if instruction.prefixes > FORM_PREFIXES or (not probe and rewrite.needs_python(form, 0)):
        return None
    checks = tuple(
        [access for access in accesses(instruction) if _needs_check(access, strict or bool(probe))]
    )
    checked_registers = 0
    for access in checks:
        checked_registers |= 1 << access.segment | 1 << access.base | 1 << access.index_register
    _, _, changed, stack_change = effects(form)
    code = rewrite.pad(rewrite.respell(instruction, 0), instruction)
    return _Member(
        instruction,
        b"" if form.name in rewrite.SOFTWARE_INTERRUPTS else code,
        probe,
        NO_RECIPE if probe or form.repeated else _recipe(form, _timed_immediate(instruction)),
        checks,
        checked_registers,
        changed,
        stack_change,
        starts_block=bool(probe) or rewrite.must_start_translation(form),
        ends_block=_may_leave(form) or rewrite.ends_translation(form) or len(code) > instruction.length,
    )


def _assemble(
    window: bytes, members: list[_Member], code: bytes, checks: tuple[Access, ...], changed: int
) -> Block:
    first, probe, last = members[0].instruction, members[0].probe, members[-1].instruction.form
    *offsets, length = accumulate([member.instruction.length for member in members], initial=0)
    recipes = tuple([member.recipe for member in members if member.recipe != NO_RECIPE])
    branches = recipes and "branch" in last.changes
    flags = INTERRUPTIBLE_AFTER * interruptible_after(last) | CUTS_NEXT_SHORT * rewrite.cuts_next_short(last)
    return Block(
        code=rewrite.finish(code, length),
        flags=flags,
        length=length,
        watched=length if "jump" in last.changes else _prefetched_code_end(window, length),
        checks=checks,
        probe=probe,
        family=_family(first.form, _timed_immediate(first)) if probe else 0,
        repeat=repeat_recipes(last) if last.repeated else None,
        changed=changed,
        offsets=tuple(offsets[len(members) - len(recipes) :]),
        falling_through=recipes,
        branching=(*recipes[:-1], _recipe(last, taken=True)) if branches else recipes,
    )


def _prefetched_code_end(window: bytes, length: int) -> int:
    """How far the queue can hold code at the block's end. What follows a jump is often a variable."""
    end = length
    while end < length + QUEUE_BYTES and (following := decode(window, end)):
        end += following.length
        if "jump" in following.form.changes or following.form.name == "hlt":
            return min(end, length + QUEUE_BYTES)
    return length + QUEUE_BYTES


def _timed_immediate(instruction: Instruction) -> int:
    return instruction.immediate if instruction.form.name in ("aam", "aad") else 0


@lru_cache(FORM_CACHE)
def repeat_recipes(form: Form) -> Repeat:
    ending = ZF * (form.repeat_prefix != REPE) if form.name in ("cmps", "scas") else NO_COMPARISON
    empty, start, element, counted_out, compared_out = map(recipe_number, timing.repetition(form))
    source = {"stos": AX, "movs": data_segment(form)}.get(form.name, ZERO)
    compared = {"scas": AX, "cmps": data_segment(form)}.get(form.name, ZERO)
    return Repeat(empty, start, element, counted_out, compared_out, ending, source, compared, 1 + form.word)


@lru_cache(FORM_CACHE)
def _recipe(form: Form, immediate: int = 0, taken: bool = False) -> int:
    return recipe_number(timing.recipe(form, immediate, taken=taken))


@lru_cache(FORM_CACHE)
def _family(form: Form, immediate: int) -> int:
    return append_numbered(_families, (form, immediate))
