"""`proper16 pack`, and the cache of compiled packs."""

import pytest

from corpus.pack import PackError, bundled_packs, open_pack
from harness.engines import cache
from harness.engines.packs import check_pack, new_pack


def test_the_bundled_packs_have_no_mistakes(proper16):
    done = proper16("pack", "check")
    assert [line.split(": no mistakes")[0] for line in done.stdout.splitlines()] == bundled_packs()


def test_a_new_pack_is_a_copy_and_never_replaces_a_folder(proper16, tmp_path):
    assert proper16("pack", "new", "mine", "--base", "algol", cwd=tmp_path).returncode == 0
    again = proper16("pack", "new", "mine", "--base", "thai", cwd=tmp_path)
    assert again.returncode == 2
    assert open_pack(tmp_path / "mine").digest == open_pack("algol").digest


@pytest.mark.parametrize("base", ["thai", "algol"])
def test_a_failed_import_leaves_nothing(proper16, tmp_path, base):
    (tmp_path / "bad.conllu").write_text("1\tword\n")
    done = proper16("pack", "import", "conllu", "bad.conllu", "--base", base, "--out", "big", cwd=tmp_path)
    assert done.returncode == 2
    assert [path.name for path in tmp_path.iterdir()] == ["bad.conllu"]


@pytest.mark.parametrize(
    ("manifest", "words"),
    [
        ("format = ", "line 1"),
        ('format = 2\nanalyzer = "til"', "newer proper16"),
        ("format = 1", "analyzer"),
        ('format = 1\nanalyzer = "other"', "not one of"),
        ('format = 1\nanalyzer = "til"\nletters = 3', "`letters` must be text in quotes"),
    ],
)
def test_a_mistake_in_the_manifest_is_named(tmp_path, manifest, words):
    new_pack("algol", tmp_path / "mine")
    (tmp_path / "mine/pack.toml").write_text(manifest + "\n")
    with pytest.raises(PackError, match=rf"pack\.toml: .*{words}"):
        check_pack(tmp_path / "mine")


def test_a_file_in_a_code_page_is_read_once_the_manifest_names_it(tmp_path):
    pack = new_pack("hungarian", tmp_path / "mine")
    (pack.folder / "words.txt").write_text("fő\n", encoding="cp852")
    with pytest.raises(PackError, match=r'words\.txt: line 1: .*`encoding = "NAME"` in pack\.toml'):
        pack.text("words.txt")
    manifest = pack.folder / "pack.toml"
    manifest.write_bytes(b'encoding = "cp852"\n' + manifest.read_bytes())
    assert open_pack(pack.folder).text("words.txt") == "fő\n"


def test_a_manifest_in_a_code_page_is_refused(tmp_path):
    (tmp_path / "pack.toml").write_text('format = 1\nletters = "ő"\n', encoding="cp852")
    with pytest.raises(PackError, match=r"pack\.toml: line 2: .*; save the file as UTF-8"):
        open_pack(tmp_path)


def test_a_damaged_cache_entry_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setenv("PROPER16_CACHE", str(tmp_path))
    cache.remembered("key", lambda: [b"first"])
    assert cache.remembered("key", lambda: [b"second"]) == [b"first"]
    (entry,) = tmp_path.glob("**/key.*")
    entry.write_bytes(entry.read_bytes().replace(b"first", b"f1rst"))
    assert cache.remembered("key", lambda: [b"third"]) == [b"third"]
