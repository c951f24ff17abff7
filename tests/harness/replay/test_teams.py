"""A corpus that several people use: racing accepts, git, and one bad corpus among good ones."""

import json
import multiprocessing
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from harness.replay import open_corpus
from harness.replay.corpora import held, replace_accepted
from tests.harness.replay.master_file import recorded_posting
from tests.harness.replay.test_programs import build
from tests.harness.replay.workshop import cli, edit, record, recorded, report, small_pack, snapshot
from tests.release_1.stored import copy_of


def at_once(*tasks):
    fork = multiprocessing.get_context("fork")
    start = fork.Barrier(len(tasks))
    processes = [fork.Process(target=lambda task=task: (start.wait(), sys.exit(task()))) for task in tasks]
    for process in processes:
        process.start()
    for process in processes:
        process.join(120)
    return [process.exitcode for process in processes]


@pytest.fixture(params=["flock", "fallback"])
def locking(request, monkeypatch):
    if request.param == "fallback":
        monkeypatch.setitem(sys.modules, "fcntl", None)


def test_racing_replacements_and_readers_always_find_a_whole_corpus(tmp_path, locking):
    corpus = recorded(tmp_path)
    before = snapshot(corpus)
    sound = shutil.copytree(corpus, tmp_path / "sound")

    def replace_often(name):
        for trial in range(40):
            draft = shutil.copytree(sound, tmp_path / f"{name}-{trial}")
            with held(open_corpus(corpus)):
                replace_accepted(corpus, draft)

    def read_often():
        for _ in range(100):
            with (opened := open_corpus(corpus)).reading():
                assert opened.golden_path("trees").read_text()

    assert at_once(lambda: replace_often("a"), lambda: replace_often("b"), read_often) == [0, 0, 0]
    assert snapshot(corpus) == before


def test_racing_accepts_of_different_records_keep_both(tmp_path, locking):
    corpus = recorded(tmp_path)
    edit(tmp_path / "pack/words.txt", "cats\tn", "cats\tv")
    assert report("replay", corpus, status=1)["changed"] == ["1", "3", "5"]
    assert at_once(*(lambda key=key: cli("accept", corpus, "--key", key).status for key in "15")) == [0, 0]
    assert report("replay", corpus, status=1)["changed"] == ["3"]


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """Every kind of corpus."""
    folder = tmp_path_factory.mktemp("project")
    record(folder, ["cats sleep"], "--embed")
    recorded_posting(folder, {417: "11.90"}, "--embed")
    (folder / "empty/inner").mkdir(parents=True)
    (folder / "bare").mkdir()
    (folder / "mixed.txt").write_bytes(b"one\r\ntwo\nthree")
    (folder / "cards.dat").write_bytes(b"01cats sleep\r\n02dogs sleep\r\n")
    (folder / "card.cpy").write_text("01 CARD.\n  05 N PIC 99.\n  05 T PIC X(10).\n")
    commands = {
        "nested": (build(folder), folder / "mixed.txt", "--drive", folder / "empty"),
        "no-files": (build(folder), folder / "mixed.txt", "--drive", folder / "bare"),
        "cards": (
            "til",
            folder / "cards.dat",
            "--layout",
            folder / "card.cpy",
            "--field",
            "T",
            "--pack",
            small_pack(folder / "pack"),
        ),
    }
    for name, command in commands.items():
        done = cli("record", *command, "--embed", "--out", folder / name)
        assert done.status == 0, done.err
    copy_of("upper-corpus", folder)
    return folder, ["corpus", "posting", *commands]


def git(folder, *arguments, config=()):
    settings = [
        each for setting in ("user.name=t", "user.email=t@example.org", *config) for each in ("-c", setting)
    ]
    subprocess.run(["git", *settings, *map(str, arguments)], cwd=folder, check=True, capture_output=True)


@pytest.mark.parametrize(
    ("committed", "cloned", "attributes"),
    [
        ("true", "true", ""),
        ("true", "false", ""),
        ("false", "true", ""),
        ("input", "input", ""),
        ("false", "false", "* text=auto eol=crlf\n"),
    ],
)
def test_every_kind_of_corpus_replays_after_a_clone(project, tmp_path, committed, cloned, attributes):
    folder, names = project
    origin = shutil.copytree(folder, tmp_path / "origin")
    (origin / ".gitattributes").write_text(attributes)
    for command in (("init",), ("add", "."), ("commit", "-m", "Corpora")):
        git(origin, *command, config=[f"core.autocrlf={committed}"])
    git(tmp_path, "clone", origin, "clone", config=[f"core.autocrlf={cloned}"])
    done = cli("replay", *(tmp_path / "clone" / name for name in names), "--json", "-")
    assert done.status == 0, done.err
    assert [each["changed_hashes"] for each in json.loads(done.out)["corpora"]] == [[]] * len(names)

    old = tmp_path / "clone/upper-corpus"
    (found,) = json.loads(cli("replay", old, "--json", "-").out)["corpora"]
    assert found["mismatches"] == 0
    assert cli("accept", old).status == 0
    assert snapshot(old / "inputs") == snapshot(folder / "upper-corpus/inputs")


@pytest.mark.parametrize("damage", ["manifest.toml", "golden/words.txt", "input.txt", None])
def test_a_corpus_that_cannot_be_read_costs_the_others_nothing(tmp_path, damage):
    good = recorded(tmp_path)
    bad = tmp_path / "bad"
    if damage:
        (shutil.copytree(good, bad) / damage).write_bytes(b"\xff")
    done = cli("replay", bad, good, "--json", tmp_path / "json", "--junit", tmp_path / "xml")
    assert done.status == 2
    assert str(bad) in done.err
    assert "FAIL: bad could not be read" in done.out
    unread, read = json.loads((tmp_path / "json").read_text())["corpora"]
    assert (unread["name"], unread["passed"], read["passed"]) == ("bad", False, True)
    assert unread.keys() >= read.keys()
    suites = ElementTree.parse(tmp_path / "xml").getroot()
    assert [(each.get("name"), each.get("errors")) for each in suites] == [("bad", "1"), ("corpus", "0")]
