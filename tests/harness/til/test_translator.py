from itertools import combinations, permutations
from random import Random

import pytest

from corpus.errors import InputError
from harness.analyzers.til.reference.translator.bup import bup_program
from harness.analyzers.til.reference.translator.dcg import translate
from tests.harness.til.test_paper import NOUN_ORDER, NOUN_PHRASES, orders, written


def test_orders_are_the_permutations_that_break_no_chain():
    random = Random(1)
    for _ in range(150):
        ranking = random.sample("abcdefg", 7)
        chains = [sorted(random.sample(ranking, random.randint(2, 4)), key=ranking.index) for _ in range(3)]
        daughters = random.choices(ranking, k=random.randint(1, 5))
        forbidden = {(later, earlier) for chain in chains for earlier, later in combinations(chain, 2)}
        allowed = {order for order in permutations(daughters) if forbidden.isdisjoint(combinations(order, 2))}
        found = orders(
            f"s --> {', '.join(daughters)}.", "".join(" << ".join(each) + ".\n" for each in chains)
        )
        assert sorted(found) == sorted("s " + " ".join(order) for order in allowed)


def test_separate_chains_are_not_transitive():
    assert orders("s --> a, c.", "a << b. b << c.") == ["s a c", "s c a"]
    assert orders("s --> a, c.", "a << b << c.") == ["s a c"]


def test_forty_ordered_daughters_need_no_permutations():
    names = [f"d{number}" for number in range(40)]
    assert len(written(f"s --> free, {', '.join(reversed(names))}.", " << ".join(names) + ".")) == 41


def test_attached_variables_avoid_the_users():
    assert written("a --> b(Ad2), c, d(Ad).", "b << c << d.") == ["a(Ad_) --> b(Ad2), c(Ad2_), d(Ad)."]


def test_optional_groups_nest_and_may_leave_nothing():
    assert orders("a --> (b, (c)).", "b << c.") == ["a b c", "a b", "a []"]


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("vp --> ^v, np.", "vp(Head1) --> v(Head1), np(Ad2)."),
        ("vp --> ^v([3]), np.", "vp([3]) --> v([3]), np(Ad2)."),
        ("vp --> ^v, ^np.", "vp(Head1) --> v(Head1), np(Head1)."),
        ("vp([_, 2]) --> ^v([N, 1]), np(N).", "vp([N, 2]) --> v([N, 1]), np(N)."),
        ("vp(_, bar) --> ^v, np.", "vp(Head1, bar) --> v(Head1, _), np(Ad2)."),
    ],
)
def test_a_head_shares_what_the_mother_leaves_open(rule, expected):
    assert written(rule, "v << np.") == [expected]


def test_a_metarule_adds_rules_which_the_lp_rules_order():
    rules = "vp --> v, np.\nvp --> v, np, pp.\nvp --> v.\nvp --> np, Rest ==> passive --> Rest, (by)."
    assert orders(rules, "v << np << pp << by.")[3:] == [
        *("passive v by", "passive v", "passive v pp by", "passive v pp")
    ]


def test_each_metarule_applies_once_in_a_derivation():
    rules = "s --> v.\ns --> Rest ==> s --> Rest, a.\ns --> Rest ==> s --> Rest, b."
    assert sorted(orders(rules, "v << a << b.")) == ["s v", "s v a", "s v a b", "s v b"]


def test_a_metarule_keeps_variables_and_augmentations():
    rules = "s --> v(C), np, {C == [3]}.\ns --> v(V), np, Rest ==> s --> v(V), gap(V, C), Rest."
    assert written(rules, "v << np << gap.")[1] == "s(Ad) --> v(C), gap(C, C_), {C == [3]}."


@pytest.mark.parametrize(
    ("id_rules", "lp_rules", "message"),
    [
        ("a --> b.\n\na --> b c.", "", "ID:3: syntax error: expected `,` or a period after `b`"),
        ("a --> b\nb --> c.", "", "ID:1: syntax error: .* found `b` on line 2"),
        ("% note\na --> b, (c.", "", r"ID:2: syntax error: expected `,` or `\)`"),
        ("a --> b, {X == }.", "", "ID:1: syntax error: expected a term"),
        ("a --> b.\n/* open", "", "ID:2: .*never closed"),
        ("a --> b (X).", "", "ID:1: syntax error at `b .`: optional daughters need a comma"),
        ("+a(X) -> b(X).", "", "ID:1: syntax error: `.` must be followed by a DCG rule"),
        ("a --> b(X), {X > 1,5}.", "", "ID:1: syntax error: 5 is not a Prolog goal"),
        ("a --> Noun.", "", "ID:1: Noun is a variable"),
        ("a << b.", "", "ID:1: this is an LP rule"),
        ("a --> b.", "a << b.\nb < c.", "LP:2: syntax error: expected `<<`"),
        ("a --> b.", "a << b.\n\nvp(X) << c.", "LP:3: .*not variables, and this has X"),
        ("a --> b.", "vp([3|_]) << c.", "LP:1: .*not variables"),
        ("a --> b.", "a << b << c.\nc << a.", "LP:2: c << a contradicts a << c on line 1"),
        ("a --> b.", "a << b << a.", "LP:1: .*contradict"),
        (
            "\ns --> a, b, c.",
            "a << b.\nb << c.\nc << a.",
            r"LP:3: contradictory .*line 1, line 2, line 3.*ID:2",
        ),
        ("s --> a.\ns --> a, b, c, d, e, f, g, h, i.", "", "ID:2: .*limit of 100,000 DCG rules"),
        ("s --> " + ", ".join(f"(d{n})" for n in range(60)) + ".", "", "ID:1: .*limit of 100,000"),
        ("s --> " + ", ".join(f"d{n}" for n in range(60)) + ".", "", "ID:1: .*limit of 100,000"),
        ("s --> " + "a, " * 64 + "a.", "", "ID:1: .*more than 64 daughters"),
        ("s --> a(" + "[" * 5000, "", "ID:1: .*limit of 150 levels"),
        ("s([_]) --> ^a(f(x)).", "", "ID:1: the features of .* do not line up"),
        ("s --> a.\ns --> a ==> s --> Rest.", "", "ID:2: Rest stands for no daughters"),
    ],
    ids=lambda value: value[:24],
)
def test_mistakes_are_named_by_file_and_line(id_rules, lp_rules, message):
    with pytest.raises(InputError, match=message):
        translate(id_rules, lp_rules)


@pytest.mark.parametrize("rule", ["+s --> a, !.", "+s --> \\+ a, b.", "+s, [x] --> a.", '+s --> "abc".'])
def test_what_only_top_down_parsing_can_do_passes_to_dcg_but_not_to_bup(rule):
    translation = translate("\n" + rule, "")
    assert len(translation.rules) == 1
    with pytest.raises(InputError, match="ID:2: a bottom-up parser cannot"):
        bup_program(translation)


def test_bup_refuses_a_link_relation_of_millions():
    with pytest.raises(InputError, match=r"ID:2001: .*at most 2,000 categories"):
        bup_program(translate("".join(f"s{n} --> s{n + 1}.\n" for n in range(2100)), ""))


def test_the_command_prints_prolog_and_reports_the_counts(proper16, tmp_path):
    (tmp_path / "np.id").write_bytes(NOUN_PHRASES.replace("\n", "\r\n").encode("utf-16"))
    (tmp_path / "np.lp").write_text(NOUN_ORDER, encoding="utf-8-sig")
    done = proper16("til", "translate", "np.id", "np.lp", cwd=tmp_path)
    assert (done.returncode, done.stdout.count("-->")) == (0, 13)
    assert done.stderr == "4 ID rules, 4 LP rules (4 n_precd facts), 13 DCG rules\n"

    (tmp_path / "np.lp").write_text("mn << df.\ndf << mn.")
    done = proper16("til", "translate", "np.id", "np.lp", "--to", "bup", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "np.lp:2: df << mn contradicts" in done.stderr
