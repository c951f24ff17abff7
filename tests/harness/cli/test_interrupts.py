"""Ctrl-C as a terminal sends it: to the whole process group, workers included."""

import os
import signal
import subprocess
import sys

import pytest

from tests.harness.replay.workshop import cli, recorded, snapshot

pytestmark = pytest.mark.skipif(not hasattr(os, "killpg"), reason="this system has no process groups")

# The moment is a method's return, so that no test depends on the host's speed.
INTERRUPTED_AFTER = """
import os, signal, time
from harness.cli.start import start
from {0} import {1}

real = {1}.{2}
def then_interrupt(*arguments):
    {1}.{2} = real
    given = real(*arguments)
    time.sleep({3})
    os.killpg(0, signal.SIGINT)
    return given
{1}.{2} = then_interrupt
start()
"""
FIRST_BATCH = ("harness.workers.checkpoints", "Checkpoints", "save", 0)
WORKER_STARTING = ("harness.workers.pools", "LocalProcesses", "submit", 0.1)
RESUME = "proper16: interrupted; run the same command again to resume\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    recorded(tmp_path / "work")
    monkeypatch.setenv("PROPER16_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path / "work")
    return tmp_path / "work"


def interrupted(command, moment):
    # The workers share the pipes, so this returns only when they have ended too.
    done = subprocess.run(
        [sys.executable, "-P", "-c", INTERRUPTED_AFTER.format(*moment), *command.split()],
        capture_output=True,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        timeout=120,
    )
    return done.returncode, done.stderr


@pytest.mark.parametrize(
    "command",
    [
        "replay corpus --junit junit.xml",
        "replay corpus --jobs 2",
        "sweep corpus",
        "sweep corpus --jobs 2",
        "record til text.txt --pack pack --out new --jobs 2",
        "accept corpus",
        "study corpus --out study",
    ],
)
def test_a_run_ends_with_130_and_changes_nothing(folder, command):
    before = snapshot(folder)
    assert interrupted(command, FIRST_BATCH) == (130, RESUME)
    assert snapshot(folder) == before


def test_it_resumes(folder):
    interrupted("replay corpus", FIRST_BATCH)
    assert "1 of 1 batches already done" in cli("replay", "corpus").err


def test_a_worker_that_is_still_starting_prints_no_traceback(folder):
    assert interrupted("replay corpus --jobs 2", WORKER_STARTING) == (130, RESUME)


@pytest.mark.parametrize(
    ("command", "moment"),
    [
        ("analyze til text.txt --pack pack", ("harness.report.analysis", "Printer", "unit", 0)),
        (
            "records encode w.csv --layout w.cpy -o old.dat",
            ("proper16_base.writing", "NamedFile", "write", 0),
        ),
    ],
)
def test_other_commands_do_too(folder, command, moment):
    (folder / "w.cpy").write_text("01 R.\n 05 WORD PIC X(8).\n")
    (folder / "w.csv").write_text("WORD\nKAWA\n")
    (folder / "old.dat").write_text("old")
    before = snapshot(folder)
    assert interrupted(command, moment) == (130, "proper16: interrupted\n")
    assert snapshot(folder) == before
