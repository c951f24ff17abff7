"""A DOS program's files, compared by key and field."""

from xml.etree import ElementTree

import pytest

from tests.emu.guest import install
from tests.harness.replay.master_file import (
    BALANCES,
    LAYOUT,
    build,
    master,
    recorded_posting,
    rounding_faults,
)
from tests.harness.replay.workshop import cli, edit, report, snapshot

FAULTS = list(rounding_faults(BALANCES))


@pytest.fixture
def corpus(tmp_path):
    return recorded_posting(tmp_path)


def faults(corpus, *options):
    found = report("replay", corpus, *options, status=1)
    return [(each["key"], each["old"], each["new"]) for each in found["first_difference"]["fields"]]


def test_the_file_is_kept_whole(corpus):
    (kept,) = (corpus / "golden/kept").iterdir()
    assert kept.read_bytes() == master({417: "12.50", 418: "21.00", 502: "3.50", 977: "0.01"})


def test_a_rounding_fault_fails_with_its_keys_and_field_in_every_report(corpus, tmp_path):
    variant = ("--program", build(tmp_path, "POST2.COM", half=0))
    assert faults(corpus, *variant) == FAULTS == [("000417", "12.50", "12.49"), ("000502", "3.50", "3.49")]
    done = cli("replay", corpus, *variant, "--junit", tmp_path / "xml")
    (failure,) = ElementTree.parse(tmp_path / "xml").iterfind("*/*/failure")
    for key, right, wrong in FAULTS:
        assert all(f"record {key}, BALANCE: {right} → {wrong}" in text for text in (done.out, failure.text))


def test_another_name_for_the_same_program_is_no_difference(corpus, tmp_path):
    assert report("replay", corpus, "--program", build(tmp_path, "POST2.COM"))["mismatches"] == 0


def test_one_account_can_be_accepted_and_must_then_stay(corpus, tmp_path):
    build(tmp_path, half=0)
    assert cli("accept", corpus, "--key", "417").status == 0
    assert faults(corpus) == FAULTS[1:]
    assert faults(corpus, "--program", build(tmp_path, "OLD.COM")) == [("000417", "12.49", "12.50")]
    assert cli("accept", corpus, "--key", "000502").status == 0
    assert report("replay", corpus)["changed_hashes"] == []
    (kept,) = (corpus / "golden/kept").iterdir()
    assert b"1249" in kept.read_bytes()


def test_a_tolerance_or_an_ignored_field_passes(corpus, tmp_path):
    build(tmp_path, half=0)
    edit(corpus / "manifest.toml", 'key = "ACCOUNT"', 'key = "ACCOUNT"\ntolerance = 0.01')
    assert report("replay", corpus)["mismatches"] == 0
    (other := tmp_path / "other").mkdir()
    ignoring = recorded_posting(other, BALANCES, "--ignore", "balance")
    assert report("replay", ignoring, "--program", tmp_path / "POST.COM")["mismatches"] == 0


def test_records_that_come_and_go_and_a_file_that_no_longer_fits(corpus):
    (corpus / "drive/MASTER.DAT").write_bytes(master({1: "1.00", 418: "20.00", 502: "3.33", 977: "0.01"}))
    said = cli("replay", corpus).said
    assert "record 000001: added" in said
    assert "record 000417: removed" in said
    (corpus / "drive/MASTER.DAT").write_bytes(master(BALANCES) + b"12")
    done = cli("replay", corpus)
    assert done.status == 1
    assert "cannot be read by its layout" in done.said


def test_a_damaged_kept_file_is_never_compared_by_fields(corpus, tmp_path):
    (kept,) = (corpus / "golden/kept").iterdir()
    kept.write_bytes(master({417: "12.49", 418: "21.00", 502: "3.49", 977: "0.01"}))
    build(tmp_path, half=0)
    assert "SHA-256" in report("replay", corpus, status=1)["first_difference"]["diff"][-1]


def test_standard_output_can_have_a_layout(tmp_path):
    source = 'mov ah, 9\nmov dx, text\nint 21h\nret\ntext: db "000417KISS    {}$"'
    (tmp_path / "master.cpy").write_text(LAYOUT)
    layout = ("--output-layout", f"stdout={tmp_path / 'master.cpy'}")
    assert (
        cli("record", install(tmp_path, source.format(1250)), *layout, "--out", tmp_path / "new").status == 0
    )
    install(tmp_path, source.format(1205))
    assert "record 1, BALANCE: 12.50 → 12.05" in cli("replay", tmp_path / "new").out


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ("OTHER.DAT=master.cpy", "OTHER.DAT: no run wrote or changed this file"),
        ("MASTER.DAT=master.cpy:ACOUNT", "did you mean ACCOUNT?"),
        ("MASTER.DAT=absent.cpy", "absent.cpy"),
        ("MASTER.DAT", "is not FILE=COPYBOOK"),
    ],
)
def test_a_wrong_output_layout_records_nothing(corpus, monkeypatch, layout, message):
    monkeypatch.chdir(corpus.parent)
    before = snapshot(corpus.parent)
    done = cli("record", "POST.COM", "--drive", "books", "--output-layout", layout, "--out", "new")
    assert (done.status, snapshot(corpus.parent)) == (2, before)
    assert message in done.err
