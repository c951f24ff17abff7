"""Real text, limits, and what the firmware may cost."""

from statistics import mean

import pytest

from corpus.pack import BUNDLED_PACKS
from emu import Settings
from harness.analyzers.anagramma.reference.pipeline import PARAGRAPH_WORDS, TOO_LONG
from harness.analyzers.anagramma.reference.symbols import TOO_MANY
from harness.analyzers.anagramma.view.frames import frames_in
from harness.engines.running import batches, run_firmware
from tests.harness.anagramma.packs import NO_RULES, bundled, reference_rows, result_of, with_syntax
from tests.harness.both import both_engines

CORPUS = BUNDLED_PACKS.parent / "corpora" / "hungarian" / "input.txt"
XT_HERTZ = 4_772_727
TEN_WORDS = [
    "A beteg két hete fizikai terhelésre szorító mellkasi fájdalmat érez.",
    "A beteg apjának két alkalommal volt infarktusa, anyjának nem volt.",
    "Magas vérnyomása miatt három éve naponta nitrátot és vízhajtót szed.",
    "Az ultrahang a jobb vesében egy kis cisztát mutatott ki.",
    "Tegnap óta lázas és köhög, de a torka nem fáj.",
]


def test_the_real_sentences(shared):
    lines = shared("data/hungarian/autopsy-template-sentences.txt").read_text(encoding="utf-8").splitlines()
    treebank = shared("data/hungarian/nerkor-medical.conllu").read_text(encoding="utf-8").splitlines()
    lines += [line.removeprefix("# text = ") for line in treebank if line.startswith("# text = ")]
    assert len(lines) == 83
    units = both_engines(bundled(), lines)
    results = [result_of(bundled(), line, rows) for line, rows in zip(lines, units, strict=True)]
    assert {result["parsed"] for result in results} == {True, False}
    assert all(sentence["phrases"] for result in results for sentence in result["sentences"])


_MISSED = pytest.mark.xfail(
    strict=True, reason="0.257 s, of which DOS and the disk take 0.04 s to write the result"
)


@pytest.mark.parametrize(
    "runs",
    [[TEN_WORDS], pytest.param([[text] for text in TEN_WORDS], marks=_MISSED)],
    ids=["together", "alone"],
)
def test_ten_words_take_a_quarter_of_a_second_on_average(runs):
    assert {len(text.split()) for text in TEN_WORDS} == {10}
    outcomes = [outcome for texts in runs for outcome in run_firmware(bundled(), texts).outcomes]
    assert all(frames_in(outcome.rows) for outcome in outcomes)
    assert mean(outcome.cost.total for outcome in outcomes) <= XT_HERTZ / 4


def test_the_bundled_corpus_runs_in_64k():
    lines = CORPUS.read_text(encoding="utf-8").splitlines()
    settings = Settings(ram=64 * 1024)
    assert settings.program_bytes <= 40 * 1024
    found = [
        each.rows for batch in batches(lines) for each in run_firmware(bundled(), batch, settings).outcomes
    ]
    assert found == reference_rows(bundled(), lines)


def test_sentences_of_over_200_words_fit_128k():
    clauses = ", ".join(["apjának két alkalommal volt infarktusa"] * 41) + "."
    # A bare adjective that is a noun takes three symbols, and a list is all findings.
    texts = [clauses, "beteg " * 499, "fejfájás, " * 240]
    units = both_engines(bundled(), texts, Settings(ram=128 * 1024))
    assert [len(frames_in(rows)) for rows in units] == [41, 0, 240]
    (sentence,) = result_of(bundled(), clauses, units[0])["sentences"]
    assert sentence["parsed"]
    assert sentence["phrases"][-1]["last"] == len(sentence["words"])


def test_a_sentence_past_the_limit_is_refused_alone():
    long, short = both_engines(bundled(), [f"Köhög. {'lázait ' * 300}. Aszpirint szed.", "Köhög."])
    assert long[-1] == ("*", TOO_LONG)
    assert [frame["slots"]["MI"] for frame in frames_in(long)] == ["köhögés", "aszpirin"]
    assert len(frames_in(short)) == 1


def test_a_long_line_is_worked_in_paragraphs():
    count = 3 * PARAGRAPH_WORDS
    small, large = (run_firmware(bundled(), ["Köhög. " * times]) for times in (count // 3, count))
    assert len(frames_in(large.outcomes[0].rows)) == count
    assert large.working_bytes - small.working_bytes < 2 * len("Köhög. ".encode()) * count


def test_a_rule_that_feeds_itself_is_stopped(tmp_path):
    rules = "package p\n1: n:N2 -> insert N2 after n\n"
    prepared = with_syntax(tmp_path / "pack", **NO_RULES | {"normalization": rules})
    stopped, fine = both_engines(prepared, ["Láza van.", "Köhög."])
    assert stopped[-1] == ("*", TOO_MANY)
    assert fine[-1].kind != "*"
