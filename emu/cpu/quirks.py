"""The instructions that Unicorn cannot be made to do as an 8088 does, done in Python.

Each method finds IP already past its instruction.
"""

from collections.abc import Callable

from emu.cpu import probes
from emu.cpu.decode import Instruction
from emu.cpu.memory import Memory
from emu.cpu.probes import to_signed
from emu.cpu.registers import AF, CF, IF, OF, PF, SF, TF, ZF, Registers

DIVIDE_ERROR, SINGLE_STEP, BREAKPOINT, OVERFLOW = 0, 1, 3, 4
_ADDS = (0x27, 0x37)  # DAA and AAA; the other two adjust after a subtraction


class Ports:
    """The callbacks for IN and OUT. An empty bus reads as FFh."""

    def __init__(self) -> None:
        self.unplug()

    def unplug(self) -> None:
        self.read: Callable[[int], int] = lambda port: 0xFF
        self.write: Callable[[int, int], None] = lambda port, value: None


class Quirks:
    def __init__(self, regs: Registers, memory: Memory, ports: Ports) -> None:
        self.ports = ports
        self._regs = regs
        self._memory = memory

    def push(self, value: int) -> None:
        regs = self._regs
        regs.sp -= 2
        self._memory.store(regs.ss << 4, regs.sp, 2, value)
        self._memory.note_push(regs.ss, regs.sp)

    def pop(self) -> int:
        regs = self._regs
        value = self._memory.load(regs.ss << 4, regs.sp, 2)
        regs.sp += 2
        return value

    def enter_interrupt(self, vector: int) -> None:
        regs = self._regs
        handler = self._memory.load(0, 4 * vector, 4)
        for value in (regs.flags, regs.cs, regs.ip):
            self.push(value)
        regs.flags &= ~(IF | TF)
        regs.cs, regs.ip = handler >> 16, handler

    def execute(self, instruction: Instruction, facts: int) -> None:
        regs, form = self._regs, instruction.form
        match form.name:
            case "int":
                self.enter_interrupt(instruction.immediate)
            case "int3":
                self.enter_interrupt(BREAKPOINT)
            case "into":
                self.enter_interrupt(OVERFLOW)
            case "aam":  # the flags are those of comparing zero with its divisor, zero
                regs.flags = regs.flags & ~(CF | AF | SF | OF) | ZF | PF
                self.enter_interrupt(DIVIDE_ERROR)
            case "iret":
                regs.ip, regs.cs, regs.flags = self.pop(), self.pop(), self.pop()
            case "retf" | "retf imm":
                regs.ip, regs.cs = self.pop(), self.pop()
                regs.sp += instruction.immediate
            case "pushf":
                self.push(regs.flags)
            case "popf":
                regs.flags = self.pop()
            case "pop cs":
                regs.cs = self.pop()
            case "mov cs,rm":
                regs.cs = self._operand(instruction)
            case "mul" | "imul":
                self._multiply_negated(instruction)
            case "div" | "idiv":
                self._divide(instruction, facts)
            case "ascii adjust":
                self._ascii_adjust(1 if form.opcode in _ADDS else -1)
            case "decimal adjust":
                self._decimal_adjust(1 if form.opcode in _ADDS else -1)
            case _:
                self._use_port(instruction)

    def _operand(self, instruction: Instruction) -> int:
        return probes.read_operand(probes.modrm_operand(instruction), self._regs.file, self._memory.load)

    def _use_port(self, instruction: Instruction) -> None:
        regs, form = self._regs, instruction.form
        first_port = regs.dx if form.name.endswith("dx") else instruction.immediate
        for index, half in enumerate(("al", "ah")[: 1 + form.word]):
            port = first_port + index & 0xFFFF
            if form.name.startswith("in"):
                setattr(regs, half, self.ports.read(port))
            else:
                self.ports.write(port, getattr(regs, half))

    def _multiply_negated(self, instruction: Instruction) -> None:
        """REP sets the latch in which a multiplication keeps its result's sign."""
        regs, form = self._regs, instruction.form
        bits = 8 << form.word
        factors = regs.ax if form.word else regs.al, self._operand(instruction)
        left, right = (to_signed(factor, bits) for factor in factors) if form.name == "imul" else factors
        product = -left * right
        regs.ax = product
        if form.word:
            regs.dx = product >> 16
        low = product & (1 << bits) - 1
        fits = product == (to_signed(low, bits) if form.name == "imul" else low)
        regs.flags = regs.flags & ~(CF | OF) | (CF | OF) * (not fits)

    def _divide(self, instruction: Instruction, facts: int) -> None:
        regs, form = self._regs, instruction.form
        if facts & (probes.FAULT_BEFORE | probes.FAULT_AFTER):
            self.enter_interrupt(DIVIDE_ERROR)  # it returns to the next instruction, unlike a 286's
            return
        bits = 8 << form.word
        dividend, divisor = regs.dx << 16 | regs.ax if form.word else regs.ax, self._operand(instruction)
        signed = form.name == "idiv"
        if signed:
            dividend, divisor = to_signed(dividend, 2 * bits), to_signed(divisor, bits)
        quotient, remainder = divmod(abs(dividend), abs(divisor))
        if signed and (dividend < 0) ^ (divisor < 0) ^ bool(form.repeat_prefix):
            quotient = -quotient
        if dividend < 0:
            remainder = -remainder
        if form.word:
            regs.ax, regs.dx = quotient, remainder
        else:
            regs.al, regs.ah = quotient, remainder

    def _ascii_adjust(self, direction: int) -> None:
        """AL's own carry does not reach AH, as it does from the 286 on."""
        regs = self._regs
        regs.al, regs.ah = regs.al + 6 * direction & 0xF, regs.ah + direction
        regs.flags |= AF | CF

    def _decimal_adjust(self, direction: int) -> None:
        """With AF set, the high digit is adjusted only above 9Fh, and the low digit's carry is lost."""
        regs = self._regs
        carry = bool(regs.flags & CF) or regs.al > 0x9F
        regs.al += (0x66 if carry else 0x06) * direction
        result = CF * carry | PF * (regs.al.bit_count() % 2 == 0) | ZF * (regs.al == 0) | regs.al & SF
        regs.flags = regs.flags & ~(CF | PF | ZF | SF) | result
