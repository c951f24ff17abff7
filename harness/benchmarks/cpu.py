"""`proper16 benchmark cpu`: what counting cycles costs, beside Unicorn that counts nothing."""

import os
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib.resources import files
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import click

from corpus.errors import InputError
from emu import Settings
from emu.cpu import REGISTER_NAMES, BusTiming, Cpu, Stop
from emu.cpu.engine import UnhookedUnicorn
from emu.cpu.native_hook import PYTHON_HOOK_VARIABLE
from emu.cpu.registers import Registers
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
    """In millions of the program's cycles, refresh left out, for each second of our CPU time."""

    unhooked: float | None
    counted: float
    without_refresh: float
    python: float


class _Repeater:
    """Runs a program again and again on one engine, putting back what it changed in between."""

    def __init__(
        self, engine: Cpu | UnhookedUnicorn, regs: Registers, run: Callable[[], object], image: bytes
    ):
        self._engine, self._regs, self._run = engine, regs, run
        engine.write(PROGRAM_ADDRESS, image)
        self.seconds = 0.0
        self._fresh = engine.read(PROGRAM_SEGMENT * 16, 1 << 16)

    def run(self) -> object:
        base = PROGRAM_SEGMENT * 16
        changes = int.from_bytes(self._engine.read(base, len(self._fresh))) ^ int.from_bytes(self._fresh)
        for stretch in re.finditer(rb"[^\0]+", changes.to_bytes(len(self._fresh))):
            self._engine.write(base + stretch.start(), self._fresh[stretch.start() : stretch.end()])
        for name in REGISTER_NAMES:
            setattr(self._regs, name, START_REGISTERS.get(name, 0))
        start = time.process_time()
        result = self._run()
        self.seconds = time.process_time() - start
        return result

    def best_seconds(self) -> float:
        deadline = time.process_time() + _ROUND_SECONDS
        times: list[float] = []
        while not times or time.process_time() < deadline:
            self.run()
            times.append(self.seconds)
        return min(times)


def measure_program(name: str, image: bytes) -> Speeds:
    plain = load_program(Cpu(MEGABYTE, BusTiming(refresh=False)), image)
    if plain.run(LONGEST_PROGRAM_CYCLES) is not Stop.HALT:
        raise InputError(f"{name}: no HLT within {LONGEST_PROGRAM_CYCLES:,} cycles")
    cycles = plain.cycles
    repeaters = [
        _Repeater(cpu, cpu.regs, cpu.run, image) for cpu in (Cpu(MEGABYTE), Cpu(MEGABYTE, BusTiming(False)))
    ]
    unicorn = UnhookedUnicorn()
    unhooked = _Repeater(unicorn, Registers(unicorn), unicorn.run_to_halt, image)
    if unhooked.run():
        repeaters.append(unhooked)
    # Taking turns spreads the host's own ups and downs over all of them.
    rounds = [[repeater.best_seconds() for repeater in repeaters] for _ in range(_ROUNDS)]
    counted, without_refresh, *rest = (cycles / min(times) / 1e6 for times in zip(*rounds, strict=True))
    return Speeds(rest[0] if rest else None, counted, without_refresh, _python_hook_speed(image))


def _python_hook_speed(image: bytes) -> float:
    with Cpu(MEGABYTE, native=False) as cpu:
        repeater = _Repeater(cpu, cpu.regs, lambda: cpu.run(cpu.cycles + _PYTHON_HOOK_CYCLES), image)
        repeater.run()
        before = cpu.cycles - cpu.refresh_cycles
        repeater.run()
        return (cpu.cycles - cpu.refresh_cycles - before) / repeater.seconds / 1e6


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
    unhooked, counted, without_refresh, python = speeds
    shares = [f"{speed / unhooked:.0%}" if unhooked else "-" for speed in (counted, without_refresh)]
    first = f"{unhooked:,.0f}" if unhooked else "-"
    _row(name, first, f"{counted:,.0f}", shares[0], f"{without_refresh:,.0f}", shares[1], f"{python:.1f}")


def _report_programs(paths: list[Path]) -> None:
    _row("program", "unhooked", "counted", "share", "no refresh", "share", "Python hook")
    _program_row("long sieve", measure_program("the sieve", SIEVE))
    compared = []
    for path in paths:
        speeds = measure_program(str(path), path.read_bytes())
        _program_row(path.stem, speeds)
        compared += [speeds] if speeds.unhooked else []
    if compared:
        _program_row(
            f"geometric mean of {len(compared)}", Speeds(*map(geometric_mean, zip(*compared, strict=True)))
        )
    if len(compared) < len(paths):
        click.echo("-: unhooked Unicorn cannot run it, as it takes no interrupts; left out of the mean.")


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
    """Time cycle counting beside unhooked Unicorn and the Python hook.

    PROGRAMS is a folder of flat images (*.bin) that start at 1000:0100 and end at HLT. Each is run
    repeatedly, so that start-up does not count.

    \b
    Examples:
      proper16 benchmark cpu
      proper16 benchmark cpu ../shared/cpu/programs --no-firmware
    """
    paths = sorted(programs.glob("*.bin")) if programs else []
    if programs and not paths:
        raise InputError(f"{programs}: there is no *.bin file in it")
    click.echo(
        "Emulated MHz, by the host's CPU time. 'counted' is the default: refresh on, written memory tracked."
    )
    _report_programs(paths)
    if firmware:
        click.echo()
        _report_firmware()
