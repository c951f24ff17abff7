"""Release 1's pack gives the rows that it gave, so a corpus recorded with it shows no change.

release1/ holds that pack, and the rows that release 1 itself wrote with `--trace`.
"""

import json
import lzma
import tarfile
from pathlib import Path

import pytest

from harness.engines.prepare import prepare
from tests.harness.anagramma.packs import ANALYZER, reference_rows, result_of
from tests.harness.both import both_engines

STORED = Path(__file__).with_name("release1")
RECORDED = json.loads(lzma.decompress((STORED / "rows.json.xz").read_bytes()))
TEXTS = [text for text, _ in RECORDED]
ROWS = [[tuple(row) for row in rows] for _, rows in RECORDED]


@pytest.fixture(scope="module")
def old_pack(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release1")
    with tarfile.open(STORED / "pack.tar.xz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            path = folder / member.name
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(archive.extractfile(member).read())
    return prepare(ANALYZER, folder)


def test_the_reference_writes_the_recorded_rows(old_pack):
    assert len(TEXTS) > 200
    assert [list(rows) for rows in reference_rows(old_pack, TEXTS, {"trace": 1})] == ROWS


def test_the_firmware_writes_them_too(old_pack):
    assert [list(rows) for rows in both_engines(old_pack, TEXTS[::-9], options={"trace": 1})] == ROWS[::-9]


def test_its_frames_are_certain_and_it_claims_no_understanding(old_pack):
    text = "Pneumonia gyanúja."
    result = result_of(old_pack, text, reference_rows(old_pack, [text])[0])
    assert [frame["certainty"] for frame in result["frames"]] == ["certain"]
    assert "understood" not in result
