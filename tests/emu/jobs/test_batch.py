import random
import shutil
from dataclasses import replace

import pytest

from emu import Machine, Settings, find_least_ram
from emu.errors import BudgetExceeded, MachineError
from emu.jobs.snapshot import DriveSnapshot
from tests.emu.guest import install

# Its exit status is the digit that it is given.
STATUS = "mov al, [82h]\nsub al, '0'\nmov ah, 4Ch\nint 21h"
UPPER = """
    next: mov ah, 3Fh
        xor bx, bx
        mov cx, 1
        mov dx, 200h
        int 21h
        test ax, ax
        jz done
        cmp byte [200h], 'a'
        jb put
        sub byte [200h], 20h
    put: mov ah, 40h
        inc bx
        int 21h
        jmp next
    done: ret"""
FILES = {"A.TXT": b"one\r\n", "B.TXT": b"two\r\n\x1ajunk", "C.BIN": b"x\x1ay", "TXT": b"bare", "SUB": None}


def prepare(folder, text):
    DriveSnapshot(FILES).write(folder)
    install(folder, STATUS, "STATUS.COM")
    install(folder, UPPER, "UPPER.COM")
    (folder / "JOB.BAT").write_bytes(text.replace("\n", "\r\n").encode())


def job(folder, text, settings=None, args="", **options):
    prepare(folder, f"@echo off\n{text}\n")
    return Machine(settings, folder).run("JOB.BAT", args, **options)


# Each is also run by the COMMAND.COM of MS-DOS 2.00, which must leave the same files.
CASES = {
    "parameters": ("echo %1-%2-%3>OUT\nshift\necho %1>>OUT", {"OUT": b"p-q-\r\nq\r\n"}),
    "if": (
        "if exist A.TXT echo a>>OUT\nif not exist Z echo b>>OUT\nif %1==p echo c>>OUT\nif %1==P echo d>>OUT",
        {"OUT": b"a\r\nb\r\nc\r\n"},
    ),
    "errorlevel": (
        "status 3\nif errorlevel 4 goto no\nif errorlevel 3 goto yes\n"
        ":no\necho no>OUT\ngoto end\n:yes\necho yes>OUT\n:end",
        {"OUT": b"yes\r\n"},
    ),
    "for": ("for %%f in (x y) do echo %%f>>OUT", {"OUT": b"x\r\ny\r\n"}),
    "for over files": (
        "for %%f in (*.TXT) do copy %%f SUB",
        {"SUB/A.TXT": FILES["A.TXT"], "SUB/B.TXT": FILES["B.TXT"]},
    ),
    "set": ("set Word=hello\necho %WORD%>OUT", {"OUT": b"hello\r\n"}),
    "redirection": ("upper <A.TXT >OUT\nupper <TXT >>OUT", {"OUT": b"ONE\r\nBARE"}),
    "pipe": ("type A.TXT | upper | upper >OUT", {"OUT": b"ONE\r\n"}),
    "copy": (
        "copy C.BIN OUT\ncopy ?.TXT *.OLD",
        {"OUT": b"x\x1ay", "A.OLD": FILES["A.TXT"], "B.OLD": FILES["B.TXT"]},
    ),
    "join": (
        "copy B.TXT+A.TXT OUT\ncopy /b C.BIN+TXT BIN",
        {"OUT": b"two\r\none\r\n\x1a", "BIN": b"x\x1aybare"},
    ),
    "append": ("copy A.TXT+B.TXT", {"A.TXT": b"one\r\ntwo\r\n\x1a"}),
    "gather": ("copy *.TXT OUT", {"OUT": b"one\r\ntwo\r\n\x1a"}),
    "onto itself": ("copy A.TXT A.TXT\ncopy A.TXT \\", {}),
    "delete": ("del .TXT\ndel ?.BIN", {"C.BIN": ...}),
    "rename": (
        "ren *.TXT *.DOC",
        {"A.TXT": ..., "B.TXT": ..., "A.DOC": FILES["A.TXT"], "B.DOC": FILES["B.TXT"]},
    ),
    "directories": (
        "md NEW\ncd NEW\ncopy \\A.TXT\ncd ..\nrd SUB",
        {"NEW": None, "NEW/A.TXT": b"one\r\n", "SUB": ...},
    ),
    "path": ("copy UPPER.COM SUB\\U.COM\npath \\SUB\nu <TXT >OUT\ndel SUB\\U.COM", {"OUT": b"BARE"}),
}


def data_files(folder):
    files = DriveSnapshot.read(folder).files
    return {name: data for name, data in files.items() if not name.endswith((".COM", ".BAT"))}


def expected_files(case):
    return {name: data for name, data in (FILES | CASES[case][1]).items() if data is not ...}


@pytest.mark.parametrize("case", CASES)
def test_commands(tmp_path, settings, case):
    job(tmp_path, CASES[case][0], settings, "p q")
    assert data_files(tmp_path) == expected_files(case)


@pytest.mark.parametrize("case", CASES)
def test_microsofts_interpreter_does_the_same_on_our_dos(tmp_path, msdos, case):
    prepare(tmp_path, f"echo off\n{CASES[case][0]}\n")
    shutil.copy(msdos / "v2.0/bin/COMMAND.COM", tmp_path)
    Machine(Settings(dos="2.0"), tmp_path).run("COMMAND.COM", "/C JOB p q")
    assert data_files(tmp_path) == expected_files(case)


def test_each_step_is_timed_and_the_last_gives_the_status(tmp_path, settings):
    result = job(tmp_path, "status 1\ncopy A.TXT Z >NUL\nstatus 5", settings)
    steps = result.to_json()["steps"]
    assert [(step["program"], step["arguments"], step["exit_status"]) for step in steps] == [
        ("C:\\STATUS.COM", "1", 1),
        ("C:\\STATUS.COM", "5", 5),
    ]
    assert (result.exit_status, result.stdout) == (5, b"")
    assert 0 < steps[0]["cycles"] + steps[1]["cycles"] < result.cycles
    assert result.disk_writes > 0


def test_lines_are_echoed_until_that_is_turned_off(tmp_path):
    prepare(tmp_path, "rem a > b\necho off\necho hi\necho.\npause")
    assert Machine(None, tmp_path).run("job.bat").stdout == (
        b"\r\nC>rem a > b\r\n\r\nC>echo off\r\nhi\r\n\r\nStrike a key when ready . . . \r\n"
    )


def test_call_returns_and_a_bare_name_does_not(tmp_path, settings):
    (tmp_path / "IN.BAT").write_text("echo in %1\n")
    result = job(tmp_path, "call in 1\ncommand /c in 2\nin 3\necho never", settings)
    assert result.stdout == b"in 1\r\nin 2\r\nin 3\r\n"


def test_a_resident_program_and_the_clock_carry_over(tmp_path, settings):
    stay = "mov dx, mine\nmov ax, 2560h\nint 21h\nmov cx, 0B00h\nxor dx, dx\nmov ah, 2Dh\nint 21h\n"
    install(tmp_path, stay + "mov dx, 100h\nmov ax, 3100h\nint 21h\nmine: add al, 31\niret", "STAY.COM")
    install(tmp_path, "mov ah, 2Ch\nint 21h\nmov al, ch\nint 60h\nmov ah, 4Ch\nint 21h", "ASK.COM")
    assert job(tmp_path, "stay\ncopy A.TXT Z\nask", settings).exit_status == 11 + 31


def test_further_drives(tmp_path, settings):
    a, b, c = (tmp_path / name for name in "abc")
    for folder in (a, b, c):
        folder.mkdir()
    (a / "in.txt").write_bytes(b"data")
    prepare(c, "a:\nupper <IN.TXT >B:OUT\nmd D\ncd D\nc:\ncopy A.TXT A:\n")
    result = Machine(settings, c, drives={"A": a, "B": b}).run("JOB.BAT")
    assert ((b / "OUT").read_bytes(), (a / "D/A.TXT").read_bytes()) == (b"DATA", b"one\r\n")
    # Two floppy motors have had to start.
    assert settings.seconds(result.time.disk) > 2


def test_copy_con_takes_the_keys(tmp_path, settings):
    job(tmp_path, "pause\ncopy con OUT", settings, keys="xone<Enter>two<Ctrl-Z><Enter>")
    assert (tmp_path / "OUT").read_bytes() == b"one\r\ntwo"


def test_touching_a_file_keeps_its_bytes(tmp_path):
    job(tmp_path, "copy C.BIN+,,")
    assert data_files(tmp_path) == FILES


def test_a_failed_command_is_named_and_the_job_goes_on(tmp_path):
    result = job(tmp_path, "nothing\ntype NONE\necho after")
    assert (
        result.stderr == b"JOB.BAT:2: Bad command or file name: nothing\r\n"
        b"JOB.BAT:3: File not found: NONE\r\n"
    )
    assert (result.stdout, result.exit_status) == (b"after\r\n", 1)


def test_a_stopped_step_is_reported_with_those_before_it(tmp_path, settings):
    install(tmp_path, "mov dl, 33\nmov ah, 2\nint 21h\njmp $", "LOOP.COM")
    with pytest.raises(BudgetExceeded, match=r"JOB\.BAT:4: ") as caught:
        job(tmp_path, "echo before\nstatus 0\nloop >OUT", replace(settings, max_cycles=20_000_000))
    result = caught.value.result
    assert [bool(step.stopped) for step in result.steps] == [False, True]
    assert (result.stdout, (tmp_path / "OUT").read_bytes()) == (b"before\r\n", b"!")


@pytest.mark.parametrize(
    ("text", "message"),
    [(":a\ngoto a", "endless loop"), ("call job", "16 deep"), ("goto z", "label not found"),
     ("\0x", "not text"), ("rem\n" * 70_000, "256 KB"),
     ("if a==a " * 99 + "rem", "nested"), ("x" * 2000, "limit is 1,024")],
    ids=range(7),
)  # fmt: skip
def test_limits(tmp_path, text, message):
    with pytest.raises(MachineError, match=message):
        job(tmp_path, text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp437"])
def test_a_batch_file_as_editors_save_it(tmp_path, encoding):
    (tmp_path / "j.bat").write_bytes("@echo off\necho café".encode(encoding))
    assert Machine(None, tmp_path).run(tmp_path / "j.bat").stdout == b"caf\x82\r\n"


def test_the_least_ram_is_that_of_the_hungriest_step(tmp_path):
    install(
        tmp_path,
        "mov bx, 1800h\nmov ah, 4Ah\nint 21h\nadc al, al\nand al, 1\nmov ah, 4Ch\nint 21h",
        "BIG.COM",
    )
    prepare(tmp_path, "status 0\nbig")
    assert find_least_ram(Settings(dos="2.11"), tmp_path, "JOB.BAT").settings.ram == (24 + 96) * 1024


def test_any_lines_run_or_are_refused(tmp_path):
    chance, finished = random.Random(16), 0
    commands = [
        "copy",
        "del",
        "ren",
        "type",
        "dir",
        "cd",
        "md",
        "rd",
        "if",
        "for",
        "set",
        "echo",
        "goto",
        "call",
        "path",
        "status",
        "upper",
        "a:",
        "c:",
        "shift",
    ]
    pieces = [
        *'<>|+,=%\\:"()',
        " ",
        " ",
        " ",
        "*.*",
        "A.TXT",
        "SUB",
        "..",
        "/b",
        "nul",
        "con",
        "clock$",
        "é",
        "exist ",
        "q:",
    ]
    for number in range(40):
        (drive := tmp_path / str(number)).mkdir()
        lines = [
            f"{chance.choice(commands)} {''.join(chance.choices(pieces, k=chance.randrange(6)))}"
            for _ in range(12)
        ]
        try:
            job(drive, "\n".join(lines), Settings(disk="none", max_cycles=20_000_000))
        except MachineError:
            continue
        finished += 1
    assert finished > 10
    assert len(list(tmp_path.iterdir())) == 40


@pytest.mark.parametrize(("name", "least"), [("TOP.OBJ", 64), ("TOP.DAT", 70)])
def test_stray_addresses_in_built_code_do_not_raise_the_least_ram(tmp_path, name, least):
    install(tmp_path, "mov ah, 40h\nmov bx, 1\nmov cx, 2\nmov dx, 2\nint 21h\nret", "TOP.COM")
    prepare(tmp_path, f"top >{name}")
    assert find_least_ram(Settings(ram=70 * 1024), tmp_path, "JOB.BAT").settings.ram == least * 1024


def test_a_character_that_dos_lacks_never_becomes_a_wildcard(tmp_path):
    with pytest.raises(MachineError, match=r"JOB\.BAT:3: cp437 has no '菊'") as caught:
        job(tmp_path, "echo 菊 cafe\N{COMBINING ACUTE ACCENT}\ndel 菊.TXT")
    assert (caught.value.result.stdout, data_files(tmp_path)) == (b"? caf\x82\r\n", FILES)
