"""Stopping, traps, ports and hardware interrupts: what the machine does with the processor."""

import gc
import signal
import subprocess
import sys
import weakref

import pytest

from emu.cpu import Stop
from tests.emu.cpu.helpers import BASE, finish, request_interrupt, run, set_handler, start


def test_halt_is_not_counted_and_stays_put(native):
    cpu = run("90", native=native)
    assert cpu.run() is Stop.HALT
    assert (cpu.regs.ip, cpu.instructions, cpu.cycles) == (0x101, 1, 4)


@pytest.mark.parametrize("code", ["EBFE", "90" * 0xFF00, ""])  # the last runs through zeroed memory
def test_a_budget_stops_any_endless_program_soon_after_it_is_spent(code, native):
    cpu = start(code, native=native)
    assert cpu.run(until=5000) is Stop.BUDGET
    assert 5000 <= cpu.cycles < 5000 + 24 * 30


def test_ports_are_bytes_and_see_the_exact_time(native):
    cpu = start("90 90 E560 EF F4", regs={"dx": 0x3FF}, native=native)
    seen = []
    cpu.port_in = lambda port: port + cpu.cycles
    cpu.port_out = lambda port, value: seen.append((port, value))
    finish(cpu)
    assert seen == [(0x3FF, 0x60 + 8), (0x400, 0x61 + 8)]


def test_a_trap_is_served_once_each_time_even_across_a_stop(native):
    cpu = start("40 43 E2FC F4", regs={"cx": 3}, native=native)
    seen = []
    cpu.add_trap(BASE + 0x101, lambda: (seen.append((cpu.regs.ax, cpu.regs.bx)), cpu.stop()))
    assert [cpu.run() for _ in range(4)] == [Stop.REQUESTED] * 3 + [Stop.HALT]
    assert seen == [(1, 0), (2, 1), (3, 2)]


def test_a_trap_can_be_set_in_code_that_has_run_and_can_move_ip(native):
    cpu = run("40 43 41", native=native)
    cpu.add_trap(BASE + 0x101, lambda: setattr(cpu.regs, "ip", 0x102))
    cpu.regs.ip = 0x100
    assert (finish(cpu).regs.ax, cpu.regs.bx, cpu.regs.cx) == (2, 1, 2)


def test_a_callbacks_exception_comes_out_of_run(native):
    cpu = start("EC F4", native=native)
    cpu.port_in = lambda port: 1 // 0
    with pytest.raises(ZeroDivisionError):
        cpu.run()


def test_an_interrupt_waits_for_the_flag_and_finds_a_short_window(native):
    cpu = start("E2FE FB 90 FA F4", regs={"cx": 50}, native=native)  # loop $; sti; nop; cli
    set_handler(cpu, 8, "89CB 40 CF")
    request_interrupt(cpu, 8)
    assert (finish(cpu).regs.ax, cpu.regs.bx, cpu.intr) == (1, 0, False)


@pytest.mark.parametrize("load", ["8ED2", "8EC2", "17"], ids=["mov ss", "mov es", "pop ss"])
def test_no_interrupt_comes_straight_after_a_segment_load(native, load):
    cpu = start(f"8CD2 52 FB {load} 41 41 41 F4", native=native)  # mov dx, ss; push dx; sti; ...; inc cx
    set_handler(cpu, 8, "89CB CF")  # mov bx, cx
    request_interrupt(cpu, 8)
    assert finish(cpu).regs.bx == 1


def test_an_interrupt_ends_a_halt_and_returns_past_it(native):
    cpu = finish(start("FB EB00 F4 43 F4", native=native))
    set_handler(cpu, 8, "40 CF")
    request_interrupt(cpu, 8)
    assert (finish(cpu).regs.ax, cpu.regs.bx, cpu.regs.ip) == (1, 1, 0x105)


def test_an_interrupt_does_not_make_a_trap_fire_twice(native):
    cpu = start("FB EB00 40 EB00 F4", native=native)
    set_handler(cpu, 8, "43 CF")
    served = []
    cpu.add_trap(BASE + 0x103, lambda: (served.append(1), request_interrupt(cpu, 8)))
    assert (finish(cpu).regs.bx, served) == (1, [1])


def test_a_closed_processor_is_freed(native):
    gc.disable()
    try:
        with run("90", native=native) as cpu:
            cpu.add_trap(0, cpu.stop)
            engine = weakref.ref(cpu._executor)
        del cpu
        if not native:  # ctypes keeps its callbacks in a cycle
            gc.collect()
        assert engine() is None
    finally:
        gc.enable()


def in_new_process(script):
    head = "from emu.cpu import Cpu\n"
    return subprocess.Popen(
        [sys.executable, "-c", head + script], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


def test_ctrl_c_ends_an_endless_run(native):
    child = in_new_process(
        f"import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"cpu = Cpu(native={native}); cpu.write(0, b'\\xee\\xeb\\xfe')\n"
        "cpu.port_out = lambda *_: print(flush=True)\n"
        "try: cpu.run()\n"
        "except KeyboardInterrupt: print('stopped')"
    )
    child.stdout.readline()
    child.send_signal(signal.SIGINT)
    assert child.communicate(timeout=60)[0] == "stopped\n"


def test_without_the_extension_it_says_so_once_and_counts_the_same():
    child = in_new_process(
        "import sys; sys.modules['emu.cpu._hook'] = None\n"
        "Cpu(); cpu = Cpu(); cpu.write(0, b'\\x90\\x90\\xf4'); cpu.run(); print(cpu.native, cpu.cycles)"
    )
    output, notice = child.communicate(timeout=60)
    assert output == "False 8\n"
    assert notice.count("C extension is not built") == 1
