import random
import struct

import pytest

from emu import Machine, Settings
from emu.errors import MachineError, NotEnoughMemory
from tests.emu.guest import BUFFER, EXIT, assemble, exe, install, run

# The operand of the first MOV is relocated.
GREETER = (
    "mov ax, 2\nmov ds, ax\nxor dx, dx\nmov ah, 9\nint 21h\nmov ax, 4C07h\nint 21h\nalign 32\ndb 'hello$'"
)


def greeter(**header):
    return exe(assemble(GREETER, 0), relocations=[1], **header)


def run_file(folder, data, name="P.EXE", **settings):
    (folder / name).write_bytes(data)
    return Machine(Settings(**settings), folder).run(folder / name)


def test_the_psp(start):
    dos = start(args="/x one.c,c:t*.h more", env={"lib": "C:\\LIB"})
    assert dos.read(0, 2) == b"\xcd\x20"
    assert dos.read(0x80, 23) == b"\x15 /x one.c,c:t*.h more\r"
    assert (dos.read(0x5C, 12), dos.read(0x6C, 12)) == (b"\0ONE     C  ", b"\3T???????H  ")
    assert dos.read(0x18, 6) == b"\0\1\2\3\4\xff"
    expected = b"COMSPEC=C:\\COMMAND.COM\0PATH=C:\\\0LIB=C:\\LIB\0\0\1\0C:\\TEST.COM\0"
    assert dos.read(0, len(expected), struct.unpack("<H", dos.read(0x2C, 2))[0]) == expected
    assert dos.call(0x5100).bx == dos.call(0x6200).bx == dos.psp
    dos.call(0x2600, dx=0x5000)
    assert dos.read(0x80, 23, 0x5000) == dos.read(0x80, 23)
    dos.call(0x5500, dx=0x6000, si=0x7000)
    assert (dos.call(0x5100).bx, dos.read(0x16, 2, 0x6000)) == (0x6000, struct.pack("<H", dos.psp))
    dos.call(0x5000, bx=dos.psp)
    assert dos.call(0x5100).bx == dos.psp


@pytest.mark.parametrize(
    ("source", "status"),
    [
        ("ret", 0),
        ("int 20h", 0),
        ("mov ax, 55h\nint 21h", 0),
        ("mov ax, 4C2Ah\nint 21h", 42),
        ("mov ax, 3105h\nmov dx, 20h\nint 21h", 5),
        ("mov dx, 200h\nint 27h", 0),
        ("cli\nhlt", 0),
    ],
)
def test_ways_to_end(tmp_path, source, status):
    result = run(tmp_path, f"mov si, 1234h\n{source}\nmov ax, 4CFFh\nint 21h")
    assert (result.exit_status, result.registers["si"]) == (status, 0x1234)


def test_a_last_hlt_ends_the_run_and_an_earlier_one_waits_for_a_tick(tmp_path):
    result = run(tmp_path, "hlt\nmov ax, 7\nhlt")
    assert (result.exit_status, result.registers["ax"], result.time.idle > 0) == (0, 7, True)


@pytest.mark.parametrize("call", ["mov cl, 2\ncall 5", "mov ah, 2\npush cs\ncall 50h"])
def test_the_other_entries_to_dos(tmp_path, call):
    assert run(tmp_path, f"mov dl, 'x'\n{call}\nret").stdout == b"x"


def test_a_hook_on_int_21h_sees_calls_and_can_chain(tmp_path):
    source = """
        mov ax, 3521h
        int 21h
        mov [old], bx
        mov [old + 2], es
        mov ax, 2521h
        mov dx, hook
        int 21h
        mov ah, 2
        mov dl, 'a'
        int 21h
        ret
    hook: inc dl
        jmp far [cs:old]
    old: dd 0"""
    assert run(tmp_path, source).stdout == b"b"


@pytest.mark.parametrize("header", [{}, {"least": 0, "most": 0, "stack": (0, 0x100)}], ids=["low", "high"])
def test_an_exe_is_relocated(tmp_path, header):
    result = run_file(tmp_path, greeter(**header), "P.COM")
    assert (result.stdout, result.exit_status) == (b"hello", 7)
    assert (result.registers["cs"] > 0x9F00) == bool(header)


def test_a_program_outside_the_drive_cannot_open_itself_and_the_user_is_told(start):
    dos = start()
    assert dos.call(0x3D00, dx="C:\\TEST.COM").error == 2
    assert "copy it to the drive" in dos.finish().notices[0]


def test_the_last_page_is_not_checked_where_exefix_may_have_spoilt_it(tmp_path):
    data = bytearray(greeter(most=0x40))
    data[64:64] = bytes(512 - 64)
    struct.pack_into("<4H", data, 2, 0x105, 2, 1, 32)
    assert run_file(tmp_path, data).stdout == b"hello"
    with pytest.raises(MachineError, match="truncated"):
        run_file(tmp_path, data[:512])


def test_an_exe_gets_no_more_memory_than_it_asks_for(tmp_path):
    code = assemble("mov bx, [2]\nmov cx, ds\nsub bx, cx" + EXIT, 0)
    # The PSP, the file's one page less its header, and the extra.
    assert run_file(tmp_path, exe(code, most=0x40)).registers["bx"] == 0x10 + 0x1C + 0x40


def parameters(dos, tail=b"", environment=0):
    dos.write(0x900, bytes([len(tail)]) + tail + b"\r")
    dos.write(0x800, struct.pack("<7H", environment, 0x900, dos.psp, 0x5C, dos.psp, 0x6C, dos.psp))
    return 0x800


def test_exec_runs_a_child_and_takes_back_what_it_held(start, tmp_path):
    echo = "mov ax, 2523h\nint 21h\nmov ah, 40h\nmov bx, 5\nmov cx, 3\nmov dx, 81h\nint 21h\n"
    install(tmp_path, echo + "mov ax, 4C09h\nint 21h", "CHILD.COM")
    dos = start()
    assert dos.call(0x4B00, dx="CHILD.COM", bx=parameters(dos)).error == 8
    dos.ok(0x4A00, bx=0x1000)
    before = (dos.call(0x4800, bx=0xFFFF).bx, dos.read(0x23 * 4, 4, 0))
    handle = dos.ok(0x3C00, dx="LOG").ax
    assert dos.ok(0x4B00, dx="CHILD.COM", bx=parameters(dos, b"abc"), si=77).si == 77
    assert [dos.ok(0x4D00).ax for _ in range(2)] == [9, 0]
    assert (dos.call(0x4800, bx=0xFFFF).bx, dos.read(0x23 * 4, 4, 0)) == before
    dos.ok(0x4000, bx=handle, cx=1, dx=b"!")
    assert (tmp_path / "LOG").read_bytes() == b"abc!"


def test_a_resident_child_keeps_its_memory_and_its_hook(start, tmp_path):
    resident = (
        "mov ax, 2560h\nmov dx, hook\nint 21h\nmov ax, 3100h\nmov dx, 20h\nint 21h\nhook: mov ax, 99\niret"
    )
    install(tmp_path, resident, "TSR.COM")
    (tmp_path / "NEXT.EXE").write_bytes(greeter())
    dos = start()
    dos.ok(0x4A00, bx=0x1000)
    dos.ok(0x4B00, dx="TSR.COM", bx=parameters(dos))
    assert dos.ok(0x4D00).ax == 0x300
    dos.ok(0x4B00, dx="NEXT.EXE", bx=parameters(dos))
    assert dos.call(0, interrupt=0x60).ax == 99
    assert dos.finish().stdout == b"hello"


def test_exec_loads_overlays_and_programs_to_debug(start, tmp_path):
    (tmp_path / "P.EXE").write_bytes(greeter())
    (tmp_path / "CUT.EXE").write_bytes(greeter()[:70])
    dos = start()
    dos.ok(0x4A00, bx=0x1000)
    assert [dos.call(0x4B00, dx=name, bx=parameters(dos)).error for name in ("NONE", "CUT.EXE")] == [2, 11]
    dos.write(BUFFER, struct.pack("<HH", 0x5000, 0x1230))
    dos.ok(0x4B03, dx="P.EXE", bx=BUFFER)
    assert dos.read(0, 3, 0x5000) == b"\xb8\x32\x12"
    dos.ok(0x4B01, dx="P.EXE", bx=parameters(dos))
    start_segment = dos.call(0x6200).bx + 0x10
    assert struct.unpack("<4H", dos.read(0x800 + 14, 8)) == (0x1FE, start_segment, 0, start_segment)
    dos.call(0x5000, bx=dos.psp)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"", "the file is empty"),
        (lambda: b"M", "does not begin with MZ"),
        (lambda: greeter()[:20], "truncated EXE: the header needs 28"),
        (lambda: greeter()[:-1], "truncated EXE: the header promises 102 bytes, and the file has 101"),
        (lambda: greeter(entry=(0x100, 0)), "entry point 0100:0000 lies outside"),
        (lambda: exe(bytes(16), relocations=[0x9000]), "relocation 1 points outside"),
        (lambda: bytes(70_000), "at most 65,278 bytes"),
    ],
)
def test_damaged_files_are_named(tmp_path, make, message):
    with pytest.raises(MachineError, match=f"P.EXE: .*{message}"):
        run_file(tmp_path, make())


@pytest.mark.parametrize("name", ["P.EXE", "P.COM"])
def test_too_big_for_the_ram(tmp_path, name):
    data = greeter(least=0xB00) if name == "P.EXE" else b"\xc3" * 45_000
    with pytest.raises(NotEnoughMemory, match=r"too big for 64K of RAM with DOS 2\.11: it needs 45,"):
        run_file(tmp_path, data, name, ram=64 * 1024)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"args": "x" * 126}, "at most 125"),
        ({"env": {"A": "x" * 5000}}, "limit is 4,096"),
        ({"args": "ő"}, "no 'ő'"),
    ],
)
def test_what_dos_cannot_pass_is_refused(tmp_path, options, message):
    with pytest.raises(MachineError, match=message):
        run(tmp_path, "ret", **options)


def test_fuzzed_headers_run_or_are_refused(tmp_path):
    chance = random.Random(1)
    outcomes = set()
    for _ in range(80):
        data = bytearray(greeter())
        for _ in range(chance.randint(1, 3)):
            word = chance.choice([0, 1, 0x7FFF, 0xFFF0, 0xFFFF, chance.randrange(0x10000)])
            struct.pack_into("<H", data, chance.randrange(1, 16) * 2, word)
        try:
            outcomes.add(
                run_file(
                    tmp_path, data[: chance.choice([None, None, 30, 64])], ram=64 * 1024, max_cycles=1_000_000
                ).stdout
            )
        except MachineError as error:
            outcomes.add(type(error))
    assert {b"hello", MachineError, NotEnoughMemory} <= outcomes
