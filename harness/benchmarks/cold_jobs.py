"""The jobs of `benchmark cold`: Microsoft's own tools, on sources and records made up from a fixed seed."""

from collections.abc import Mapping, Sequence
from random import Random
from typing import NamedTuple

_TOOLS = "v4.0/src/TOOLS/"
_ASSEMBLER = [f"{_TOOLS}MASM.EXE"]
_COMPILER = [
    _TOOLS + name for name in ("CL.EXE", "C1.EXE", "C2.EXE", "C3.EXE", "CL.ERR", "C1.ERR", "C23.ERR")
]
_LINKER = [f"{_TOOLS}LINK.EXE", f"{_TOOLS}BLD/LIB/SLIBCE.LIB"]
_REGISTERS = ("ax", "bx", "cx", "dx", "si", "di")


class ColdJob(NamedTuple):
    tools: Sequence[str]
    """Paths in microsoft/MS-DOS."""
    files: Mapping[str, str]
    command: Sequence[str]
    product: str | None
    """The file that it makes, or None for standard output."""
    stdin: str | None = None
    dos: str = "3.30"
    before: Sequence[str] = ()
    """A command that is not timed."""


def cold_jobs() -> dict[str, ColdJob]:
    assembling, compiling = ("MASM.EXE", "A;"), ("CL.EXE", "/c", "A.C")
    return {
        "masm-tiny": ColdJob(_ASSEMBLER, {"A.ASM": _assembly(1)}, assembling, "A.OBJ"),
        "link": ColdJob(
            [*_COMPILER, *_LINKER], {"A.C": _c_source(3)}, ("LINK.EXE", "A;"), "A.EXE", before=compiling
        ),
        "masm-2000": ColdJob(_ASSEMBLER, {"A.ASM": _assembly(100)}, assembling, "A.OBJ"),
        "sort-50k": ColdJob(
            ["v2.0/bin/SORT.EXE"], {"IN.TXT": _records(1250)}, ["SORT.EXE"], None, "IN.TXT", "2.0"
        ),
        "cl-small": ColdJob(_COMPILER, {"A.C": _c_source(3)}, compiling, "A.OBJ"),
        "cl-large": ColdJob(_COMPILER, {"A.C": _c_source(80)}, compiling, "A.OBJ"),
    }


def _assembly(routines: int) -> str:
    chance, lines = Random(1), ["code segment", "assume cs:code, ds:code"]
    for number in range(routines):
        lines += [f"data{number} dw {number % 7 + 1} dup (0)", f"part{number} proc near"]
        for _ in range(16):
            first, second = chance.sample(_REGISTERS, 2)
            operand = chance.choice(
                [second, f"data{number}", f"data{number}[bx]", str(chance.randrange(999))]
            )
            step = f"{chance.choice(['mov', 'add', 'and', 'xor', 'cmp'])} {first}, {operand}"
            lines.append(
                f"\t{chance.choice([step] * 5 + [f'call part{chance.randrange(routines)}'])}\t; a step"
            )
        lines += ["\tret", f"part{number} endp"]
    return "\n".join([*lines, "code ends", "end", ""])


def _c_source(functions: int) -> str:
    chance = Random(2)
    lines = [
        "int printf(char *, ...);",
        "struct entry { int key; long total; } table[40];",
        "int step0(int a) { return a; }",
    ]
    for number in range(1, functions + 1):
        lines += [f"int step{number}(int a)", "{ int i = 0; long sum = a; struct entry *at = table;"]
        for _ in range(8):
            size, sign = chance.randrange(2, 39), chance.choice("+-*^")
            statements = [
                f"for (i = 0; i < {size}; i++) sum += table[i].total {sign} a;",
                f"while (at < table + {size} && at->key != a) at++;",
                f"if (a > {size}) a = step{chance.randrange(number)}(a {sign} i); else sum /= {size};",
                f"switch (a % {size}) {{ case 0: i++; break; case 1: sum--; break; default: a {sign}= i; }}",
                f'printf("%d %ld\\n", a {sign} i, sum);',
            ]
            lines.append(chance.choice(statements))
        lines.append("return a + (int)sum; }")
    return "\n".join([*lines, f"int main(void) {{ return step{functions}(1); }}", ""])


def _records(count: int) -> str:
    chance = Random(3)
    return "".join(f"{chance.randbytes(14).hex()} {chance.randrange(10**9):09}\n" for _ in range(count))
