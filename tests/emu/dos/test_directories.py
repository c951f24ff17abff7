import os
import random

import pytest

from emu.errors import MachineError
from tests.emu.guest import BUFFER


def listed(dos, pattern, attributes=0):
    dos.call(0x1A00, dx=BUFFER)
    names, answer = [], dos.call(0x4E00, cx=attributes, dx=pattern)
    while answer.error is None:
        names.append(dos.text(BUFFER + 30))
        answer = dos.call(0x4F00)
    assert answer.error in (3, 18)
    return names


def test_make_change_and_remove(start, tmp_path):
    dos = start()
    for path in ("one", "one/two"):
        dos.ok(0x3900, dx=path)
    assert dos.call(0x3900, dx="ONE").error == 5
    dos.ok(0x3B00, dx="c:\\one\\two")
    dos.ok(0x4700, si=BUFFER)
    assert dos.text(BUFFER) == "ONE\\TWO"
    dos.ok(0x6000, si="..\\x.c", di=BUFFER)
    assert dos.text(BUFFER) == "C:\\ONE\\X.C"
    assert dos.call(0x3A00, dx=".").error == 16
    dos.ok(0x3B00, dx="\\")
    assert dos.call(0x3A00, dx="ONE").error == 5
    dos.ok(0x3A00, dx="ONE\\TWO")
    assert dos.call(0x3B00, dx="ONE\\TWO").error == 3
    assert [path.name for path in tmp_path.rglob("*")] == ["ONE"]


def test_there_is_one_drive(start):
    dos = start()
    assert (dos.call(0x0E00, dx=4).al, dos.call(0x1900).al) == (3, 2)
    assert dos.call(0x3600, dx=1).ax == 0xFFFF
    assert dos.call(0x4700, dx=1, si=BUFFER).error == 15
    info = dos.call(0x1C00)
    assert (info.al, info.cx, dos.read(info.bx, 1, info.ds)) == (8, 512, b"\xf8")


def test_searches(start, tmp_path):
    for name in ("b.c", "a.c", "ab.h", "plain"):
        (tmp_path / name).write_bytes(b"12345")
    (tmp_path / "sub").mkdir()
    dos = start()
    assert listed(dos, "*.c") == ["A.C", "B.C"]
    assert dos.read(BUFFER + 26, 4) == b"\5\0\0\0"
    assert listed(dos, "a?.*") == ["A.C", "AB.H"]
    assert listed(dos, "*") == ["PLAIN"]
    assert listed(dos, "*", 0x10) == ["PLAIN", "SUB"]
    assert listed(dos, "sub\\*.*", 0x10) == [".", ".."]
    assert listed(dos, "*.*", 0x08) == []
    assert listed(dos, "sub\\nul") == ["NUL"]
    dos.ok(0x4301, cx=2, dx="A.C")
    assert (listed(dos, "*.c"), listed(dos, "*.c", 2)) == (["B.C"], ["A.C", "B.C"])
    assert dos.call(0x2F00).bx == BUFFER


def test_deleting_during_a_search_skips_nothing(start, tmp_path):
    for name in "abc":
        (tmp_path / name).touch()
    dos = start()
    dos.call(0x1A00, dx=BUFFER)
    answer = dos.call(0x4E00, dx="*.*")
    while answer.error is None:
        dos.ok(0x4100, dx=BUFFER + 30)
        answer = dos.call(0x4F00)
    assert list(tmp_path.iterdir()) == []


def test_rename_moves_files_even_while_open_and_overwrites_nothing(start, tmp_path):
    (tmp_path / "a").write_bytes(b"first")
    (tmp_path / "b").write_bytes(b"second")
    (tmp_path / "sub").mkdir()
    dos = start()
    handle = dos.ok(0x3D02, dx="A").ax
    assert dos.call(0x5600, dx="A", di="B").error == 5
    dos.ok(0x5600, dx="A", di="SUB\\C")
    dos.ok(0x5600, dx="SUB", di="NEW")
    dos.ok(0x4000, bx=handle, cx=1, dx=b"F")
    assert (tmp_path / "NEW/C").read_bytes() == b"First"
    assert listed(dos, "*.*") == ["B"]


def test_read_only_protects_a_file_and_outlasts_the_run(start, tmp_path):
    (tmp_path / "a").write_bytes(b"kept")
    dos = start()
    assert dos.ok(0x4300, dx="A").cx == 0x20
    dos.ok(0x4301, cx=0x21, dx="A")
    assert [dos.call(ax, dx="A").error for ax in (0x3D00, 0x3D01, 0x3C00, 0x4100)] == [None, 5, 5, 5]
    assert start().ok(0x4300, dx="A").cx == 0x21


def test_host_names_that_dos_cannot_spell(start, tmp_path):
    for name in (
        "longfilename.text",
        "longfile.tex",
        "two words.a.b",
        "Mixed.Txt",
        "mixed.txt",
        "u\u0308.c",
        ".git",
    ):
        (tmp_path / name).write_text(name)
    dos = start()
    assert listed(dos, "*.*") == [
        "LONGFILE.TEX",
        "LONGFI~1.TEX",
        "MIXED.TXT",
        "MIXED~1.TXT",
        "TWO_WORD.B",
        "Ü.C",
    ]
    assert dos.ok(0x3F00, bx=dos.ok(0x3D00, dx="ü.c").ax, cx=9, dx=BUFFER).ax == 5


def test_a_long_name_can_be_typed_whole(start, tmp_path):
    (tmp_path / "patient-records.text").write_bytes(b"x")
    assert start().call(0x3D00, dx="patient-records.text").error is None


@pytest.fixture
def fenced(tmp_path):
    """A drive with links and a pipe in it, and a secret beside it."""
    drive = tmp_path / "drive"
    (drive / "sub").mkdir(parents=True)
    (tmp_path / "SECRET").write_text("secret")
    (drive / "SECRET").write_text("public")
    links = {"LINK": "../SECRET", "OUT": tmp_path, "DANGLING": tmp_path / "NEW", "LOOP": "LOOP"}
    for name, target in (links | {"sub/NEAR": "../SECRET", "sub/UP": ".."}).items():
        (drive / name).symlink_to(target)
    os.mkfifo(drive / "PIPE")
    outside = (tmp_path / "SECRET").stat()
    yield drive
    assert sorted(path.name for path in tmp_path.iterdir()) == ["SECRET", "drive"]
    after = (tmp_path / "SECRET").stat()
    assert (after.st_mode, after.st_mtime_ns, after.st_size) == (outside.st_mode, outside.st_mtime_ns, 6)


def test_no_path_leaves_the_drive(start, fenced):
    dos = start(fenced)
    absolute = str(fenced.parent / "SECRET")
    paths = ["..\\SECRET", "\\..\\SECRET", "sub/../../SECRET", absolute, "LINK", "OUT\\SECRET", "DANGLING"]
    for path in [*paths, "sub\\up\\..\\..\\..\\SECRET", "...\\SECRET", "LOOP", "PIPE"]:
        for ax in (0x3D00, 0x3C00, 0x4100, 0x4301, 0x3900, 0x3B00, 0x4B00):
            assert dos.call(ax, dx=path).error in (2, 3, 5), (path, hex(ax))
        assert dos.call(0x5600, dx="SECRET", di=path).error in (2, 3, 5)
    assert listed(dos, "*.*", 0x16) == ["SECRET", "SUB"]


def test_a_link_works_only_while_it_leads_inside(start, fenced):
    dos = start(fenced)
    assert dos.call(0x4300, dx="SUB\\NEAR").error is None
    dos.ok(0x5600, dx="SUB\\NEAR", di="MOVED")
    assert [dos.call(ax, dx="MOVED").error for ax in (0x3D00, 0x3C00, 0x4301)] == [5, 5, 5]


@pytest.mark.parametrize("seed", range(2))
def test_random_file_calls_stay_inside_and_never_break_the_host(start, fenced, seed):
    chance = random.Random(seed)
    words = [
        "..",
        ".",
        "SUB",
        "sub",
        "UP",
        "NEAR",
        "OUT",
        "LINK",
        "SECRET",
        "A",
        "B",
        "*.*",
        "C:",
        "",
        "NUL",
        "é",
    ]

    def path():
        return chance.choice("\\/").join(chance.choices(words, k=chance.choice([1, 1, 1, 2, 2, 3])))

    by_path = [0x3900, 0x3A00, 0x3B00, 0x3C00, 0x3D02, 0x4100, 0x4300, 0x4301, 0x4E00, 0x5600, 0x5600, 0x5B00]
    by_handle = [0x3E00, 0x3F00, 0x4000, 0x4202, 0x4500, 0x4F00, 0x5700, 0x6800]
    dos = start(fenced)
    for _ in range(500):
        try:
            if chance.random() < 0.6:
                dos.call(chance.choice(by_path), cx=chance.choice([0, 0, 1, 0x16]), dx=path(), di=path())
            else:
                dos.call(
                    chance.choice(by_handle), bx=chance.randrange(5, 9), cx=chance.randrange(9), dx=BUFFER
                )
                assert b"secret" not in dos.read(BUFFER, 16)
        except MachineError:
            dos = start(fenced)
