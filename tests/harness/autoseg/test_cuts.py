"""Stage 1: the lattice, unknown stretches, guesses and ranking."""

import random
from itertools import pairwise

import pytest

from harness.toolkit.analyzer import text_unit
from tests.harness.autoseg.packs import as_results, checked_rows, results, small_pack


def spans(result):
    return [(word["text"], word["category"]) for word in result["lattice"]]


def test_every_cut_is_kept_and_the_best_has_fewest_words(tmp_path):
    pack = small_pack(tmp_path, dictionary="谷 X N\n川 X N\n谷川 X N - - TANIGAWA the river\nの B P")
    (result,) = results(pack, ["谷川の谷"])
    assert [(word["text"], word["penalty"]) for word in result["lattice"]] == [
        ("谷", 1),
        ("谷川", 0),
        ("川", 1),
        ("の", 0),
        ("谷", 0),
    ]
    assert result["lattice"][1]["information"] == "TANIGAWA the river"
    assert (result["cut_count"], result["words"]) == (2, ["谷川", "の", "谷"])


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("xyzab", [("xyz", ""), ("ab", "N")]),
        ("ab", [("ab", "N")]),
        ("a b", [("a", "N"), ("b", "")]),
        ("x\u3000y\tz😀é", [("x", ""), ("y", ""), ("z😀é", "")]),
        (" ", []),
    ],
)
def test_unknown_stretches_are_as_few_as_can_be_and_end_at_blanks(tmp_path, line, expected):
    (result,) = results(small_pack(tmp_path, dictionary="a X N\nab X N"), [line])
    assert spans(result) == expected


def test_guesses(tmp_path):
    pack = small_pack(
        tmp_path,
        dictionary="<DIGIT> X NUM\n<KANA> X K\n1 X ONE\n12 X NUM - - TWELVE\nか X KA\n\\# X HASH",
        characters="DIGIT always run 0-9\nKANA unknown 2 U+3041-U+3096",
    )
    digits, known_too, kana = results(pack, ["123#", "12", "かきくけ"])
    assert spans(digits) == [
        ("1", "ONE"),
        ("12", "NUM"),
        ("123", "NUM"),
        ("23", "NUM"),
        ("3", "NUM"),
        ("#", "HASH"),
    ]
    assert spans(known_too) == [("1", "ONE"), ("12", "NUM"), ("2", "NUM")]
    assert [text for text, _ in spans(kana)] == ["か", "き", "きく", "く", "くけ", "け"]


def test_homographs_stay_apart_but_a_repeated_entry_counts_once(tmp_path):
    pack = small_pack(tmp_path, dictionary="日 X N - - HI\n日 X N - - NITI\n月 X N\n月 X N\n月 X N cost=3")
    assert [result["tree_count"] for result in results(pack, ["日", "月"])] == [2, 1]


def test_the_best_cut_is_the_cheapest_with_a_tree_and_else_the_cheapest_that_connects(tmp_path):
    dictionary = "ab X N - 1\na X N cost=2\nb X V cost=2\na X W cost=9\nbb X W cost=1"
    pack = small_pack(tmp_path, dictionary=dictionary, connections="1: V", rules="X S <- X W, X V")
    (parsed,) = results(pack, ["ab"])
    assert parsed["trees"][0]["bracketed"] == "(X_S (X_W a) (X_V b))"
    (connected,) = results(pack, ["ab"], {"beam": 5})
    assert (connected["tree_count"], connected["words"]) == (0, ["a", "b"])
    (rejected,) = results(pack, ["ab"], {"beam": 0})
    assert (rejected["accepted_cut_count"], rejected["words"]) == (0, ["ab"])


@pytest.mark.parametrize("seed", range(3))
def test_penalties_are_those_of_trying_every_path(tmp_path, seed):
    chance = random.Random(seed)
    matrix = [[chance.randint(-128, 127) for _ in range(4)] for _ in range(4)]
    headwords = ["a", "a", "b", "b", "ab", "ba", "aa", "aba"]
    entries = [
        (n, word, chance.randint(-50, 127), chance.randint(1, 3), chance.randint(1, 3))
        for n, word in enumerate(headwords)
    ]
    pack = small_pack(
        tmp_path,
        imported_matrix="\n".join(" ".join(map(str, row)) for row in matrix),
        imported_kinds="\n".join(f"k{n} X C{n} - - {left} {right}" for n, _, _, left, right in entries),
        imported_words="\n".join(f"{word} k{n} {cost}" for n, word, cost, _, _ in entries),
    )

    def paths(line, at):
        fitting = [entry for entry in entries if line.startswith(entry[1], at)]
        return (
            [[(at, e), *rest] for e in fitting for rest in paths(line, at + len(e[1]))] if line[at:] else [[]]
        )

    lines = ["".join(chance.choices("ab", k=6)) for _ in range(10)]
    for line, result in zip(lines, results(pack, lines, {"last-stage": 1}), strict=True):
        through = {}
        for path in paths(line, 0):
            edge = (0, "", 0, 0, 0)
            chain = [edge, *(entry for _, entry in path), edge]
            cost = sum(before[2] + matrix[before[4]][after[3]] for before, after in pairwise(chain))
            for at, entry in path:
                through[at, f"C{entry[0]}"] = min(cost, through.get((at, f"C{entry[0]}"), cost))
        expected = {key: min(999, cost - min(through.values())) for key, cost in through.items()}
        assert {(word["start"], word["category"]): word["penalty"] for word in result["lattice"]} == expected


def test_a_long_line_is_cut_in_pieces_without_losing_a_cut(tmp_path):
    pack = small_pack(tmp_path, dictionary="a X N\naa X N\n. = END\nb X N")
    lines = ["aa." * 500, "aab" * 500, "aa?" * 500]
    for line, rows in zip(lines, checked_rows(pack, lines, {"last-stage": 1}), strict=True):
        (result,) = as_results(pack, [text_unit(line)], [rows])
        assert result["cut_count"] == 2**500
        assert result["words"] == ["aa", line[2]] * 500
