import json
import re
from itertools import permutations

import pytest

from corpus.pack import BUNDLED_PACKS
from emu import Settings
from harness.analyzers.til.view import read_rows, sentence
from harness.engines.prepare import prepare
from harness.toolkit.conllu import conllu_sentence, read_treebank
from harness.toolkit.trees import bottom_up
from harness.toolkit.workspace import FULL
from tests.harness.both import both_engines
from tests.harness.til.packs import analyses

CORPUS = (BUNDLED_PACKS.parent / "corpora/thai/input.txt").read_text(encoding="utf-8").splitlines()

PATTERNS = {
    "np": "แมว",
    "vp": "วิ่ง",
    "np np": "นี่หนังสือ",
    "vp subj": "มาครู",
    "subj vp": "ฝนตก",
    "vp objd": "กินข้าว",
    "vp objd obji": "ให้ขนมน้อง",
    "subj vp objd": "แมวกินปลา",
    "objd subj vp": "หนังสือเล่มนี้ฉันอ่าน",
    "obji subj vp objd": "น้องแม่ให้ขนม",
    "subj vp objd obji": "ครูสอนภาษาไทยนักเรียน",
    "objd subj vp obji": "เงินพ่อให้ลูก",
}

# Each ungrammatical sentence, and the smallest change that mends it.
MENDED = {
    "แมวสามเล่มนอน": "แมวสามตัวนอน",  # The classifier of books, with cats.
    "ฉันซื้อหนังสือสองตัว": "ฉันซื้อหนังสือสองเล่ม",
    "ครูสองคันมา": "ครูสองคนมา",
    "ฉันมีแมวตัวสาม": "ฉันมีแมวสามตัว",  # The classifier before its numeral.
    "สามตัวแมวกินปลา": "แมวสามตัวกินปลา",  # Modifiers before their noun.
    "นี้แมวกินปลา": "แมวนี้กินปลา",
    "ดำแมวกินปลา": "แมวดำกินปลา",
    "ฉันนอนข้าว": "ฉันกินข้าว",  # The wrong number of objects.
    "แมวกินปลาข้าว": "แมวกินปลา",
    "ฉันรัก": "ฉันรักเธอ",
    "กินแมวปลา": "ปลาแมวกิน",  # Not among the twelve patterns.
    "ฉันกินไม่ข้าว": "ฉันไม่กินข้าว",
    "ฉันอ่านหนังสือบ้านใน": "ฉันอ่านหนังสือในบ้าน",
    "เขามีเงินห้าสิบสองร้อยบาท": "เขามีเงินห้าสิบสองล้านบาท",
    "ในบน": "ในบ้านมีแมว",
}
UNKNOWN_WORDS = ["ฉันชอบกินพิซซ่า", "เขาใช้ Prolog เขียนไวยากรณ์"]


@pytest.fixture(scope="module")
def thai():
    return prepare("til")


def daughters_of(tree, *labels):
    found = next(node for node in bottom_up(tree) if node.label in labels)
    return " ".join(child.label for child in found.children)


def forms(analysis):
    return "|".join(word.form for word in analysis.words)


def test_the_twelve_patterns_of_2_2(thai):
    for pattern, found in zip(PATTERNS, analyses(thai, PATTERNS.values()), strict=True):
        assert pattern in [daughters_of(tree, "bgst", "sl") for tree in found.trees]


def test_the_thirteen_noun_phrases_agree_with_their_classifiers(thai):
    shapes = [
        *(
            "mn",
            "mn sbv",
            "mn df",
            "mn num",
            "mn df sbv",
            "mn sbv df",
            "mn sbv num",
            "mn num sbv",
            "mn df num",
        ),
        *("mn num df", "mn sbv num df", "mn num sbv df", "mn sbv df num"),
    ]
    parts = {"mn": "รถ", "sbv": "{}ใหม่", "num": "สอง{}", "df": "{}นี้"}
    texts = ["ฉันซื้อ" + "".join(parts[part] for part in shape.split()) for shape in shapes]
    for shape, found in zip(
        shapes, analyses(thai, [text.replace("{}", "คัน") for text in texts]), strict=True
    ):
        objects = [node for tree in found.trees for node in bottom_up(tree) if node.label == "objd"]
        assert shape in [daughters_of(node, "np") for node in objects]
    assert not any(
        each.tree_count for each in analyses(thai, [text.replace("{}", "เล่ม") for text in texts[1:]])
    )


def test_prepositional_phrases_stand_in_all_24_orders(thai):
    parts = {"sl": "ฉันกินข้าว", "ps": "ในสวน", "pp": "ด้วยช้อน", "pt": "วันนี้"}
    orders = list(permutations(parts))
    for order, found in zip(
        orders, analyses(thai, ["".join(map(parts.get, each)) for each in orders]), strict=True
    ):
        assert " ".join(order) in [daughters_of(tree, "s") for tree in found.trees]


def test_just_the_ungrammatical_sentences_of_the_corpus_fail_within_256k(thai):
    found = [read_rows(rows) for rows in both_engines(thai, CORPUS, Settings(ram=256 * 1024))]
    failed = {text for text, each in zip(CORPUS, found, strict=True) if not each.tree_count}
    assert failed == {*MENDED, *UNKNOWN_WORDS}
    assert all(each.tree_count for each in analyses(thai, MENDED.values()))
    assert len(CORPUS) >= 60
    assert len(thai.grammar.words) >= 400


def test_the_trees_cover_both_cuts_of_an_ambiguous_string(thai):
    (found,) = analyses(thai, ["ตากลม"], {"max-trees": 10})
    cuts = {"|".join(node.word for node in bottom_up(tree) if node.word) for tree in found.trees}
    assert cuts == {"ตา|กลม", "ตาก|ลม"}


@pytest.mark.parametrize(
    "words",
    [
        "ฉัน|ชอบ|กิน|พิซซ่า",  # An unknown word stays whole.
        "เมาส์",  # มา is in the lexicon, but the vowel before it belongs to its consonant.
        "ตาร์",  # And here the silenced letter belongs to ตา.
        "ครู|ค.บ.|ทำงาน",
        "$|1,250.50|บาท|...",
        "ซื้อ|iPhone|15|(|ใหม่|)",
    ],
)
def test_words_without_a_tree(thai, words):
    (found,) = analyses(thai, [words.replace("|", "")])
    assert (forms(found), found.tree_count) == (words, 0)


def test_no_word_of_real_text_splits_a_cluster(thai, shared):
    texts = [sentence.text for sentence in read_treebank(shared("data/thai/th_tud-ud-dev.conllu"))[:100]]
    for text, found in zip(texts, analyses(thai, texts), strict=True):
        assert forms(found).replace("|", "") == "".join(text.split())
        assert not re.search(r"[เแโใไั]\||\|[ะ-ฺ็-๎]|\|.์", forms(found))


def test_the_fullest_chart_leaves_the_machine_running(thai):
    crowded = "แม่ของ" * 62 + "แม่"
    texts = [crowded, "แม่ของ" * 30 + "แมว" + "9" * 15000 + "ตัว", "ฝนตก"]
    found = [read_rows(rows) for rows in both_engines(thai, texts)]
    assert [(len(each.words), each.refusal) for each in found] == [(125, FULL), (63, FULL), (2, None)]


def test_the_command_gives_trees_and_words(proper16):
    done = proper16("analyze", "til", "--format", "json", stdin="ฝนตก\nฝนพิซซ่า\n")
    tree = "(top (s (sl (bgst (subj (np (mn (n ฝน)))) (vp (v ตก))))))"
    results = [json.loads(line)["result"] for line in done.stdout.splitlines()]
    assert [
        {key: each[key] for key in ("tree_count", "words", "categories", "trees")} for each in results
    ] == [
        {"tree_count": 1, "words": ["ฝน", "ตก"], "categories": ["n", "v"], "trees": [tree]},
        {"tree_count": 0, "words": ["ฝน", "พิซซ่า"], "categories": ["n", "?"], "trees": []},
    ]
    assert "พิซซ่า (1)" in done.stderr
    assert proper16("analyze", "til", "--format", "brackets", stdin="ฝนตก\n").stdout.split("\n")[0] == tree


def test_conllu_spells_every_character_but_spaces(thai):
    text = "\u200bแมว\u200bกิน\tปลา = (ทู)"
    (found,) = analyses(thai, [text])
    rows = [
        line.split("\t")
        for line in conllu_sentence(sentence(thai.grammar, text, found)).splitlines()
        if line[:1].isdigit()
    ]
    assert [row[1] for row in rows] == ["\u200bแมว\u200b", "กิน", "ปลา", "=", "(", "ทู", ")"]
    assert [row[3] for row in rows[:3]] == ["NOUN", "VERB", "NOUN"]
