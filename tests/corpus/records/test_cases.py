"""The outside collection of small files that the codec once misread or refused."""

import json
from decimal import Decimal

from click.testing import CliRunner

from harness.cli.main import cli

# Where the bytes cannot decide: the options that do.
NEEDED = {
    "bad-field-keeps-record": ["--on-error", "null"],
    "comment-lines": ["--comment", "#"],
    "comp5-order-ebcdic": ["--byte-order", "little"],
    "file-header-trailer": ["--header-bytes", "4", "--trailer-bytes", "6"],
    "ibm-bcd-tape": ["--charset", "ibm-bcd"],
    "left-justified-number": ["--blanks", "pad"],
}


def run(*arguments, stdin=None):
    return CliRunner().invoke(cli, arguments, input=stdin, catch_exceptions=False).stdout_bytes


def test_every_case_gives_its_rows_and_its_bytes_back(shared, monkeypatch):
    folders = sorted(shared("records/cases").iterdir())
    assert len(folders) >= 34
    for folder in folders:
        monkeypatch.chdir(folder)
        case = json.loads((folder / "case.json").read_text(), parse_float=Decimal)
        command, layout = case["command"], ("--layout", "layout.cpy")
        if case["needs"]:
            refusal = CliRunner().invoke(cli, command, catch_exceptions=False)
            assert refusal.exit_code == 2, folder.name
            assert all(word in refusal.stderr for word in NEEDED[folder.name][::2]), folder.name
            command = command + NEEDED[folder.name]
        out = run(*command)
        if command[1] == "encode":
            out = run("records", "decode", *layout, stdin=out)
        else:
            for form in ("jsonl", "csv"):
                exact = run(*command, "--exact", "--format", form)
                assert run("records", "encode", *layout, stdin=exact) == (folder / command[2]).read_bytes(), (
                    folder.name
                )
        assert [json.loads(line, parse_float=Decimal) for line in out.splitlines()] == case["rows"], (
            folder.name
        )
