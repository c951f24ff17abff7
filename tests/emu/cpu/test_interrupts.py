"""Where an interrupt lands, and the time that zones and slow memory take."""

import pytest

from emu.cpu import BusTiming, Stop
from tests.emu.cpu.helpers import BASE, finish, request_interrupt, set_handler, snapshot, start

NOTE_RETURN_ADDRESS = "5B 53 89CA CF"  # pop bx; push bx; mov dx, cx; iret


@pytest.mark.parametrize("deadline", range(3, 90, 7))
def test_an_exact_run_ends_with_the_instruction_that_reaches_the_deadline(native, deadline):
    cpu = start("40" * 30 + "F4", native=native)  # INC AX waits four cycles for its one byte.
    assert cpu.run(deadline, exact=True) is Stop.BUDGET
    assert cpu.regs.ax == -(-deadline // 4)


@pytest.mark.parametrize(("code", "returns_to"), [("FB 40 40 40", 0x102), ("FB 8ED8 1F 40 40", 0x105)])
def test_sti_and_segment_loads_hold_an_interrupt_off_for_one_instruction(native, code, returns_to):
    cpu = start(code + "F4", native=native)
    set_handler(cpu, 8, NOTE_RETURN_ADDRESS)
    request_interrupt(cpu, 8)
    assert finish(cpu).regs.bx == returns_to


def test_an_interrupt_comes_between_the_elements_of_a_rep_which_then_goes_on(native):
    regs = {"cx": 1000, "di": 0x2000, "ax": 0x55}
    cpu = start("FB 90 F3AA F4", regs=regs, native=native)
    set_handler(cpu, 8, NOTE_RETURN_ADDRESS)
    cpu.run(5000, exact=True)
    assert 5000 <= cpu.cycles < 5010  # Intel gives REP STOSB ten clocks an element.
    request_interrupt(cpu, 8)
    finish(cpu)
    assert (cpu.regs.bx, cpu.regs.dx) == (0x102, pytest.approx(500, abs=3))
    assert cpu.read(BASE + 0x2000, 1001) == b"\x55" * 1000 + b"\0"


def test_an_interrupted_rep_forgets_all_but_its_last_prefix(native):
    cpu = start("FB 90 F3 26 A4 F4", regs={"cx": 1000, "di": 0x2000}, native=native)
    set_handler(cpu, 8, NOTE_RETURN_ADDRESS)
    cpu.run(2000, exact=True)
    request_interrupt(cpu, 8)
    assert finish(cpu).regs.bx == 0x103
    assert cpu.regs.cx == cpu.regs.dx > 0


@pytest.mark.parametrize("code", ["F3A5", "F3AB", "F3A6", "F2AE", "F3AF"])
def test_deadlines_inside_a_rep_change_nothing(native, code):
    def make():
        regs = {"cx": 3000, "si": 0x4000, "di": 0x6000, "ax": code == "F2AE"}
        cpu = start(code + "F4", regs=regs, native=native, timing=BusTiming())
        cpu.write(BASE + 0x6000 + 2000, b"\1")
        return cpu

    cpu, stops = make(), 0
    while cpu.run(deadline := cpu.cycles + 1777, exact=True) is Stop.BUDGET:
        assert deadline <= cpu.cycles < deadline + 50
        stops += 1
    assert stops >= 10
    assert snapshot(cpu) == snapshot(finish(make()))


@pytest.mark.parametrize(
    ("code", "slow_bytes"), [("268A05", 1), ("26FF05", 4), ("F3AB", 200), ("061F F3A5", 400), ("F3AE", 100)]
)
def test_slow_memory_adds_its_wait_states_to_every_byte(native, code, slow_bytes):
    def cycles(wait_states):
        cpu = start(code + "F4", regs={"es": 0xB800, "cx": 100}, native=native, profile=True)
        cpu.add_ram(0xB8000, 0x4000, wait_states)
        finish(cpu)
        assert sum(row.cycles for row in cpu.profile().values()) == cpu.cycles
        return cpu.cycles, cpu.read(0xB8000, 4)

    (fast, stored_fast), (slow, stored_slow) = cycles(0), cycles(6)
    assert (slow - fast, stored_slow) == (6 * slow_bytes, stored_fast)


def test_zones_sum_what_the_profile_has_for_their_addresses(native):
    def run(**options):
        cpu = start("CD08 E2FC F4", regs={"cx": 300}, native=native, timing=BusTiming(), **options)
        set_handler(cpu, 8, "F7E3 CF")
        cpu.set_zones(BASE + 0x100, BASE + 0x110)
        return finish(cpu)

    cpu, rows = run(), run(profile=True).profile()
    inside = sum(row.cycles for address, row in rows.items() if 0x100 <= address - BASE < 0x110)
    zones = [cpu.zone_cycles(index) for index in range(4)]
    assert 0 < zones[1][0] == inside < cpu.cycles
    assert tuple(map(sum, zip(*zones, strict=True))) == (cpu.cycles, cpu.refresh_cycles)
