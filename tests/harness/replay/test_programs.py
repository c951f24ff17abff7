"""A user's own DOS program as a corpus."""

import json
import shutil

import pytest

from tests.emu.guest import install
from tests.harness.replay.workshop import cli, report, snapshot

SHOUT = """
        mov ah, 3Ch             ; The command line goes to ARGS.TXT.
        xor cx, cx
        mov dx, name
        int 21h
        mov bx, ax
        mov ah, 40h
        mov cl, [80h]
        mov dx, 81h
        int 21h
        mov ah, 41h
        mov dx, doomed
        int 21h
        mov ah, 3Fh             ; Standard input goes to standard output, in capitals.
        xor bx, bx
        mov cx, 1000
        mov dx, buffer
        int 21h
        mov cx, ax
        mov si, dx
        push cx
        jcxz done
next:   cmp byte [si], 'a'
        jb skip
        sub byte [si], 32
skip:   inc si
        loop next
done:   mov cx, DELAY
        loop $
        pop cx
        mov ah, 40h
        inc bx
        int 21h
        mov ah, 4Ch             ; The exit status is its length.
        int 21h
name:   db "ARGS.TXT", 0
doomed: db "OLD.TXT", 0
buffer:
"""


def build(folder, source=SHOUT, delay=1):
    return install(folder, source.replace("DELAY", str(delay)), "SHOUT.COM")


@pytest.fixture
def corpus(tmp_path):
    (tmp_path / "files").mkdir()
    (tmp_path / "files/OLD.TXT").write_text("old")
    (tmp_path / "a.txt").write_bytes(b"one\r\ntwo")
    (tmp_path / "b.bin").write_bytes(bytes(20))
    inputs = (tmp_path / "a.txt", tmp_path / "b.bin", "--drive", tmp_path / "files")
    done = cli("record", build(tmp_path), *inputs, "--out", tmp_path / "corpus", "--", "/X", "til")
    assert done.status == 0, done.err
    return tmp_path / "corpus"


def test_output_status_and_files_are_golden_and_the_users_drive_is_untouched(corpus):
    def golden(stage):
        return (corpus / f"golden/{stage}.txt").read_text().splitlines()[1:]

    assert golden("stdout")[:3] == ["record: /X til < inputs/a.txt", "  > ONE\\r\\n", "  > TWO"]
    assert golden("stdout")[4].startswith("  20 bytes, SHA-256 ")
    assert golden("status")[1::2] == ["  8", "  20"]
    assert golden("files")[1:4] == ["  wrote ARGS.TXT", "  >  /X til", "  deleted OLD.TXT"]
    assert (
        list(snapshot(corpus.parent / "files").values())
        == list(snapshot(corpus / "drive").values())
        == [b"old"]
    )


def test_figures_are_those_of_run(corpus, proper16):
    runs = []
    for name in ("a.txt", "b.bin"):
        drive = shutil.copytree(corpus / "drive", corpus.parent / f"drive-{name}")
        arguments = (build(drive), "--drive", drive, "--json", corpus.parent / "run.json", "--", "/X", "til")
        proper16("run", *arguments, stdin=(corpus.parent / name).read_bytes())
        runs.append(json.loads((corpus.parent / "run.json").read_text()))
    found = report("replay", corpus)
    assert (found["analyzer"], found["records"], found["predicted_cycles"]) == ("program", 2, None)
    assert found["cycles"] == sum(run["cycles"] for run in runs)
    assert found["peak_bytes"] == max(run["peak_bytes"] for run in runs)


def test_a_rebuilt_program_is_caught_if_wrong_or_slower(corpus):
    build(corpus.parent, SHOUT.replace("'a'", "'f'"))
    found = report("replay", corpus, status=1)
    assert (found["mismatches"], found["changed_hashes"]) == (1, ["program"])
    assert found["first_difference"]["diff"] == ["- > ONE\\r\\n", "+ > ONe\\r\\n", "  > TWO"]

    build(corpus.parent, delay=9000)
    found = report("replay", corpus, status=1)
    assert (found["mismatches"], found["cost_changes"][0]["regressed"]) == (0, True)
    assert cli("accept", corpus).status == cli("replay", corpus).status == 0


def test_a_run_added_to_the_manifest_can_be_accepted(corpus):
    with (corpus / "manifest.toml").open("r+") as file:
        text = file.read().replace("runs = [", 'runs = [{ arguments = "/Y" },')
        file.seek(0)
        file.write(text)
    assert report("replay", corpus, status=1)["changed_hashes"] == ["input"]
    assert cli("accept", corpus).status == 0
    assert report("replay", corpus)["records"] == 3


def test_an_embedded_program_that_draws_on_the_screen(tmp_path):
    program = install(tmp_path, "mov ax, 0B800h\nmov es, ax\nmov word [es:0], 0741h\nret")
    assert cli("record", program, "--embed", "--out", tmp_path / "corpus").status == 0
    program.unlink()
    assert "  > A" in (tmp_path / "corpus/golden/screen.txt").read_text()
    assert report("replay", tmp_path / "corpus")["mismatches"] == 0


@pytest.mark.parametrize(
    ("name", "message"),
    [("TEST.COM", "run 1: the program was still running"), ("anagrama", "neither an analyzer")],
)
def test_an_endless_or_absent_program_is_refused(tmp_path, name, message):
    install(tmp_path, "jmp $")
    done = cli("record", tmp_path / name, "--max-cycles", "1e6", "--out", tmp_path / "corpus")
    assert done.status == 2
    assert message in done.err
    assert not (tmp_path / "corpus").exists()
