"""The commands under a booted MS-DOS 2.00."""

import json
import os
import shutil
import tomllib
from pathlib import Path

import pytest

from emu import Settings
from emu.hardware import load_hardware
from emu.hardware.dos_prices import measured_prices
from harness.api import run_firmware, run_reference
from harness.cost.dos import calibrate_dos
from harness.replay import load
from harness.replay.corpora import bundled_corpora, bundled_corpus
from tests.emu.guest import install
from tests.harness.replay.clusters import local_cluster


@pytest.fixture
def msdos_2():
    if "MSDOS_RELEASE" not in os.environ:
        pytest.skip("MSDOS_RELEASE is unset; it names a checkout of microsoft/MS-DOS")
    return str(Path(os.environ["MSDOS_RELEASE"], "v2.0/bin"))


@pytest.mark.parametrize(("kb", "disk"), [(96, "floppy"), (640, "hard")])
@pytest.mark.parametrize("name", bundled_corpora())
def test_the_analyzers_give_the_references_bytes_in_the_predicted_time(msdos_2, name, kb, disk):
    corpus = bundled_corpus(name)
    prepared, options = load(corpus).subject.prepared, corpus.manifest.work.options
    lines = (corpus.folder / "input.txt").read_text("utf-8").splitlines()[:40]
    booted, built_in = (
        Settings(ram=kb * 1024, disk=disk, **dos) for dos in ({"boot": msdos_2}, {"dos": "2.0"})
    )
    real = run_firmware(prepared, lines, booted, options)
    for batch in (
        run_firmware(prepared, lines, built_in, options),
        run_reference(prepared, lines, booted, options),
    ):
        assert batch.output == real.output
        assert batch.cost.total == pytest.approx(real.cost.total, rel=0.05)


def test_workers_change_no_cycle(proper16, msdos_2, tmp_path):
    def report(*workers):
        done = proper16("replay", "thai", "--boot", msdos_2, "--json", tmp_path / "r.json", *workers)
        assert done.returncode == 0, done.stderr
        return json.loads((tmp_path / "r.json").read_text())

    with local_cluster(tmp_path / "worker") as cluster:
        cluster.start_worker()
        reports = [report("--jobs", 1), report("--jobs", 2), report("--scheduler", cluster.address)]
    assert reports[0] == reports[1] == reports[2]
    (corpus,) = reports[0]["corpora"]
    assert (sum(corpus["split"].values()), reports[0]["standing"]["dos"]) == (corpus["cycles"], "executed")


def test_a_recorded_boot_is_replayed_swept_and_found_again_after_a_move(proper16, msdos_2, tmp_path):
    (first := tmp_path / "dos").mkdir()
    for name in ("MSDOS.SYS", "COMMAND.COM"):
        shutil.copy(Path(msdos_2, name), first)
    program = install(tmp_path, "cmp word [2], 1800h\nsbb al, al\nmov ah, 4Ch\nint 21h")
    assert proper16("record", program, "--boot", first, "--out", tmp_path / "corpus").returncode == 0
    proper16(
        "sweep", tmp_path / "corpus", "--ram", "64K,128K", "--buffers", "2,20", "--json", tmp_path / "s.json"
    )
    (swept,) = json.loads((tmp_path / "s.json").read_text())["corpora"]
    assert [(each["buffers"], each["fits"], each["dos"]) for each in swept["points"]] == [
        (buffers, fits, "2.00") for buffers in (2, 20) for fits in (False, True)
    ]
    assert [each["least_ram"] for each in swept["curves"]] == [96 * 1024] * 2

    first.rename(tmp_path / "moved")
    lost = proper16("replay", tmp_path / "corpus")
    assert (
        lost.returncode,
        "no such disk image or folder" in " ".join((lost.stdout + lost.stderr).split()),
    ) == (2, True)
    proper16("replay", tmp_path / "corpus", "--boot", tmp_path / "moved", "--json", tmp_path / "r.json")
    (found,) = json.loads((tmp_path / "r.json").read_text())["corpora"]
    assert (found["passed"], found["changed_hashes"], found["cost_not_compared"]) == (True, [], None)


def test_calibration_writes_a_profile_that_agrees_with_the_bundled_prices(msdos_2, tmp_path):
    pytest.importorskip("scipy")
    measured = calibrate_dos(Settings(boot=msdos_2), probes=4)
    assert measured.fit_the_model
    (path := tmp_path / "dos.toml").write_text(measured.profile_text())
    prices, bundled = dict(load_hardware(path).dos.prices), measured_prices()
    assert prices.keys() == bundled.keys()
    for name in ("seek", "console character", "byte copied", "other DOS call"):
        assert prices[name] == pytest.approx(bundled[name], rel=0.1)
    assert len(tomllib.loads(path.read_text())["dos"]["provenance"]["sha256"]) == 2


@pytest.mark.parametrize("percent", [20, 100])
def test_a_fragmented_disk_costs_the_real_dos_what_it_costs_the_model(msdos_2, percent):
    corpus = bundled_corpus("hungarian")
    prepared = load(corpus).subject.prepared
    lines = (corpus.folder / "input.txt").read_text("utf-8").splitlines()[:20]
    whole, modelled, real = (
        run_firmware(prepared, lines, Settings(ram=96 * 1024, **machine))
        for machine in (
            {"dos": "2.0"},
            {"dos": "2.0", "fragmentation": percent},
            {"boot": msdos_2, "fragmentation": percent},
        )
    )
    assert real.output == whole.output
    assert modelled.cost.total == pytest.approx(real.cost.total, rel=0.03)
    assert real.cost.total > 1.1 * whole.cost.total
    assert real.page_reads == pytest.approx(modelled.page_reads, rel=0.05)
