"""Tells the C interpreter each instruction's recipe, so that it needs no timing of its own.

It names a form by a number: the opcode, and in the low byte whatever else decides the time. That is ModR/M
without the numbers of its registers, 1 for a branch that is taken, or the immediate of AAM and AAD.
"""

from functools import lru_cache

from emu.cpu import rewrite, timing
from emu.cpu.decode import FORM_CACHE, decode
from emu.cpu.timeline import NO_RECIPE, recipe_number

PREFIX_FORM = 0xF000
REPEATED_FORM = 0x10000
"""With it, the low byte is 0 to 3 for a REP that is empty, starts, is counted out or is compared out, and
4 more than their number for some elements."""
_DONE_IN_C = frozenset({"popf", "iret", "in imm", "in dx", "out imm", "out dx"})


@lru_cache(FORM_CACHE)
def form_recipe(number: int, facts: int) -> int:
    """Without its prefixes. NO_RECIPE if Python must run it."""
    if number == PREFIX_FORM:
        return recipe_number(timing.PREFIX)
    opcode, detail = number >> 8 & 0xFF, number & 0xFF
    instruction = decode(bytes([opcode, detail, 0, 0, 0, 0]))
    assert instruction
    form = instruction.form
    if number & REPEATED_FORM:
        parts = timing.repetition(form)
        ends = (parts.empty, parts.start, parts.counted_out, parts.compared_out)
        return recipe_number(ends[detail] if detail < len(ends) else parts.element * (detail - len(ends)))
    if form.name not in _DONE_IN_C and rewrite.needs_python(form, detail, facts):
        return NO_RECIPE
    return recipe_number(timing.recipe(form, detail, facts, taken=bool(detail)))
