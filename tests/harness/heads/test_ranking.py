"""The choice within the forest, against a search through every tree."""

import random
from itertools import pairwise

import pytest

from corpus.pack import PackError
from tests.harness.autoseg.packs import as_results, checked_rows, results, small_pack

LETTERS = "abcd"
WORDS = {"dictionary": "\n".join(f"{letter} X N" for letter in LETTERS), "rules": "X N <- X N, X N"}


def head_final_trees(start, end):
    """Each as its arcs, between places in the line."""
    if end - start == 1:
        return [[]]
    return [
        [*left, *right, (middle - 1, end - 1)]
        for middle in range(start + 1, end)
        for left in head_final_trees(start, middle)
        for right in head_final_trees(middle, end)
    ]


def test_the_chosen_tree_is_the_best_of_all(tmp_path):
    chance = random.Random(4)
    fits = {(one, other): chance.randint(-30, 30) for one in LETTERS for other in LETTERS}
    weights = "".join(f"fit={fit} : {one} {other}\n" for (one, other), fit in fits.items())
    pack = small_pack(tmp_path, preferences=f"ties right\n[rank d.form h.form]\n{weights}", **WORDS)
    lines = ["".join(chance.choices(LETTERS, k=chance.randint(2, 8))) for _ in range(40)]
    found = as_results(pack, lines, checked_rows(pack, lines, {"max-trees": 0}))
    for line, result in zip(lines, found, strict=True):
        trees = head_final_trees(0, len(line))
        chosen = [(place, head - 1) for place, head in enumerate(result["heads"]) if head]
        assert (result["tree_count"], result["joined"]) == (len(trees), False)
        assert sorted(chosen) in map(sorted, trees)
        assert sum(fits[line[d], line[h]] for d, h in chosen) == max(
            sum(fits[line[d], line[h]] for d, h in tree) for tree in trees
        )
    assert any(result["heads"][:-1] != [*range(2, len(result["heads"]) + 1)] for result in found)


def test_a_line_without_a_parse_is_joined_from_its_largest_fragments(tmp_path):
    pack = small_pack(
        tmp_path,
        dictionary="a X A\nn X N\nv X V",
        rules="X P <- X A, X N\nX Q <- X P, X V\nS ALL <- X Q",
        preferences="strength 2 XN XP\nstrength 3 XV\nrelations mod\n[link b0.class]\nleft=5 : XV\n"
        "[relation d.class]\nmod=1 : XA\n",
    )
    parsed, joined = results(pack, ["anv", "ananv"])
    assert (parsed["tree_count"], parsed["joined"], parsed["heads"]) == (1, False, [2, 3, 0])
    assert (joined["tree_count"], joined["joined"], joined["heads"]) == (0, True, [2, 5, 4, 5, 0])
    assert [tree[:4] for tree in joined["chosen"]] == ["(X_P", "(X_Q"]
    assert joined["relations"] == ["mod", "dep", "mod", "dep", "root"]


def test_a_long_line_is_linked_in_pieces_under_one_root(tmp_path):
    pack = small_pack(tmp_path, preferences="[link b0.class]\nleft=1 : XN\n", **WORDS)
    (result,) = results(pack, ["a" * 400])
    assert "refused" in result or not result["tree_count"]
    assert [head for word, head in enumerate(result["heads"], 1) if head != word + 1] == [0, 150, 150]
    assert all(one == other for one, other in pairwise(result["words"]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ties up", ":1: expected `follow-trees"),
        ("tags NOUN root", ":1: tags are up to 63"),
        ("[lnk s0.form]", ":1: a heading is like"),
        ("[link w.form]", ":1: `w.form` must be one of s0"),
        ("[link s0.next]", ":1: `s0.next` must be"),
        ("[link s0" + ".next" * 5 + ".form]", ":1: .* more than 4 steps"),
        ("[link s0.form]\nleft=200 : a", ":2: `left=200` is not NAME=WEIGHT"),
        ("[link s0.form]\nup=2 : a", ":2: `up=2` .* shift, left, right"),
        ("[link s0.form b0.form]\nleft=2 : a", ":2: expected weights.* groups of 2"),
        ("[link s0.tag]\nleft=2 : NOUN", ":2: `NOUN` is no tag"),
        ("[link s0.gap]\nleft=2 : far", ":2: `far` is no gap"),
    ],
)
def test_a_mistake_is_named_by_its_line(tmp_path, text, message):
    with pytest.raises(PackError, match=f"preferences.txt{message}"):
        small_pack(tmp_path, preferences=text, **WORDS)


def test_damaged_preferences_are_refused_or_give_a_tree(tmp_path):
    chance = random.Random(9)
    sound = "ties right\ntags A B\nrelations x y\nstrength 3 XN\n[tag w.prev.tag]\nB=4 : A\n"
    sound += "[link s0.last.form b0.gap]\n"
    sound += "left=9 right=-3 : a 0  <none> 0\n[relation h.head.tag]\ny=1 : _\n[rank d.gap]\nfit=127 : 1\n"
    usable = 0
    for number in range(60):
        text = list(sound)
        text[chance.randrange(len(text))] = chance.choice(["", " ", "\n", "9", "[", ":", "=", ".", "é"])
        try:
            pack = small_pack(tmp_path / str(number), preferences="".join(text), **WORDS)
        except PackError:
            continue
        usable += 1
        lines = ["abca", "ab?cd"]
        assert [each["heads"].count(0) for each in as_results(pack, lines, checked_rows(pack, lines))] == [
            1,
            1,
        ]
    assert 3 < usable < 57
