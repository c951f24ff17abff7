import csv

import pytest

from emu import Settings, find_least_ram
from emu.hardware import KB
from harness.engines.outcome import Cost
from harness.replay.results import Totals
from harness.sweep import Curve, Point
from tests.emu.guest import install
from tests.harness.replay.workshop import break_the_reference, cli, recorded, report

NEEDS_MEMORY = """
        mov ax, [2]             ; Fails unless it has so many KB.
        mov bx, cs
        sub ax, bx
        cmp ax, {} * 64
        mov ax, 4C00h
        adc al, 0
        int 21h
"""
PRINTS_MEMORY = """
        mov al, [3]             ; A digit for each 64 KB above the first, or a question mark for none.
        mov cl, 4
        shr al, cl
        dec al
        jz show
        add al, '0'
        mov [digit], al
show:   mov ah, 9
        mov dx, text
        int 21h
        ret
text:   db "free "
digit:  db "?$"
"""


@pytest.fixture
def corpus(tmp_path):
    return recorded(tmp_path)


def test_every_combination_costs_what_replay_measures_there(corpus):
    points = report("sweep", corpus, "--ram", "640K, 64k", "--disk", "floppy,none", "--clock", "8")["points"]
    assert [(each["disk"], each["ram"] // KB) for each in points] == [
        ("floppy", 64),
        ("floppy", 640),
        ("none", 64),
        ("none", 640),
    ]
    for point in points[::3]:
        replayed = report("replay", corpus, "--ram", point["ram"], "--disk", point["disk"], "--clock", "8")
        for key in ("cycles", "seconds", "split", "peak_bytes", "predicted_cycles"):
            assert point[key] == replayed[key]


def test_a_large_lexicon_is_read_from_the_disk_unless_it_fits(corpus):
    found = report("sweep", corpus, "--ram", "128K,640K", "--lexicon", "own,16k")
    own, _, small, large = found["points"]
    assert [each["lexicon_entries"] for each in found["curves"]] == [own["lexicon_entries"], 16_000]
    assert own["disk_reads"] == large["disk_reads"] == 0 < small["disk_reads"]
    assert small["split"]["disk"] > large["split"]["disk"]
    assert small["boot_cycles"] < large["boot_cycles"]
    assert large["changes"] == ["the input is read in blocks", "the lexicon is read whole while booting"]
    # Five records do not repay the reading of a whole lexicon.
    assert large["cycles"] < small["cycles"] < small["total_cycles"] < large["total_cycles"]
    assert found["curves"][1]["knee_ram"] == 128 * KB


@pytest.mark.parametrize("engine", [(), ("--predict",)])
def test_too_little_ram_is_a_result_and_the_least_is_exact(corpus, engine):
    found = report("sweep", corpus, "--ram", "16K,64K,256K", "--dos", "3.30", *engine)
    assert [each["fits"] for each in found["points"]] == [False, False, True]
    assert (found["points"][1]["cycles"], "out of memory" in found["points"][1]["reason"]) == (None, True)
    least = found["curves"][0]["least_ram"]
    assert cli("replay", corpus, "--dos", "3.30", "--ram", least).status == 0
    assert cli("replay", corpus, "--dos", "3.30", "--ram", least - KB).status == 2


@pytest.mark.parametrize(
    ("needed", "fits", "least"),
    [
        (30, [True, True, True], 64),
        # 90K boots DOS 2.11, which takes 24K. 96K boots 3.10, which takes 38K, and so leaves less.
        (60, [False, True, False], 84),
        (72, [False, False, False], 110),
        (586, [False, False, False], 640),
    ],
)
def test_a_program_fits_where_it_does_the_same(tmp_path, needed, fits, least):
    program = install(tmp_path, NEEDS_MEMORY.format(needed))
    assert cli("record", program, "--out", tmp_path / "corpus").status == 0
    found = report("sweep", tmp_path / "corpus", "--ram", "64K,90K,96K", "--dos", "auto")
    assert [each["fits"] for each in found["points"]] == fits
    assert found["curves"][0]["least_ram"] == least * KB


def test_a_program_that_prints_its_free_memory_fits_but_one_that_complains_does_not(tmp_path):
    assert cli("record", install(tmp_path, PRINTS_MEMORY), "--out", tmp_path / "corpus").status == 0
    assert "> free 9" in (tmp_path / "corpus/golden/stdout.txt").read_text()
    found = report("sweep", tmp_path / "corpus", "--ram", "64K,128K")
    assert [each["fits"] for each in found["points"]] == [False, True]


def test_lengths_split_the_records_and_empty_groups_are_left_out(corpus):
    def groups(*options):
        points = report("sweep", corpus, *options)["points"]
        return [(each["least_length"], each["most_length"], each["records"]) for each in points]

    assert groups("--length", "5,10,11") == [(6, 10, 2), (11, 11, 1), (12, None, 2)]
    assert groups("--length", "2", "--length-in", "words") == [(1, 2, 3), (3, None, 2)]


@pytest.mark.parametrize(
    ("cycles", "knee"),
    [
        ([300, 106, 105, 100], 3),
        ([None, 100, 100], 2),
        ([100, 100], 1),
        ([103, 200, 100], 3),
        ([100, None, 100], 3),
        ([None, None], None),
        ([100], None),
    ],
)
def test_the_knee(cycles, knee):
    points = [
        Point(ram, None, Totals(cost=Cost(each or 0)), None if each else "too small")
        for ram, each in enumerate(cycles, 1)
    ]
    assert Curve(None, points).knee == knee


def test_table_and_csv(corpus, tmp_path):
    done = cli("sweep", corpus, "--ram", "32K,128K", "--csv", tmp_path / "new/sweep.csv")
    assert done.status == 0
    assert "does not fit" in done.out
    assert "The least RAM that works is 64K" in done.said
    assert max(map(len, done.out.splitlines())) <= 80
    small, large = csv.DictReader((tmp_path / "new/sweep.csv").read_text("utf-8-sig").splitlines())
    assert (small["fits"], small["cycles"], large["fits"], large["least_ram"]) == (
        "False",
        "",
        "True",
        "65536",
    )
    assert int(large["cycles"]) == sum(int(large[f"{part}_cycles"]) for part in Cost._fields)


def test_engines_that_differ_fail_a_sweep(corpus, monkeypatch):
    break_the_reference(monkeypatch)
    done = cli("sweep", corpus, "--ram", "64K")
    assert done.status == 1
    assert "FAIL at 64K: the engines differ on 5 records" in done.out


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--ram", "64K,lots", "'lots' does not belong"),
        ("--ram", "1M", "from 1K to 640K"),
        ("--disk", "tape", "floppy,hard,none"),
        ("--clock", "nan", "does not belong"),
        ("--clock", "0", "from 0.1 to 100 MHz"),
        ("--lexicon", "90,000", "'000' does not belong"),
        ("--lexicon", "9000k", "at most 1,000,000"),
        ("--length", ",".join(map(str, range(1, 6000))), "may have 5,000 configurations"),
    ],
    ids=lambda text: text[:12],
)
def test_a_bad_list_is_refused(option, value, message):
    done = cli("sweep", option, value)
    assert done.status == 2
    assert message in done.err


def test_run_and_sweep_find_the_same_least_ram(tmp_path):
    (drive := tmp_path / "drive").mkdir()
    program = install(drive, NEEDS_MEMORY.format(80))
    assert cli("record", program, "--out", tmp_path / "corpus").status == 0
    swept = report("sweep", tmp_path / "corpus", "--ram", "640K")["curves"][0]["least_ram"]
    assert swept == find_least_ram(Settings(), drive, program).settings.ram == 134 * KB


def test_an_unsupported_call_is_not_taken_for_too_little_memory(tmp_path):
    program = install(tmp_path, "cmp word [2], 2000h\nja done\nint 25h\ndone: ret")
    assert cli("record", program, "--out", tmp_path / "corpus").status == 0
    done = cli("sweep", tmp_path / "corpus", "--ram", "64K,640K")
    assert (done.status, "with 64K of RAM: run 1: unsupported call" in done.err) == (2, True)
