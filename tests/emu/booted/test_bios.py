"""Our ROM, against what IBM's Technical Reference says of each service and against the hosted BIOS."""

import random

import pytest

from emu import Settings
from emu.devices.keyboard import ALT, CONTROL, LEFT_SHIFT, Keyboard, stroke, strokes_for
from emu.disk.sectors import Disk, Geometry
from tests.emu.booted.sectors import REPORT, boot, floppy, sector
from tests.emu.guest import EXIT, run

HZ = Settings().clock_hz
READ = "mov ax, 0200h + {count}\nmov bx, 8000h\n"
READ += "mov cx, {cylinder} * 256 + {number}\nmov dx, {head} * 256\nint 13h"


def read(cylinder, head, number, count=1):
    return READ.format(**locals()) + REPORT


def test_it_tells_the_memory_and_the_equipment():
    memory, equipment = boot(f"int 12h{REPORT}int 11h{REPORT}", Settings(ram=203 * 1024)).reports
    assert (memory.ax, equipment.ax) == (203, 0x002D)


def test_a_hard_disk_boots_when_there_is_no_floppy_but_only_with_its_signature():
    def fixed(data):
        return {0x80: Disk(Geometry(306, 4, 17), data, is_fixed=True)}

    code = sector(f"{REPORT}mov ah, 8\nint 13h{REPORT}")
    entry, geometry = boot(fixed(code)).reports
    assert (entry.dx & 0xFF, geometry.cx, geometry.dx) == (0x80, 0x3151, 0x0301)
    assert boot(fixed(code[:-2])).screen == b"No system to boot"


def test_sectors_are_read_and_written_and_errors_are_told():
    disk = floppy(
        read(2, 1, 8, 2)
        + "mov ax, 0301h\nmov cx, 2\nxor dx, dx\nint 13h"
        + REPORT
        + read(0, 0, 10)
        + read(40, 0, 1)
    )
    ran = boot({0: disk})
    assert ran.board.cpu.read(0x8000, 1024) == bytes([52]) * 512 + bytes([53]) * 512
    assert disk.read(1) == bytes([52]) * 512
    assert [(each.ax >> 8, each.flags & 1) for each in ran.reports] == [(0, 0), (0, 0), (4, 1), (4, 1)]


@pytest.mark.parametrize(("dawdling", "sectors"), [(0, 1), (1000, 10)])
def test_a_sector_that_has_just_gone_by_costs_a_turn_which_counts_as_disk_time(dawdling, sectors):
    first, second = boot(read(0, 0, 3) + f"mov cx, {dawdling} + 1\nloop $\n" + read(0, 0, 4)).reports
    spent = second.time - first.time
    assert spent.total / HZ == pytest.approx(sectors * 0.2 / 9, rel=0.01)
    assert spent.disk > 0.95 * spent.total
    assert spent.bios > spent.idle == spent.dos == 0


def test_the_ticks_go_on_while_the_disk_is_awaited_and_wrap_at_midnight():
    source = (
        "mov ah, 1\nmov cx, 18h\nmov dx, 0AEh\nint 1Ah"
        + REPORT
        + read(39, 0, 1, 9)
        + "mov ah, 0\nint 1Ah"
        + REPORT
    )
    start, _, end = boot(source).reports
    ticks = (end.time - start.time).total / 262_144
    assert (end.ax & 0xFF, end.cx, end.dx) == (1, 0, pytest.approx(ticks - 2, abs=1))


def typed(codes, count):
    source = f"out 81h, al\nmov cx, {count}\nagain: mov ah, 0\nint 16h{REPORT}loop again\n"
    source += f"mov ah, 1\nint 16h{REPORT}"

    def plug(board):
        board.ports.watch(0x81, lambda _: board.device(Keyboard).send(codes))

    *keys, last = boot(source, before=plug).reports
    assert last.flags & 0x40
    return [each.ax for each in keys]


def test_every_byte_can_be_typed():
    keys = typed([code for byte in range(1, 256) for code in strokes_for(byte)], 255)
    assert [key & 0xFF for key in keys] == list(range(1, 256))


@pytest.mark.parametrize(
    ("codes", "key"),
    [
        (stroke(0x44), 0x4400),
        (stroke(0x3B, LEFT_SHIFT), 0x5400),
        (stroke(0x3B, CONTROL), 0x5E00),
        (stroke(0x3B, ALT), 0x6800),
        (stroke(0x2D, ALT), 0x2D00),
        (stroke(0x02, ALT), 0x7800),
        (stroke(0x2E, CONTROL), 0x2E03),
        (stroke(0x48), 0x4800),
        (stroke(0x4B, CONTROL), 0x7300),
        (stroke(0x45) + stroke(0x48), 0x4838),
        (stroke(0x3A) + stroke(0x1E), 0x1E41),
        (stroke(0x0F, LEFT_SHIFT), 0x0F00),
        (stroke(0x46, CONTROL), 0x0000),
    ],
)
def test_special_keys_have_ibms_codes(codes, key):
    assert typed(codes, 1) == [key]


@pytest.mark.parametrize("seed", range(6))
def test_the_screen_ends_as_the_hosted_bios_leaves_it(tmp_path, seed):
    chance, calls = random.Random(seed), []
    for _ in range(22):
        top, left = chance.randrange(25), chance.randrange(80)
        corner = chance.randrange(top, 27) << 8 | chance.randrange(left, 82)
        character = chance.choice([*b"abcdef\r\n\b"])
        place = (0x0200, 0, 0, chance.choice([top, 24]) << 8 | left)
        scroll = (chance.choice([0x600, 0x700]) | chance.randrange(4), 0x0700, top << 8 | left, corner)
        cells = (chance.choice([0x941, 0xA42]), 7, chance.randrange(200), 0)
        calls.append(
            chance.choice([place, scroll, cells, cells, (0xE00 | character, 7, 0, 0), (0xE0A, 7, 0, 0)])
        )
    source = "".join(
        "mov ax, {}\nmov bx, {}\nmov cx, {}\nmov dx, {}\nint 10h\n".format(*call) for call in calls
    )
    source += "mov ah, 3\nxor bx, bx\nint 10h" + REPORT
    booted, hosted = boot(source), run(tmp_path, source + EXIT)
    assert booted.screen == hosted.screen != b""
    assert booted.reports[0].dx == hosted.registers["dx"]


def test_a_string_is_written_with_its_attributes():
    source = "mov ax, 1303h\nxor bx, bx\nmov cx, 2\nmov dx, 0102h\nmov bp, text\nint 10h\n"
    source += "cli\nhlt\ntext: db 'h', 1, 'i', 2"
    assert boot(source).board.cpu.read(0xB8000 + 160 + 4, 4) == b"h\1i\2"
