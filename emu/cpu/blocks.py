"""Straight runs of instructions, prepared so that a hook has one cheap decision to make for each.

A hook sees the registers only as a block starts. So a block ends early wherever the hook would need a
second look: before an instruction with a probe, and before an access whose address the block has changed.
Blocks depend on their bytes alone, and all machines in a process share them.
"""

from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from emu.cpu import rewrite, timing
from emu.cpu.bus import QUEUE_BYTES
from emu.cpu.decode import FORM_CACHE, FORM_PREFIXES, Form, Instruction, decode
from emu.cpu.edges import edge_kind
from emu.cpu.effects import STORE, Access, accesses, effects, interruptible_after
from emu.cpu.probes import Probe, probe_for
from emu.cpu.registers import FLAGS, SP, ZERO
from emu.cpu.repeats import Repeat, repeat_recipes
from emu.cpu.timeline import NO_RECIPE, append_numbered, recipe_number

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
EDGE_SHIFT = 5  # from this bit up, the kind of edge that ends it

_families: list[tuple[Form, int]] = []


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
def build_block(window: bytes, ip: int) -> Block:
    """The block that starts `window`."""
    members: list[_Member] = []
    checks: list[Access] = []
    code = b""
    changed = stack_change = 0
    while len(members) < MAX_BLOCK_INSTRUCTIONS and (instruction := decode(window, len(code))):
        member = _member(instruction)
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


def _needs_check(access: Access) -> bool:
    """A word that is read may wrap at its segment's end, unless its address is known and does not."""
    known_to_fit = access.base == ZERO and access.displacement + access.size <= 0x10000
    return bool(access.kind & STORE) or (access.size > 1 and not known_to_fit)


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
def _member(instruction: Instruction) -> _Member | None:
    """None for an instruction that always goes to Python."""
    form, probe = instruction.form, probe_for(instruction)
    if instruction.prefixes > FORM_PREFIXES or (not probe and rewrite.needs_python(form, 0)):
        return None
    checks = tuple([access for access in accesses(instruction) if _needs_check(access)])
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
    flags |= edge_kind(last.name) << EDGE_SHIFT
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
def _recipe(form: Form, immediate: int = 0, taken: bool = False) -> int:
    return recipe_number(timing.recipe(form, immediate, taken=taken))


@lru_cache(FORM_CACHE)
def _family(form: Form, immediate: int) -> int:
    return append_numbered(_families, (form, immediate))
