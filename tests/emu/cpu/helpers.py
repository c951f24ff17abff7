"""Small programs for the processor's tests. They are written in hex, so that no assembler is needed."""

import random

from emu.cpu import BusTiming, Cpu, Stop
from emu.cpu.decode import decode
from harness.benchmarks.cpu_truth import load_program

BASE = 0x10000
NO_REFRESH = BusTiming(refresh=False)


def start(code, *, ram=640 * 1024, timing=NO_REFRESH, regs=None, **options):
    """A processor about to run `code` at 1000:0100."""
    cpu = load_program(Cpu(ram, timing, **options), bytes.fromhex(code) if isinstance(code, str) else code)
    for name, value in (regs or {}).items():
        setattr(cpu.regs, name, value)
    return cpu


def finish(cpu, most_cycles=10**7):
    assert cpu.run(until=cpu.cycles + most_cycles) is Stop.HALT
    return cpu


def run(code, **options):
    """Runs `code`, and a HLT after it."""
    return finish(start(code + "F4", **options))


def set_handler(cpu, vector, code, offset=0x8000):
    cpu.write(BASE + offset, bytes.fromhex(code))
    cpu.write_word(4 * vector, offset)
    cpu.write_word(4 * vector + 2, BASE >> 4)


def snapshot(cpu):
    return {
        "registers": cpu.regs.as_dict(),
        "counts": (cpu.cycles, cpu.refresh_cycles, cpu.instructions),
        "stacks": (cpu.lowest_sp(), cpu.highest_sp()),
        "memory": hash(cpu.read(0, 1 << 20)),
        "written": hash(cpu.written()),
    }


def random_program(seed, instructions=60, passes=30):
    """A loop of random instructions that ends. It calls, branches and divides by zero."""
    rng = random.Random(seed)
    body = b""
    for _ in range(instructions):
        instruction = _random_instruction(rng)
        if rng.random() < 0.2:  # a branch over it
            instruction = (
                bytes([rng.choice([*range(0x60, 0x80), 0xE0, 0xE2, 0xE3]), len(instruction)]) + instruction
            )
        elif rng.random() < 0.1:  # call it as a routine: call +2; jmp past; ...; ret
            instruction = bytes([0xE8, 2, 0, 0xEB, len(instruction) + 1]) + instruction + b"\xc3"
        body += instruction
    # dec word [cs:80h]; jz to the HLT; jmp back
    body += b"\x2e\xff\x0e\x80\x00\x74\x03\xe9" + (-len(body) - 10 & 0xFFFF).to_bytes(2, "little") + b"\xf4"

    def make(**options):
        values = random.Random(seed)
        regs = {name: values.getrandbits(16) for name in ("ax", "bx", "cx", "dx", "si", "di", "bp")}
        cpu = start(body, regs=regs | {"ds": 0x3000, "es": 0x9800, "ss": 0x5000}, **options)
        cpu.write(0x30000, values.randbytes(1 << 16))
        cpu.write_word(BASE + 0x80, passes)
        for vector in range(256):
            set_handler(cpu, vector, "CF")
        cpu.port_in = lambda port: cpu.cycles & 0xFF
        return cpu

    return make


_IDIOMS = (
    "50 5B",
    "54 58",
    "9C 9D",
    "1E 1F",
    "16 17",
    "FF37 8F05",
    "CD21",
    "CC",
    "CE",
    "FB",
    "FA",
    "7400",
    "E200",
)
_LEFT_OUT = ("jump", "branch", "push", "pop", "sreg", "cs", "ds")


def _random_instruction(rng):
    if rng.random() < 0.1:
        return bytes.fromhex(rng.choice(_IDIOMS))
    while True:
        code = bytes(
            rng.choices([0x26, 0x36, 0x3E, 0xF0, 0xF2, 0xF3], k=rng.choice([0, 0, 0, 1, 2]))
        ) + rng.randbytes(8)
        instruction = decode(code)
        if instruction is None or 0x2E in code[: instruction.prefixes]:
            continue
        form, code = instruction.form, code[: instruction.length]
        # Whatever might move SP, which is register 4, would lose a routine's return address.
        moves_sp = form.word and 4 in (form.field, form.modrm & 7, form.opcode & 7)
        if (
            form.name in ("hlt", "undefined")
            or set(form.changes) & set(_LEFT_OUT)
            or (moves_sp and form.changes)
        ):
            continue
        return bytes([0xB9, rng.randrange(40), 0]) + code if form.repeated else code


def request_interrupt(cpu, vector):
    """Holds INTR high until the processor acknowledges it."""

    def acknowledge():
        cpu.intr = False
        return vector

    cpu.intr, cpu.acknowledge = True, acknowledge
