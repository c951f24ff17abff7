"""Mistakes in a pack's syntax/ folder are found, by file and line."""

import random

import pytest

from corpus.pack import PackError, open_pack
from harness.analyzers.anagramma.compiler.syntax import compile_syntax
from harness.analyzers.anagramma.reference.grammar import read_syntax
from tests.harness.anagramma.packs import NO_RULES, bundled, write_syntax


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_syntax(tmp_path_factory.mktemp("check") / "pack")


def original(name):
    return bundled().pack.text(f"syntax/{name}.txt")


def check(folder, **files):
    others = {name: original(name) for name in ("symbols", "frames", "names")}
    pack = open_pack(write_syntax(folder, **NO_RULES | others | files))
    words = bundled().grammar.morphology
    compile_syntax(pack, read_syntax(pack, words.features, words.alphabet))


@pytest.mark.parametrize(
    ("stage", "rule", "cause"),
    [
        ("parsing", "ADJ N2 -> N1", "expected `package NAME`"),
        ("parsing", "5: ADJ NOUN2 -> N1", "'NOUN2' is declared neither"),
        ("parsing", "5: ADJ N2 -> disease", "not a category"),
        ("parsing", "5: ADJ N2[disease -> N1", "expected a symbol"),
        ("parsing", "5: N2[drug !drug] -> N1", "no symbol can pass"),
        ("parsing", "5: a:ADJ a:N2 -> N1", "two symbols a"),
        ("parsing", "5: ADJ N2 -> n:N1", "not called any symbol n"),
        ("parsing", "5: ADJ, right n:N2 -> n:N1", "one head"),
        ("parsing", "5: ADJ N2, each left V -> N1", "cannot use `each`"),
        ("parsing", "5: ADJ, beside N2 -> N1", "neither a role nor"),
        ("parsing", "5: ADJ, next N2 until V -> N1", "`until` goes with"),
        ("parsing", "5: ADJ, no next n:N2 -> N1", "finds nothing"),
        ("parsing", "5: a:ADJ -> a[who]", "is a role"),
        ("parsing", "5: a:ADJ -> a[FINDING]", "several features"),
        ("parsing", "5: a:ADJ -> insert N2 after a", "cannot insert"),
        ("parsing", "5: ADJ, earlier N2 -> N1", "only evaluation"),
        ("parsing", "99999: ADJ -> N1", "at most 65535"),
        ("parsing", "5: " + "ADJ " * 9 + "-> N1", "at most 8 symbols"),
        ("evaluation", "5: ADJ N2 -> N1", "cannot join"),
        ("evaluation", "5: ADJ, earlier n:N2 -> insert V after n", "outside the sentence"),
        ("normalization", "5: ADJ, left n:N2 -> lift n", "to the right"),
    ],
)
def test_a_wrong_rule(folder, stage, rule, cause):
    with pytest.raises(PackError, match=rf"{stage}\.txt:3: ") as caught:
        check(folder, **{stage: f"# A comment\npackage p\n{rule}\n"})
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        (["N2 -> N2"], "N2 -> N2"),
        (["N2 -> N1", "N1 -> N", "N -> N2"], "is part of"),
        (["[disease] -> N1"], "N1 -> N1"),
        (["n:N2 -> insert ADJ after n"], "lengthens"),
        (["n:N2 -> n[aside]"], "neither shortens"),
        (["n:N2, right v:V[!aside] -> n[aside]"], "neither shortens"),
        # A concept, unlike a flag, can be displaced.
        (["n:N2[!drug] -> n[drug]", "n:N2[!test] -> n[test]"], "neither shortens"),
    ],
)
def test_a_cycle_that_could_not_end(folder, rules, cause):
    text = "".join(f"{number}: {rule}\n" for number, rule in enumerate(rules))
    with pytest.raises(PackError, match=r"normalization\.txt:\d: the cycle loop could not end") as caught:
        check(folder, normalization=f"cycle loop\n{text}")
    assert cause in str(caught.value)
    check(folder, normalization=f"package once\n{text}")


def test_cycles_that_end_are_accepted(folder):
    rules = [
        "N2 -> N1",
        "N1 -> N",
        "N CAS1 -> N2",
        "n:N2[!aside] -> n[aside]",
        "n:N[!who], left p:[] -> n.who = p",
    ]
    check(folder, parsing="cycle c\n" + "".join(f"{number}: {rule}\n" for number, rule in enumerate(rules)))


@pytest.mark.parametrize(
    ("name", "added", "cause"),
    [
        ("symbols", "flag: disease", "taken already"),
        ("symbols", "flags: new", "expected a list"),
        ("symbols", "set NEW: nothing", "'nothing' is declared neither"),
        ("symbols", "flag: " + " ".join(f"f{n}" for n in range(99)), "the limit is 256"),
        ("frames", "MI = base nobody", "not a role"),
        ("frames", "MI is self", "expected `frame"),
        ("frames", "MIKOR = wording self", "has a slot MIKOR already"),
        ("names", "fáj = kín", "has the name fájdalom already"),
        ("names", "fáj", "expected lemmas"),
    ],
    ids=lambda value: value[:20],
)
def test_a_wrong_line_in_the_other_files(folder, name, added, cause):
    text = f"{original(name)}{added}\n"
    with pytest.raises(PackError, match=rf"{name}\.txt:{text.count(chr(10))}: ") as caught:
        check(folder, **{name: text})
    assert cause in str(caught.value)


def test_rules_past_the_size_limit(folder):
    rules = "".join(f"{number}: ADJ N2 -> N1\n" for number in range(4000))
    with pytest.raises(PackError, match="take more than"):
        check(folder, parsing=f"package p\n{rules}")


def test_the_command_shows_every_mistake_at_once(tmp_path, proper16):
    pack = write_syntax(
        tmp_path / "pack", parsing="cycle c\n2: N2 -> N2\n1: V V -> V\n", evaluation="package p\n1: Q -> V\n"
    )
    done = proper16("pack", "check", pack)
    assert done.returncode == 2
    for place in (
        "parsing.txt:2: the cycle c",
        "parsing.txt:3: rule 1 follows rule 2",
        "evaluation.txt:2: 'Q'",
    ):
        assert place in done.stderr


def test_damaged_files_give_only_pack_errors(folder):
    chance = random.Random(2)
    refused = 0
    for _ in range(60):
        name = chance.choice(["symbols", "frames", "names", "normalization", "parsing"])
        text = original(name)
        for _ in range(3):
            at = chance.randrange(len(text))
            added = chance.choice([*"[]|!,:.=- \n0é²", "", "->", "no ", "each ", " until ", "\ncycle c\n"])
            text = text[:at] + added + text[at + chance.choice([0, 1, 5]) :]
        try:
            check(folder, **{name: text})
        except PackError as error:
            assert f"{folder}" in str(error)
            refused += 1
    assert 20 < refused < 60
