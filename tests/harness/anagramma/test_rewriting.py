"""The rule interpreter: against the paper's algorithm written plainly, and each engine against the other."""

import random
import re

import pytest

from harness.engines.running import run_both
from tests.firmware.host import host_rows
from tests.harness.anagramma import generated
from tests.harness.anagramma.packs import NO_RULES, bundled, reference_rows, texts_of, with_syntax
from tests.harness.both import both_engines

DISTINGUISHED = {"CAS", "FIN", "INF", "ADV1", "PREV", "CONJ", "PUNCT"}


def by_the_paper(string, packages):
    """The trace, and whether it succeeds: section 7 of the paper, on text."""
    trace = []
    for repeats, rules in packages:
        applied = True
        while applied and not set(string.split()) <= DISTINGUISHED:
            applied = False
            for number, left, right in rules:
                string, count = re.subn(rf"\b{left}\b", right, string)
                if count:
                    trace.append(f"{number}: {string}")
                    applied = repeats
                    if set(string.split()) <= DISTINGUISHED:
                        break
    return trace, set(string.split()) <= DISTINGUISHED


@pytest.mark.parametrize("seed", range(2))
def test_plain_rules_do_what_the_paper_says(tmp_path, seed):
    chance = random.Random(seed)
    names = ["N2", "PERS", "CAS1", "V", "FIN1", "ADJ", "DET", "CAS", "FIN"]
    packages, text = [], ""
    for first in range(0, 120, 12):
        repeats = chance.random() < 0.6
        rules = [
            (number, " ".join(chance.choices(names, k=2)), chance.choice([*names, "CAS", "CAS", "FIN"]))
            for number in range(first, first + 12)
        ]
        packages.append((repeats, rules))
        text += ("cycle c\n" if repeats else "package p\n") + "".join(
            f"{n}: {a} -> {b}\n" for n, a, b in rules
        )
    prepared = with_syntax(tmp_path / "pack", **NO_RULES | {"parsing": text})
    verdicts = set()
    for rows in reference_rows(prepared, generated.texts(chance, 60), {"trace": 1}):
        expected = [by_the_paper(string, packages) for string in texts_of(rows, "N")]
        assert texts_of(rows, "3") == [line for trace, _ in expected for line in trace]
        assert [row[0] == "+" for row in texts_of(rows, "P")] == [parsed for _, parsed in expected]
        verdicts |= {parsed for _, parsed in expected}
    assert verdicts == {True, False}


def test_generated_text_under_sanitizers():
    lines = generated.texts(random.Random(1), 120)
    assert host_rows(bundled(), lines) == reference_rows(bundled(), lines)


@pytest.mark.parametrize("seed", range(3))
def test_generated_rules_under_sanitizers_and_on_the_8088(tmp_path, seed):
    chance = random.Random(seed)
    prepared = with_syntax(
        tmp_path / "pack", **generated.rule_files(chance, bundled().grammar.syntax.vocabulary)
    )
    lines = generated.texts(chance, 30)
    expected = reference_rows(prepared, lines, {"trace": 1})
    assert {"2", "3", "4"} <= {row.kind for rows in expected for row in rows}
    assert host_rows(prepared, lines, {"trace": 1, "no-skipping": 1}) == expected
    assert both_engines(prepared, lines[:5], options={"trace": 1}) == expected[:5]


def test_skipping_changes_only_the_cost_and_the_model_predicts_the_saving():
    lines = generated.texts(random.Random(3), 12)
    skipping, plain = (run_both(bundled(), lines, options={"no-skipping": off}) for off in (0, 1))
    assert len({batch.output for batch in (*skipping, *plain)}) == 1
    predicted, measured = (
        slow.cost.total - fast.cost.total for fast, slow in zip(skipping, plain, strict=True)
    )
    assert measured > 0.2 * skipping[1].cost.total
    assert predicted == pytest.approx(measured, rel=0.05)
