"""Cutting a line into words and sentences, the limits, and CoNLL-U."""

import conllu
import pytest

from harness.toolkit.analyzer import text_unit
from tests.harness.anagramma.morphology.words import bundled, reference_rows, sentences_of, words_of
from tests.harness.both import both_engines

# Blanks between words, and | between sentences.
CUTS = {
    "Fáj a feje. Nem lázas!Köhög? igen": "Fáj a feje . | Nem lázas ! | Köhög ? | igen",
    "RR: 120/80 Hgmm, 2x1 tbl. (5,6 mmol/l)": "RR : 120/80 Hgmm , 2x1 tbl. ( 5,6 mmol/l )",
    "5mg, 38,5°C, 95%-os, 3-szor, 1-2 mm": "5 mg , 38,5 °C , 95 %-os , 3-szor , 1-2 mm",
    "1986. március 12-én és 1986.03.12. óta.": "1986. március 12-én és 1986.03.12. óta .",
    "Pulzusa 80. Nem lázas.": "Pulzusa 80 . | Nem lázas .",
    "II. típusú, kb. Két hete.": "II. típusú , kb. Két hete .",
    "Látta dr. Kiss is. Alma, körte stb. Jól van.": "Látta dr. Kiss is . | Alma , körte stb. | Jól van .",
    "A kft.-nél a kéreg-, és velő- meg bőr.": "A kft.-nél a kéreg- , és velő- meg bőr .",
    'Azt mondta: "Fáj..." Utána (ma.) nem': 'Azt mondta : " Fáj ... " | Utána ( ma . ) | nem',
    "xyz., ami\u2003\tjó": "xyz . , ami jó",
}


def test_words_and_sentences_end_where_a_reader_would_end_them():
    for (text, wanted), rows in zip(CUTS.items(), both_engines(bundled(), list(CUTS)), strict=True):
        sentences = sentences_of(bundled(), text, rows)
        assert " | ".join(" ".join(word.form for word in each) for each in sentences) == wanted


def test_a_date_is_known_by_its_shape():
    date = bundled().grammar.morphology.features.concept["date"]
    words = words_of(bundled(), "1986-03-12 2024.11.05. óta 120/80")
    assert [word.tags()[0].concept == date for word in words] == [True, True, False, False]


def parsed_conllu(text, rows):
    prepared = bundled()
    return conllu.parse(prepared.analyzer.conllu(prepared.grammar, text_unit(text), rows))


def spelling(sentences):
    return "".join(token["form"] for sentence in sentences for token in sentence)


def test_conllu_has_a_sentence_for_each_with_lemmas_and_features():
    text = "Apjának infarktusa volt. Budapesten él."
    first, second = parsed_conllu(text, reference_rows(bundled(), [text])[0])
    assert first.metadata["text"] == "Apjának infarktusa volt."
    assert [token["lemma"] for token in first] == ["apa", "infarktus", "van", "."]
    assert first[0]["feats"] == {"Case": "Dat", "Number": "Sing", "Number[psor]": "Sing", "Person[psor]": "3"}
    assert first[2]["misc"] == {"SpaceAfter": "No"}
    assert [token["upos"] for token in second] == ["PROPN", "VERB", "PUNCT"]


@pytest.mark.parametrize(
    "text", ["a=b /=+& # _ <b>ő</b> 😀é ไทย", "ő" * 200 + "." * 200, "1,2" * 90 + "-ban"]
)
def test_conllu_spells_every_character_as_typed(text):
    assert spelling(parsed_conllu(text, both_engines(bundled(), [text])[0])) == "".join(text.split())


def test_a_sentence_of_200_words_is_analysed():
    text = "apjának infarktusáról, " * 99 + "nem tud."
    [rows] = both_engines(bundled(), [text])
    assert rows[-1].kind != "*"
    assert [len(each) for each in sentences_of(bundled(), text, rows)] == [300]


@pytest.mark.parametrize("long", ["és " * 500, "zirgonfrombolában " * 300], ids=["words", "bytes"])
def test_a_sentence_past_a_limit_is_refused_alone(long):
    lines = ["Fáj a feje. " + long + ". Nem lázas.", "Köhög."]
    refused, next_line = both_engines(bundled(), lines)
    assert refused[-1] == ("*", "a sentence has more than 500 words and marks, or 5,000 bytes")
    assert [each[0].form for each in sentences_of(bundled(), lines[0], refused)] == ["Fáj", "Nem"]
    assert spelling(parsed_conllu(lines[0], refused)) == lines[0].replace(" ", "")
    assert words_of(bundled(), lines[1], next_line)[0].lemma == "köhög"


def test_a_sentence_of_very_many_suffixes_does_not_exhaust_the_memory():
    [rows] = both_engines(bundled(), ["házaiéinak " * 400 + "."])
    assert rows[-1].kind == "*"
