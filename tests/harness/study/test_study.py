import io
import re
from functools import partial
from xml.etree import ElementTree

import pytest

from emu.hardware import KB
from harness.study.measuring import measure
from harness.study.scoring import score
from harness.toolkit.conllu import conllu_sentence
from harness.toolkit.sentence import Sentence, Token
from tests.harness.replay.workshop import break_the_reference, cli, recorded, report


@pytest.fixture(autouse=True)
def small_study(monkeypatch):
    pytest.importorskip("matplotlib")
    monkeypatch.setattr("harness.cli.study.measure", partial(measure, ram=[128 * KB, 640 * KB]))


def sentence(text, heads, lemmas=None):
    forms = text.split("/")
    tokens = [
        Token(form, lemma, "NOUN", head=head, relation="dep" if head else "root")
        for form, lemma, head in zip(forms, lemmas or ["_"] * len(forms), heads, strict=True)
    ]
    return Sentence("".join(forms), tokens)


def test_the_page_shows_what_a_sweep_measures_and_has_all_its_plots(tmp_path):
    corpus, out = recorded(tmp_path), tmp_path / "out"
    assert cli("study", corpus, "--out", out).status == 0
    page = (out / "study.md").read_text()
    axes = ("--ram", "128K,640K", "--dos", "2.11", "--buffers", "2,32")
    small, large, buffered, _ = (
        each["total_seconds"] / 5 for each in report("sweep", corpus, *axes)["points"]
    )
    assert f"| {small:.3f} at 128K | {large:.3f} | {small / large:.2f} |" in page
    assert re.search(rf"\| 128K \| built-in \| {small:.3f} (\| \S+ ){{2}}\| {buffered:.3f} ", page)
    plots = re.findall(r"\]\((.*\.svg)\)", page)
    assert sorted(out / name for name in plots) == sorted(out.glob("study/*"))
    assert all("TIL, corpus" in ElementTree.parse(out / name).getroot().itertext() for name in plots)


def test_a_treebank_is_scored_under_each_pack_on_sentences_that_none_has_seen(tmp_path):
    seen, unseen = sentence("ฬฮฬ/กิน/ข้าว", [2, 0, 2]), sentence("แมว/กิน/ฬฮฬ", [2, 0, 2])
    (tmp_path / "bank.conllu").write_text("".join(map(conllu_sentence, [unseen, seen] * 2)), encoding="utf-8")
    done = cli("study", "--treebank", f"til={tmp_path / 'bank.conllu'}", "--sentences", 2, "--out", tmp_path)
    assert done.status == 0, done.err
    page = (tmp_path / "study.md").read_text()
    assert "--treebank til=bank.conllu" in page
    assert "| TIL | bank | 2 | 9 | 0 |" in page
    assert re.search(r"\| with the training words \|.*% \| 100\.0 \| - \|", page)


def test_scores_equal_those_of_uds_own_scorer():
    udeval = pytest.importorskip("udtools.udeval")
    gold = [sentence("ab/c/de/f", [2, 0, 2, 3], "wxyz"), sentence("g/hi", [0, 1], "uv")]
    found = [sentence("ab/c/d/e/f", [2, 0, 2, 3, 4], "wqyyz"), sentence("g/hi", [2, 0], "uv")]
    files = (io.StringIO("".join(map(conllu_sentence, each))) for each in (gold, found))
    theirs = udeval.evaluate(*(udeval.load_conllu(each, "text", {}) for each in files))
    ours = score((wanted, [each]) for wanted, each in zip(gold, found, strict=True))
    assert list(ours) == pytest.approx([100 * theirs[name].f1 for name in ("Words", "Lemmas", "UAS")])
    assert len(set(ours)) == 3


def test_nothing_is_published_if_the_engines_differ(tmp_path, monkeypatch):
    corpus = recorded(tmp_path)
    break_the_reference(monkeypatch)
    assert "the engines differ" in cli("study", corpus, "--out", tmp_path / "out").out
    assert not (tmp_path / "out").exists()
