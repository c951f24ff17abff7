"""The bundled packs' heads, by UD's conventions, and their grammars on everyday sentences."""

import random

import pytest

from harness.engines.prepare import prepare
from harness.engines.running import run_reference
from harness.toolkit.analyzer import text_unit
from harness.toolkit.conllu import conllu_sentence
from tests.firmware.host import host_rows
from tests.harness.both import both_engines
from tests.harness.heads.ud import assert_valid

ODD = [
    "?!",
    "_",
    "a\u00a0b _ # | , =",
    "\x01x\x9b",
    "😀 ＃",
    "( ) ,",
    "\u200b",
    "1,2 , 3",
    "9" * 17000,
]
LANGUAGES = {
    "autoseg": (
        "ja",
        "犬 が の 走る 。 、 た 麒 は 本 です 「 3 ア",
        ["犬の" * 200, "犬が走る。" * 700, "あ" * 5100],
    ),
    "til": ("th", "แมว กิน ปลา ที่ ของ ไม่ ๆ ซซ 3 . x และ ตัว", ["แม่ของ" * 62, "แมวกินปลา" * 500, "ซ" * 900]),
}


def results(analyzer, texts):
    prepared = prepare(analyzer)
    return [
        prepared.result(*each) for each in zip(texts, run_reference(prepared, texts).outcomes, strict=True)
    ]


@pytest.mark.parametrize(
    ("analyzer", "arcs"),
    [
        ("autoseg", "猫 5 nsubj|が 1 case|魚 5 obj|を 3 case|食べ 0 root|た 5 aux|。 5 punct"),
        ("autoseg", "父 3 nsubj|が 1 case|買っ 5 acl|た 3 aux|車 7 nsubj|は 5 case|白い 0 root"),
        ("autoseg", "私 3 nsubj|は 1 case|学生 0 root|です 3 cop"),
        ("autoseg", "麒麟 3 obj|を 1 case|見る 0 root|。 3 punct"),
        ("til", "ฉัน 2 nsubj|อ่าน 0 root|หนังสือ 2 obj|ที่ 5 case|ห้องสมุด 2 obl"),
        ("til", "เด็ก 3 nsubj|กำลัง 3 aux|ร้อง 0 root|เพลง 3 obj"),
        ("til", "ฉัน 2 nsubj|กิน 0 root|พิซซ่า 2 obj"),
    ],
)
def test_heads_and_relations(analyzer, arcs):
    (found,) = results(analyzer, ["".join(arc.split()[0] for arc in arcs.split("|"))])
    columns = zip(found["words"], found["heads"], found["relations"], strict=True)
    assert "|".join(f"{word} {head} {relation}" for word, head, relation in columns) == arcs
    assert found["joined"] == ("麒麟" in arcs or "พิซซ่า" in arcs)


@pytest.mark.parametrize(
    ("analyzer", "texts"),
    [
        (
            "autoseg",
            "ここに座ってもいいですか。 ここで泳がないでください。 行かなければならない。 ちょっと待って。",
        ),
        ("til", "แม่ไปตลาดซื้อผักมาสองกิโล เขาเดินไปหยิบหนังสือมาอ่าน ขอน้ำสองขวดครับ รถคันที่จอดอยู่เป็นของใคร"),
    ],
)
def test_everyday_constructions_parse(analyzer, texts):
    assert all(each["tree_count"] for each in results(analyzer, texts.split()))


@pytest.mark.parametrize("analyzer", LANGUAGES)
def test_any_text_gets_one_valid_tree_from_both_engines(analyzer, tmp_path):
    language, pieces, long_lines = LANGUAGES[analyzer]
    chance, prepared = random.Random(2), prepare(analyzer)
    words = [*pieces.split(), " "]
    texts = ["".join(chance.choices(words, k=chance.randint(2, 14))).strip() or "x" for _ in range(150)]
    texts += [*ODD, *long_lines]
    rows = [outcome.rows for outcome in run_reference(prepared, texts).outcomes]
    assert list(host_rows(prepared, texts)) == rows
    assert both_engines(prepared, texts[::10] + long_lines[:1]) == [*rows[::10], rows[-len(long_lines)]]
    views = (
        prepared.analyzer.view(prepared.grammar, text_unit(t), r) for t, r in zip(texts, rows, strict=True)
    )
    assert_valid(
        "".join(conllu_sentence(view, str(n)) for n, (view,) in enumerate(views)), language, tmp_path
    )
