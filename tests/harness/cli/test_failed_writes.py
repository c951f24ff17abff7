"""Real failures: a full device, a limit on a file's size, a read-only folder, a closed pipe."""

import ctypes
import os
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import pytest

from emu.errors import MachineError
from emu.systems.booted.disks import save_image
from tests.harness.replay.workshop import cli, edit, recorded, snapshot

resource = pytest.importorskip("resource")
pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="this system has no /dev/full")

HELLO = b"\xb4\x09\xba\x08\x01\xcd\x21\xc3hello\n$"
DECODE = "records decode words.dat --layout word.cpy"
ENCODE = "records encode words.csv --layout word.cpy"
PR_CAPBSET_DROP, CAP_DAC_OVERRIDE = 24, 1


@pytest.fixture
def folder(tmp_path):
    work = tmp_path / "work"
    recorded(work)
    (work / "HELLO.COM").write_bytes(HELLO)
    (work / "word.cpy").write_text("01 R.\n 05 WORD PIC X(8).\n 05 N PIC 99.\n")
    (work / "words.dat").write_text("KAWA    12\n" * 2000)
    (work / "words.csv").write_text("WORD,N\n" + "KAWA,12\n" * 2000)
    (work / "bad.dat").write_text("KAWA    12\nKAWA    xy\n")
    return work


def run(folder, command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, before=None):
    done = subprocess.run(
        [sys.executable, "-BP", "-m", "harness", *command.split()],
        cwd=folder,
        env=os.environ | {"TMPDIR": str(folder.parent), "PROPER16_CACHE": str(folder.parent / "cache")},
        stdin=subprocess.DEVNULL,
        stdout=stdout,
        stderr=stderr,
        preexec_fn=before,
        text=True,
        timeout=120,
    )
    assert "Traceback" not in (done.stderr or "") and "Exception ignored" not in (done.stderr or "")
    return done


def errors(done):
    assert done.returncode == 2, done.stderr
    return [line for line in done.stderr.splitlines() if "cannot" in line]


def limit(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def as_an_ordinary_user():
    """Root may write anywhere, until it gives that up."""
    if os.getuid() == 0:
        ctypes.CDLL(None).prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE, 0, 0, 0)


@pytest.mark.parametrize(
    "command",
    [
        "--help",
        "analyze til text.txt --pack pack",
        "replay corpus",
        "replay corpus --json -",
        "run HELLO.COM",
        DECODE,
        ENCODE,
        "records inspect words.dat",
        "records diff words.dat words.dat --layout word.cpy",
        "pack check pack",
    ],
)
def test_standard_output_that_is_full_is_named_and_one_that_nobody_reads_is_not(folder, command):
    with open("/dev/full", "w") as full:
        done = run(folder, command, stdout=full)
    assert errors(done) == ["proper16: standard output: cannot write: No space left on device"]
    reader, writer = os.pipe()
    os.close(reader)
    done = run(folder, command, stdout=writer)
    os.close(writer)
    assert (done.returncode, errors_in(done)) == (141, [])


def errors_in(done):
    return [line for line in done.stderr.splitlines() if line.startswith("proper16:") and "note:" not in line]


def test_closed_standard_streams(folder):
    done = run(folder, DECODE, before=lambda: os.close(1))
    assert errors(done) == ["proper16: standard output: cannot write: Bad file descriptor"]
    assert run(folder, f"{DECODE} -o out.csv", before=lambda: os.closerange(0, 3)).returncode == 0
    assert (folder / "out.csv").read_text().count("KAWA") == 2000


def test_a_full_standard_error_keeps_the_status(folder):
    with open("/dev/full", "w") as full:
        assert run(folder, "replay absent", stderr=full).returncode == 2


@pytest.mark.parametrize(
    "command",
    [
        "sweep corpus --ram 64K --csv",
        "run HELLO.COM --json",
        "run HELLO.COM --trace",
        "run HELLO.COM --listing",
        f"{DECODE} -o",
        f"{DECODE} --format parquet -o",
        f"{ENCODE} -o",
        "records decode bad.dat --layout word.cpy --on-error skip --rejects",
    ],
)
def test_a_full_device_is_named(folder, command):
    if "parquet" in command:
        pytest.importorskip("pyarrow")
    assert errors(run(folder, f"{command} /dev/full")) == [
        "proper16: /dev/full: cannot write: No space left on device"
    ]


def test_a_named_pipe_that_is_closed_is_named(folder):
    os.mkfifo(folder / "pipe")
    (folder / "words.dat").write_text("KAWA    12\n" * 20_000)
    with subprocess.Popen(["head", "-c1", "pipe"], cwd=folder, stdout=subprocess.DEVNULL):
        assert errors(run(folder, f"{DECODE} -o pipe")) == ["proper16: pipe: cannot write: Broken pipe"]


def test_a_failed_report_costs_neither_the_others_nor_the_verdict_nor_the_work(folder):
    done = run(folder, "replay corpus --json /dev/full --junit junit.xml")
    assert errors(done) == ["proper16: /dev/full: cannot write: No space left on device"]
    assert "PASS" in done.stdout and (folder / "junit.xml").read_text().endswith("</testsuites>\n")
    assert "1 of 1 batches already done" in run(folder, "replay corpus").stderr


@pytest.mark.parametrize(
    ("command", "named"),
    [
        (f"{DECODE} -o old.jsonl", "old.jsonl: cannot write"),
        (f"{DECODE} -o old.jsonl.gz", "old.jsonl.gz: cannot write"),
        (f"{ENCODE} -o words.dat", "words.dat: cannot write"),
        ("run HELLO.COM --json old.jsonl", "old.jsonl: cannot write"),
        ("pack new mine --base thai", "mine: cannot write"),
        ("accept corpus", "{temporary}: cannot write a temporary file"),
        ("record til text.txt --pack pack --out new", "{temporary}: cannot write a temporary file"),
        ("analyze til text.txt --pack pack --engine firmware", "{temporary}: cannot write a temporary file"),
    ],
)
def test_a_limit_on_size_leaves_everything_as_it_was(folder, command, named):
    (folder / "old.jsonl").write_text("old")
    before = snapshot(folder), sorted(folder.iterdir())
    [error] = errors(run(folder, command, before=limit(20)))
    assert error.startswith(f"proper16: {named.format(temporary=folder.parent)}: File too large")
    assert (snapshot(folder), sorted(folder.iterdir())) == before


@pytest.mark.parametrize(
    "command",
    [
        f"{DECODE} -o corpus/new.csv",
        "run HELLO.COM --trace corpus/new",
        "replay corpus --junit corpus/new",
        "record til text.txt --pack pack --out corpus/new",
        "accept corpus",
        "pack new corpus/new --base thai",
    ],
)
def test_a_read_only_folder_is_named(folder, command):
    edit(folder / "pack/words.txt", "fish\tn", "fish\tv")
    before = snapshot(folder)
    (folder / "corpus").chmod(0o555)
    if not subprocess.run(
        ["mkdir", folder / "corpus/x"], preexec_fn=as_an_ordinary_user, capture_output=True
    ).returncode:
        pytest.skip("this user may write anywhere")
    [error] = errors(run(folder, command, before=as_an_ordinary_user))
    assert "corpus" in error.split(": ")[1]
    assert snapshot(folder) == before


def test_a_disk_that_fills_while_goldens_move_in_names_the_corpus(folder, monkeypatch):
    def full(source, target):
        raise OSError(28, "No space left on device")

    edit(folder / "pack/words.txt", "fish\tn", "fish\tv")
    before = snapshot(folder)
    monkeypatch.setenv("PROPER16_CACHE", str(folder.parent / "cache"))
    monkeypatch.setattr(shutil, "move", full)
    monkeypatch.chdir(folder)
    assert cli("accept", "corpus").err == "proper16: corpus: cannot write: No space left on device\n"
    assert (
        "proper16: new: cannot write: No space"
        in cli("record", "til", "text.txt", "--pack", "pack", "--out", "new").err
    )
    assert snapshot(folder) == before


def test_a_disk_image_goes_into_a_pipe_and_does_not_replace_it(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with (
        subprocess.Popen(["head", "-c1", pipe], stdout=subprocess.DEVNULL) as reader,
        ExitStack() as stack,
        pytest.raises(MachineError, match="pipe: cannot write: Broken pipe"),
    ):
        stack.callback(reader.kill)
        save_image(SimpleNamespace(raw_image=lambda: bytes(360 * 1024)), pipe)
    assert pipe.is_fifo()
