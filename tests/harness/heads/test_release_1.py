"""Release 1's packs give the rows that they gave, so a corpus recorded with one shows no changed result.

release1/ holds those packs, and the rows that release 1 itself wrote.
"""

import json
import lzma
import tarfile
from pathlib import Path

import pytest

from corpus.pack import open_pack
from emu import Settings
from harness.engines.prepare import prepare
from harness.engines.running import run_reference
from tests.harness.both import both_engines

STORED = Path(__file__).with_name("release1")
RECORDED = json.loads(lzma.decompress((STORED / "rows.json.xz").read_bytes()))


@pytest.fixture(scope="module", params=RECORDED)
def old(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release1")
    with tarfile.open(STORED / "packs.tar.xz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (folder / member.name).parent.mkdir(exist_ok=True)
            (folder / member.name).write_bytes(archive.extractfile(member).read())
    pack = open_pack(folder / request.param)
    recorded = {text: tuple(map(tuple, rows)) for text, rows in RECORDED[request.param]}
    return prepare(pack.analyzer, pack), recorded


def test_the_reference_writes_the_recorded_rows(old):
    prepared, recorded = old
    outcomes = run_reference(prepared, recorded, options=prepared.analyzer.comparison_options).outcomes
    assert len(recorded) > 100
    assert [outcome.rows for outcome in outcomes] == list(recorded.values())


def test_the_firmware_writes_them_too_and_still_in_64k(old):
    prepared, recorded = old
    texts = list(recorded)[:70:3] if prepared.pack.name != "algol" else list(recorded)[:40:3]
    assert both_engines(prepared, texts, Settings(ram=64 * 1024)) == [recorded[text] for text in texts]


def test_the_result_claims_no_heads(old):
    prepared, recorded = old
    text = next(iter(recorded))
    assert not {"heads", "joined"} & prepared.result(text, run_reference(prepared, [text]).outcomes[0]).keys()
