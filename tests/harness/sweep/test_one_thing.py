"""A sweep varies one thing, and says so where it cannot."""

import re

import pytest

from emu.hardware import KB
from harness.replay.corpora import bundled_corpus
from tests.emu.guest import install
from tests.harness.replay.workshop import cli, recorded, report
from tests.harness.report.test_reports import Page


@pytest.fixture
def corpus(tmp_path):
    return recorded(tmp_path)


def doses(*arguments):
    return [each["dos"] for each in report("sweep", *arguments)["points"]]


def test_one_dos_serves_every_size(corpus, tmp_path):
    assert doses(corpus, "--ram", "64K,96K,640K") == ["2.11"] * 3
    assert doses(corpus, "--ram", "128K,640K") == ["3.30"] * 2
    assert doses(corpus, "--ram", "128K", "--dos", "2.11,3.1") == ["2.11", "3.10"]
    assert cli("record", install(tmp_path, "ret"), "--out", tmp_path / "program").status == 0
    assert doses(tmp_path / "program", "--ram", "64K,96K,640K") == ["3.30"] * 3


def test_a_change_of_dos_is_marked(corpus):
    arguments = ("sweep", corpus, "--ram", "80K,90K,96K", "--dos", "auto")
    changes = [each["changes"] for each in report(*arguments)["points"]]
    assert changes == [[], [], ["DOS 3.10 takes the place of 2.11"]]
    assert re.search(r"^\*96K .*^\* At 96K, DOS 3.10", cli(*arguments).out, re.MULTILINE | re.DOTALL)


def test_each_batch_pays_for_its_booting_and_starts_cold(corpus):
    single, whole = report("sweep", corpus, "--ram", "64K", "--lexicon", "8k", "--batch", "1,all")["points"]
    assert [(each["batch"], each["batches"]) for each in (single, whole)] == [(1, 5), (5, 1)]
    assert single["boot_cycles"] > 4 * whole["boot_cycles"]
    assert single["disk_reads"] > whole["disk_reads"]
    assert single["steady_record_seconds"] is None
    assert whole["total_cycles"] == whole["cycles"] + whole["boot_cycles"]
    halves = 3 * whole["cold_record_seconds"] + 2 * whole["steady_record_seconds"]
    assert halves == pytest.approx(whole["total_seconds"], abs=1e-5)


def test_fragmentation_costs_disk_time_and_nothing_else(corpus):
    axes = ("--ram", "640K", "--lexicon", "16k", "--fragmentation", "0,20,100")
    whole, some, scattered = report("sweep", corpus, *axes)["points"]
    assert whole["total_cycles"] < some["total_cycles"] < scattered["total_cycles"]
    assert whole["split"]["cpu"] == scattered["split"]["cpu"]
    assert scattered["mismatches"] == 0


@pytest.mark.parametrize("engine", [(), ("--predict",)])
def test_the_page_has_the_terminals_figures_and_no_others(corpus, tmp_path, engine):
    pytest.importorskip("matplotlib")
    done = cli("sweep", corpus, "--ram", "64K,200K", "--disk", "floppy", *engine, "--html", tmp_path / "page")
    printed = [line.split() for line in done.out.splitlines() if re.match(r" *\*?\d+K ", line)]
    html = (tmp_path / "page").read_text()
    shown = [re.findall(r"<td>([^<\s]*)", row) for row in html.split("<tr")]
    assert [row for row in shown if row] == printed
    assert len(printed) == 2
    assert "640K, hard disk" not in Page(tmp_path / "page").text


def test_the_miss_curve_predicts_what_the_firmware_reads(tmp_path):
    notes = (bundled_corpus("hungarian").folder / "input.txt").read_text("utf-8").splitlines()[:30]
    (tmp_path / "notes.txt").write_text("\n".join(notes), "utf-8")
    assert (
        cli("record", "anagramma", tmp_path / "notes.txt", "--batch", 20, "--out", tmp_path / "c").status == 0
    )
    found = report("sweep", tmp_path / "c", "--ram", "64K,67K,72K,80K,128K")
    points = [each for each in found["points"] if each["fits"]]
    assert len({each["disk_reads"] for each in points}) >= 3
    for point in points:
        assert point["predicted_page_reads"] == pytest.approx(point["disk_reads"], rel=0.02)
    curve = found["curves"][0]["miss_curve"]
    assert all(each["optimum"] <= each["clock"] <= each["requests"] for each in curve)
    assert any(each["optimum"] < each["clock"] for each in curve)
    assert curve[-1]["ram"] == 640 * KB
