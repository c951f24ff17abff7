"""The cost model, against the firmware."""

from dataclasses import replace
from pathlib import Path

import pytest

import corpus
from corpus.errors import InputError
from corpus.pack import bundled_packs, open_pack
from emu import Settings
from harness.api import bundled_prices, load_prices, measure_accuracy, prepare, run_both, run_reference
from harness.cost.calibrate import CALIBRATION_TEXTS, Material, bundled_material, calibrate, staleness
from harness.toolkit.lexicon.padding import padded_lexicon
from harness.toolkit.registry import analyzer_names


def unseen_lines(pack):
    seen = set((CALIBRATION_TEXTS / f"{pack}.txt").read_text().splitlines())
    lines = (Path(corpus.__file__).parent / "corpora" / pack / "input.txt").read_text().splitlines()
    return [line for line in lines if line not in seen]


@pytest.mark.parametrize("analyzer", analyzer_names())
def test_the_prices_are_not_stale(analyzer):
    cause = staleness(bundled_prices(analyzer), bundled_material(analyzer), Settings())
    assert cause is None, "run `proper16 calibrate --update`"


def test_staleness_is_noticed():
    prepared, units = bundled_material("til")[0]
    few = [Material(prepared, units[:8])]
    prices = calibrate(few, Settings())
    assert staleness(prices, few, Settings()) is None
    assert "has changed" in staleness(prices, [Material(prepared, units[:7])], Settings())
    other_firmware = replace(prices, provenance=prices.provenance | {"firmware": "0"})
    assert staleness(other_firmware, few, Settings()) == "the firmware has changed"


@pytest.mark.parametrize("pack", bundled_packs())
@pytest.mark.parametrize("paged", [False, True])
def test_unseen_text_is_predicted_within_the_targets(pack, paged):
    prepared = prepare(open_pack(pack).analyzer, pack)
    if paged:
        prepared = replace(prepared, lexicon=padded_lexicon(prepared.lexicon, 20_000))
    # With no disk time, the exact disk model cannot hide an error in the prices.
    settings = Settings(ram=128 * 1024, disk="hard" if paged else "none")
    found = measure_accuracy(prepared, unseen_lines(pack)[:50], settings)
    assert found.lines >= 30
    assert (found.mismatches, found.unpriced) == (0, frozenset())
    assert found.mean_error < 0.05
    assert abs(found.total_error) < 0.02
    assert abs(found.memory_error) < 0.02


def test_the_saving_from_package_skipping_is_predicted():
    prepared, notes = prepare("anagramma"), unseen_lines("hungarian")[:30]
    skipping, plodding = (run_both(prepared, notes, options={"no-skipping": off}) for off in (0, 1))
    assert skipping[1].output == plodding[1].output
    predicted, measured = (
        slow.cost.cpu - fast.cost.cpu for slow, fast in zip(plodding, skipping, strict=True)
    )
    assert measured > 0
    assert predicted == pytest.approx(measured, rel=0.05)


def test_a_variant_pays_for_its_own_operation():
    prepared = prepare("anagramma")

    class Checksummed(type(prepared.analyzer)):
        def analyze(self, grammar, unit, run):
            run.count("byte summed", 10)
            super().analyze(grammar, unit, run)

    variant = replace(prepared, analyzer=Checksummed())
    (unpriced,) = run_reference(variant, ["Lázas."]).outcomes
    (priced,) = run_reference(
        variant, ["Lázas."], prices=bundled_prices("anagramma").adding({"byte summed": 30})
    ).outcomes
    assert (unpriced.unpriced, priced.unpriced) == ({"byte summed"}, frozenset())
    assert priced.cost.cpu - unpriced.cost.cpu == 300


@pytest.mark.parametrize("text", ["", "[]", '{"format": 2}', '{"format": 1, "cycles": {"a": "b"}}'])
def test_a_damaged_price_list_is_named(tmp_path, text):
    (tmp_path / "prices.json").write_text(text)
    with pytest.raises(InputError, match=r"prices\.json"):
        load_prices(tmp_path / "prices.json")


def test_a_price_that_is_no_number_is_named(tmp_path):
    (tmp_path / "prices.json").write_text('{"format": 1, "cycles": {"rule tried": "12"}}')
    with pytest.raises(InputError, match="'rule tried' must be a number"):
        load_prices(tmp_path / "prices.json")
