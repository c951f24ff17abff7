"""The code that Unicorn is given in place of the guest's.

Unicorn is a much later x86, and some byte strings abort it. So it never translates guest memory: it
gets each instruction in a spelling that does on a 386 what the original does on an 8088. Where there
is no such spelling, or it depends on the operands, `needs_python` says so, and `stepper.py` takes over.
"""

from emu.cpu import probes
from emu.cpu.decode import Form, Instruction
from emu.cpu.registers import AF

NOP = b"\x90"
JUMP_SHORT = 0xEB
JUMP_TO_SELF = bytes([JUMP_SHORT, 0xFE])
SOFTWARE_INTERRUPTS = frozenset({"int", "int3"})

_ALWAYS_IN_PYTHON = frozenset(
    {"setmo cl", "pop cs", "mov cs,rm", "in imm", "in dx", "out imm", "out dx", "hlt", "undefined"}
)
# There is no 8087 to wait for, and an INTO that comes here has found no overflow.
_DOES_NOTHING = frozenset({"esc", "wait", "into"})

# lea sp, [esp-2]; mov [esp], sp: the 8088 pushes the value that SP has afterwards.
_PUSH_SP = bytes.fromhex("678D6424FE 67892424")
# pop gs; pop gs; lea sp, [esp-4]: Unicorn's RETF loses IP if reading CS misses its TLB, so read it first.
_TOUCH_RETURN_ADDRESS = bytes.fromhex("0FA9 0FA9 678D6424FC")
_MAX_SHIFT = 31  # later processors mask the count
_POP_SS, _AAA, _POPF, _STI = 0x17, 0x37, 0x9D, 0xFB


def needs_python(form: Form, immediate: int, facts: int = 0) -> bool:
    """Whether Unicorn would get this instruction wrong. `facts` come from its probe."""
    operand = facts >> 16
    match form.name:
        case "shift cl":
            return operand > _MAX_SHIFT
        case "mul" | "imul":
            return bool(form.repeat_prefix)
        case "div" | "idiv":
            return bool(form.repeat_prefix or facts & (probes.FAULT_BEFORE | probes.FAULT_AFTER))
        case "aam":
            return immediate == 0
        case "ascii adjust":
            return operand > 0xF9 if form.opcode == _AAA else operand < 6 and bool(facts & AF)
        case "decimal adjust":
            return bool(facts & AF) and (operand < 6 or 0x9A <= operand <= 0x9F)
        case "into":
            return bool(facts)
        case "popf" | "iret":
            return operand != probes.FOREIGN_FLAGS
    return form.name in _ALWAYS_IN_PYTHON


def cuts_next_short(form: Form) -> bool:
    """These hold off interrupts, for which Unicorn cuts its next block short at one instruction."""
    return form.opcode in (_STI, _POP_SS) or (form.name == "mov sreg,rm" and form.field == 2)


def ends_translation(form: Form) -> bool:
    """Whether Unicorn ends its block here, although the instruction is no jump."""
    return form.opcode == _POPF or form.repeated or cuts_next_short(form)


def must_start_translation(form: Form) -> bool:
    """A REP jumps back to its block's start. And when LOOPE or LOOPNE counts out, Unicorn loses flags that
    were set earlier in the same block."""
    return form.repeated or form.name == "loopcc"


def respell(instruction: Instruction, ip: int, facts: int = 0) -> bytes:
    """Code with the instruction's effect. Where it is longer than the original, it can run anywhere.

    Only a single step knows the `facts`; a block is spelled for those that `needs_python` lets through.
    """
    form = instruction.form
    count = facts >> 16
    if form.name in _DOES_NOTHING or (form.name == "setmo cl" and not count):
        return NOP
    if form.name in SOFTWARE_INTERRUPTS:
        vector = instruction.immediate if form.name == "int" else 3
        return _software_interrupt(vector, ip + instruction.length & 0xFFFF)
    if form.opcode == 0x54 or (form.opcode, form.modrm) == (0xFF, 0xF4):
        return _PUSH_SP
    code = bytes([form.opcode, form.modrm] if form.has_modrm else [form.opcode]) + instruction.operand_bytes
    if form.name in ("retf", "retf imm"):
        return _TOUCH_RETURN_ADDRESS + code
    if form.name in ("setmo", "setmo cl"):  # or rm, -1
        code = bytes([0x83 if form.word else 0x80, form.modrm & 0xC7 | 0x08, *code[2:], 0xFF])
    elif form.name == "shift cl" and count > _MAX_SHIFT:  # the 186's shift by an immediate
        code = bytes([0xC0 | form.word, *code[1:], _equivalent_count(form, count)])
    if form.segment_prefix:
        code = bytes([form.segment_prefix]) + code
    return bytes([form.repeat_prefix]) + code if form.repeated else code


def plain_spelling(instruction: Instruction) -> bytes:
    """The instruction with its aliases resolved, and only the prefixes that count."""
    form = instruction.form
    prefixes = [each for each in (form.repeat_prefix * form.repeated, form.segment_prefix) if each]
    return bytes([*prefixes, form.opcode, *[form.modrm] * form.has_modrm]) + instruction.operand_bytes


def pad(code: bytes, instruction: Instruction) -> bytes:
    """Make `code` end where the instruction does, so that relative jumps and return addresses hold."""
    # A repeated instruction jumps back to its own first byte, which must be the block's.
    return code.rjust(instruction.length, code[:1] if instruction.form.repeated else NOP)


def finish(code: bytes, length: int) -> bytes:
    """End a block with a jump to the guest instruction that lies `length` bytes after its start."""
    return code + bytes([JUMP_SHORT, length - len(code) - 2 & 0xFF])


def _software_interrupt(vector: int, return_ip: int) -> bytes:
    # pushf; push cs; push return_ip; cli; jmp far [fs:vector*4]. No 8088 code can move FS from 0.
    pushes = b"\x9c\x0e\x68" + return_ip.to_bytes(2, "little")
    return pushes + b"\xfa\x64\xff\x2e" + (4 * vector).to_bytes(2, "little")


def _equivalent_count(form: Form, count: int) -> int:
    if form.field >= 4:  # a shift, which has run out of bits long since
        return _MAX_SHIFT
    period = (8 << form.word) + (form.field >= 2)  # RCL and RCR turn the carry too
    return count % period or period
