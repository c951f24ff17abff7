"""What period programs rely on: probes, the two handlers, further drives, and DOS's odd corners."""

import struct
from datetime import datetime

import pytest

from emu import Machine, Settings
from emu.disk.fat import ARCHIVE, FatVolume, FileEntry
from emu.disk.images import read_image
from emu.disk.volume_format import FLOPPY_360K
from emu.errors import BudgetExceeded, NotEnoughMemory, UnsupportedCall
from tests.emu.guest import BUFFER, EXIT, assemble, install, run


@pytest.mark.parametrize(
    ("interrupt", "ax"),
    [
        (0x10, 0x1002),
        (0x10, 0xFA00),
        (0x10, 0x0C01),
        (0x16, 0x0305),
        (0x16, 0x55FF),
        (0x1A, 0x0600),
        (0x05, 0),
        (0x3F, 0),
    ],
)
def test_an_unknown_call_of_the_bios_changes_nothing(start, interrupt, ax):
    dos = start()
    answer = dos.call(ax, interrupt, bx=1, cx=2, dx=3)
    assert (answer.ax, answer.bx, answer.cx, answer.dx, answer.error) == (ax, 1, 2, 3, None)
    assert "as on an XT" in dos.finish().notices[0]


@pytest.mark.parametrize(
    ("interrupt", "ax", "error"),
    [
        (0x15, 0x4100, 0x8600),
        (0x13, 0x1500, 0x0100),
        (0x13, 0x0201, 0x8001),
        (0x21, 0x440D, 1),
        (0x21, 0x5F02, 1),
        (0x21, 0x6502, None),
        (0x21, 0x6505, 1),
    ],
)
def test_a_call_that_an_xt_refuses_is_refused(start, interrupt, ax, error):
    assert start().call(ax, interrupt).error == error


def test_an_unknown_function_of_dos_answers_zero_unless_calls_are_strict(tmp_path):
    program = install(tmp_path, "mov ax, 0DC07h\nint 21h\nmov ah, 4Ch\nint 21h")
    assert Machine(None, tmp_path, strict_calls=False).run(program).exit_status == 0
    with pytest.raises(UnsupportedCall):
        Machine(None, tmp_path).run(program)


def test_unused_vectors_are_zero(start):
    assert start().read(0x40 * 4, 0xC0 * 4, segment=0) == bytes(0xC0 * 4)


def test_the_drives_shape_is_told(start):
    dos = start(disk="floppy")
    table = dos.call(0x3200)
    # The figures of a 360K floppy, from the DOS Technical Reference.
    assert struct.unpack("<BBHBBHBHHHBH", dos.read(table.bx, 18, table.ds))[2:] == (
        512,
        1,
        1,
        1,
        2,
        112,
        12,
        355,
        2,
        5,
    )
    assert dos.call(0x1B00).dx == 354


def test_a_file_is_not_cut_to_fit_a_fat_that_is_not_there(start, tmp_path):
    (tmp_path / "A").write_bytes(b"precious")
    dos = start()
    dos.call(0x1B00)
    dos.write(BUFFER, b"\0A          " + bytes(25))
    dos.call(0x0F00, dx=BUFFER)
    with pytest.raises(UnsupportedCall, match="no FAT"):
        dos.call(0x2800, dx=BUFFER, cx=0)
    assert (tmp_path / "A").read_bytes() == b"precious"


CTRL_C = "mov dx, handler\nmov ax, 2523h\nint 21h\nmov ah, 8\nint 21h\nmov ah, 4Ch\nint 21h\nhandler: {}"


@pytest.mark.parametrize(
    ("handler", "status"), [("iret", ord("z")), ("clc\nretf", ord("z")), ("stc\nretf", 0)]
)
def test_the_ctrl_c_handler_decides(tmp_path, handler, status):
    result = run(tmp_path, CTRL_C.format(handler), stdin=b"\x03z")
    assert (result.exit_status, result.stdout) == (status, b"^C\r\n")


def test_a_parent_learns_that_ctrl_c_ended_its_child(start, tmp_path):
    install(tmp_path, "mov ah, 1\nint 21h\nmov ax, 4C09h\nint 21h", "CHILD.COM")
    dos = start(stdin=b"\x03")
    dos.ok(0x4A00, bx=0x1000)
    dos.ok(0x4B00, dx="CHILD.COM", bx=bytes(14))
    assert dos.call(0x4D00).ax == 0x0100


CRITICAL = """
    mov dx, handler
    mov ax, 2524h
    int 21h
    mov dx, name
    mov ax, 3D00h
    int 21h
    add al, [calls]
    mov ah, 4Ch
    int 21h
handler: add byte [cs:calls], 10
    cmp al, 1       ; B:
    jne wrong
    cmp di, 2       ; not ready
    jne wrong
    mov bp, sp
    cmp word [bp + 6], 3D00h
    jne wrong
    mov al, 1
    cmp byte [cs:calls], 20
    jb retry
    mov al, {}
retry: iret
wrong: mov ax, 4CFFh
    int 21h
calls: db 0
name: db "B:X", 0"""


@pytest.mark.parametrize(("answer", "status"), [(3, 23), (0, 23), (2, 0)])
def test_the_critical_error_handler_retries_and_then_fails_or_aborts(tmp_path, answer, status):
    result = run(tmp_path, CRITICAL.format(answer))
    assert result.exit_status == status
    assert "drive B: was not ready" in result.notices[0]


def test_one_folder_under_two_letters_is_one_disk(tmp_path):
    source = "mov dx, a\nmov ah, 3Ch\nxor cx, cx\nint 21h\n"
    source += "mov dx, c\nmov ax, 3D00h\nint 21h\nmov ah, 4Ch\nint 21h\n"
    program = install(tmp_path, source + "a: db 'A:NEW', 0\nc: db 'C:NEW', 0")
    assert Machine(None, tmp_path, drives={"a:": tmp_path}).run(program).exit_status == 6


def test_an_image_is_run_without_booting_and_is_never_written(tmp_path):
    volume = FatVolume(FLOPPY_360K.blank_disk())
    code = assemble("mov dx, name\nxor cx, cx\nmov ah, 3Ch\nint 21h" + EXIT + "name: db 'MADE', 0")
    volume.put_in_root(FileEntry(b"MAKE    COM", ARCHIVE, 0, 0, 0, 0), code)
    volume.put_in_root(FileEntry(b"A/../../X  ", ARCHIVE, 0, 0, 0, 0), b"x")
    (image := tmp_path / "a.img").write_bytes(before := volume.disk.raw_image())
    notices = Machine(None, image).run("make").notices
    assert "no usable name" in notices[0] and "changed its copy" in notices[1]
    Machine(None, image, save_disk=tmp_path / "b.img").run("MAKE.COM")
    assert FatVolume(read_image(tmp_path / "b.img")).find_in_root(b"MADE       ")
    assert Machine(None, tmp_path, drives={"A": image}).run("A:MAKE").exit_status == 0
    assert image.read_bytes() == before


def test_a_leading_dot_is_an_empty_name(start):
    dos = start()
    dos.call(0x2901, si=".TXT", di=BUFFER)
    assert dos.read(BUFFER, 12) == b"\0        TXT"


@pytest.mark.parametrize("path", ["", "C:", "SUB\\"])
def test_chdir_refuses_what_names_no_directory(start, tmp_path, path):
    (tmp_path / "SUB").mkdir()
    assert start().call(0x3B00, dx=path).error == 3


def test_blocks_find_devices_rename_by_star_and_close_to_their_size(start, tmp_path):
    (tmp_path / "ONE.IN").write_bytes(b"x")
    dos = start()
    assert dos.call(0x1100, dx=b"\0CON        " + bytes(25)).al == 0
    assert dos.call(0x1700, dx=b"\0*       IN " + bytes(5) + b"*       OUT").al == 0
    dos.write(BUFFER, b"\0ONE     OUT" + bytes(25))
    assert [dos.call(ax, dx=BUFFER).al for ax in (0x1000, 0x0F00, 0x1500)] == [0, 0, 0]
    dos.write(BUFFER + 16, struct.pack("<I", 200))
    dos.call(0x1000, dx=BUFFER)
    assert (tmp_path / "ONE.OUT").stat().st_size == 200
    assert dos.call(0x1000, dx=b"\0NONE       " + bytes(25)).al == 0xFF


def test_the_clock_is_a_device(start):
    dos = start(date=datetime(1980, 1, 3, 4, 5))
    handle = dos.ok(0x3D02, dx="CLOCK$").ax
    dos.ok(0x3F00, bx=handle, cx=6, dx=BUFFER)
    assert dos.read(BUFFER, 4) == b"\2\0\5\4"
    dos.ok(0x4000, bx=handle, cx=6, dx=struct.pack("<H4B", 366, 0, 9, 0, 0))
    assert (dos.call(0x2A00).cx, dos.call(0x2C00).cx) == (1981, 0x0900)


def test_ctrl_z_ends_the_console_only_at_the_start_of_a_line(start):
    dos = start(stdin=b"a\x1ab\r\x1ac\r")
    handle = dos.ok(0x3D00, dx="CON").ax
    assert [dos.ok(0x3F00, bx=handle, cx=9, dx=BUFFER).ax for _ in range(2)] == [5, 0]


def test_a_stopped_run_has_its_screen_and_its_figures(tmp_path):
    with pytest.raises(BudgetExceeded) as caught:
        run(tmp_path, "mov ax, 0E41h\nint 10h\njmp $", Settings(max_cycles=3_000_000), profile=True)
    result = caught.value.result
    assert (result.screen, result.stopped) == (b"A", str(caught.value))
    assert 3_000_000 < result.cycles == result.profile.cycles < 3_000_100


def test_so_has_a_program_that_does_not_fit(tmp_path):
    with pytest.raises(NotEnoughMemory) as caught:
        run(tmp_path, "times 60000 ret", Settings(ram=64 * 1024))
    assert "too big" in caught.value.result.to_json()["stopped"]


@pytest.mark.parametrize(("ax", "status"), [(0x4000, 0xC4), (0x3F00, 0x84), (0x5701, 0x84)])
def test_the_status_of_nul_is_as_in_ms_dos(start, ax, status):
    dos = start()
    handle = dos.ok(0x3D02, dx="NUL").ax
    dos.ok(ax, bx=handle)
    assert dos.ok(0x4400, bx=handle).dx & 0xFF == status
