"""Mistakes in packs, and treebanks added to them."""

import pytest

from corpus.errors import InputError
from corpus.pack import PackError, open_pack
from harness.analyzers.til.reference.prolog.writer import write_term
from harness.analyzers.til.treebank_words import add_to_pack
from harness.analyzers.til.view import read_rows
from harness.benchmarks.spans import span_score
from harness.engines.prepare import prepare
from harness.toolkit.conllu import read_treebank
from tests.harness.both import both_engines
from tests.harness.til.packs import analyses, small_til


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"rules": "s --> w.\ns --> w(X), {atom_length(X, 2)}."}, "rules.id:2: .*cannot run atom_length/2"),
        ({"rules": "s --> w(X), {\\+ (true ; !)}."}, "rules.id:1: .*cannot run !/0"),
        ({"rules": "s --> w(X), {X}."}, "rules.id:1: .*cannot run a variable"),
        ({"rules": "s --> w(X), {X * 2 > 1}."}, r"rules.id:1: .*cannot evaluate \*/2"),
        ({"rules": "s --> w(9000)."}, "rules.id:1: .*integers run from -8192 to 8191"),
        ({"rules": "s --> w(1.5)."}, "rules.id:1: .*no floats or strings such as 1.5"),
        ({"rules": "s --> [X], w."}, "rules.id:1: a word in a rule must be an atom"),
        ({"rules": "s --> w, noun."}, "rules.id:1: no rule or word makes noun/1"),
        ({"rules": "+s(_) --> w."}, "rules.id:1: no rule or word makes w/0; there is w/1"),
        ({"rules": "s --> w.\ns --> t, (w).\nt --> s."}, "rules.id:2: .*s can consist of itself"),
        ({"rules": "s --> w, {" + "a = a, " * 50 + "true}."}, "rules.id:1: more than 40 goals"),
        ({"rules": "t --> w."}, "pack.toml: `start` must name one category"),
        ({"order": "\nw(X) << s."}, "rules.lp:2: .*not variables"),
        (
            {"words": "x w\nlonely\ny w(\n"},
            "words.txt:2: expected a word and its category.*\n.*words.txt:3: syntax",
        ),
        ({"words": "x w\ny 'a b'"}, "words.txt:2: a category's name"),
        ({"words": "x w\n" + "y" * 151 + " w"}, "words.txt:2: .*150 bytes"),
        ({"words": "".join(f"x w({n})\n" for n in range(31))}, "words.txt:31: x has more than 30 categories"),
        ({"words": "x w\n" + "".join(f"x{n} c{n}\n" for n in range(300))}, "words.txt:256: .*255 categories"),
        ({"script": "vowel = a e\njoin vowel | consonant"}, "script.txt:2: `consonant` is not a character"),
        ({"script": "join a b c | d"}, "script.txt:1: a join names 1 to 2 characters"),
        ({"script": "letter = z-a"}, "script.txt:1: `z-a` holds no characters"),
        ({"script": "join a | b\n" * 16}, "script.txt:16: .*at most 15 joins"),
        ({"script": "letter = " + "a " * 1000}, "script.txt:1: .*at most 1,000 characters and ranges"),
        ({"settings": ""}, "pack.toml: a line such as `start"),
        (
            {"settings": 'start = "s"\n[costs]\napart = 500'},
            "pack.toml: `costs.apart` must be a whole number from 0 to 127",
        ),
        ({"settings": 'start = "s"\nupos = 3'}, r"pack.toml: `upos` must be a table"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_mistakes_are_named_by_file_and_line(tmp_path, files, message):
    with pytest.raises(PackError, match=message):
        small_til(tmp_path, **{"rules": "s --> w.", "words": "x w"} | files)


def treebank(*sentences):
    """Each token is `form upos head relation`."""
    lines = []
    for sentence in sentences:
        for number, token in enumerate(sentence.split(", "), 1):
            form, upos, head, relation = token.split()
            lines.append(f"{number}\t{form}\t_\t{upos}\t_\t_\t{head}\t{relation}\t_\t_")
        lines.append("")
    return "\n".join(lines)


def imported(source, folder, base="thai"):
    folder.mkdir()
    open_pack(base).copy_to(folder)
    return add_to_pack(source, open_pack(base), folder), prepare("til", folder)


def test_a_treebank_adds_words_classes_and_frequencies(tmp_path):
    source = tmp_path / "tiny.conllu"
    sentences = [
        "แมว NOUN 2 nsubj, ขย้ำ VERB 0 root, ตุ๊กแก NOUN 2 obj, 12 NUM 5 nummod, โขลง NOUN 3 clf:x, "
        "# SYM 2 punct",
        "ตุ๊กแก NOUN 2 nsubj, กระพริบ VERB 0 root, รถ NOUN 2 obl, ไฟ NOUN 3 compound",
    ]
    source.write_text("1-2\trange\t_\t_\t_\t_\t_\t_\t_\t_\n" + treebank(*sentences), encoding="utf-8")
    added, til = imported(source, tmp_path / "once")
    words = til.grammar.words
    assert added == 4
    assert {
        word: {write_term(c): n for c, n in words[word].counts.items()}
        for word in ["แมว", "ขย้ำ", "ตุ๊กแก", "โขลง"]
    } == {
        "แมว": {"n([animal])": 1},
        "ขย้ำ": {"v([3])": 1},
        "ตุ๊กแก": {"n([_0])": 2},
        "โขลง": {"cl([_0])": 1},
    }
    assert words["รถไฟ"].apart == 1
    texts = ["แมวขย้ำตุ๊กแกสองโขลง", "ตุ๊กแกกระพริบแมว", "แมวสามเล่มนอน"]
    assert [read_rows(rows).tree_count for rows in both_engines(til, texts)] == [1, 0, 0]

    added, twice = imported(source, tmp_path / "twice", tmp_path / "once")
    assert (added, sum(twice.grammar.words["ตุ๊กแก"].counts.values())) == (0, 4)


@pytest.mark.parametrize(
    ("text", "message"), [("# text\n1 แมว _ NOUN\n", "bad:2: .*10 fields"), ("# text\n", "no words")]
)
def test_a_file_that_is_no_treebank(tmp_path, text, message):
    (tmp_path / "bad").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        imported(tmp_path / "bad", tmp_path / "pack")


def test_with_the_tud_training_words_dev_is_cut_better_than_by_newmm(tmp_path, shared):
    _, til = imported(shared("data/thai/th_tud-ud-train.conllu"), tmp_path / "tud")
    dev = read_treebank(shared("data/thai/th_tud-ud-dev.conllu"))
    found = analyses(til, [sentence.text for sentence in dev])
    pairs = [(gold.forms, [word.form for word in each.words]) for gold, each in zip(dev, found, strict=True)]
    assert span_score(pairs).f1 > 89  # newmm scores 86.0 here.
    longest = sorted((sentence.text for sentence in dev), key=len)[-3:]
    both_engines(til, [*longest, *(sentence.text for sentence in dev[:10])])
