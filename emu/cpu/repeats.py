"""The recipes of a repeated string instruction."""

from functools import lru_cache
from typing import NamedTuple

from emu.cpu import timing
from emu.cpu.decode import FORM_CACHE, REPE, Form
from emu.cpu.effects import data_segment
from emu.cpu.registers import AX, ZERO, ZF
from emu.cpu.timeline import recipe_number

NO_COMPARISON = -1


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


@lru_cache(FORM_CACHE)
def repeat_recipes(form: Form) -> Repeat:
    ending = ZF * (form.repeat_prefix != REPE) if form.name in ("cmps", "scas") else NO_COMPARISON
    empty, start, element, counted_out, compared_out = map(recipe_number, timing.repetition(form))
    source = {"stos": AX, "movs": data_segment(form)}.get(form.name, ZERO)
    compared = {"scas": AX, "cmps": data_segment(form)}.get(form.name, ZERO)
    return Repeat(empty, start, element, counted_out, compared_out, ending, source, compared, 1 + form.word)
