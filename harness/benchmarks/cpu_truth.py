"""Running the processor against outside truth: single instructions, and whole programs."""

import gzip
import hashlib
import json
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from corpus.errors import InputError
from emu.cpu import BusTiming, Cpu, Stop

Case = dict[str, Any]

MEGABYTE = 1 << 20
PROGRAM_SEGMENT = 0x1000
PROGRAM_ADDRESS = PROGRAM_SEGMENT * 16 + 0x100
START_REGISTERS = dict.fromkeys(("cs", "ds", "es", "ss"), PROGRAM_SEGMENT) | {"ip": 0x100, "sp": 0xFFFE}
# The single-step suites have no refresh and no wait states.
BARE_BUS = BusTiming(refresh=False, io_wait_states=0)
_DIVIDING_OPCODES = ("F6.6", "F6.7", "F7.6", "F7.7", "D4")
_BUDGET_MARGIN = 2


def read_json(path: Path) -> Any:
    try:
        data = path.read_bytes()
        return json.loads(gzip.decompress(data) if path.suffix == ".gz" else data)
    except (ValueError, EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise InputError(f"{path}: not readable as JSON: {error}") from None


class SuiteCheck(NamedTuple):
    cases: int
    wrong_state: list[tuple[str, str]]  # the form, and what went wrong
    wrong_length: list[tuple[str, str]]


def check_suite(
    folder: Path,
    timed: bool,
    fallback: Path | None = None,
    *,
    native: bool = True,
    stepping: bool = False,
    sample: slice = slice(None),
) -> SuiteCheck:
    """Run a suite in the SingleStepTests format. Without a metadata.json of its own, it uses `fallback`'s."""
    paths = sorted(folder.glob("*.json.gz"))
    if not paths:
        raise InputError(f"{folder}: there is no *.json.gz file in it")
    described = [place / "metadata.json" for place in (folder, fallback) if place]
    metadata: dict[str, Any] = next((read_json(path)["opcodes"] for path in described if path.exists()), {})
    cases, wrong_state, wrong_length = 0, [], []
    with Cpu(MEGABYTE, BARE_BUS, native=native) as cpu:
        for path in paths:
            form = path.name.removesuffix(".json.gz")
            for case in read_json(path)[sample]:
                cases += 1
                cycles = _run_case(cpu, case, stepping)
                if difference := _state_difference(cpu, case, form, _defined_flags(metadata, form)):
                    wrong_state.append((form, f"{case['name']}: {difference}"))
                if timed and cycles != (wanted := case.get("xtce_cycles", len(case["cycles"]))):
                    wrong_length.append((form, f"{case['name']}: {cycles} cycles, not {wanted}"))
    return SuiteCheck(cases, wrong_state, wrong_length)


def _defined_flags(metadata: dict[str, Any], form: str) -> int:
    opcode, _, field = form.partition(".")
    entry = metadata.get(opcode, {})
    return int(entry.get("reg", {}).get(field, entry).get("flags-mask", 0xFFFF))


def _run_case(cpu: Cpu, case: Case, stepping: bool) -> int:
    """Run the case's one instruction, as part of a run unless `stepping`. Returns its cycles."""
    before, after = case["initial"]["regs"], case["initial"]["regs"] | case["final"]["regs"]
    for address, value in case["initial"]["ram"]:
        cpu.write(address, bytes([value]))
    for name, value in before.items():
        setattr(cpu.regs, name, value)
    cpu.reset_bus(queue_full=bool(case["initial"].get("queue")))
    start = cpu.cycles
    first, last = ((regs["cs"] * 16 + regs["ip"]) % MEGABYTE for regs in (before, after))
    if stepping or first == last:
        cpu.step()
    else:
        cpu.add_trap(last, cpu.stop)
        cpu.run(until=start + 1)
        cpu.remove_trap(last)
    return cpu.cycles - start


def _state_difference(cpu: Cpu, case: Case, form: str, flag_mask: int) -> str:
    """What is wrong with the registers or memory after `_run_case`, or nothing."""
    before = case["initial"]["regs"]
    after = before | case["final"]["regs"]
    for name, wanted in after.items():
        found = getattr(cpu.regs, name)
        if (found ^ wanted) & (flag_mask if name == "flags" else 0xFFFF):
            return f"{name} is {found:04X}, not {wanted:04X}"
    masks = {}
    if form in _DIVIDING_OPCODES and after["sp"] == before["sp"] - 6 & 0xFFFF:
        # A divide error has pushed the undefined flags too.
        places = ((after["ss"] * 16 + (after["sp"] + 4 + half & 0xFFFF)) % MEGABYTE for half in (0, 1))
        masks = dict(zip(places, flag_mask.to_bytes(2, "little"), strict=True))
    for address, wanted in (dict(case["initial"]["ram"]) | dict(case["final"]["ram"])).items():
        found = cpu.read(address, 1)[0]
        if (found ^ wanted) & masks.get(address, 0xFF):
            return f"the byte at {address:05X} is {found:02X}, not {wanted:02X}"
    return ""


def load_program(cpu: Cpu, image: bytes) -> Cpu:
    """Start a flat image at 1000:0100."""
    cpu.write(PROGRAM_ADDRESS, image)
    for name, value in START_REGISTERS.items():
        setattr(cpu.regs, name, value)
    return cpu


class ProgramCheck(NamedTuple):
    name: str
    state_right: bool  # registers, memory and the instruction count
    cycles: int
    expected_cycles: int
    cycles_with_refresh: int
    expected_with_refresh: int


def check_programs(folder: Path) -> Iterator[ProgramCheck]:
    for name, expected in read_json(folder / "expected.json").items():
        with load_program(Cpu(MEGABYTE), (folder / f"{name}.bin").read_bytes()) as cpu:
            state_right = (
                cpu.run(until=_BUDGET_MARGIN * expected["cycles_with_refresh"]) is Stop.HALT
                and cpu.regs.as_dict() == expected["registers"]
                and cpu.instructions == expected["instructions"]
                and hashlib.sha256(cpu.read(0, MEGABYTE)).hexdigest() == expected["memory_sha256"]
            )
            yield ProgramCheck(
                name,
                state_right,
                cpu.cycles - cpu.refresh_cycles,
                expected["cycles"],
                cpu.cycles,
                expected["cycles_with_refresh"],
            )
