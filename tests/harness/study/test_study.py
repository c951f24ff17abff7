import re
from functools import partial
from xml.etree import ElementTree

import pytest

from emu.hardware import KB
from harness.study.measuring import measure
from tests.harness.replay.workshop import break_the_reference, cli, recorded, report


@pytest.fixture(autouse=True)
def small_study(monkeypatch):
    pytest.importorskip("matplotlib")
    monkeypatch.setattr(
        "harness.cli.study.measure", partial(measure, ram=[64 * KB, 640 * KB], lexicons=[8000])
    )


def test_the_page_shows_what_replay_and_sweep_measure_and_has_all_its_plots(tmp_path):
    corpus, out = recorded(tmp_path), tmp_path / "out"
    assert cli("study", corpus, "--out", out).status == 0
    page = (out / "study.md").read_text()
    assert f"| corpus | TIL | 5 | 12 | {report('replay', corpus)['cycles'] // 5:,} |" in page
    small, large = report("sweep", corpus, "--ram", "64K,640K", "--lexicon", "8000")["points"]
    times = f"{small['seconds'] / 5:.3f} | {large['seconds'] / 5:.3f} | {small['disk_reads'] / 5:.1f} | 0.0"
    assert f"| 8,000 entries, hard disk | 64K | 640K | {times} |" in page
    plots = re.findall(r"\]\((.*\.svg)\)", page)
    assert sorted(out / name for name in plots) == sorted(out.glob("study/*"))
    assert all("TIL, corpus" in ElementTree.parse(out / name).getroot().itertext() for name in plots)


def test_nothing_is_published_if_the_engines_differ(tmp_path, monkeypatch):
    corpus = recorded(tmp_path)
    break_the_reference(monkeypatch)
    assert "the engines differ" in cli("study", corpus, "--out", tmp_path / "out").out
    assert not (tmp_path / "out").exists()
