import pytest

from emu import Machine, Settings
from emu.errors import BudgetExceeded
from tests.emu.guest import EXIT, install, run

TICK_CYCLES = 65536 * 4
HOOK = "mov ax, 2500h + {vector}\nmov dx, hook\nint 21h\n"


def test_a_program_can_wait_on_the_tick_count_in_memory(tmp_path):
    source = "xor ax, ax\nmov es, ax\nagain: cmp word [es:46Ch], 5\njb again\nout 80h, al" + EXIT
    machine, times = Machine(Settings(disk="none"), tmp_path), []
    machine.on_port_write(0x80, lambda _: times.append(machine.time.total))
    machine.run(install(tmp_path, source))
    assert times == [pytest.approx(5 * TICK_CYCLES, abs=200)]


def test_the_timer_keeps_real_time_at_another_clock_rate(tmp_path):
    source = "again: hlt\nmov ah, 0\nint 1Ah\ncmp dx, 182\njb again" + EXIT
    result = run(tmp_path, source, Settings(clock=8_000_000))
    assert result.seconds == pytest.approx(10, abs=0.01)
    assert result.time.idle > 0.9 * result.cycles


def test_the_tick_count_can_be_set(start):
    dos = start(disk="none")
    dos.call(0x0100, interrupt=0x1A, cx=3, dx=4)
    answer = dos.call(0, interrupt=0x1A)
    assert (answer.cx, answer.dx) == (3, 4)


def test_int_1ch_is_called_for_every_tick_even_during_disk_time(tmp_path):
    source = f"""
        mov ah, 0
        int 1Ah
        mov si, dx
        {HOOK.format(vector=0x1C)}
        mov ah, 3Ch
        xor cx, cx
        mov dx, name
        int 21h
        hlt
        mov ah, 0
        int 1Ah
        sub dx, si
        mov bx, [calls]
        {EXIT}
    hook: inc word [cs:calls]
        iret
    calls: dw 0
    name: db 'A', 0"""
    registers = run(tmp_path, source, Settings(disk="floppy")).registers
    assert registers["bx"] == registers["dx"] >= 2


def test_a_program_can_speed_up_the_timer_and_take_int_8(tmp_path):
    source = f"""
        {HOOK.format(vector=8)}
        mov al, 34h
        out 43h, al
        mov ax, 1193
        out 40h, al
        mov al, ah
        out 40h, al
        xor si, si
    again: cmp si, 50
        jb again
        {EXIT}
    hook: inc si
        mov al, 20h
        out 20h, al
        iret"""
    settings = Settings(disk="none")
    extra = (
        run(tmp_path, source, settings).cycles
        - run(tmp_path, source.replace("si, 50", "si, 10"), settings).cycles
    )
    assert extra == pytest.approx(40 * 1193 * 4, abs=100)


@pytest.mark.parametrize("blocked", ["cli", "mov al, 1\nout 21h, al"])
def test_a_blocked_timer_does_not_interrupt(tmp_path, blocked):
    source = f"{HOOK.format(vector=0x1C)}{blocked}\njmp $\nhook: {EXIT}"
    with pytest.raises(BudgetExceeded):
        run(tmp_path, source, Settings(disk="none", max_cycles=3 * TICK_CYCLES))


@pytest.mark.parametrize(("control", "cycles_a_count"), [(0x34, 4), (0x36, 2)])
def test_a_program_can_time_itself_with_the_counter(tmp_path, control, cycles_a_count):
    def timed(turns):
        source = (
            f"""
            mov al, {control}
            out 43h, al
            xor al, al
            out 40h, al
            out 40h, al
            mov cx, {turns}
            loop $
            out 43h, al
            in al, 40h
            mov bl, al
            in al, 40h
            mov bh, al
            neg bx"""
            + EXIT
        )
        result = run(tmp_path, source)
        return result.registers["bx"] * cycles_a_count, result.cycles

    (short_counted, short), (long_counted, long) = timed(100), timed(3000)
    assert long_counted - short_counted == pytest.approx(long - short, abs=30)


def test_an_unknown_port_reads_as_an_empty_bus_and_is_mentioned(tmp_path):
    result = run(tmp_path, "mov dx, 201h\nin al, dx\nmov ah, 4Ch\nint 21h")
    assert result.exit_status == 0xFF
    assert "port 201h" in result.notices[0]
