"""Michael Abrash's times on a real IBM PC, from *Zen of Assembly Language*. Nothing was tuned on them."""

import json

import pytest

from emu import Machine, Settings
from tests.emu.guest import install

# As on his machine, interrupts are off unless the case outlasts one period of the timer.
TIMED = """
area    equ 0EC80h
        cld
        {setup}
        {interrupts}
        out 80h, al
        {code}
        out 80h, al
        mov ax, 4C00h
        int 21h"""
LONGEST_WITHOUT_A_TICK = 50_000


def microseconds(folder, settings, case, code):
    machine, marks = Machine(settings, folder), []
    machine.on_port_write(0x80, lambda _value: marks.append(machine.time.total))
    interrupts = "sti" if case["microseconds"] > LONGEST_WITHOUT_A_TICK else "cli"
    machine.run(install(folder, TIMED.format(setup=case["setup"], interrupts=interrupts, code=code)))
    return (marks[1] - marks[0]) / settings.clock_hz * 1e6


@pytest.mark.parametrize("booted", [False, True], ids=["built-in", "booted"])
def test_each_cpu_case_takes_what_it_took_on_the_real_machine(shared, request, tmp_path, booted):
    settings = Settings(disk="none", boot=request.getfixturevalue("msdos_2") if booted else None)
    cases = json.loads(shared("cpu/real-pc/real_pc.json").read_text())
    cases = [case for case in cases if not case["display"] and not case.get("dos")]
    ours = {
        case["source"]: microseconds(tmp_path, settings, case, case["timed"])
        - microseconds(tmp_path, settings, case, "")
        for case in cases
    }
    assert len(ours) >= 35
    assert ours == pytest.approx({case["source"]: case["microseconds"] for case in cases}, rel=0.006)
