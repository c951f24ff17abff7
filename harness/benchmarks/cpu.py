"""`proper16 benchmark cpu`: how fast each executor runs once it is warm."""

import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib.resources import files
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import click

from corpus.errors import InputError
from emu import Settings
from emu.cpu import REGISTER_NAMES, Cpu, Stop
from emu.cpu.native_hook import PYTHON_HOOK_VARIABLE
from harness.benchmarks.cpu_truth import (
    MEGABYTE,
    PROGRAM_ADDRESS,
    PROGRAM_SEGMENT,
    START_REGISTERS,
    load_program,
)
from harness.engines.prepare import Prepared, prepare
from harness.engines.running import BATCH_UNITS, run_firmware
from harness.toolkit.registry import installed_analyzers

# Twenty passes of a sieve over 32,768 flags at 2000h. It leaves the number of primes in DX.
SIEVE = bytes.fromhex(
    "BD1400"  # 100  mov bp,0x14
    "BF0020"  # 103  mov di,0x2000
    "B90080"  # 106  mov cx,0x8000
    "B001"  # 109  mov al,0x1
    "F3AA"  # 10B  rep stosb
    "BE0200"  # 10D  mov si,0x2
    "31D2"  # 110  xor dx,dx
    "80BC002000"  # 112  cmp byte [si+0x2000],0x0
    "740E"  # 117  jz 0x127
    "42"  # 119  inc dx
    "89F3"  # 11A  mov bx,si
    "EB05"  # 11C  jmp short 0x123
    "C687002000"  # 11E  mov byte [bx+0x2000],0x0
    "01F3"  # 123  add bx,si
    "79F7"  # 125  jns 0x11e
    "46"  # 127  inc si
    "79E8"  # 128  jns 0x112
    "4D"  # 12A  dec bp
    "75D6"  # 12B  jnz 0x103
    "F4"  # 12D  hlt
)
LONGEST_PROGRAM_CYCLES = 10**9
_PYTHON_HOOK_CYCLES = 200_000
_PYTHON_HOOK_LINES = 2
_ROUNDS = 3
_ROUND_SECONDS = 0.02


class Speeds(NamedTuple):
    """In millions of the program's cycles for each second of our CPU time."""

    interpreted: float
    translated: float
    python: float


class _Repeater:
    """Runs a program again and again on one processor, putting back what it changed in between."""

    def __init__(self, cpu: Cpu, image: bytes, most_cycles: int = LONGEST_PROGRAM_CYCLES) -> None:
        self._cpu, self._most_cycles = cpu, most_cycles
        cpu.write(PROGRAM_ADDRESS, image)
        self._fresh = cpu.read(PROGRAM_SEGMENT * 16, 1 << 16)

    def speed(self) -> float:
        cpu, base = self._cpu, PROGRAM_SEGMENT * 16
        changes = int.from_bytes(cpu.read(base, len(self._fresh))) ^ int.from_bytes(self._fresh)
        for stretch in re.finditer(rb"[^\0]+", changes.to_bytes(len(self._fresh))):
            cpu.write(base + stretch.start(), self._fresh[stretch.start() : stretch.end()])
        for name in REGISTER_NAMES:
            setattr(cpu.regs, name, START_REGISTERS.get(name, 0))
        before, start = cpu.cycles, time.process_time()
        cpu.run(before + self._most_cycles)
        return (cpu.cycles - before) / max(time.process_time() - start, 1e-9) / 1e6

    def best_speed(self) -> float:
        deadline = time.process_time() + _ROUND_SECONDS
        speeds = [self.speed()]
        while time.process_time() < deadline:
            speeds.append(self.speed())
        return max(speeds)


def measure_program(name: str, image: bytes) -> Speeds:
    if load_program(Cpu(MEGABYTE), image).run(LONGEST_PROGRAM_CYCLES) is not Stop.HALT:
        raise InputError(f"{name}: no HLT within {LONGEST_PROGRAM_CYCLES:,} cycles")
    repeaters = [_Repeater(Cpu(MEGABYTE, translate=each), image) for each in (False, True)]
    repeaters.append(_Repeater(Cpu(MEGABYTE, native=False), image, _PYTHON_HOOK_CYCLES))
    # Taking turns spreads the host's own ups and downs over all of them.
    rounds = [[repeater.best_speed() for repeater in repeaters] for _ in range(_ROUNDS)]
    return Speeds(*map(max, zip(*rounds, strict=True)))


def _firmware_speed(prepared: Prepared, lines: list[str]) -> float:
    """A whole batch on a new machine, with its booting, its DOS calls and Unicorn's translating."""
    start = time.process_time()
    run = run_firmware(prepared, lines).run
    assert run is not None
    return (run.time.cpu + run.time.refresh) / (time.process_time() - start) / 1e6


@contextmanager
def _python_hook() -> Iterator[None]:
    os.environ[PYTHON_HOOK_VARIABLE] = "1"
    try:
        yield
    finally:
        del os.environ[PYTHON_HOOK_VARIABLE]


def _row(name: str, *cells: str) -> None:
    click.echo(f"{name:<22}" + "".join(f"{cell:>12}" for cell in cells))


def _program_row(name: str, speeds: Speeds) -> None:
    _row(name, f"{speeds.interpreted:,.0f}", f"{speeds.translated:,.0f}", f"{speeds.python:.1f}")


def _report_programs(paths: list[Path]) -> None:
    _row("program", "interpreter", "Unicorn", "Python hook")
    _program_row("long sieve", measure_program("the sieve", SIEVE))
    measured = []
    for path in paths:
        measured.append(measure_program(str(path), path.read_bytes()))
        _program_row(path.stem, measured[-1])
    if measured:
        _program_row(
            f"geometric mean of {len(measured)}", Speeds(*map(geometric_mean, zip(*measured, strict=True)))
        )


def _report_firmware() -> None:
    _row("firmware", "first batch", "later ones", "times an XT", "Python hook")
    for analyzer, pack in ((each.name, each.default_pack) for each in installed_analyzers() if each.image):
        text = (files("corpus") / "corpora" / str(pack) / "input.txt").read_text(encoding="utf-8")
        lines = text.splitlines()[:BATCH_UNITS]
        speed = partial(_firmware_speed, prepare(analyzer, pack))
        first, later = speed(lines), max(speed(lines) for _ in range(_ROUNDS))
        with _python_hook():
            python = speed(lines[:_PYTHON_HOOK_LINES])
        times = later * 1e6 / Settings().clock_hz
        _row(
            f"{analyzer}, {len(lines)} lines",
            f"{first:,.0f}",
            f"{later:,.0f}",
            f"{times:.0f}",
            f"{python:.1f}",
        )


@click.command()
@click.argument("programs", required=False, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--firmware/--no-firmware", default=True, help="Time the analyzers' firmware too.")
def cpu(programs: Path | None, firmware: bool) -> None:
    """Time the interpreter, Unicorn and the Python hook, each warm and counting cycles.

    PROGRAMS is a folder of flat images (*.bin) that start at 1000:0100 and end at HLT. Each is run
    repeatedly, so that start-up does not count.

    \b
    Examples:
      proper16 benchmark cpu
      proper16 benchmark cpu my-programs --no-firmware
    """
    paths = sorted(programs.glob("*.bin")) if programs else []
    if programs and not paths:
        raise InputError(f"{programs}: there is no *.bin file in it")
    click.echo("Emulated MHz, by the host's CPU time. A run starts in the interpreter; see `benchmark cold`.")
    _report_programs(paths)
    if firmware:
        click.echo()
        _report_firmware()
