"""The numbered translations of Vorasucha and Tanaka (1987). Expected rules are copied from the paper."""

from itertools import combinations, permutations

import pytest

from harness.analyzers.til.reference.prolog.terms import functor
from harness.analyzers.til.reference.translator.dcg import translate, write_rule
from harness.analyzers.til.reference.translator.notation import read_lp_file
from harness.analyzers.til.reference.translator.ordering import Precedence

NOUN_PHRASES = """
np --> mn(Adm), (sbv), (num(Adm)).
np --> mn(Adm), df, (num(Adm)).
np --> mn(Adm), sbv, (num(Adm)), df.
+np(Adnp) --> mn(Admn1), df(Addf2), sbv(Adsbv3).
"""
NOUN_ORDER = "mn << sbv. mn << num. mn << df. sbv << df."


def written(id_rules, lp_rules=""):
    return [write_rule(rule) for rule in translate(id_rules, lp_rules).rules]


def orders(id_rules, lp_rules=""):
    rules = translate(id_rules, lp_rules).rules
    return [" ".join(functor(item)[0] for item in (rule.mother, *rule.body)) for rule in rules]


def test_2_6_gives_49_rules_among_them_those_of_2_4_and_2_5():
    found = orders("s --> sl, (ps), (pp), (pt).")
    phrases = [chosen for size in range(4) for chosen in combinations(["ps", "pp", "pt"], size)]
    assert len(found) == 49
    assert set(found) == {"s " + " ".join(order) for each in phrases for order in permutations(["sl", *each])}
    assert {"s pp sl", "s sl pp", "s pp pt ps sl", "s pt ps sl pp", "s sl pp pt ps"} < set(found)


def test_3_3_becomes_the_fact_3_4():
    assert list(Precedence(read_lp_file("c << d.", "LP")).n_precd) == [("d", "c")]


@pytest.mark.parametrize(("length", "facts"), [(2, 1), (3, 3), (4, 6), (7, 21)])
def test_a_chain_of_n_gives_n_choose_2_facts(length, facts):
    assert translate("", " << ".join("abcdefg"[:length]) + ".").n_precd_count == facts


def test_3_1_and_3_2_which_are_3_5_give_3_6_and_3_7():
    grammar = "a --> b, c, d.\nb --> a, c, d.", "c << d."
    assert orders(*grammar) == ["a b c d", "a c b d", "a c d b", "b a c d", "b c a d", "b c d a"]
    assert written(*grammar) == [
        "a(Ad) --> b(Ad1), c(Ad2), d(Ad3).",
        "a(Ad) --> c(Ad1), b(Ad2), d(Ad3).",
        "a(Ad) --> c(Ad1), d(Ad2), b(Ad3).",
        "b(Ad) --> a(Ad1), c(Ad2), d(Ad3).",
        "b(Ad) --> c(Ad1), a(Ad2), d(Ad3).",
        "b(Ad) --> c(Ad1), d(Ad2), a(Ad3).",
    ]


def test_3_8_keeps_the_shared_variable():
    assert written("s --> subj(NMB), vp(NMB).", "subj << vp.") == ["s(Ad) --> subj(NMB), vp(NMB)."]


def test_3_9_gives_3_10():
    assert written("a --> b, c(Adc), d(Adc).\nb --> a([3]), c, d.", "c << d.") == [
        "a(Ad) --> b(Ad1), c(Adc), d(Adc).",
        "a(Ad) --> c(Adc), b(Ad2), d(Adc).",
        "a(Ad) --> c(Adc), d(Adc), b(Ad3).",
        "b(Ad) --> a([3]), c(Ad2), d(Ad3).",
        "b(Ad) --> c(Ad1), a([3]), d(Ad3).",
        "b(Ad) --> c(Ad1), d(Ad2), a([3]).",
    ]


def test_3_11_orders_by_constants():
    order = "subj << vp([3]) << vp([4]) << obj."
    assert written("s --> obj, vp([4]), vp([3]), subj.", order) == [
        "s(Ad) --> subj(Ad1), vp([3]), vp([4]), obj(Ad4)."
    ]
    assert len(written("s --> obj, vp([5]), subj.", order)) == 3


def test_3_12_is_equivalent_to_3_13():
    assert written("a --> b, (c, d).") == written("a --> b, c, d.\na --> b.")
    assert len(written("a --> b, (c, d).")) == 7


def test_3_14_gives_3_15():
    assert written("a --> b(Adb), {Adb == [2]}, c.", "b << c.") == ["a(Ad) --> b(Adb), c(Ad2), {Adb == [2]}."]


def test_3_16_passes_unchanged():
    rule = "bgst(Adb) --> obji(Ado1), subj(Ads2), vp(Adv), objd(Ado4), {Adv == [4]}."
    assert written("+" + rule, "subj << vp << objd << obji.") == [rule]


def test_4_1_gives_13_rules_which_hold_the_lists_4_2_and_2_3():
    in_both = {
        *("mn sbv", "mn df", "mn df sbv", "mn num", "mn sbv num", "mn num sbv", "mn df num", "mn num df"),
        *("mn sbv num df", "mn num sbv df", "mn sbv df num"),
    }
    only_in_2_3, in_neither = "mn", "mn sbv df"
    found = orders(NOUN_PHRASES, NOUN_ORDER)
    assert len(found) == 13
    assert set(found) == {f"np {order}" for order in [*in_both, only_in_2_3, in_neither]}
    assert "np(Ad) --> mn(Adm), sbv(Ad2), df(Ad3), num(Adm)." in written(NOUN_PHRASES, NOUN_ORDER)


def test_4_3_gives_4_4():
    rules = """bgst --> (subj), vp(Adv), objd, {Adv == [3]}.
    +bgst(Adbgst) --> objd(Adobjd), subj(Asubj), vp(Adv), {Adv == [3]}."""
    assert written(rules, "subj << vp << objd.") == [
        "bgst(Ad) --> subj(Ad1), vp(Adv), objd(Ad3), {Adv == [3]}.",
        "bgst(Ad) --> vp(Adv), objd(Ad2), {Adv == [3]}.",
        "bgst(Adbgst) --> objd(Adobjd), subj(Asubj), vp(Adv), {Adv == [3]}.",
    ]


def test_5_1_gives_the_4_rules_of_5_2():
    assert written("a --> b(Ab), {1:Ab == [2], Ac == [3]}, c(Ac), d.", "b << {1:} << c.") == [
        "a(Ad) --> b(Ab), {Ab == [2], Ac == [3]}, c(Ac), d(Ad3).",
        "a(Ad) --> b(Ab), {Ab == [2], Ac == [3]}, d(Ad2), c(Ac).",
        "a(Ad) --> b(Ab), d(Ad2), {Ab == [2], Ac == [3]}, c(Ac).",
        "a(Ad) --> d(Ad1), b(Ab), {Ab == [2], Ac == [3]}, c(Ac).",
    ]


def test_5_3_gives_5_4():
    # The paper leaves the number in (5.4), where Prolog would take it for a module.
    assert written("a --> new, d.\nnew --> b(Ab), {1:Ab == [2], Ac == [3]}, c(Ac).", "b << {1:} << c.") == [
        "a(Ad) --> new(Ad1), d(Ad2).",
        "a(Ad) --> d(Ad1), new(Ad2).",
        "new(Ad) --> b(Ab), {Ab == [2], Ac == [3]}, c(Ac).",
    ]
