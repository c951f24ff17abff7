"""The parser on small grammars, in both engines."""

from math import comb

import pytest

from harness.analyzers.til.view import read_rows
from harness.engines.running import run_both, run_firmware
from harness.toolkit.trees import bracketed
from harness.toolkit.workspace import FULL
from tests.harness.both import both_engines
from tests.harness.til.packs import small_til


def parse(prepared, *texts, **options):
    named = {name.replace("_", "-"): value for name, value in options.items()}
    return [read_rows(rows) for rows in both_engines(prepared, texts, options=named)]


@pytest.fixture(scope="module")
def every_bracketing(tmp_path_factory):
    return small_til(tmp_path_factory.mktemp("pack"), "s --> s, s.\ns --> w.", "x w")


def test_ambiguity_gives_catalan_numbers_of_trees(every_bracketing):
    lengths = [1, 2, 5, 13, 24]
    found = parse(every_bracketing, *("x" * length for length in lengths))
    assert [each.tree_count for each in found] == [comb(2 * n - 2, n - 1) // n for n in lengths]
    (five,) = parse(every_bracketing, "xxxxx", max_trees=50)
    assert len(set(map(bracketed, five.trees))) == 14


def test_twice_the_words_cost_a_polynomial_more(every_bracketing):
    short, long = run_firmware(every_bracketing, ["x" * 12, "x" * 24]).outcomes
    assert read_rows(long.rows).tree_count > 5_000_000 * read_rows(short.rows).tree_count
    assert long.stages["parse"].cpu < 2**4 * short.stages["parse"].cpu


def test_a_full_chart_still_gives_the_words(every_bracketing):
    full, after = parse(every_bracketing, "x" * 60, "xx", chart_bytes=4000)
    assert (len(full.words), full.tree_count, full.refusal) == (60, 0, FULL)
    assert after.tree_count == 1


def test_a_line_of_any_length_gives_its_words(tmp_path):
    til = small_til(tmp_path, "s --> (s), w.", "abc w\nde w", "s << w.", "letter = a-z\njoin 0-9 | 0-9")
    words = ["abc", "de", "abc", "7" * 300] * 3 + ["de", "abc"] * 300
    longest, too_long = parse(til, "de" * 125, "".join(words))
    assert (longest.tree_count, longest.refusal) == (1, None)
    assert [word.form for word in too_long.words] == words
    assert too_long.refusal == "THE PARSER TAKES AT MOST 250 CHARACTER CLUSTERS"


def test_blank_lines_and_blanks_around_words(every_bracketing):
    assert [each.tree_count for each in parse(every_bracketing, "", "  ", " x  x ", "x y")] == [0, 0, 1, 0]


def test_the_link_relation_keeps_useless_phrases_out(tmp_path):
    useless = "t --> t, t.\nt --> w."
    til = small_til(tmp_path, f"s --> (s), w.\n{useless}", "x w", "s << w.")
    assert parse(til, "x" * 30, chart_bytes=2500)[0].tree_count == 1


def test_the_first_tree_has_the_cheapest_words_and_the_beam_bounds_the_rest(tmp_path):
    til = small_til(tmp_path, "s --> (s), w.", "ab w 10\na w 1000\nb w 1000", "s << w.")
    (wide,), (narrow,) = parse(til, "ab", beam=20), parse(til, "ab", beam=10)
    assert list(map(bracketed, wide.trees)) == ["(s (s (w a)) (w b))", "(s (w ab))"]
    assert narrow.tree_count == 1


GOALS = {
    "X = f(Y), Y = a, X == f(a)": 1,
    "X == Y": 0,
    "X = Y, X == Y": 1,
    "f(X, a) \\= f(b, X)": 1,
    "X \\= a": 0,
    "X \\== a": 1,
    "member(X, [a, b, a])": 3,
    "member(f(X), [f(1), g(2), f(3)]), X > 1": 1,
    "memberchk(X, [a, b]), X == b": 0,
    "(true ; true), (X = 1 ; X = 2)": 4,
    "\\+ member(c, [a, b])": 1,
    "not(X = a)": 0,
    "\\+ \\+ X = a, X \\== a": 1,
    "(member(X, [1, 2]) -> X =:= 2 ; true)": 0,
    "(fail -> fail ; member(_, [1, 2]))": 2,
    "X is 2 - 5, X < -2, X >= -3, X =< X, X + 1 =\\= X": 1,
    "[a|T] = [H, b], T == [b], H == a": 1,
    "[H|T] = f(a, b)": 0,
}


def test_each_solution_of_an_augmentation_is_a_tree(tmp_path):
    rules = "\n".join(f"s --> [w{number}], {{{goal}}}." for number, goal in enumerate(GOALS))
    found = parse(small_til(tmp_path, rules, ""), *(f"w{number}" for number in range(len(GOALS))))
    assert {goal: each.refusal or each.tree_count for goal, each in zip(GOALS, found, strict=True)} == GOALS


def test_a_numbered_augmentation_runs_where_the_lp_rules_put_it(tmp_path):
    rules, words = "s --> a, {1: X == [3]}, b(X).", "x a\ny b([3])"
    early, late = (
        small_til(tmp_path / name, rules, words, order)
        for name, order in [("early", "a << {1:} << b."), ("late", "a << b << {1:}.")]
    )
    assert [parse(til, "xy")[0].tree_count for til in (early, late)] == [0, 1]


def test_features_may_count_beyond_context_free_grammars(tmp_path):
    rules = "s --> as(N), bs(N), cs(N).\n" + "".join(
        f"{x}s(1) --> [{x}].\n{x}s(N) --> {x}s(M), [{x}], {{N is M + 1}}.\n" for x in "abc"
    )
    til = small_til(tmp_path, rules, "", "as << bs << cs. as << [a]. bs << [b]. cs << [c].")
    assert [each.tree_count for each in parse(til, "abc", "aaabbbccc", "aabbbcc")] == [1, 1, 0]


def test_a_category_may_be_its_own_only_daughter_under_other_features(tmp_path):
    rules = "s --> x(2).\nx(2) --> x(1).\nx(1) --> x(0).\nx(2) --> x(0).\nx(1) --> w.\nx(0) --> w."
    assert parse(small_til(tmp_path, rules, "y w"), "y")[0].tree_count == 3


SEVEN = "[1, 2, 3, 4, 5, 6, 7]"
ENDLESS = {
    "X = f(X), Y = f(Y), X = Y": "A TERM IS TOO LARGE, OR CONTAINS ITSELF",
    "Out = f(Out)": "A TERM IS TOO LARGE, OR CONTAINS ITSELF",
    "member(a, [b|_])": "MEMBER REACHED THE UNBOUND END OF A LIST",
    "X < 1": "ARITHMETIC NEEDS INTEGERS FROM -8192 TO 8191",
    "X is 8191 + 1": "ARITHMETIC NEEDS INTEGERS FROM -8192 TO 8191",
    "L = [a|L], member(b, L)": "THE RULES TAKE MORE THAN 60000 STEPS",
    f"member(A, {SEVEN}), member(B, {SEVEN}), member(C, {SEVEN}), Out = f(A, B, C)": (
        "THE NEW TERMS TAKE MORE THAN 500 CELLS"
    ),
}


def test_goals_past_a_limit_refuse_their_line_alone(tmp_path):
    rules = "".join(f"s(Out) --> [w{number}], {{{goal}}}.\n" for number, goal in enumerate(ENDLESS))
    til = small_til(tmp_path, rules + "s --> w.", "ok w")
    *refused, last = parse(til, *(f"w{number}" for number in range(len(ENDLESS))), "ok")
    assert [each.refusal for each in refused] == list(ENDLESS.values())
    assert all(len(each.words) == 1 for each in refused)
    assert last.tree_count == 1


def test_the_deepest_rule_and_term_fit_the_stack(tmp_path):
    deepest = "member(_, [a]), " * 37 + "Out = f(Out)"
    til = small_til(tmp_path, f"s(Out) --> w, {{{deepest}}}.", "x w")
    run = run_firmware(til, ["x"])
    assert run.outcomes[0].refusal == "A TERM IS TOO LARGE, OR CONTAINS ITSELF"
    assert 2000 < run.stack_bytes < til.image.stack_bytes - 300


def test_a_line_with_an_unknown_word_costs_no_parsing(every_bracketing):
    for engine in run_both(every_bracketing, ["x" * 20 + "y", "x" * 20]):
        unknown, known = (outcome.stages["parse"].cpu for outcome in engine.outcomes)
        assert 0 < unknown < known / 100
