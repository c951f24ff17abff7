"""Workers that join late, and clusters that die."""

from pathlib import Path

import pytest

from harness.replay import Runner
from harness.workers import cluster
from harness.workers.pools import WorkersLost
from tests.harness.replay.clusters import NO_PROPER16, OTHER_CODE, local_cluster
from tests.harness.replay.jobs import Square

ROOT = Path(__file__).parents[3]


@pytest.fixture
def local(tmp_path, monkeypatch):
    monkeypatch.setenv("PROPER16_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    with local_cluster(tmp_path) as started:
        started.start_worker()
        yield started


def squares(runner, folder, numbers):
    return list(runner.map((Square(n, folder) for n in numbers), "squares", len(numbers)))


@pytest.mark.parametrize("late", [OTHER_CODE, NO_PROPER16], ids=["another version", "none"])
def test_a_late_worker_with_other_code_gives_no_result(local, tmp_path, late):
    with (
        pytest.raises(WorkersLost, match=r"worker tcp://127.0.0.1:\d+ lacks this very version"),
        Runner(scheduler=local.address) as runner,
    ):
        local.kill_workers()
        local.start_worker(late)
        squares(runner, tmp_path, [3])
    assert not (tmp_path / "3").exists()


def test_a_task_itself_refuses_other_code_however_briefly_its_worker_is_there(local, tmp_path, monkeypatch):
    with (
        pytest.raises(WorkersLost, match="lacks this very version"),
        Runner(scheduler=local.address) as runner,
    ):
        monkeypatch.setattr(cluster, "code_digest", lambda: "another")
        squares(runner, tmp_path, [3])
    assert not (tmp_path / "3").exists()


def test_a_replacement_carries_on_and_with_none_the_run_ends_and_resumes(
    local, tmp_path, monkeypatch, capsys
):
    with pytest.raises(WorkersLost, match="every worker has died"), Runner(scheduler=local.address) as runner:
        local.kill_workers()
        local.start_worker()
        assert squares(runner, tmp_path, [1, 2]) == [1, 4]
        monkeypatch.setattr(cluster, "REPLACEMENT_WAIT_SECONDS", 0)
        local.kill_workers()
        squares(runner, tmp_path, [3])
    assert "no worker is left" in capsys.readouterr().err
    with Runner() as runner:
        assert (squares(runner, tmp_path, [1, 2, 3]), runner.resumed) == ([1, 4, 9], 2)


def test_a_scheduler_that_goes_away_ends_the_run(local, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with pytest.raises(WorkersLost, match="to resume"), Runner(scheduler=local.address) as runner:
        local.kill_workers()
        local.close()
        squares(runner, tmp_path, [3])
