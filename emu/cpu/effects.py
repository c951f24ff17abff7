"""What an instruction touches, worked out before it runs.

The hooks use this to see a block's stores coming, so that Unicorn needs no memory hook and keeps its
fast path for every load and store.
"""

from functools import lru_cache
from typing import NamedTuple

from emu.cpu.decode import FORM_CACHE, Form, Instruction
from emu.cpu.registers import BP, BX, CX, DI, DS, ES, NAMES_BY_NUMBER, SI, SP, SS, ZERO, RegisterFile

STORE, PUSH, REPEATED = 1, 2, 4

LOADS_SEGMENT = frozenset({"mov sreg,rm", "mov cs,rm", "pop sreg", "pop cs"})
_STI = 0xFB
_ADDRESS_REGISTERS = ((BX, SI), (BX, DI), (BP, SI), (BP, DI), (SI, ZERO), (DI, ZERO), (BP, ZERO), (BX, ZERO))
_POINTER_OPERAND = frozenset({"load pointer", "jmp far rm", "call far rm"})


class Access(NamedTuple):
    """`size` bytes at segment:[base + index + displacement]. The first three are register numbers."""

    segment: int
    base: int
    index_register: int
    displacement: int
    size: int
    kind: int = 0

    def moved(self, distance: int) -> "Access":
        segment, base, index, displacement, size, kind = self
        return Access(segment, base, index, displacement + distance & 0xFFFF, size, kind)

    def locate(self, registers: RegisterFile) -> tuple[int, int]:
        """The segment's linear address, and the offset in it."""
        offset = registers.get(self.base) + registers.get(self.index_register) + self.displacement
        return registers.get(self.segment) << 4, offset & 0xFFFF


class Effects(NamedTuple):
    operand: Access | None  # ModR/M's memory operand, without its displacement
    implied: tuple[Access, ...]  # the stack and the strings
    changed: int  # a bit for each register; SP not included where `stack_change` says it all
    stack_change: int


def data_segment(form: Form, default: int = DS) -> int:
    return ES + (form.segment_prefix >> 3 & 3) if form.segment_prefix else default


def accesses(instruction: Instruction) -> tuple[Access, ...]:
    operand, implied, _, _ = effects(instruction.form)
    return (operand.moved(instruction.displacement), *implied) if operand else implied


@lru_cache(FORM_CACHE)
def effects(form: Form) -> Effects:
    pushes, pops = form.changes.count("push"), form.changes.count("pop")
    implied = [Access(SS, SP, ZERO, -2 * n & 0xFFFF, 2, STORE | PUSH) for n in range(1, pushes + 1)]
    # As one, since Unicorn's RETF does not wrap between its two words.
    implied += [Access(SS, SP, ZERO, 0, 2 * pops)] * bool(pops)
    repeated = REPEATED * form.repeated
    if "si" in form.changes:
        implied.append(Access(data_segment(form), SI, ZERO, 0, 1 + form.word, repeated))
    if "di" in form.changes:
        store = STORE * (form.name in ("movs", "stos"))
        implied.append(Access(ES, DI, ZERO, 0, 1 + form.word, repeated | store))
    return Effects(_memory_operand(form), tuple(implied), _changed_registers(form), 2 * (pops - pushes))


def _memory_operand(form: Form) -> Access | None:
    if not form.in_memory or form.name in ("lea", "esc"):
        return None
    base, index = (ZERO, ZERO) if form.direct else _ADDRESS_REGISTERS[form.modrm & 7]
    size = 4 if form.name in _POINTER_OPERAND else 1 + form.word
    segment = data_segment(form, SS if base == BP else DS)
    return Access(segment, base, index, 0, size, STORE * ("rm" in form.changes))


def _changed_registers(form: Form) -> int:
    number_bits = 7 if form.word else 3  # AH to BH are halves of registers 0 to 3
    numbers = {name: number for number, name in enumerate(NAMES_BY_NUMBER)}
    numbers |= {"reg": form.field & number_bits, "sreg": ES + form.field, "low": form.opcode & number_bits}
    if not form.in_memory:
        numbers["rm"] = form.modrm & number_bits
    changed = {numbers[name] for name in form.changes if name in numbers}
    return sum(1 << number for number in (changed | {CX} if form.repeated else changed))


def interruptible_after(form: Form) -> bool:
    """After STI and after loading a segment register, the 8088 runs one more instruction first."""
    return form.opcode != _STI and form.name not in LOADS_SEGMENT
