"""Damaged manifests, goldens and baselines: chosen cases, and a seeded fuzz of their readers."""

import os
import re
import shutil
from collections import Counter
from random import Random

import pytest

from corpus.errors import InputError
from harness.replay import Runner, load, open_corpus
from harness.replay.comparison import Comparison
from harness.replay.manifest import read_manifest
from harness.replay.replaying import gather, run_batches
from harness.report.replay_text import replay_text
from tests.harness.replay.workshop import cli, edit, recorded, report, snapshot

SCALE = int(os.environ.get("PROPER16_FUZZ", "1"))
PROGRAM_MANIFEST = """format = 1
program = "./A.COM"
drive = "drive"
[env]
TMP = "C:"
[[runs]]
arguments = "/R"
stdin = "inputs/a"
"""
ODD_VALUES = [
    *["0", "-1", "1e999", "nan", "2.5", "true", "9" * 30, "9" * 5000, "[]", "[1]", "[{}]", "{}", "{a = 1}"],
    *[
        '""',
        '"\\u0000"',
        '"../.."',
        '"/"',
        '"0K"',
        '"x"',
        f'"{"x" * 5000}"',
        "1986-01-01",
        '"0001-01-01T00:00+01"',
    ],
]


@pytest.fixture
def corpus(tmp_path):
    return recorded(tmp_path)


def test_an_edited_result_is_located_and_blamed(corpus):
    edit(corpus / "golden/parse.txt", "C 0", "C 5")
    found = report("replay", corpus, status=1)
    difference = found["first_difference"]
    assert (found["mismatches"], difference["record"], difference["stage"]) == (1, 4, "parse")
    assert difference["what"].endswith("golden/parse.txt:11")
    assert difference["diff"] == ["- C 5", "+ C 0"]
    assert found["changed_hashes"] == ["golden/parse.txt"]


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("record: dogs", "record: cows", 5),
        ("record: dogs chase cats\n  C 1\n  | 1 tree\n", "", 8),
        ("record:", "<<<<<<< HEAD\nrecord:", 2),
        ("chase fish\n  C 1\n  | 1 tree\n", "chase fi", 14),
    ],
)
def test_a_golden_out_of_step_with_the_others_is_located(corpus, old, new, line):
    edit(corpus / "golden/parse.txt", old, new)
    done = cli("replay", corpus)
    assert done.status == 2
    assert f"golden/parse.txt:{line}: the golden is damaged" in done.err


def test_a_newer_releases_golden_is_neither_read_nor_overwritten(corpus):
    edit(corpus / "golden/words.txt", "golden 2", "golden 3")
    before = snapshot(corpus)
    for command in ("replay", "accept"):
        assert "words.txt:1: format 3 needs a newer proper16" in cli(command, corpus).err
    assert snapshot(corpus) == before


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("golden/words.txt", None, "words.txt: this file is missing"),
        ("golden/words.txt", lambda data: b"", "words.txt:1: the file is damaged"),
        (
            "golden/words.txt",
            lambda data: data.replace(b"W n=dogs", b"\xff", 1),
            "words.txt: line 6: byte 0xFF is not UTF-8; restore",
        ),
        (
            "baseline.tsv",
            lambda data: data.replace(b"\n3\t", b"\n3\tx"),
            "baseline.tsv:5: the baseline is damaged",
        ),
        ("baseline.tsv", lambda data: data[: data.index(b"\n4\t")], "it ends after 3 records"),
    ],
)
def test_an_unreadable_file_is_located_and_accept_repairs_it(corpus, name, damage, message):
    before, path = snapshot(corpus), corpus / name
    path.write_bytes(damage(path.read_bytes())) if damage else path.unlink()
    done = cli("replay", corpus)
    assert done.status == 2
    assert message in done.err
    assert cli("accept", corpus).status == 0
    assert snapshot(corpus) == before


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 2", "format = 3", "corpus format 3 needs a newer proper16"),
        ("format = 2", "", "`format = 2` is missing"),
        ('"til"', "til", "line 3"),
        ('"til"', '"chomsky"', "`analyzer` must be one of"),
        ('"input.txt"', '"../text.txt"', "`input` must lie inside"),
        ('"640K"', '"1M"', "from 64K to 640K"),
        ("refresh = true", 'refresh = "no"', "`machine.refresh` must be true or false"),
        (
            "cycles_percent = 2.0",
            "cycles_percent = nan",
            "`tolerance.cycles_percent` must be a number from 0",
        ),
        ("cycles_percent", "cycle_percent", "`tolerance.cycle_percent` is not a key"),
        ("[machine]", "[options]\nspeed = 3\n[machine]", "til has no option speed"),
    ],
)
def test_a_damaged_manifest_is_explained(corpus, old, new, message):
    edit(corpus / "manifest.toml", old, new)
    done = cli("replay", corpus)
    assert done.status == 2
    assert done.err.startswith(f"proper16: {corpus}/manifest.toml: ")
    assert message in done.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_git_and_editors_rewrite_them_are_no_change(corpus, encoding):
    for name, data in snapshot(corpus).items():
        (corpus / name).write_bytes((data.decode().replace("\n", " \r\n") + "\r\n").encode(encoding))
    assert report("replay", corpus)["changed_hashes"] == []


def test_a_change_of_wording_is_no_difference_but_a_rows_padding_is(corpus):
    edit(corpus / "golden/parse.txt", "| no tree", "| it has no parse")
    assert report("replay", corpus)["mismatches"] == 0
    edit(corpus / "golden/trees.txt", "R 0:s ", "R 0:s  ")
    assert report("replay", corpus, status=1)["mismatches"] == 1


def mutated(random, data):
    lines = data.splitlines(keepends=True)
    line, at = random.randrange(len(lines)), random.randrange(len(data))
    match random.randrange(6):
        case 0:
            return data[:at]
        case 1:
            return data[:at] + random.randbytes(random.randint(1, 3)) + data[at + 1 :]
        case 2:
            del lines[line]
        case 3:
            lines.insert(random.randrange(len(lines)), lines[line])
        case _:
            odd = random.choice(ODD_VALUES).encode()
            lines[line] = re.sub(
                rb"(?<== ).*" if b" = " in lines[line] else rb"\d+", lambda _: odd, lines[line], count=1
            )
    return b"".join(lines)


def test_fuzzed_manifests_load_or_are_refused(corpus):
    random, seen, path = Random(9), Counter(), corpus / "manifest.toml"
    analysis = path.read_bytes().replace(
        b"[machine]", b'[options]\nbeam = 3\n[machine]\ndos = "3.3"\nclock = 8000000'
    )
    shutil.copytree(corpus / "golden", corpus / "drive")
    shutil.copytree(corpus / "golden", corpus / "inputs")
    for name in ("A.COM", "inputs/a"):
        (corpus / name).write_bytes(b"\xc3")
    for _ in range(250 * SCALE):
        path.write_bytes(mutated(random, random.choice([analysis, PROGRAM_MANIFEST.encode()])))
        try:
            loaded = load(open_corpus(corpus))
        except (InputError, OSError):
            seen["refused"] += 1
            continue
        seen["loaded"] += 1
        loaded.settings.describe()
        path.write_text(loaded.corpus.manifest.to_toml(), encoding="utf-8")
        assert read_manifest(path) == loaded.corpus.manifest
    assert min(seen.values()) > 25


def test_no_fuzzed_golden_passes_and_no_fuzzed_baseline_goes_unnoticed(corpus):
    def content(data):
        lines = [line.split() for line in re.split("[\r\n]", data.decode(errors="replace"))[1:]]
        return [words for words in lines if words and words[0] != "|"]

    random, seen, loaded = Random(10), Counter(), load(open_corpus(corpus))
    with Runner() as runner:
        batches = list(run_batches(loaded, runner))
    for _ in range(250 * SCALE):
        path = random.choice([corpus / "baseline.tsv", *sorted(corpus.glob("golden/*"))])
        sound = path.read_bytes()
        path.write_bytes(damaged := mutated(random, sound))
        try:
            replay = gather(loaded, iter(batches), Comparison(loaded))
        except InputError as error:
            assert str(error).startswith(str(path)), damaged
            seen["refused"] += 1
        else:
            if content(damaged) != content(sound):
                assert replay.changed_hashes == [path.relative_to(corpus).as_posix()]
                assert path.name == "baseline.tsv" or (
                    replay.mismatches and str(path) in replay_text([replay], shown=None)
                )
                seen["noticed"] += 1
        path.write_bytes(sound)
    assert min(seen["refused"], seen["noticed"]) > 25
