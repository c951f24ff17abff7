import gc
import os
import signal
import socket
import subprocess
import sys
from collections import Counter

import pytest

from corpus.errors import InputError
from emu.cpu import Cpu
from harness.engines.running import BATCH_UNITS
from harness.replay import Runner
from harness.replay.results import RecordResult
from harness.replay.subjects.analyses import AnalysisJob
from harness.workers import cluster
from tests.harness.replay.clusters import local_cluster
from tests.harness.replay.jobs import Square
from tests.harness.replay.workshop import cli, edit, recorded, snapshot

THREE_BATCHES = 21
KILLED_AFTER_TWO_BATCHES = """
import os, signal
from harness.cli.main import main
from harness.workers.checkpoints import Checkpoints

save, saved = Checkpoints.save, []
def save_and_die(*arguments):
    saved.append(save(*arguments))
    if len(saved) == 2:
        os.kill(os.getpid(), signal.SIGKILL)
Checkpoints.save = save_and_die
main()
"""


@pytest.fixture(autouse=True)
def checkpoints(tmp_path, monkeypatch):
    monkeypatch.setenv("PROPER16_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache/unfinished"


def squares(folder, count, fates, jobs=1):
    with Runner(jobs) as runner:
        return list(runner.map((Square(n, folder, fates.get(n, "")) for n in range(count)), "squares", count))


def runs(folder, count):
    return [len((folder / str(number)).read_text()) for number in range(count)]


def reports(corpus, folder, *options):
    files = [each for kind in ("json", "csv", "junit") for each in (f"--{kind}", folder / kind)]
    done = cli("replay", corpus, *files, *options)
    return done.status, done.out, snapshot(folder)


def test_one_two_and_dask_workers_give_identical_reports(tmp_path, monkeypatch):
    recorded(tmp_path, THREE_BATCHES)
    edit(tmp_path / "pack/words.txt", "fish\tn", "fish\tv")
    # The pack's path is then relative, so the Dask worker has to be sent its files.
    monkeypatch.chdir(tmp_path)
    one = reports("corpus", tmp_path / "one")
    assert one[0] == 1
    assert "(21): 5, 10, 15" in one[1]
    assert reports("corpus", tmp_path / "two", "--jobs", "2") == one
    with local_cluster(tmp_path / "elsewhere") as local:
        address = local.address
        local.start_worker()
        monkeypatch.setattr(AnalysisJob, "_run_engines", None)
        assert reports("corpus", tmp_path / "dask", "--scheduler", address) == one
        monkeypatch.setattr(cluster, "code_digest", lambda: "another")
        assert "lacks this very version" in cli("replay", "corpus", "--scheduler", address).err


def test_an_absent_scheduler_is_explained(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        done = cli("replay", recorded(tmp_path), "--scheduler", f"127.0.0.1:{ours.getsockname()[1]}")
    assert done.status == 2
    assert "no Dask scheduler answers" in done.err


def test_results_come_in_order_though_a_worker_is_slow_and_another_is_killed(tmp_path):
    fates = {0: "waits for 3", 11: "dies once"}
    assert squares(tmp_path, 12, fates, jobs=2) == [number**2 for number in range(12)]
    counts = runs(tmp_path, 12)
    assert (counts[:6], counts[11]) == ([1] * 6, 2)


def test_a_batch_that_kills_every_worker_ends_the_run(tmp_path):
    with pytest.raises(InputError, match="workers died 3 times"):
        squares(tmp_path, 1, {0: "dies always"}, jobs=2)


def test_only_an_interrupted_runs_sound_batches_are_reused(tmp_path, checkpoints):
    with pytest.raises(InputError, match="job 3 failed"):
        squares(tmp_path, 5, {3: "fails"})
    damaged = next(checkpoints.iterdir())
    damaged.write_bytes(damaged.read_bytes()[:-2] + b"\x07.")
    assert squares(tmp_path, 5, {}) == [0, 1, 4, 9, 16]
    assert sorted(runs(tmp_path, 3)) == [1, 1, 2]
    assert not any(checkpoints.iterdir())


def test_a_killed_recording_resumes_and_leaves_no_corpus_and_no_worker(tmp_path, checkpoints):
    whole = recorded(tmp_path, THREE_BATCHES)
    arguments = [
        "record",
        "til",
        tmp_path / "text.txt",
        "--pack",
        tmp_path / "pack",
        "--out",
        tmp_path / "new",
    ]
    before = os.listdir(tmp_path)
    # The workers share the pipes, so this returns only when they have ended too.
    killed = subprocess.run(
        [sys.executable, "-c", KILLED_AFTER_TWO_BATCHES, *arguments, "--jobs", "2"],
        capture_output=True,
        timeout=300,
        env=os.environ | {"TMPDIR": str(checkpoints.parent)},
    )
    assert killed.returncode == -signal.SIGKILL
    assert set(os.listdir(tmp_path)) <= {*before, "cache"}
    assert "resumed, with 2 of 3 batches already done" in cli(*arguments).err
    assert snapshot(tmp_path / "new/golden") == snapshot(whole / "golden")
    assert (tmp_path / "new/baseline.tsv").read_text() == (whole / "baseline.tsv").read_text()


def test_a_changed_pack_does_not_resume_from_the_old_ones_batches(tmp_path, monkeypatch):
    corpus = recorded(tmp_path)
    with monkeypatch.context() as patched:
        patched.setattr("harness.workers.checkpoints.Checkpoints.clear", lambda self: None)
        assert cli("replay", corpus).status == 0
    edit(tmp_path / "pack/words.txt", "fish\tn", "fish\tv")
    assert cli("replay", corpus).status == 1


def test_a_cache_that_cannot_be_written_costs_only_resuming(tmp_path):
    (tmp_path / "cache").write_text("a file")
    assert squares(tmp_path, 3, {}) == [0, 1, 4]


def test_a_long_run_logs_its_progress(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("harness.workers.progress.LOG_EVERY_SECONDS", 0)
    squares(tmp_path, 2, {})
    assert capsys.readouterr() == ("", "squares: 1 of 2 batches\nsquares: 2 of 2 batches\n")


def test_finished_records_and_machines_are_not_held_in_memory(tmp_path, monkeypatch):
    corpus, run, alive = recorded(tmp_path, THREE_BATCHES), AnalysisJob.run, []

    def count_and_run(job):
        alive.append(Counter(map(type, gc.get_objects())))
        return run(job)

    monkeypatch.setattr(AnalysisJob, "run", count_and_run)
    gc.collect()
    assert reports(corpus, tmp_path / "reports")[0] == 0
    first, _, last = alive
    assert last[RecordResult] <= first[RecordResult] + BATCH_UNITS
    assert last[Cpu] == first[Cpu]
