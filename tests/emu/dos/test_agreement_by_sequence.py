import pytest

from emu.dos.services import fcb
from tests.emu.dos.sequences import first_difference


@pytest.mark.parametrize("first", [0, 20, 40])
def test_random_calls_agree_with_ms_dos(msdos, first):
    differences = {seed: first_difference(msdos / "v2.0/bin", seed) for seed in range(first, first + 20)}
    assert not any(differences.values())


def test_the_comparison_finds_a_fault(msdos, monkeypatch):
    monkeypatch.setattr(fcb, "DEFAULT_RECORD_BYTES", 64)
    assert any(first_difference(msdos / "v2.0/bin", seed) for seed in range(20))
