"""What was written against release 1 runs, and what it stored opens whole."""

import json
import subprocess
import sys

import pytest

from emu import Settings
from emu.hardware import load_hardware
from harness.api import load_prices
from tests.harness.replay.workshop import cli, edit, report, snapshot
from tests.release_1.stored import STORED, copy_of

CORPORA = ["notes-corpus", "algol-corpus", "upper-corpus"]


def replayed(corpus, *options):
    done = cli("replay", corpus, "--json", "-", *options)
    (found,) = json.loads(done.out)["corpora"]
    assert done.status == int(not found["passed"]), done.err
    return found


def test_a_program_written_against_its_api():
    done = subprocess.run([sys.executable, STORED / "api_v1.py"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "names hold" in done.stdout


def test_our_copies_are_those_that_it_wrote(shared):
    ours, theirs = snapshot(STORED), snapshot(shared("release-1"))
    assert [
        name
        for name in theirs
        if name.name != "README.md" and name.suffix != ".pyc" and ours.get(name) != theirs[name]
    ] == []


@pytest.mark.parametrize("name", CORPORA)
def test_a_corpus_replays_unchanged_and_can_be_accepted(tmp_path, name):
    corpus = copy_of(name, tmp_path)
    before = snapshot(corpus)
    found = replayed(corpus)
    assert snapshot(corpus) == before
    assert (found["added"], found["removed"], found["cost_not_compared"]) == ([], [], None)
    assert not {"input", "machine", "baseline.tsv"} & set(found["changed_hashes"])
    # Only the bundled pack may have changed since.
    assert name == "notes-corpus" or found["changed"] == []
    assert cli("accept", corpus).status == 0
    assert report("replay", corpus)["changed_hashes"] == []


def test_an_old_golden_still_catches_a_change_and_takes_one_record(tmp_path):
    corpus = copy_of("algol-corpus", tmp_path)
    lines = (corpus / "input.txt").read_text().splitlines()
    (corpus / "input.txt").write_text("\n".join(["X", *lines, "Y"]))
    assert replayed(corpus)["added"] == ["1", str(len(lines) + 2)]
    assert cli("accept", corpus, "--key", "1").status == 0
    assert replayed(corpus)["added"] == [str(len(lines) + 2)]

    program = copy_of("upper-corpus", tmp_path)
    assert (
        replayed(program, "--program", (program / "UPPER.COM").rename(tmp_path / "UPPER2.COM"))["changed"]
        == []
    )
    edit(program / "golden/stdout.txt", "KAWA", "KAVA")
    assert replayed(program, "--program", tmp_path / "UPPER2.COM")["changed"] == ["1"]


def test_records_and_rows(proper16):
    def results(path):
        rows = map(json.loads, cli("analyze", "anagramma", path, "--format", "json").out.splitlines())
        return [(row["text"], row["result"]) for row in rows]

    assert results(STORED / "notes.rec") == results(STORED / "notes.txt") != []
    done = proper16(
        "records", "encode", STORED / "odd.exact.jsonl", "--layout", STORED / "word.cpy", stdin=b""
    )
    assert done.stdout == (STORED / "odd.dat").read_bytes()


def test_a_profile_a_price_list_and_a_runs_settings():
    assert load_hardware(STORED / "turbo.toml").cpu.clock_hz > Settings().clock_hz
    assert load_prices(STORED / "til-prices.json").provenance["analyzer"] == "til"
    stored = json.loads((STORED / "run.json").read_text())["settings"]
    assert Settings.from_json(stored).ram == stored["ram"]


def lost_keys(old, new, place=""):
    if isinstance(old, list) and old and isinstance(new, list) and new:
        return lost_keys(old[0], new[0], place)
    if not isinstance(old, dict) or not isinstance(new, dict):
        return []
    lost = [f"{place}/{key}" for key in old if key not in new]
    return lost + [
        each for key in old if key in new for each in lost_keys(old[key], new[key], f"{place}/{key}")
    ]


def test_reports_keep_their_keys(tmp_path, proper16):
    corpus = copy_of("notes-corpus", tmp_path)
    proper16("run", STORED / "upper-corpus/UPPER.COM", "--drive", tmp_path, "--json", tmp_path / "run.json")
    today = {
        "run.json": (tmp_path / "run.json").read_text(),
        "replay.json": cli("replay", corpus, "--json", "-").out,
        "sweep.json": cli("sweep", corpus, "--ram", "64K,640K", "--json", "-").out,
        "analyze.jsonl": cli("analyze", "anagramma", STORED / "notes.txt", "--format", "json").out,
    }
    for name, text in today.items():
        first = json.JSONDecoder().raw_decode
        assert lost_keys(first((STORED / name).read_text())[0], first(text)[0]) == []
