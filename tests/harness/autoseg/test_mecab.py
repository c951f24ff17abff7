"""`pack import mecab`."""

import random
from pathlib import Path

import pytest

from corpus.errors import InputError
from harness.benchmarks.spans import span_score
from harness.engines.packs import import_dictionary
from harness.engines.prepare import prepare
from tests.harness.autoseg.packs import results, write_pack
from tests.harness.autoseg.test_fuzz import SCALE, damaged

np = pytest.importorskip("numpy")

# Ids: 1 noun, 2 particle, 3 suffix. Longest match, and word costs alone, would both take 東 and 京都.
SOURCES = {
    "words.csv": """\
東京,1,1,3000,名詞,固有名詞,地域,一般,*,*,東京
東,1,1,2000,名詞,一般,*,*,*,*,東
京都,1,1,2000,名詞,固有名詞,地域,一般,*,*,京都
都,3,3,2000,名詞,接尾,地域,*,*,*,都
に,2,2,1000,助詞,格助詞,一般,*,*,*,に
",",1,1,0,記号,読点,*,*,*,*,","
#,1,1,0,名詞,一般,*,*,*,*,#
two words,1,1,0,名詞,一般,*,*,*,*,*
""",
    "matrix.def": "4 4\n1 1 3000\n1 3 -1500\n",
    "char.def": "DEFAULT 0 1 0\nALPHA 1 1 0  # letters\n\n0x0041..0x005A ALPHA\n",
    "unk.def": "DEFAULT,1,1,9000,記号,一般,*,*,*,*,*\nALPHA,1,1,5000,名詞,一般,*,*,*,*,*\n",
}


def imported(folder, files, encoding="utf-8", base="japanese"):
    source = folder / "source"
    source.mkdir(parents=True)
    for name, text in files.items():
        (source / name).write_bytes(text.encode(encoding, "replace"))
    return import_dictionary("mecab", source, base, folder / "pack"), prepare("autoseg", folder / "pack")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "euc_jp"])
def test_a_source_dictionary_ranks_by_its_matrix_and_guesses(tmp_path, encoding, capsys):
    added, pack = imported(tmp_path, SOURCES, encoding)
    tokyo, guessed = results(pack, ["東京都に住んでいます。", "NHK,#ΩΩ"])
    assert added == 7 and "left out 1 entries" in capsys.readouterr().err
    assert tokyo["words"] == ["東京", "都", "に", "住ん", "で", "い", "ます", "。"] and tokyo["tree_count"]
    assert guessed["words"] == ["NHK", ",", "#", "ΩΩ"]


def test_a_lone_csv_file_and_a_base_with_no_mapping(tmp_path):
    base = write_pack(tmp_path / "base", rules="X 句 <- X 名詞, X 助詞")
    _, pack = imported(tmp_path, {"user.csv": " 猫 ,,,,名詞\r\n\r\nが;0;0;10;助詞\r\n"}, base=str(base))
    assert results(pack, ["猫が"])[0]["trees"][0]["bracketed"] == "(X_句 (X_名詞 猫) (X_助詞 が))"


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"words.csv": "猫,1,1,0,名詞\n犬,one,1,0,名詞"}, "words.csv:2: an entry is"),
        ({"words.csv": ""}, "has no entries"),
        ({"words.csv": "猫,9,9,0,名詞"}, "猫 has the ids 9 and 9, beyond its matrix"),
        ({"matrix.def": "4 4\n7 1 0"}, "matrix.def: not a MeCab connection matrix"),
        ({"char.def": "0x41 ALPHA"}, "char.def:1: no line defines the class ALPHA"),
        ({"sys.dic": "not a dictionary"}, "sys.dic: not a compiled MeCab dictionary"),
    ],
)
def test_mistakes_are_named_and_leave_no_pack(tmp_path, files, message):
    with pytest.raises(InputError, match=message):
        imported(tmp_path, SOURCES | files)
    assert not (tmp_path / "pack").exists()


def test_damaged_sources_never_crash(tmp_path):
    chance = random.Random(1)
    base = str(write_pack(tmp_path / "base"))
    refused = 0
    for number in range(60 * SCALE):
        name = chance.choice(list(SOURCES))
        try:
            imported(tmp_path / str(number), SOURCES | {name: damaged(chance, SOURCES[name])}, base=base)
        except InputError:
            refused += 1
    assert 0 < refused < 60 * SCALE


def test_reducing_finds_the_classes_that_a_matrix_was_made_from():
    from harness.analyzers.autoseg.mecab.dictionary import Entry
    from harness.analyzers.autoseg.mecab.reduce import reduce_matrix

    chance = np.random.default_rng(1)
    hidden = np.concatenate(([0], chance.integers(1, 40, 599)))
    matrix = chance.integers(-3000, 3000, (40, 40))[np.ix_(hidden, hidden)]
    left, right, small = reduce_matrix(
        matrix.astype(np.int16), [Entry("a", n, n, 0, ()) for n in range(1, 600)]
    )
    rebuilt = small[np.ix_(right.classes, left.classes)] + np.add.outer(right.costs, left.costs)
    assert len(small) <= 112 and np.abs(rebuilt - matrix).max() < 1


def test_the_span_score():
    assert span_score([(["a", "b c", "d"], ["a", "bc", "d"])]).f1 == 100
    assert span_score([(["ab", "a", "b"], ["a", "b", "a", "b"])]) == pytest.approx((50, 200 / 3, 400 / 7))


def test_the_compiled_format_reads_as_unidic_documents_it():
    from harness.analyzers.autoseg.mecab.compiled import read_compiled

    unidic = pytest.importorskip("unidic_lite")
    # unk.dic has the format of sys.dic, which takes ten seconds to read.
    dictionary = read_compiled(Path(unidic.DICDIR) / "unk.dic", 2)
    classes = {each.name: each for each in dictionary.classes}
    assert {entry.surface for entry in dictionary.entries} == classes.keys()
    assert [entry.features for entry in dictionary.entries if entry.surface == "NUMERIC"] == [
        ("名詞", "数詞")
    ]
    assert (ord("0"), ord("9")) in classes["NUMERIC"].ranges and classes["KANJI"].lengths == 2
    ids = (Path(unidic.DICDIR) / "left-id.def").read_text().splitlines()
    assert dictionary.matrix.shape == (len(ids), len(ids))
