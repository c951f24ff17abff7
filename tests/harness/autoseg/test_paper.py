"""The paper's examples, from both engines."""

import math

import pytest

from emu import Settings
from harness.engines.prepare import prepare
from harness.engines.running import run_both, run_reference
from harness.toolkit.analyzer import text_unit
from tests.harness.autoseg.packs import (
    PAIRS,
    TABLE_2,
    TABLE_2_LINE,
    reference_results,
    results,
    small_pack,
)
from tests.harness.both import both_engines

OUTPUT_RECORD = """\
HEAD 0001 01
J    L  M  N  V   H    category
001  00 01 02 000 002  X AD
002  00 02 03 000 000  X N
003  00 03 04 000 017  B P-D
004  00 04 05 000 005  X N
005  00 05 06 000 006  B P-B
006  00 06 07 000 000  X N
007  00 07 08 000 008  C P-A
008  00 08 09 000 000  X V-10
009  00 09 10 000 010  X KD-10
010  00 10 11 000 000  X N
011  00 11 13 000 000  X COP-9
012  00 13 == === ===  = PERIOD
013  01 01 03 001 003  X N
014  01 04 07 004 007  X N
015  01 09 11 009 000  X N
016  02 04 09 014 015  X V-10
017  03 04 11 016 011  X N
018  04 01 13 013 012  X PR-9
019  05 01 == 018 000  S KOTEI
020  E/I

"""
ALGOL_TREE = (
    "(STATEMENT (XASSIGN (XV (XA X)) (CEQ =) (XEXPR (XEXPR (XMUL (XTERM (XV (XA A))))) (X+ +) "
    "(XMUL (XMUL (XMUL (XTERM (X-LRB- -LRB-) (XEXPR (X+ -) (XEXPR (XMUL (XTERM (XV (XA B)))))) "
    "(X-RRB- -RRB-))) (B* *) (XTERM (XV (XA C)))) (B* /) (XTERM (XN (X9 2)))))) (=END ;))"
)


def catalan(words):
    return math.comb(2 * words - 2, words - 1) // words


def test_the_three_examples_of_stage_2(tmp_path):
    pack = small_pack(
        tmp_path,
        dictionary="""
            雨 X N N
            が B PA PA 1
            降り X V V-4
            まし A AUXG AUX-G-7 2
            た A AUXF AUX-F-9 3
            でし X COP COP-7""",
        connections="1: N\n2: V-4\n3: AUX-G-7, V-4, COP-7",
        merges="X V + A AUXG -> X V\nX V + A AUXF -> X V\nX COP + A AUXF -> X COP",
    )
    verb, copula, rejected = results(pack, ["雨が降りました", "雨でした", "雨が雨た"])
    assert [(unit["M"], unit["N"], unit["category"]) for unit in verb["units"]] == [
        (1, 2, "X N"),
        (2, 3, "B PA"),
        (3, 6, "X V"),
    ]
    assert [unit["category"] for unit in copula["units"]] == ["X N", "X COP"]
    assert verb["rejections"] == copula["rejections"] == rejected["units"] == []
    assert rejected["rejections"] == [{"before": 3, "word": 4, "reason": "3 MAY NOT FOLLOW N"}]
    assert rejected["words"] == ["雨", "が", "雨", "た"]


def test_table_2_field_for_field(tmp_path):
    pack = small_pack(tmp_path, **TABLE_2)
    (rows,) = both_engines(pack, [TABLE_2_LINE])
    (backtracked,) = both_engines(pack, [TABLE_2_LINE], options={"strategy": "backtrack"})
    for each in rows, backtracked:
        assert pack.analyzer.formats()["table"](pack.grammar, text_unit(TABLE_2_LINE), each) == OUTPUT_RECORD


def test_the_seven_candidates_of_level_1(tmp_path):
    (result,) = results(small_pack(tmp_path, **TABLE_2), [TABLE_2_LINE], {"candidates": 1})
    assert [(each["M"], each["N"], each["category"]) for each in result["candidates"] if each["L"] == 1] == [
        (1, 3, "X N"),
        (2, 5, "X PR-N"),
        (4, 7, "X N"),
        (6, 9, "X V-10"),
        (6, 10, "X PR-9"),
        (9, 11, "X N"),
        (11, 13, "X PR-9"),
    ]


def test_the_algol_statements():
    one, two = results(prepare("autoseg", "algol"), ["X = A + ( - B ) * C / 2 ;", "X = - A + B ;"])
    assert [tree["bracketed"] for tree in one["trees"]] == [ALGOL_TREE]
    assert (one["tree_count"], two["tree_count"]) == (1, 2)


def test_the_adjective_goes_with_the_date_or_with_the_morning():
    (result,) = results(prepare("autoseg"), ["さわやかな9月1日の朝でした。"])
    next_after_adjective = [
        next(item["N"] for item in tree["items"] if item.get("rule") == "TO3") for tree in result["trees"]
    ]
    leaves = {item["word"]: item["N"] for item in result["trees"][0]["items"] if "word" in item}
    assert result["tree_count"] == 2
    assert sorted(next_after_adjective) == [leaves["9月1日"], leaves["朝"]]


def test_twenty_words_within_256_kb(tmp_path):
    found = results(
        small_pack(tmp_path, **PAIRS),
        ["n" * n for n in (1, 2, 3, 4, 5, 6, 20)],
        settings=Settings(ram=256 * 1024),
    )
    assert [result["tree_count"] for result in found] == [1, 1, 2, 5, 14, 42, 1_767_263_190]
    assert len({tree["bracketed"] for tree in found[-1]["trees"]}) == 10


def test_the_reference_counts_eighty_words_and_says_that_the_firmware_cannot(tmp_path):
    (result,) = reference_results(small_pack(tmp_path, **PAIRS), ["n" * 80])
    assert result["tree_count"] == catalan(80)
    assert "firmware has too little memory" in result["note"]


@pytest.mark.parametrize("words", [8, 14])
def test_backtracking_finds_as_many_trees_at_a_cost_that_grows_with_them(tmp_path, words):
    pack = small_pack(tmp_path, **PAIRS)
    forest, backtracking = (
        run_reference(pack, ["n" * words], options={"strategy": strategy}).outcomes[0]
        for strategy in ("forest", "backtrack")
    )
    assert ("C", str(catalan(words))) in set(forest.rows) & set(backtracking.rows)
    assert backtracking.operations["phrases"]["row searched"] > catalan(words)
    assert backtracking.stages["phrases"].cpu > 10 * forest.stages["phrases"].cpu
    assert not backtracking.unpriced


def test_the_firmware_backtracks_at_the_predicted_cost(tmp_path):
    lines = ["n" * words for words in (1, 3, 6, 9)]
    pack, options = small_pack(tmp_path, **PAIRS), {"strategy": "backtrack"}
    reference, firmware = run_both(pack, lines, Settings(disk="none"), options)
    assert firmware.output == reference.output
    for line, predicted, executed in zip(lines, reference.outcomes, firmware.outcomes, strict=True):
        assert ("C", str(catalan(len(line)))) in executed.rows
        assert predicted.cost.total == pytest.approx(executed.cost.total, rel=0.05)
