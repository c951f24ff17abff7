import os
import shutil
import sys
from itertools import count

import pytest

from corpus.units import Row, encode_units
from harness.replay import open_corpus
from harness.replay.corpora import replace_accepted
from tests.harness.replay.workshop import LINES, cli, edit, record, recorded, report, small_pack, snapshot


@pytest.fixture
def corpus(tmp_path):
    return recorded(tmp_path)


def record_file(folder, name, data, *options):
    (folder / name).write_bytes(data)
    pack = small_pack(folder / "pack")
    return cli("record", "til", folder / name, "--pack", pack, "--out", folder / "new", *options)


def test_a_golden_holds_each_stage_in_readable_form(corpus):
    assert (corpus / "golden/words.txt").read_text().splitlines()[:4] == [
        "# proper16 golden 2",
        "record: cats sleep",
        "  W n=cats v=sleep",
        "  | cats/n sleep/v",
    ]
    assert "record: sleep sleep\n  C 0\n  | no tree\n" in (corpus / "golden/parse.txt").read_text()


def test_text_as_windows_saves_it_gives_the_same_corpus(corpus):
    text = "\r\n\r\n".join(f" {line}\t" for line in LINES)
    assert record_file(corpus.parent, "windows.txt", text.encode("utf-16")).status == 0
    made, expected = snapshot(corpus.parent / "new"), snapshot(corpus)
    # The manifests differ in where the pack was.
    assert {name for name in expected if made[name] != expected[name]} == {
        corpus.relative_to(corpus) / "manifest.toml"
    }


def test_records_of_any_characters_and_several_rows_replay(tmp_path):
    texts = [
        " outer blanks ",
        "two\nlines\r",
        "\\n is no line end",
        "nul\0\x1a\x1b[31m",
        "e\u0301\u00a0\u2028",
        "",
    ]
    units = [(Row("T", text), Row("X", "more")) for text in texts]
    assert record_file(tmp_path, "units.rec", encode_units(units, "")).status == 0
    assert report("replay", tmp_path / "new")["records"] == len(texts)
    assert not set((tmp_path / "new/golden/words.txt").read_text()) & set("\0\x1a\x1b\u2028")


def test_standard_input(tmp_path, proper16):
    arguments = ("til", "-", "--pack", small_pack(tmp_path / "pack"), "--out", tmp_path / "new")
    assert proper16("record", *arguments, stdin="cats sleep\n").returncode == 0
    assert report("replay", tmp_path / "new")["records"] == 1


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (b"\n \n", (), "bad.txt: there is no text"),
        (b"cats\nk\xf6h\xf6g", (), "bad.txt: line 2: byte 0xF6"),
        (encode_units([(Row("T", "cats"),)], "")[:-3], (), "bad.txt: record 2"),
        (b"cats", ("--ram", "64K", "--dos", "3.30"), "new: til ran out of memory"),
        (b"cats", ("--tolerance", "nan"), "is not a percentage"),
    ],
)
def test_a_failed_recording_leaves_nothing(tmp_path, data, options, message):
    done = record_file(tmp_path, "bad.txt", data, *options)
    assert done.status == 2
    assert message in done.err
    assert sorted(os.listdir(tmp_path)) == ["bad.txt", "pack"]


@pytest.mark.parametrize(
    ("out", "message"), [("corpus", "proper16 accept"), ("pack", "exists"), ("text.txt", "exists")]
)
def test_record_replaces_nothing(corpus, out, message):
    before = snapshot(corpus.parent)
    done = cli("record", "til", corpus / "input.txt", "--out", corpus.parent / out)
    assert done.status == 2
    assert message in done.err
    assert snapshot(corpus.parent) == before


def test_a_corpus_moves_with_its_pack_or_without_it(tmp_path):
    (tmp_path / "first").mkdir()
    corpus = record(tmp_path / "first", LINES)
    alone = shutil.copytree(corpus, tmp_path / "alone")
    together = shutil.copytree(tmp_path / "first", tmp_path / "second") / "corpus"
    edit(tmp_path / "first/pack/words.txt", "fish\tn", "fish\tv")
    assert report("replay", together)["changed_hashes"] == []
    assert report("replay", alone, status=1)["changed_hashes"] == ["pack"]

    shutil.rmtree(tmp_path / "first")
    assert "../pack is not there; say where it is now with --pack" in cli("replay", alone).err
    assert cli("accept", alone, "--pack", tmp_path / "second/pack").status == 0
    assert report("replay", alone)["mismatches"] == 0


def test_an_embedded_pack_travels_inside_and_no_path_is_stored(tmp_path):
    corpus = record(tmp_path, LINES, "--embed")
    shutil.rmtree(tmp_path / "pack")
    assert str(tmp_path) not in (corpus / "manifest.toml").read_text()
    assert report("replay", corpus.rename(tmp_path / "moved"))["changed_hashes"] == []


def test_accept_from_inside_keeps_the_users_own_files(corpus, monkeypatch):
    (corpus / "NOTES").write_text("mine")
    monkeypatch.chdir(corpus)
    assert cli("accept", ".").status == 0
    assert report("replay", ".")["name"] == "corpus"
    assert (corpus / "NOTES").read_text() == "mine"


def killed_at(step, action):
    """Runs `action` in a child that dies, with no clean-up, before its Nth change to a folder."""
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 9
    steps = count()

    def die(event, _arguments):
        if event in ("os.rename", "os.remove", "os.rmdir", "os.mkdir") and next(steps) == step:
            os._exit(9)

    sys.addaudithook(die)
    try:
        action()
    finally:
        os._exit(0)


def test_accept_killed_at_any_step_leaves_all_old_or_all_new(corpus, tmp_path):
    def as_read(folder):
        opened = open_corpus(folder)
        goldens = [opened.golden_path(stage).read_text() for stage in ("words", "parse", "trees")]
        return opened.manifest, opened.baseline_path.read_text(), goldens

    edit(tmp_path / "pack/words.txt", "fish\tn", "fish\tv")
    changed = shutil.copytree(corpus, tmp_path / "changed")
    assert cli("accept", changed).status == 0
    states = [as_read(corpus), as_read(changed)]
    seen = []
    for step in count():
        victim = shutil.copytree(corpus, tmp_path / f"victim-{step}")
        drafts = [shutil.copytree(changed, tmp_path / f"draft-{step}-{each}") for each in range(2)]
        if not killed_at(step, lambda: replace_accepted(victim, drafts[0])):  # noqa: B023
            break
        seen.append(states.index(as_read(victim)))
        replace_accepted(victim, drafts[1])
        assert snapshot(victim) == snapshot(changed)
    assert seen == sorted(seen)
    assert min(seen.count(0), seen.count(1)) >= 4
