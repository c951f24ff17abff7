"""Mistakes in the morphology's files are found by file and line, and --ask adds to them."""

import pytest

from corpus.pack import PackError, open_pack
from harness.analyzers.anagramma.view.ask import learn
from harness.engines.prepare import prepare
from tests.harness.anagramma.morphology.words import edited_copy, words_of

WORDS = "lexicon/C-nouns.txt"
SUFFIXES = "morphology/suffixes.txt"


@pytest.mark.parametrize(
    ("name", "line", "cause"),
    [
        (WORDS, "körte", "expected one word and then its tag"),
        (WORDS, "szív infarktus <N2", "expected one word and then its tag"),
        (WORDS, "körte <N3", "unknown category `N3`"),
        (WORDS, "körte <N2 desease", "unknown feature `desease`; did you mean `disease`?"),
        (WORDS, "körte <N2 disease person", "one concept"),
        (WORDS, "körte <N2>", "write this tag as `<N2`"),
        (WORDS, "körte <CAS1", "no word class"),
        (WORDS, "körte <N2 ; frnt", "did you mean `front`?"),
        (WORDS, "körte <N2 ; cost=99", "from 0 to 31"),
        (WORDS, "körte <N2 ; short", "the last vowel of `körte`"),
        (WORDS, "körte <N2 ; bound", "has no forms"),
        (WORDS, "körte <N2 ; form=körtét+ACK", "did you mean `ACC`?"),
        (WORDS, "körte <N2 ; stem=kört:lnk", "unknown joint `lnk`"),
        (WORDS, "ő" * 40 + " <N2", "1 to 64 bytes"),
        (WORDS, "nem <N2", "belong in lexicon/G-resident.txt"),
        (SUFFIXES, "ban/ben : noun -> word", "needs a kind and a shape"),
        (SUFFIXES, "0 : noun free -> noun free", "without end"),
        (SUFFIXES, "INE = CAS1 ine>", "declared twice"),
        (SUFFIXES, "ban ben", "expected"),
        ("morphology/guesses.txt", "itis <N2", "begins with `*`"),
        ("morphology/classes.txt", "NOUN : a -> free", "unknown class `NOUN`"),
        ("morphology/joints.txt", "shape: more", "one too many"),
        ("morphology/weights.txt", "noun -> verb=2", "unknown context `verb`"),
        ("morphology/alphabet.txt", "letters: ßẞ", "equally long"),
        ("morphology/alphabet.txt", "digits: ²", "must be an ASCII"),
        (SUFFIXES, "[a]0 : inflected free -> owned vowel", "without end"),
        ("morphology/universal.txt", "N2 NOUN", "expected"),
        ("features.txt", "frame: disease", "already declared"),
    ],
)
def test_a_mistake_is_named_with_its_place(tmp_path, name, line, cause):
    edited_copy(tmp_path, {name: line})
    number = len((tmp_path / name).read_text(encoding="utf-8").splitlines())
    with pytest.raises(PackError) as raised:
        prepare("anagramma", tmp_path)
    assert str(raised.value).startswith(f"{tmp_path / name}:{number}: ")
    assert cause in str(raised.value)


def test_pack_check_lists_every_mistake_of_the_lexicon(tmp_path, proper16):
    edited_copy(tmp_path, {"lexicon/S-mine.txt": "egy <N3\njó <N2\nkettő <V>", "lexicon/mine.txt": ""})
    done = proper16("pack", "check", tmp_path)
    assert done.returncode == 2
    for place in ["mine.txt: the name must begin with its layer", "S-mine.txt:1:", "S-mine.txt:3:"]:
        assert place in done.stderr


@pytest.mark.parametrize(
    ("answers", "name", "entry"),
    [
        (["noun"], "C-user.txt", "zirgon <N2 ; mixed"),
        (["v =zirgonozik"], "C-user.txt", "zirgonozik <V ; mixed"),
        (["<N2 disease"], "S-user.txt", "zirgon <N2 disease ; mixed"),
        (["drug"], "S-user.txt", "zirgon <N2 drug ; mixed"),
        (["ad", "noun nonsense", "adj"], "C-user.txt", "zirgon <ADJ> ; mixed"),
    ],
)
def test_an_answer_becomes_a_line_of_the_users_layer(tmp_path, answers, name, entry):
    replies = iter(answers)
    assert learn(open_pack(edited_copy(tmp_path)), "zirgon", lambda question: next(replies))
    assert (tmp_path / "lexicon" / name).read_text(encoding="utf-8").splitlines()[1:] == [entry]


def test_ask_learns_a_word_once_and_lists_the_skipped_ones(tmp_path, proper16):
    pack = edited_copy(tmp_path / "mine")
    (tmp_path / "notes.txt").write_text(
        "Ma zirgont szed.\nA zirgonnal és a frombolával jól van.\n", encoding="utf-8"
    )
    done = proper16(
        "analyze", "anagramma", tmp_path / "notes.txt", "--pack", pack, "--ask", stdin="noun drug\n\n"
    )
    assert done.returncode == 0
    assert done.stderr.count("Unknown word: zirgon") == 1
    assert "frombola" in done.stderr.rpartition(">")[2]
    words = words_of(prepare("anagramma", pack), "zirgonból frombolából")
    assert [word.guessed for word in words] == [False, True]
