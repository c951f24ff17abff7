import json
import os
import pty
import select
import signal
import subprocess
import sys
import termios

import pytest

from tests.emu.guest import exe, install

COPY = """
again:  mov ah, 3Fh
        xor bx, bx
        mov cx, 100
        mov dx, 200h
        int 21h
        xchg cx, ax
        jcxz done
        mov ah, 40h
        inc bx
        int 21h
        jmp again
done:   mov ax, 4C03h
        int 21h"""
ECHO_ARGUMENTS = "mov ah, 40h\nmov bx, 1\nmov cl, [80h]\nmov dx, 81h\nint 21h\nret"
COMMAND = [sys.executable, "-m", "harness", "run"]


def test_pipes_and_the_exit_status_pass_unchanged(proper16, tmp_path):
    data = bytes(range(256)) * 3
    done = proper16("run", install(tmp_path, COPY), "--drive", tmp_path, stdin=data)
    assert (done.stdout, done.stderr, done.returncode) == (data, b"", 3)


def test_a_name_on_the_drive_and_its_arguments(proper16, tmp_path):
    install(tmp_path, ECHO_ARGUMENTS, "ECHO.COM")
    done = proper16("run", "echo", "--drive", tmp_path, "--codepage", "cwi-2", "--", "-x", "ő ű", stdin=b"")
    assert done.stdout == b" -x \x93 \x96"


def test_reports_repeat_and_add_up(proper16, tmp_path):
    program = install(tmp_path, COPY)
    (tmp_path / "test.map").write_text("# proper16 map 1\n0100 code copy\n")
    files = ["--listing", tmp_path / "lst", "--callgrind", tmp_path / "out", "--trace", tmp_path / "trace"]
    proper16("run", program, "--drive", tmp_path, "--json", tmp_path / "a", stdin="text")
    shown = ["--profile", "--memory-map", "--screen", "--min-ram"]
    done = proper16(
        "run", program, "--drive", tmp_path, "--json", tmp_path / "b", *shown, *files, stdin="text"
    )
    plain, profiled = (json.loads((tmp_path / name).read_text()) for name in "ab")
    assert done.stdout == "text"
    assert plain["cycles"] == profiled["cycles"] == sum(plain["time"].values())
    assert plain["cycles"] == sum(row["cycles"] for row in profiled["profile"]["functions"])
    assert plain["seconds"] == pytest.approx(plain["cycles"] / 4_772_727)
    assert (plain["format"], plain["registers"]["ax"], profiled["min_ram"]["bytes"]) == (1, 0x4C03, 65536)
    for words in (f"{plain['cycles']:,}", "\ncopy ", "assumed", "High-water mark", "Least RAM"):
        assert words in done.stderr
    assert "fn=copy" in (tmp_path / "out").read_text()
    assert "\ncopy:" in (tmp_path / "lst").read_text()
    assert len((tmp_path / "trace").read_text().splitlines()) == 2 + plain["instructions"]


def test_a_bare_program_matches_another_emulator(proper16, shared):
    expected = json.loads(shared("cpu/programs/expected.json").read_text())["reg_alu"]
    done = proper16("run", "--bare", shared("cpu/programs/reg_alu.bin"), "--no-refresh", "--json", "-")
    report = json.loads(done.stdout)
    assert (done.returncode, report["instructions"]) == (0, expected["instructions"])
    assert report["cycles"] == pytest.approx(expected["cycles"], rel=0.005)
    assert report["registers"]["ax"] == expected["registers"]["ax"]


FILL = "mov ah, 3Ch\nxor cx, cx\nmov dx, name\nint 21h\nxchg bx, ax\n"
FILL += "again: mov ah, 40h\nmov cx, 8000h\nint 21h\njmp again\nname: db 'A', 0"


@pytest.mark.parametrize(
    ("program", "options", "message"),
    [
        (exe(bytes(600))[:300], [], "P.EXE: truncated EXE"),
        (exe(bytes(16), least=0x2000), ["--ram", "128K"], "too big for 128K of RAM"),
        ("jmp $", ["--max-cycles", "1e6"], "still running at 0D80:0100 when its budget of 1,000,000 cycles"),
        ("jmp $", ["--bare", "--max-cycles", "1000"], "still running at 1000:0100"),
        ("mov ah, 1\nint 21h", [], "waits for input at 0D80:0102"),
        (FILL, ["--disk", "floppy"], "disk full"),
        ("mov ah, 77h\nint 25h", [], "unsupported call INT 25h AH=77h (absolute disk read) at 0D80:0102"),
        ("ret", ["--ram", "lots"], "not a size"),
        ("ret", ["--machine", "vax"], "no such machine profile"),
        ("ret", ["--json", "/nowhere/a.json"], "there is no folder"),
    ],
    ids=range(10),
)
def test_failures_end_clearly(proper16, tmp_path, program, options, message):
    if isinstance(program, bytes):
        (path := tmp_path / "P.EXE").write_bytes(program)
    else:
        path = install(tmp_path, program)
    done = proper16("run", path, "--drive", tmp_path, *options)
    assert done.returncode == 2
    assert message in done.stderr
    assert done.stderr.count("disk full") <= 1


def read_until(descriptor, ending):
    seen = b""
    while ending not in seen:
        assert select.select([descriptor], [], [], 60)[0], seen
        seen += (chunk := os.read(descriptor, 4096))
        assert chunk, seen
    return seen


def test_ctrl_c_stops_an_endless_loop(tmp_path):
    program = install(tmp_path, "mov ah, 2\nmov dl, '>'\nint 21h\njmp $")
    command = [*COMMAND, program, "--drive", tmp_path, "--max-cycles", "1e15"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        read_until(process.stdout.fileno(), b">")
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (130, b"proper16: interrupted\n")


def test_a_terminal_gets_the_code_page_and_is_left_as_it_was(tmp_path):
    prompt = "mov ah, 0Bh\nint 21h\nmov ah, 2\nmov dl, 8Bh\nint 21h\n"
    program = install(tmp_path, prompt + "mov ah, 1\nint 21h\nmov ah, 4Ch\nint 21h")
    ours, theirs = pty.openpty()
    modes = termios.tcgetattr(theirs)
    command = [*COMMAND, program, "--drive", tmp_path, "--codepage", "cp852"]
    environment = os.environ | {"PYTHONIOENCODING": "utf-8"}
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment) as process:
        assert read_until(ours, "ő".encode()) == "ő".encode()
        os.write(ours, "ű".encode())
        assert read_until(ours, b"exit status").startswith("ű".encode())
        assert process.wait(60) == 0xFB
    assert termios.tcgetattr(theirs) == modes
    for descriptor in (ours, theirs):
        os.close(descriptor)
