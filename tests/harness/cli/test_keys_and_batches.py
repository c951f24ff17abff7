import json
import os
import pty
import select
import shutil
import subprocess
import sys
import time

import pytest

from harness.cli.by_hand import terminal_keys
from tests.emu.guest import EXIT, install

COMMAND = [sys.executable, "-m", "harness"]
# Polls for keys, stores each in video memory and then in A:KEYS.DAT, and ends at F10.
EDITOR = """
        mov ax, 0B800h
        mov es, ax
        xor di, di
        mov byte [es:160], '?'
        mov dx, name
        xor cx, cx
        mov ah, 3Ch
        int 21h
        xchg bx, ax
next:   mov ah, 1
        int 16h
        jz next
        mov ah, 0
        int 16h
        cmp ah, 44h
        je done
        mov [300h], al
        stosb
        inc di
        mov ah, 40h
        mov cx, 1
        mov dx, 300h
        int 21h
        jmp next
name:   db "A:KEYS.DAT", 0
done:   mov ah, 3Eh
        int 21h""" + EXIT  # fmt: skip


def proper16(folder, *args):
    return subprocess.run([*COMMAND, *args], cwd=folder, input="", capture_output=True, text=True, timeout=60)


@pytest.fixture
def work(tmp_path):
    for name in "ac":
        (tmp_path / name).mkdir()
    install(tmp_path / "c", EDITOR, "EDIT.COM")
    (tmp_path / "c/JOB.BAT").write_text("@echo off\nedit\ncopy A:KEYS.DAT %1 >NUL\n")
    (tmp_path / "keys").write_text("01ab02cd<F10>\n")
    return tmp_path


def test_a_batch_job_with_keys_and_a_floppy(work):
    drives = ["--drive", "c", "--drive", "a:=a"]
    done = proper16(
        work, "run", "JOB.BAT", *drives, "--keys", "keys", "--json", "r", "--profile", "--", "OUT"
    )
    report = json.loads((work / "r").read_text())
    assert (done.returncode, (work / "c/OUT").read_text(), report["stopped"]) == (0, "01ab02cd", None)
    assert [step["program"] for step in report["steps"]] == ["C:\\EDIT.COM"]
    assert "the batch file's own commands" in done.stderr


def test_a_stopped_run_still_reports(work):
    (work / "keys").write_text("hello")
    done = proper16(
        work / "c", "run", "EDIT.COM", "--drive", "A:=.", "--keys", "../keys", "--json", "../r", "--screen"
    )
    report = json.loads((work / "r").read_text())
    assert (done.returncode, report["cycles"] > 0) == (2, True)
    assert "hello\n?" in done.stderr
    assert done.stderr.endswith(f"proper16: {report['stopped']}\n")


def test_what_is_typed_by_hand_replays_to_the_cycle(work):
    shared = ["run", "EDIT.COM", "--drive", "c", "--drive", "A:=a", "--json"]
    ours, theirs = pty.openpty()
    process = subprocess.Popen(
        [*COMMAND, *shared, "hand", "--save-keys", "saved"], cwd=work, stdin=theirs, stdout=theirs
    )

    def until_shown(text):
        seen = b""
        while text not in seen:
            assert select.select([ours], [], [], 30)[0], seen
            seen += os.read(ours, 65536)

    try:
        until_shown(b"?")
        os.write(ours, b"x<")
        until_shown(b"x<")
        # Long enough for the machine to run on.
        time.sleep(2.5)
        os.write(ours, b"\x1b[21~")
        until_shown(b"\x1b[?1049l")
        assert process.wait(30) == 0
    finally:
        process.kill()
        os.close(ours)
        os.close(theirs)
    assert "x<Less><Pause " in (work / "saved").read_text()
    (work / "a/KEYS.DAT").unlink()
    assert proper16(work, *shared, "again", "--keys", "saved").returncode == 0
    by_hand, again = (json.loads((work / name).read_text()) for name in ("hand", "again"))
    assert by_hand["time"] == again["time"]


def test_a_terminals_sequences_are_keys():
    keys = terminal_keys("a\x1bx\x03\x1b[A\x1b[20;5~\x1bOP\r\x7f€\x1b[24~\0H\x1b", "cp437")
    names = ["a", "Alt-X", "Ctrl-C", "Up", "Ctrl-F9", "F1", "Enter", "Backspace", "Up", "Esc"]
    assert [key.name for key in keys] == names


def test_a_recorded_job_replays_after_a_clone_and_is_compared_by_fields(work):
    (work / "r.cpy").write_text("01 R.\n  05 ID PIC 99.\n  05 WORD PIC XX.\n")
    (work / "repo").mkdir()
    (work / "repo/.gitignore").write_text("*.COM\n")
    layouts = ["--output-layout", "OUT=r.cpy:ID", "--output-layout", "A:KEYS.DAT=r.cpy:ID"]
    given = ["c/JOB.BAT", "--drive", "A:=a", "--keys", "keys", *layouts]
    made = proper16(work, "record", *given, "--out", "repo/job", "--", "OUT")
    assert made.returncode == 0, made.stderr
    git = ["git", "-c", "core.autocrlf=true", "-c", "user.name=n", "-c", "user.email=n@example.org"]
    for words in (["init", "-q"], ["add", "."], ["commit", "-qm", "job"], ["clone", "-q", ".", "../clone"]):
        subprocess.run([*git, *words], cwd=work / "repo", check=True, capture_output=True)
    for name in ("a", "c", "repo"):
        shutil.rmtree(work / name)
    replayed = proper16(work, "replay", "clone/job")
    assert replayed.returncode == 0, replayed.stdout + replayed.stderr
    (work / "clone/job/keys.txt").write_text("01ab02cX<F10>")
    changed = proper16(work, "replay", "clone/job")
    assert changed.returncode == 1
    assert changed.stdout.count("WORD") >= 2
