"""What users read: trees, CoNLL-U, search results and the HITAC estimate."""

import json

import pytest
from rich.cells import cell_len

from harness.commands.autoseg import hitac_prices as hitac
from harness.cost.calibrate import bundled_material
from harness.engines.prepare import prepare
from harness.engines.running import run_reference
from harness.toolkit.analyzer import text_unit
from harness.toolkit.trees import Tree, sideways
from tests.harness.autoseg.packs import PAIRS, reference_results, reference_rows, write_pack


def test_the_sideways_tree_is_aligned_for_wide_characters():
    phrase = Tree("名詞句", (Tree("X AD", word="この"), Tree("X N", word="a")))
    drawing = sideways(Tree("S", (phrase, Tree("=", word="。"))))
    assert drawing.splitlines() == [
        "この  X AD -+- 名詞句 -+- S",
        "a     X N --+          |",
        "。    = ---------------+",
    ]
    assert (
        len({cell_len(line[: max(line.rfind("+"), line.rfind("|"))]) for line in drawing.splitlines()}) == 1
    )


def test_nltk_reads_the_brackets(proper16):
    nltk = pytest.importorskip("nltk")
    done = proper16("analyze", "autoseg", "--pack", "algol", "--format", "brackets", stdin="X=(A);Y=-A+B;")
    trees = [nltk.Tree.fromstring(line) for line in done.stdout.splitlines() if line]
    assert [[sentence.label() for sentence in tree] for tree in trees] == [["STATEMENT"] * 2] * 2
    assert trees[0][0].leaves() == ["X", "=", "-LRB-", "A", "-RRB-", ";"]


def test_conllu_lists_merged_words_and_those_of_a_line_with_no_tree():
    conllu = pytest.importorskip("conllu")
    pack = prepare("autoseg")
    lines = ["雨が 降りました。", "麒麟が本た"]
    parsed, unparsed = (
        conllu.parse(pack.analyzer.conllu(pack.grammar, text_unit(line), rows))[0]
        for line, rows in zip(lines, reference_rows(pack, lines), strict=True)
    )
    assert [(word["form"], word["upos"], word["misc"].get("Merged")) for word in parsed] == [
        ("雨", "NOUN", None),
        ("が", "ADP", None),
        ("降り", "VERB", None),
        ("まし", "AUX", "Yes"),
        ("た", "AUX", "Yes"),
        ("。", "PUNCT", None),
    ]
    assert [word["form"] for word in parsed if "SpaceAfter" not in word["misc"]] == ["が", "。"]
    assert [word["form"] for word in unparsed] == ["麒麟", "が", "本", "た"]
    assert (parsed.metadata["tree_count"], unparsed.metadata["tree_count"]) == ("1", "0")


SEARCHED = "雨が降りました。\n父が買った車は白い。\n麒麟が走った。\n白い大きな犬の顔の絵を見た。\n"


def search(proper16, *arguments, stdin=SEARCHED):
    done = proper16("search", *arguments, "--format", "json", stdin=stdin)
    assert done.returncode == 0, done.stderr
    return {found["line"]: found["matching_trees"] for found in map(json.loads, done.stdout.splitlines())}


@pytest.mark.parametrize(
    ("arguments", "lines"),
    [
        (["--word", "が"], [1, 2, 3]),
        (["--word", "KAU", "--category", "AUXF"], [2]),
        (["--word", "降りました"], [1]),
        (["--rule", "YO1", "--invert"], [3]),
    ],
)
def test_search(proper16, arguments, lines):
    assert list(search(proper16, *arguments)) == lines


def test_search_counts_the_trees_that_have_every_term(proper16):
    found = reference_results(prepare("autoseg"), SEARCHED.split(), {"max-trees": 100})
    rule_sets = [[{item.get("rule") for item in tree["items"]} for tree in each["trees"]] for each in found]
    expected = {
        line: sum({"TO4", "TO2"} <= rules for rules in trees) for line, trees in enumerate(rule_sets, 1)
    }
    assert 0 < expected[4] < found[3]["tree_count"]
    assert search(proper16, "--rule", "TO4", "--rule", "TO2") == {4: expected[4]}


def test_search_covers_trees_that_nobody_could_list_and_takes_corpora(proper16, tmp_path):
    pack = write_pack(tmp_path, **PAIRS)
    assert search(proper16, "--pack", pack, "--rule", "PAIR", stdin="n\n" + "n" * 20) == {2: 1_767_263_190}
    assert search(proper16, "algol", "--rule", "EXPR2", "--rule", "NUMBER") == {1: 1, 11: 2}


def test_search_names_a_mistaken_rule(proper16):
    done = proper16("search", "--rule", "to4")
    assert done.returncode == 2 and "no rule to4; it has TO4" in done.stderr


def test_the_hitac_list_prices_every_operation_from_the_manuals_times():
    assert [time(10) for time in (hitac.move, hitac.move_by_symbol, hitac.translate, hitac.subtract)] == [
        175,
        189,
        245,
        329,
    ]
    for material in bundled_material("autoseg"):
        for options in material.prepared.pack.settings.get("calibration_options", [{"candidates": 1}]):
            options = {**options, "last-stage": 3}
            found = run_reference(material.prepared, material.units[:60], None, options, hitac.HITAC_PRICES)
            assert not any(outcome.unpriced for outcome in found.outcomes)


def test_the_hitac_estimate_says_what_it_is(proper16):
    line = "雨が降りました。"
    estimate = json.loads(proper16("hitac", "--format", "json", stdin=line).stdout)
    operations = run_reference(prepare("autoseg"), [line], options={"last-stage": 3}).outcomes[0].operations
    expected = sum(
        hitac.MICROSECONDS[name] * n for counts in operations.values() for name, n in counts.items()
    )
    assert estimate["seconds"] == pytest.approx(expected / 1e6, abs=1e-5)
    assert "nothing validates" in estimate["standing"]
    assert "nothing validates" in proper16("hitac", "--prices").stdout


def test_the_word_benchmark_scores_the_best_cut(proper16, tmp_path):
    treebank = tmp_path / "gold.conllu"
    forms = ["雨", "が", "降りました", "。"]
    treebank.write_text("".join(f"{n}\t{form}" + "\t_" * 8 + "\n" for n, form in enumerate(forms, 1)))
    assert "precision 50.0, recall 75.0, F1 60.0" in proper16("benchmark", "japanese", treebank).stdout
