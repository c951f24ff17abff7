"""Sentences that are worked in parts."""

import pytest

from harness.analyzers.anagramma.view.frames import frames_in
from harness.engines.prepare import prepare
from tests.firmware.host import host_rows
from tests.harness.both import both_engines

FINDINGS = ", ".join(["lázat", "köhögést", "szédülést", "hányást"] * 12)


@pytest.mark.parametrize("sentence", [f"Nem említ {FINDINGS}.", f"{FINDINGS} nem említ."])
def test_a_denial_beyond_a_cut_leaves_no_finding_present(sentence):
    prepared, line = prepare("anagramma"), f"Fullad. {sentence} Fáj a feje."
    (rows,) = both_engines(prepared, [line])
    assert host_rows(prepared, [line]) == [rows]
    present = [frame["slots"]["MI"] for frame in frames_in(rows) if not frame["negated"]]
    assert present == ["fulladás", "fájdalom"]
    assert frames_in(rows, doubtful=True)


def test_with_no_denial_the_findings_are_present():
    (rows,) = both_engines(prepare("anagramma"), [f"Említ {FINDINGS}."])
    assert {frame["slots"]["MI"] for frame in frames_in(rows)} == {"láz", "köhögés", "szédülés", "hányás"}
    assert not frames_in(rows, doubtful=True)
