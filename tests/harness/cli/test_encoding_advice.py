"""A file in a legacy code page: the error advises --encoding exactly where that helps."""

import pytest

from tests.harness.replay.workshop import cli, recorded

LEGACY = "szűk őz\n".encode("cp852")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    recorded(tmp_path)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.txt").write_bytes(LEGACY)
    (tmp_path / "old.csv").write_bytes(b"WORD,N\n" + LEGACY.replace(b"\n", b",1\n"))
    (tmp_path / "w.cpy").write_text("01 R.\n 05 WORD PIC X(8).\n 05 N PIC 9.\n")
    (tmp_path / "RET.COM").write_bytes(b"\xc3")


@pytest.mark.parametrize(
    "command",
    [
        "analyze til old.txt --pack pack",
        "analyze til old.csv --field WORD --pack pack",
        "record til old.txt --pack pack --out new",
        "records encode old.csv --layout w.cpy --charset cp852",
        "records diff old.csv old.csv",
    ],
)
def test_where_it_is_advised_it_works(command):
    refused = cli(*command.split())
    assert (refused.status, "--encoding" in refused.err) == (2, True)
    assert (
        cli(*command.split(), "--encoding", "cp852", *["-o", "out.dat"] * ("encode" in command)).status == 0
    )


@pytest.mark.parametrize(
    ("command", "spoiled"),
    [
        ("pack check pack", "pack/words.txt"),
        ("analyze til text.txt --pack pack", "pack/words.txt"),
        ("replay corpus", "corpus/input.txt"),
        ("accept corpus", "corpus/input.txt"),
        ("sweep corpus --ram 64K", "corpus/input.txt"),
        ("replay corpus", "corpus/manifest.toml"),
        ("replay corpus", "corpus/baseline.tsv"),
        ("run RET.COM --machine old.txt", "old.txt"),
    ],
)
def test_where_it_would_not_help_it_is_not_advised(command, spoiled):
    with open(spoiled, "ab") as file:
        file.write(LEGACY)
    refused = cli(*command.split())
    assert (refused.status, spoiled in refused.err, "--encoding" in refused.err) == (2, True, False), (
        refused.err
    )
