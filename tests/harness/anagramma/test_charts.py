"""Notes as doctors type them: certainty, the telegraphic style, and what was not understood."""

import json
import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

from harness.analyzers.anagramma.view.frames import frames_in, read_frame
from harness.commands.anagramma.benchmark_charts import TYPINGS, score_charts
from harness.commands.anagramma.benchmark_frames import BUNDLED_NOTES
from harness.commands.anagramma.charts import judge, read_charts
from tests.firmware.host import host_rows
from tests.harness.anagramma.packs import NO_RULES, bundled, reference_rows, result_of, with_syntax
from tests.harness.both import both_engines

CHARTS = [chart for path in sorted(BUNDLED_NOTES.glob("*.tsv")) for chart in read_charts(path)]
SIGNS = {"certain": "", "suspected": "?", "conditional": "~"}


def stated(text):
    (rows,) = reference_rows(bundled(), [text])
    return "; ".join(
        "-" * frame["negated"] + SIGNS[frame["certainty"]] + "|".join(frame["slots"].values())
        for frame in frames_in(rows)
    )


def result(text):
    return result_of(bundled(), text, reference_rows(bundled(), [text])[0])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Pneumonia gyanúja.", "?pneumonia"),
        ("appendicitis?", "?appendicitis"),
        ("A szívelégtelenség sem zárható ki.", "?szívelégtelenség"),
        ("Lehet, hogy gyomorfekélye van.", "?gyomorfekély"),
        ("Láz esetén Algopyrin.", "~láz; ~Algopyrin|láz esetén"),
        ("Ha vérzést, fekete székletet észlel, hívjon mentőt.", "~vérzés; ~fekete széklet"),
        ("Láz: -", "-láz"),
        ("Láz: neg.", "-láz"),
        ("Láz- és panaszmentes.", "-láz; -panasz"),
        ("Sinus ritmus, ST-eltérés nincs.", "sinus ritmus; -ST-eltérés"),
        ("Icterus, cyanosis, oedema nincs.", "-icterus; -cyanosis; -oedema"),
        ("Fia hozta be, lázas.", "láz"),
        ("Apjanak infarktusa volt.", "apa|infarktus"),
        ("\x01Apjának infarktusa volt.", "apa|infarktus"),
        ("\x9bApjának\u200b infarktusa volt.", "apa|infarktus"),
        ("Allergia: penicillin.", "allergia|penicillin"),
        ("Digoxin ex.", "-digoxin"),
        ("Tegretolt szedett, de abbahagyta.", "-Tegretol"),
        ("CRP <5, thr 145 000.", "CRP|<5; thr|145000"),
        ("Kreatinin 180→120, CRP 88-ról 12-re.", "kreatinin|120; CRP|12"),
        ("Na 138 K 4,2", "Na|138; K|4,2"),
        ("Th: Concor 5 mg 1-0-1, Klacid 3X1.", "Concor|5 mg 1-0-1; Klacid|3X1"),
        ("Dg: Fractura colli femoris.", "fractura colli femoris"),
        ("Tüdõgyulladás, érszûkület.", "tüdőgyulladás; érszűkület"),
        ("Influenza elleni oltást kapott.", "oltás"),
    ],
)
def test_a_note_gives_what_it_says_and_no_more(text, expected):
    assert stated(text) == expected


@pytest.mark.parametrize("typing", TYPINGS)
def test_the_bundled_charts_meet_the_targets_however_they_are_typed(typing):
    scores = list(score_charts(bundled(), CHARTS, typing))
    assert sum(each.right for each in scores) >= 0.95 * len(scores)
    assert sum(each.harmful for each in scores) <= 0.02 * len(scores)


def test_the_engines_agree_on_charts():
    texts = [change(chart.text) for chart in CHARTS for change in TYPINGS.values()]
    assert host_rows(bundled(), texts) == reference_rows(bundled(), texts)
    assert any(row.kind == "U" for rows in both_engines(bundled(), texts[::20]) for row in rows)


@pytest.mark.parametrize("variant", ["plain", "unaccented", "upper"])
def test_the_outside_scorer_on_its_examples(shared, variant):
    command = [sys.executable, shared("notes/score.py"), shared("notes/examples.tsv"), "--variant", variant]
    environment = os.environ | {"PROPER16": str(Path(sys.executable).with_name("proper16"))}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    words = done.stdout.splitlines()[-1].split()
    assert int(words[0]) >= 78
    assert words[-2:] == ["0", "harmful"]


@pytest.mark.parametrize(
    ("expectation", "row", "met", "harmful"),
    [
        ("+ self laz", "+A/K\tMI=láz", True, False),
        ("+ self laz", "+suspected A/K\tMI=láz", False, False),
        ("+ self laz", "-A/K\tMI=láz", False, True),
        ("- self laz", "+A/K\tMI=láz", False, True),
        ("? self laz", "+A/K\tMI=láz", False, True),
        ("~ self laz", "+conditional A/K\tMI=láz", True, False),
        ("0 self laz", "+A/K\tMI=köhögés", True, False),
        ("+ rel rak;apa", "+A/K\tMI=rák", False, True),
        ("+ self crp;=<5", "+A/K\tVIZSGÁLAT=CRP\tÉRTÉK=5", False, True),
    ],
)
def test_the_judge_tells_misses_from_harm(tmp_path, expectation, row, met, harmful):
    path = tmp_path / "notes.tsv"
    path.write_text(f"visit\tAnything\t{expectation}\n", encoding="utf-8")
    (verdict,) = judge(read_charts(path)[0], [read_frame(row)])
    assert (verdict.met, verdict.harmful) == (met, harmful)


def test_the_benchmark_names_a_bad_line(tmp_path, proper16):
    path = tmp_path / "notes.tsv"
    path.write_text("visit\tLáza nincs.\t- self laz\nvisit\tKöhög.\tyes\n", encoding="utf-8")
    done = proper16("benchmark", "charts", path)
    assert (done.returncode, "notes.tsv:2" in done.stderr) == (2, True)


def test_words_that_no_frame_holds_are_listed():
    found = result("Köhög. Zumbrák a flondarban.")
    assert not found["understood"]
    assert "flondarban" in found["not_understood"]
    assert any("may be lost" in warning and "flondarban" in warning for warning in found["warnings"])
    assert result("Láza nincs, de köhög.")["understood"]
    assert "the note gave no frame" in result("Jól van.")["warnings"]


def test_a_finding_that_may_belong_to_either_side_of_a_list_is_withheld():
    text = "Erős fejfájás, hányinger, hasmenés nem volt."
    assert stated(text) == "erős fejfájás; -hasmenés"
    assert result(text)["warnings"] == ["a finding may be lost in: hányinger"]


def share_understood(texts):
    results = map(result_of, [bundled()] * len(texts), texts, reference_rows(bundled(), texts))
    return sum(each["understood"] for each in results) / len(texts)


def test_notes_are_understood_and_word_salad_seldom_is():
    chance = random.Random(1)
    words = [word.strip(".,:") for chart in CHARTS for word in chart.text.split()]
    texts = [" ".join(chance.sample(words, 8)) for _ in range(100)]
    assert share_understood(texts) < 0.3
    assert share_understood([chart.text for chart in CHARTS]) > 0.7


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        (1, "did not apply: no symbol passes `a:ADJ`"),
        (2, "did not apply: at word 1, Láza, `left V` found nothing"),
        (3, "did not apply: at word 1, Láza, `no right V` found what it forbids"),
        (4, "applied"),
    ],
)
def test_the_trace_says_why_a_rule_did_not_apply(tmp_path, proper16, rule, reason):
    rules = "paged p\n1: a:ADJ -> a[used]\n2: n:N2, left V -> n[used]\n3: n:N2, no right V -> n[used]\n"
    with_syntax(tmp_path / "pack", **NO_RULES | {"normalization": rules + "4: n:N2 -> n[used]\n"})
    options = ["--pack", tmp_path / "pack", "--trace", "--why", str(rule), "--format", "json"]
    done = proper16("analyze", "anagramma", *options, stdin="Láza van.")
    assert json.loads(done.stdout)["result"]["why"] == [f"rule {rule} {reason}"]


def test_why_refuses_a_rule_that_the_pack_lacks(proper16):
    done = proper16("analyze", "anagramma", "--why", "9999", stdin="Láza van.")
    assert (done.returncode, "no rule 9999" in done.stderr) == (2, True)


def test_paged_rules_do_what_resident_ones_do(tmp_path):
    stages = ("normalization", "parsing", "evaluation")
    files = {name: bundled().pack.text(f"syntax/{name}.txt") for name in stages}
    resident = with_syntax(
        tmp_path / "pack", **{k: v.replace("\npaged ", "\npackage ") for k, v in files.items()}
    )
    assert bundled().grammar.syntax.pages and not resident.grammar.syntax.pages
    texts = [chart.text for chart in CHARTS[::12]]
    assert both_engines(resident, texts) == both_engines(bundled(), texts)
