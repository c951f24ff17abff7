import random
from datetime import datetime

import pytest

from emu import Machine, Settings
from emu.errors import MachineError, UnsupportedCall
from tests.emu.guest import BUFFER, EXIT, run


@pytest.mark.parametrize(
    ("version", "ax"), [(None, 0x1E03), ("2.0", 2), ("2.11", 0x0B02), ("3.1", 0x0A03), ("5", 5)]
)
def test_version(start, version, ax):
    assert start(dos=version).call(0x3000).ax == ax


def test_date_and_time_are_fixed_and_settable(start):
    dos = start(date=datetime(1986, 5, 4, 13, 30))
    day, time = dos.call(0x2A00), dos.call(0x2C00)
    assert (day.cx, day.dx, day.al, time.cx, time.dx >> 8) == (1986, 0x0504, 0, 13 << 8 | 30, 0)
    assert [dos.call(0x2B00, cx=year, dx=0x021D).al for year in (1987, 1976, 1988)] == [0xFF, 0xFF, 0]
    assert [dos.call(0x2D00, cx=hour << 8 | 59, dx=59 << 8 | 90).al for hour in (24, 23)] == [0xFF, 0]
    dos.call(0x3C00, dx="SLOW")
    dos.call(0x4000, bx=5, cx=30_000)
    assert dos.call(0x2A00).dx == 0x0301
    assert [dos.call(0, interrupt=0x1A).al for _ in range(2)] == [1, 0]


def test_switches_are_remembered(start):
    dos = start()
    assert (dos.call(0x3700).dx, dos.call(0x3300).dx, dos.call(0x5400).al) == (ord("/"), 0, 0)
    dos.call(0x3701, dx=ord("-"))
    dos.call(0x3301, dx=1)
    dos.call(0x2E01)
    assert (dos.call(0x3700).dx, dos.call(0x3300).dx, dos.call(0x5400).al) == (ord("-"), 1, 1)
    busy = dos.call(0x3400)
    assert dos.read(busy.bx, 1, busy.es) == b"\0"


def test_country_information(start):
    dos = start()
    dos.ok(0x3800, dx=BUFFER)
    assert dos.read(BUFFER, 18) == b"\0\0$\0\0\0\0,\0.\0-\0:\0\0\2\0"
    assert dos.call(0x3824, dx=BUFFER).error == 2
    lead_bytes = dos.call(0x6300)
    assert dos.read(lead_bytes.si, 2, lead_bytes.ds) == b"\0\0"
    assert dos.ok(0x6601).bx == 437
    assert dos.ok(0x6520, dx=0x81).dx == 0x9A
    assert (dos.ok(0x6501, cx=50, di=BUFFER).cx, dos.read(BUFFER + 3, 4)) == (41, b"\1\0\xb5\1")


def test_the_case_map_routine_runs_on_the_cpu(tmp_path):
    source = "mov ax, 3800h\nmov dx, 200h\nint 21h\nmov al, 82h\ncall far [212h]\nmov ah, 4Ch\nint 21h"
    assert run(tmp_path, source).exit_status == "É".encode("cp437")[0]


def test_probes_find_nothing_installed(start):
    dos = start()
    assert dos.call(0x0100, interrupt=0x2F).al == dos.call(0, interrupt=0x33).ax == 0
    assert dos.call(0x87FF).al == 0
    assert dos.call(0xC000, interrupt=0x15).error == 0x8600
    assert dos.call(0, interrupt=0x11).ax & 2 == 0


@pytest.mark.parametrize(
    ("ax", "interrupt", "named"),
    [
        (0x7F00, 0x21, r"INT 21h AH=7Fh \(DOS\)"),
        (0x0002, 0x25, r"INT 25h AH=00h \(absolute disk read\)"),
        (0x0013, 0x10, r"INT 10h AH=00h \(video: graphics mode 13h\)"),
        (0x0201, 0x13, r"INT 13h AH=02h \(disk sectors\)"),
        (0x0000, 0x99, "INT 99h"),
        (0x4000, 0x67, "INT 67h"),
    ],
)
def test_an_unsupported_call_is_named_with_its_place(tmp_path, ax, interrupt, named):
    with pytest.raises(UnsupportedCall, match=f"{named}.* at 0D80:0105"):
        run(tmp_path, f"mov dl, 80h\nmov ax, {ax}\nint {interrupt}" + EXIT)


def test_keep_going_answers_with_an_error_and_still_says_so(tmp_path):
    result = run(tmp_path, "mov ax, 4\nint 10h\nadc al, 0\nmov ah, 4Ch\nint 21h", Settings(keep_going=True))
    assert result.exit_status == 5
    assert "mode 04h) at 0D80:0103" in result.notices[0]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("xor bl, bl\ndiv bl", "divide overflow in the instruction before 0D80:0104"),
        ("jmp 0C000h:0", "crashed: it runs at C000:.*no memory"),
        ("jmp 5000h:0", "crashed: it runs at 5000:.*memory is empty"),
        ("jmp 0:0", "jumped to 0000:0000"),
        ("jmp 0FFFFh:0", "restarts the machine"),
    ],
)
def test_crashes_are_explained(tmp_path, source, message):
    with pytest.raises(MachineError, match=message):
        run(tmp_path, source)


@pytest.mark.parametrize("seed", range(2))
def test_services_survive_any_registers(start, seed):
    """The registers point into names and FCBs, in a segment where the calls cannot harm the caller."""
    chance = random.Random(seed)
    pieces = [
        b"A\0",
        b"B.C\0",
        b"*.*\0",
        b"CON\0",
        b"\0A          ",
        b"\0" + b"?" * 11,
        b"\xff\0\0\0\0\0\x16",
        b"$",
    ]
    ending = {0x00, 0x26, 0x31, 0x4B, 0x4C, 0x50, 0x55, 0x25}
    calls = [(0x21, ah) for ah in range(0x6D) if ah not in ending] + [(0x10, ah) for ah in range(0x14)]
    dos, answered = None, 0
    for _ in range(800):
        if dos is None:
            dos = start(stdin=b"typed\r" * 99, keep_going=True, disk="floppy")
            dos.call(0x1A00, ds=0x5000, dx=0x400)
        if chance.random() < 0.3:
            dos.write(chance.randrange(4) * 64, b"".join(chance.choices(pieces, k=2)), 0x5000)
        numbers = [0, 0, 1, 2, 5, 6, 64, 128, 192, 0xFFFF, chance.randrange(0x10000)]
        registers = {name: chance.choice(numbers) for name in ("bx", "cx", "dx", "si", "di", "bp")}
        vector, ah = chance.choice(calls)
        try:
            dos.call(ah << 8 | chance.choice(numbers) & 0xFF, vector, ds=0x5000, es=0x5000, **registers)
            answered += 1
        except MachineError:
            dos = None
    assert answered > 750


def wild_program(chance):
    """Calls with random registers, among random stores into the PSP, the vectors and DOS's memory."""
    code = b""
    for _ in range(40):
        for opcode in (0xBB, 0xB9, 0xBA, 0xBE, 0xBF):
            word = chance.choice([0, 1, 5, 0x5C, 0x81, 0xFFFF, chance.randrange(0x10000)])
            code += bytes([opcode]) + word.to_bytes(2, "little")
        if chance.random() < 0.2:
            code += chance.choice([b"\x8e\xc3", b"\x8e\xd9", b"\x0e\x1f", b"\x89\x17", b"\x88\x0c"])
        vector = chance.choice([0x21] * 6 + [0x10, 0x10, 0x16, 0x1A])
        function = chance.randrange(0x0B, 0x6D) if vector == 0x21 else chance.randrange(1, 0x14)
        if function != 0x4C or chance.random() < 0.2:
            code += bytes([0xB8, chance.choice([0, 1, 2, 3, chance.randrange(256)]), function, 0xCD, vector])
        code += bytes([0xB0, chance.randrange(256), 0xE6, chance.choice([0x20, 0x21, 0x42, 0x43, 0x61])])
    return code + b"\xcd\x20"


def test_no_program_crashes_the_host(tmp_path):
    chance = random.Random(2)
    finished = 0
    for number in range(40):
        drive = tmp_path / str(number)
        drive.mkdir()
        (drive / "A.COM").write_bytes(wild_program(chance) if number % 4 else chance.randbytes(200))
        machine = Machine(Settings(keep_going=True, max_cycles=400_000, disk="none"), drive)
        try:
            result = machine.run(drive / "A.COM", "A.COM B", stdin=b"typed\r" * 9, profile=True)
        except MachineError:
            continue
        finished += 1
        assert result.profile.cycles == result.cycles
    assert finished > 5
    assert len(list(tmp_path.iterdir())) == 40
