"""The expected times are worked out from the drives' published figures."""

import random
import subprocess
import sys

import pytest

from emu import Cost, FileCosts, Settings
from emu.disk.motion import GAP_SHARE, Motion, interleaved
from emu.disk.volume_format import work_format
from emu.hardware import load_hardware
from tests.emu.guest import BUFFER, run

HZ = Settings().clock_hz


def motion(disk):
    settings = Settings(disk=disk)
    return Motion(settings.disk_spec, work_format(settings).geometry, HZ)


def test_the_hard_disk_streams_87040_bytes_a_second():
    drive = motion("hard")
    start = drive.transfer(0, 0, 1)
    assert (drive.transfer(start, 1, 34) - start) / HZ == pytest.approx(34 * 512 / 87_040, rel=1e-4)


def test_its_mean_seek_is_85_ms():
    drive, chance, now = motion("hard"), random.Random(0), 0
    for _ in range(20_000):
        now = drive.transfer(now, chance.randrange(306 * 4 * 17), 1)
    half_turn, sector = 0.5 / 60, 1 / 17 / 60
    assert now / 20_000 / HZ - half_turn - sector == pytest.approx(0.085, rel=0.02)


def test_a_floppy_waits_for_its_motor_its_arm_and_its_sector():
    drive, gap = motion("floppy"), 0.2 / 9 * GAP_SHARE
    # The motor takes 250 ms, and the first sector next comes by at 400.
    assert (now := drive.transfer(0, 0, 9)) / HZ == pytest.approx(0.400 + 0.200 - gap, abs=1e-6)
    # Ten steps and the settling take 95 ms, in which the fifth sector starts to pass. The sixth is caught.
    assert (now := drive.transfer(now, 10 * 18 + 5, 1)) / HZ == pytest.approx(
        0.6 + 6 * 0.2 / 9 - gap, abs=1e-6
    )
    assert drive.transfer(now + 3 * HZ, 10 * 18, 1) - (now + 3 * HZ) > 0.250 * HZ
    assert Settings().profile.floppy.capacity == 362_496


@pytest.mark.parametrize(("thinking_ms", "turns"), [(4, 6 / 17), (6, 1 + 6 / 17)])
def test_interleave_gives_a_program_five_sectors_of_time(thinking_ms, turns):
    drive = motion("hard")
    first = drive.transfer(0, 0, 1)
    assert (drive.transfer(first + thinking_ms * HZ // 1000, 1, 1) - first) / HZ == pytest.approx(
        turns / 60, rel=1e-3
    )


def test_an_interleave_that_divides_the_track_still_gives_each_sector_a_place():
    assert interleaved(9, 3) == (0, 3, 6, 1, 4, 7, 2, 5, 8)


def test_small_reads_share_a_buffer():
    costs = FileCosts(Settings(), {"A": 2000})
    costs.open("A")
    assert [costs.read("A", at, 200).disk > 0 for at in range(0, 1200, 200)] == [1, 0, 1, 0, 0, 1]


def test_a_seek_backward_walks_the_fat_from_the_start():
    def cost(*positions):
        costs = FileCosts(Settings(disk="floppy", buffers=20), {"A": 200_000})
        costs.open("A")
        return [costs.read("A", position * 1024, 512).dos for position in positions][-1]

    # A prototype on MS-DOS 2.00 measured 1,209 cycles a link, without refresh.
    assert (cost(150, 140) - cost(139, 140)) / 139 == pytest.approx(1209 * 1.06, rel=0.03)


def test_a_third_buffer_keeps_the_fat_in_memory():
    def requests(buffers):
        costs, chance = FileCosts(Settings(disk="floppy", buffers=buffers), {"A": 200_000}), random.Random(1)
        costs.open("A")
        costs.create("B")
        for turn in range(50):
            costs.read("A", chance.randrange(390) * 512 + 100, 600)
            costs.write("B", turn * 10, 10)
        return costs.disk_reads

    assert requests(2) > requests(3) > requests(8) >= 90


def test_a_fragmented_file_takes_longer():
    def reading_time(interwoven):
        costs = FileCosts(Settings(disk="floppy"), {})
        for name in "AB":
            costs.create(name)
        for name, at in sorted(
            ((name, at) for name in "AB" for at in range(20)), key=lambda pair: pair[interwoven]
        ):
            costs.write(name, at * 1024, 1024)
        costs.close("A")
        costs.open("A")
        return costs.read("A", 0, 20 * 1024).disk

    assert reading_time(True) > 1.25 * reading_time(False)


def test_no_disk_means_no_disk_time():
    costs = FileCosts(Settings(disk="none"), {"A": 200_000})
    assert costs.load("A").disk == 0 < costs.disk_reads


def test_other_files_take_room_but_do_not_slow_the_loading():
    alone, crowded = FileCosts(Settings(), {"B": 9000}), FileCosts(Settings(), {"A": 4096 * 900, "B": 9000})
    assert alone.load("B") == crowded.load("B")
    assert alone.free_bytes - crowded.free_bytes == 4096 * 900


@pytest.mark.parametrize(("disk", "stray"), [("floppy", "a.json"), ("hard", "a.html"), ("none", "A.TXT")])
def test_a_report_beside_a_program_does_not_change_its_next_run(tmp_path, disk, stray):
    source = "mov ax, 3D00h\nmov dx, name\nint 21h\nxchg ax, bx\nmov ah, 3Fh\nmov dh, 8\nint 21h\n"
    source += "ret\nname: db 'IN', 0"
    (tmp_path / "in").write_bytes(bytes(3000))
    before = run(tmp_path, source, Settings(disk=disk)).cycles
    (tmp_path / stray).write_bytes(bytes(50_000))
    assert run(tmp_path, source, Settings(disk=disk)).cycles == before


def test_the_model_predicts_the_machines_dos_exactly(start, tmp_path):
    (tmp_path / "in").write_bytes(bytes(90_000))
    dos, chance = start(), random.Random(3)
    costs = FileCosts(Settings(), {"IN": 90_000, "TEST.COM": 200})
    costs.load("TEST.COM")
    before = dos.machine.time
    source, target = dos.ok(0x3D00, dx="IN").ax, dos.ok(0x3C00, dx="OUT").ax
    predicted, size = [costs.open("IN"), costs.create("OUT")], 0
    for _ in range(40):
        position, count = chance.randrange(0x10000), chance.choice([1, 80, 512, 3000])
        dos.ok(0x4200, bx=source, dx=position)
        dos.ok(0x3F00, bx=source, cx=count, dx=BUFFER)
        dos.ok(0x4000, bx=target, cx=count, dx=BUFFER)
        predicted += [costs.seek(), costs.read("IN", position, count), costs.write("OUT", size, count)]
        size += count
    dos.ok(0x3E00, bx=target)
    predicted.append(costs.close("OUT"))
    spent, total = dos.machine.time - before, sum(predicted, Cost())
    assert (total.dos, total.disk) == (spent.dos, pytest.approx(spent.disk, rel=0.05))


def test_a_profile_of_release_1_keeps_the_price_that_its_user_set(tmp_path):
    (tmp_path / "own.toml").write_text(
        'base = "ibm-xt"\n[dos]\nsimple_call_cycles = 777\ncopy_byte_cycles = 13\n'
    )
    profile = load_hardware(tmp_path / "own.toml")
    assert FileCosts(Settings(profile), {}).seek() == (0, 777)
    assert "byte copied" not in dict(profile.dos.prices)


def test_the_model_needs_no_emulator():
    script = "import sys, emu; emu.FileCosts(emu.Settings(), {}); sys.exit('unicorn' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
