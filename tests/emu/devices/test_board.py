"""The chips as a program meets them, and the seam by which they plug in."""

import pytest

from emu import Machine, Settings, Step
from emu.board import Device
from emu.devices.keyboard import Keyboard, strokes_for
from emu.errors import MachineError
from tests.emu.guest import EXIT, install, run

FAST = Settings(disk="none")
TWO_TICKS = "mov cx, 40000\nloop $\n"
SEE_LOW_MEMORY = "xor ax, ax\nmov es, ax\n"


def test_ticks_wait_under_cli_and_only_one_is_remembered(tmp_path):
    source = f"""{SEE_LOW_MEMORY}cli
        mov di, [es:46Ch]
        {TWO_TICKS}
        mov bx, [es:46Ch]
        in al, 20h
        mov dl, al
        sti
        nop
        mov si, [es:46Ch]
        in al, 20h
        mov dh, al
        sub bx, di
        sub si, di{EXIT}"""
    registers = run(tmp_path, source, FAST).registers
    assert (registers["bx"], registers["si"], registers["dx"]) == (0, 1, 0x0001)


def test_a_clock_made_of_ticks_and_the_counter_never_runs_backwards(tmp_path):
    source = f"""{SEE_LOW_MEMORY}
        mov al, 34h
        out 43h, al
        mov al, 0
        out 40h, al
        mov al, 4
        out 40h, al
        xor si, si
        xor di, di
        xor bp, bp
        mov cx, 1500
    again: cli
        mov al, 0
        out 43h, al
        mov dx, [es:46Ch]
        in al, 40h
        mov bl, al
        in al, 40h
        mov bh, al
        in al, 20h
        sti
        neg bx
        add bx, 400h
        test al, 1
        jz counted
        cmp bx, 200h
        adc dx, 0           ; It had run out before it was latched.
    counted: cmp bx, si
        mov ax, dx
        sbb ax, di
        adc bp, 0
        mov si, bx
        mov di, dx
        loop again{EXIT}"""
    registers = run(tmp_path, source, FAST).registers
    assert registers["bp"] == 0
    assert registers["di"] > 50


def test_a_tick_interrupts_a_long_rep(tmp_path):
    source = f"""
        mov ax, 2508h
        mov dx, hook
        int 21h
        hlt
        mov cx, 0FFFFh
        rep lodsb{EXIT}
    hook: push ax
        cmp cx, 1
        sbb bx, -1
        mov al, 20h
        out 20h, al
        pop ax
        iret"""
    # 13 clocks an element make three ticks, and one more ends the HLT.
    assert run(tmp_path, source, FAST).registers["bx"] == 4


def test_watching_a_port_leaves_its_device_plugged_in(tmp_path):
    machine, seen = Machine(FAST, tmp_path), []
    machine.on_port_write(0x21, seen.append)
    result = machine.run(install(tmp_path, "mov al, 0A4h\nout 21h, al\nin al, 21h\nmov ah, 4Ch\nint 21h"))
    assert (seen, result.exit_status) == ([0xA4], 0xA4)


def test_a_second_claim_of_a_port_is_an_error(tmp_path):
    class Rival(Device):
        def attach(self, board):
            board.ports.claim(0x40, self)

    with Machine(FAST, tmp_path).power_on() as session, pytest.raises(MachineError) as error:
        session.board.attach(Rival())
    assert str(error.value) == "port 40h is claimed by both IntervalTimer and Rival"


def test_scan_codes_arrive_one_at_a_time_by_irq_1(tmp_path):
    source = f"""
        mov ax, 2509h
        mov dx, hook
        int 21h
        out 80h, al
    again: hlt
        cmp dl, 0AAh
        jne again{EXIT}
    hook: in al, 60h
        mov dl, al
        out 0E0h, al
        in al, 61h
        or al, 80h
        out 61h, al
        and al, 7Fh
        out 61h, al
        mov al, 20h
        out 20h, al
        iret"""
    seen = []
    with Machine(FAST, tmp_path).power_on() as session:
        board = session.board
        board.ports.watch(0x80, lambda _: board.device(Keyboard).send(strokes_for(ord("A"))))
        board.ports.watch(0xE0, seen.append)
        session.run(Step(install(tmp_path, source)))
    assert seen == [0x2A, 0x1E, 0x9E, 0xAA]


def test_the_speakers_counter_runs_only_while_its_gate_is_open(tmp_path):
    source = """
        mov al, 0B0h
        out 43h, al
        mov al, 10
        out 42h, al
        out 42h, al
        in al, 61h
        or al, {gate}
        out 61h, al
        mov cx, 1000
        loop $
        in al, 62h
        and al, 20h
        mov ah, 4Ch
        int 21h"""
    assert [run(tmp_path, source.format(gate=gate), FAST).exit_status for gate in (0, 1)] == [0, 0x20]
