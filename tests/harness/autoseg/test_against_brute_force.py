"""On random languages, both engines and both strategies find exactly the trees of a brute-force parser."""

import random

import pytest

from tests.harness.autoseg.brute_force import random_language, random_text
from tests.harness.autoseg.packs import as_results, checked_rows, results, small_pack

MOST_TREES = 30


def trees_of(result):
    return sorted(tree["bracketed"].replace("_", "") for tree in result["trees"])


@pytest.mark.parametrize("seed", range(3))
def test_the_tree_sets_are_equal(tmp_path, seed):
    chance = random.Random(seed)
    counts = []
    for number in range(8):
        language = random_language(chance)
        pack = small_pack(tmp_path / str(number), **language.files())
        lines = [random_text(chance) for _ in range(12)]
        options = {"max-trees": MOST_TREES}
        found = as_results(pack, lines, checked_rows(pack, lines, options))
        backtracked = as_results(pack, lines, checked_rows(pack, lines, options | {"strategy": "backtrack"}))
        for line, *answers in zip(lines, found, backtracked, strict=True):
            expected = sorted(language.trees(line))
            counts.append(len(expected))
            for result in answers:
                assert result["tree_count"] == len(expected), line
                if len(expected) <= MOST_TREES:
                    assert trees_of(result) == expected, line
                else:
                    assert len(result["trees"]) == MOST_TREES and set(trees_of(result)) <= set(expected)
            cuts = language.cuts(line)
            assert answers[0]["cut_count"] == len(cuts)
            assert answers[0]["accepted_cut_count"] == sum(bool(language.merged(cut)) for cut in cuts)
    assert sum(count > 1 for count in counts) >= 10 and 0 in counts


def test_the_emulated_firmware_finds_them_too(tmp_path):
    chance = random.Random(11)
    total = 0
    for number in range(3):
        language = random_language(chance)
        lines = [line for _ in range(12) if len(language.trees(line := random_text(chance))) <= MOST_TREES]
        found = results(
            small_pack(tmp_path / str(number), **language.files()), lines, {"max-trees": MOST_TREES}
        )
        assert [trees_of(result) for result in found] == [sorted(language.trees(line)) for line in lines]
        total += sum(result["tree_count"] for result in found)
    assert total > 20
