import pytest

from corpus.errors import InputError
from emu import Settings
from emu.errors import MachineError
from harness.api import (
    Cost,
    DoesNotFit,
    Proper16Error,
    batches,
    bundled_prices,
    measure_accuracy,
    prepare,
    run_both,
    run_firmware,
    run_reference,
)
from harness.engines import sources

NOTES = ["Lázas.", "Nem köhög."]


def test_the_lines_go_by_their_documented_name_and_by_their_old_one():
    hungarian = prepare("anagramma")
    expected = run_reference(hungarian, NOTES)
    for name in ("lines", "units"):
        given = {name: NOTES}
        found = [
            run_reference(hungarian, **given),
            run_firmware(hungarian, **given),
            *run_both(hungarian, **given),
        ]
        assert {each.output for each in found} == {expected.output}
        assert measure_accuracy(hungarian, **given).lines == 2
    outcome = expected.outcomes[0]
    assert hungarian.result(line=NOTES[0], outcome=outcome) == hungarian.result(
        unit=NOTES[0], outcome=outcome
    )
    assert list(batches(lines=NOTES)) == list(batches(items=NOTES)) == [NOTES]


def test_a_bare_string_is_a_text_and_not_its_letters():
    hungarian = prepare("anagramma")
    assert run_reference(hungarian, "\n".join(NOTES)).output == run_reference(hungarian, NOTES).output
    assert measure_accuracy(hungarian, NOTES[0]).lines == 1
    assert list(batches(NOTES[0])) == [NOTES[:1]]


def test_a_misspelt_analyzer_has_no_prices():
    with pytest.raises(InputError, match="there is no analyzer 'anagrama'"):
        bundled_prices("anagrama")


def test_errors_have_one_root_and_name_no_flag():
    assert issubclass(InputError, Proper16Error)
    assert issubclass(MachineError, Proper16Error)
    with pytest.raises(DoesNotFit, match="raise `ram`"):
        run_reference(prepare("anagramma"), NOTES, Settings(ram=64 * 1024, dos="3.30"))


def test_costs_add_part_by_part():
    assert tuple(Cost(1, 2, 3, 4) + Cost(10, 20, 30, 40)) == (11, 22, 33, 44)


def test_the_caches_key_covers_code_wherever_it_lies(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    digests = set()
    for name in ("__init__.py", "loose.py", "new/folder/deep.py", "packs/__init__.py", "images/rom.bin"):
        (path := tmp_path / "some_package" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text("# code")
        digests.add(sources.package_digest.__wrapped__("some_package"))
    assert len(digests) == 5
