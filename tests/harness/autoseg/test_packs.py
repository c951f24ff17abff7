"""The bundled packs, and mistakes in others."""

import pytest

from corpus.pack import BUNDLED_PACKS, PackError
from harness.engines.prepare import prepare
from tests.harness.autoseg.packs import PAIRS, TABLE_2, reference_results, small_pack, write_pack

UNGRAMMATICAL = [
    "猫が本た。",
    "本を読みた。",
    "食べるました。",
    "学校で私を。",
    "静かな。",
    "を読む。",
    "高いでした。",
]


def test_the_japanese_pack_parses_its_everyday_sentences():
    lines = (BUNDLED_PACKS.parent / "corpora/japanese/input.txt").read_text().splitlines()
    found = reference_results(prepare("autoseg"), lines + UNGRAMMATICAL)
    failed = {
        line for line, result in zip(lines + UNGRAMMATICAL, found, strict=True) if not result["tree_count"]
    }
    assert failed == {*UNGRAMMATICAL, "雨が降りた。", "麒麟が草原を走る。"}
    assert len(set(lines) - failed) >= 60


@pytest.mark.parametrize(
    "words",
    [
        "書か ない",
        "書い た",
        "泳い だ",
        "話し ませ ん でし た",
        "待っ て ください",
        "行っ た",
        "死ん だ",
        "読め ば 分かる",
        "買おう",
        "食べ させ られ たく なかっ た",
        "勉強 さ せ まし た",
        "高く なかっ た です",
    ],
)
def test_conjugation(words):
    (result,) = reference_results(prepare("autoseg"), [words.replace(" ", "") + "。"])
    assert (result["tree_count"], result["words"]) == (1, [*words.split(), "。"])


def test_the_japanese_pack_has_the_papers_rules(tmp_path):
    assert set(small_pack(tmp_path, **TABLE_2).grammar.rules) < set(prepare("autoseg").grammar.rules)


def test_spellings_of_one_rule_are_the_same(tmp_path):
    spellings = [
        "R 2 X N <- X N, B P, X N, (C K)",
        "R XN ← XN,BP,XN,CK  # as the paper writes it, <- and all",
        "R\t2\tX\u3000N <- X N , B P , X N, ( CK )",
    ]
    rules = {small_pack(tmp_path / str(n), rules=text).grammar.rules[0] for n, text in enumerate(spellings)}
    assert rules == {("R", "XN", ("XN", "BP", "XN"), "CK")}


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"rules": "X N <- X N"}, "rules.txt:1: a unary loop .*: X N <- X N"),
        (
            {"rules": "X A <- X B\n\nX B <- X C, (C K)\nX C <- X A"},
            "rules.txt:[134]: a unary loop .*X B <- X C",
        ),
        ({"rules": "N <- N, N"}, "rules.txt:1: `N` must be a group .* and then a category"),
        ({"rules": "X N <- X N X N"}, "rules.txt:1: `X N X N` is not one group and category"),
        ({"rules": "X N -> X A"}, "rules.txt:1: a rule looks like"),
        ({"rules": "R 3 X N <- X N, X N"}, "rules.txt:1: .*count of X units is 2, not 3"),
        ({"rules": "X N <- X N, X N, X N, X N"}, "rules.txt:1: .*at most 3 X units"),
        ({"rules": "X N <- B P, X N"}, "rules.txt:1: a rule must begin with an X unit"),
        ({"rules": "X N <- X N, B P"}, "rules.txt:1: a phrase rule must end with an X unit"),
        ({"rules": "X P <- X N, = END"}, "rules.txt:1: an = word can only end a sentence rule"),
        ({"rules": "S S <- X N, (C K)"}, "rules.txt:1: a sentence rule .* nothing in brackets"),
        ({"rules": "X P <- X N\nX P <- X N, (*)"}, "rules.txt:2: .*same trees as that on line 1"),
        ({"rules": "".join(f"X P{n} <- X N, X Q{n}\n" for n in range(2000))}, "34,000 bytes of tables"),
        ({"dictionary": "n X\nm Y N"}, "dictionary.txt:1: an entry needs .*\n.*dictionary.txt:2: `Y N` must"),
        ({"dictionary": "n XN N"}, "dictionary.txt:1: the group must be"),
        ({"dictionary": "n X N N 4"}, "dictionary.txt:1: connections.txt has no line for .* 4"),
        ({"dictionary": "n X N N NEKO"}, "dictionary.txt:1: the connection number must be .* not `NEKO`"),
        ({"dictionary": "n X N cost=500"}, "dictionary.txt:1: the cost must be a number from -128 to 127"),
        ({"dictionary": "n" * 121 + " X N"}, "dictionary.txt:1: .*1 to 120 bytes"),
        ({"dictionary": "go X V KU", "conjugations": "KU ku: ka V-1"}, "dictionary.txt:1: .*must end in ku"),
        ({"conjugations": "KU: ka V-1"}, "conjugations.txt:1: a paradigm looks like"),
        ({"connections": "1: N\n1: V"}, "connections.txt:2: .*already has a line"),
        ({"merges": "X V + A T -> X V\nX V + A T -> X N"}, "merges.txt:2: .*merges these into X V"),
        ({"merges": "X V + B T -> X V"}, r"merges.txt:1: `B T` must be a group \(A\)"),
        ({"characters": "D always run 9-0"}, "characters.txt:1: `9-0` is not"),
        ({"imported_words": "n 7 1"}, "words.txt:1: expected a headword"),
        ({"imported_kinds": "1 X N - - 5 0"}, "kinds.txt:1: a matrix class must be a number from 0 to 0"),
        ({"imported_matrix": "1 2\n3"}, "matrix.txt:2: the matrix must be square"),
        ({"settings": 'beam = "wide"'}, "pack.toml: `beam` must be a whole number"),
        ({"settings": "upos = 1"}, r"pack.toml: under \[upos\]"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_mistakes_are_named_by_file_and_line(tmp_path, files, message):
    with pytest.raises(PackError, match=message):
        small_pack(tmp_path, **PAIRS | files)


def test_pack_check_refuses_a_unary_loop(proper16, tmp_path):
    done = proper16("pack", "check", write_pack(tmp_path, rules="X A <- X B\nX B <- X A"))
    assert done.returncode == 2 and "unary loop" in done.stderr


def test_likely_slips_are_warned_of(tmp_path):
    pack = small_pack(tmp_path, dictionary="n X N N\nt A T", rules="R X P <- X M", connections="1: NOUN")
    assert [warning.split(": ", 1)[1] for warning in pack.analyzer.warnings(pack.pack, pack.grammar)] == [
        "rule R never applies: nothing makes X M",
        "every word of A T is rejected: merges.txt has no line for it",
        "connections.txt names the class NOUN, which no word has",
    ]
    for bundled in prepare("autoseg", "japanese"), prepare("autoseg", "algol"):
        assert bundled.analyzer.warnings(bundled.pack, bundled.grammar) == []
