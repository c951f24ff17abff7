"""A line past a limit is refused by both engines alike, keeps its words, and does no harm to the next."""

import math

from harness.analyzers.autoseg.reference import backtrack, phrases
from harness.engines.prepare import prepare
from harness.engines.running import run_both
from harness.toolkit.analyzer import text_unit
from tests.harness.autoseg.packs import PAIRS, as_results, checked_rows, reference_rows, small_pack
from tests.harness.both import both_engines

FULL = ("*", "THE LINE NEEDS MORE MEMORY THAN THE FIRMWARE HAS FOR IT")


def test_the_firmware_counts_past_64_bits(tmp_path):
    (rows,) = both_engines(small_pack(tmp_path, **PAIRS), ["n" * 38], options={"max-trees": 0})
    assert int(rows[-1].text) == math.comb(74, 37) // 38 > 2**64


def test_the_largest_forest(tmp_path):
    pack = small_pack(tmp_path, **PAIRS)
    lines = ["n" * 55, "n" * 60, "nnn"]
    fitting, refused, after = rows = checked_rows(pack, lines)
    assert ("C", str(math.comb(108, 54) // 55)) in fitting and ("C", "2") in after
    assert refused[-1] == FULL
    assert as_results(pack, lines, rows)[1]["words"] == ["n"] * 60


def test_counts_of_many_limbs(tmp_path):
    # A ladder of one-child rules, two wide, gives each word 2**16 trees.
    ladder = [f"X {up}{n + 1} <- X {down}{n}" for n in range(17) for up in "LR" for down in "LR"]
    rules = "\n".join([*ladder[:-2], "X TOP <- X TOP, X L17", "S S <- X TOP"])
    pack = small_pack(tmp_path, dictionary="a X L0\nb X TOP\nc X L17\nc X L17 K", rules=rules)
    counts = [
        rows[-1].text for rows in both_engines(pack, ["b" + "a" * 20 + "c" * 80], options={"max-trees": 0})
    ]
    assert counts == [str(2**400)]
    (too_many,) = reference_rows(pack, ["b" + "a" * 64])
    assert too_many[-1] == ("*", "THE TREE COUNT NEEDS MORE THAN 1024 BITS")


def test_a_full_workspace_still_fits_the_segment_beside_the_largest_answer_of_a_lexicon(tmp_path):
    homographs = "".join(f"z X N - - {number:0120}\n" for number in range(32))
    pack = small_pack(tmp_path, dictionary=f"n X N\n{homographs}", rules="")
    reference, firmware = run_both(pack, ["n" * 4000])
    assert firmware.outcomes[0].rows[-1] == FULL and firmware.output == reference.output


def test_long_lines_keep_every_character():
    pack = prepare("autoseg")
    lines = ["猫が走る。" * 100, "猫が走る。" * 900, "x " * 2501, "猫" * 6000]
    rows = checked_rows(pack, lines, {"max-trees": 1})
    assert [each[-1].text[:24] for each in rows[1:3]] == [FULL[1][:24], "THE LINE HAS MORE THAN 5"]
    for line, each in zip(lines, rows, strict=True):
        conllu = pack.analyzer.conllu(pack.grammar, text_unit(line), each)
        forms = [row.split("\t")[1] for row in conllu.splitlines() if row[:1].isdigit()]
        assert "".join(forms) == line.replace(" ", "")


def test_a_deep_tree_needs_no_recursion():
    pack = prepare("autoseg", "algol")
    line = "X=" + "(" * 130 + "A" + ")" * 130 + ";"
    (rows,) = both_engines(pack, [line])
    (result,) = as_results(pack, [line], [rows])
    assert result["trees"][0]["items"][-1]["L"] == 3 * 131 + 3


def test_the_reference_gives_up_too(tmp_path, monkeypatch):
    monkeypatch.setattr(phrases, "MOST_JOINS", 50_000)
    monkeypatch.setattr(backtrack, "MOST_STEPS", 50_000)
    pack = small_pack(tmp_path, **PAIRS)
    (forest,) = reference_rows(pack, ["n" * 500])
    slow, long = reference_rows(pack, ["n" * 90, "n" * 500], {"strategy": "backtrack"})
    assert forest[-1].text == "THE FOREST NEEDS MORE THAN 50000 JOINS"
    assert slow[-1].text == "THE BACKTRACKING SEARCH WAS GIVEN UP AFTER 50000 STEPS"
    assert long[-1].text == "THE BACKTRACKING SEARCH TAKES AT MOST 100 WORDS"
