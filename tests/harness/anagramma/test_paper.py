"""The paper's Figures 3 to 5 and its examples, out of both engines. Figure 2 is tested with stage 1."""

import pytest

from tests.harness.anagramma.packs import NO_RULES, bundled, result_of, texts_of, with_syntax
from tests.harness.both import both_engines

FIGURE_3 = """
cycle noun groups
4: CAS V ADJ1 -> ADJ
5: ADJ N2     -> N1
6: DET N1     -> N
7: N CAS1     -> CAS
8: ADJ CAS1   -> CAS
package verbs
9: V FIN1     -> FIN
"""
FIGURE_4_TEXT = "A minden fizikai terhelésre jelentkező fájdalmat a bal karban érzi"
FIGURE_4 = """\
   DET DET ADJ N2 CAS1 V ADJ1 N2 CAS1 DET ADJ N2 CAS1 V FIN1
5: DET DET N1 CAS1 V ADJ1 N2 CAS1 DET N1 CAS1 V FIN1
6: DET N CAS1 V ADJ1 N2 CAS1 N CAS1 V FIN1
7: DET CAS V ADJ1 N2 CAS1 CAS V FIN1
4: DET ADJ N2 CAS1 CAS V FIN1
5: DET N1 CAS1 CAS V FIN1
6: N CAS1 CAS V FIN1
7: CAS CAS V FIN1
9: CAS CAS FIN"""
FIGURE_5_TEXT = (
    "Apjának ischaemiás szívbetegsége volt. Fizikai terhelésre szorító fájdalmat érez a mellkasában. "
    "Nitrátot és béta-blokkolót szed."
)


def analyzed(text, prepared=None, options=None):
    prepared = prepared or bundled()
    (rows,) = both_engines(prepared, [text], options=options)
    return result_of(prepared, text, rows)


@pytest.mark.parametrize("no_skipping", [0, 1])
def test_figure_4(tmp_path, no_skipping):
    prepared = with_syntax(tmp_path / "pack", **NO_RULES | {"parsing": FIGURE_3})
    result = analyzed(FIGURE_4_TEXT, prepared, {"trace": 1, "no-skipping": no_skipping})
    (sentence,) = result["sentences"]
    assert ["   " + " ".join(sentence["normalized"]), *sentence["trace"]["parsing"]] == FIGURE_4.split("\n")
    assert result["parsed"]


def test_figure_4_is_what_the_command_shows(tmp_path, proper16):
    pack = with_syntax(tmp_path / "pack", **NO_RULES | {"parsing": FIGURE_3}).pack.folder
    done = proper16("analyze", "anagramma", "--pack", pack, "--trace", stdin=FIGURE_4_TEXT)
    assert "\n".join(f"   {line}" for line in FIGURE_4.split("\n")) in done.stdout


def test_rule_4_as_the_scan_prints_it_cannot_give_figure_4(tmp_path):
    rules = FIGURE_3.replace("4: CAS V", "4: CAS1 V")
    prepared = with_syntax(tmp_path / "pack", **NO_RULES | {"parsing": rules})
    assert not analyzed(FIGURE_4_TEXT, prepared)["parsed"]


def test_the_bundled_rules_reach_the_end_of_figure_4_too():
    (sentence,) = analyzed(FIGURE_4_TEXT)["sentences"]
    assert [phrase["category"] for phrase in sentence["phrases"]] == ["CAS", "CAS", "FIN", "(PUNCT)"]


def test_figure_5():
    def anamnesis(frame, **slots):
        return {
            "section": "ANAMNÉZIS",
            "frame": frame,
            "slots": slots,
            "negated": False,
            "certainty": "certain",
        }

    assert analyzed(FIGURE_5_TEXT)["frames"] == [
        anamnesis("GENETIKUS-FAKTOR", FOK="apa", BETEGSÉG="ischaemiás szívbetegség"),
        anamnesis("KÓRELŐZMÉNY", MI="szorító fájdalom", HOL="mellkas", MIKOR="fizikai terhelésre"),
        anamnesis("KEZELÉS-ELŐZMÉNY", MI="nitrát"),
        anamnesis("KEZELÉS-ELŐZMÉNY", MI="béta-blokkoló"),
    ]


@pytest.mark.parametrize(
    ("text", "normalized"),
    [
        ("Előzőleg soha nem volt beteg.", "ADV1 ADV1 ADV1 V FIN1 ADJ PUNCT"),
        ("Hat napja fekszik betegen.", "NUM N2 PERS (CAS1) V FIN1 ADJ CAS1 PUNCT"),
        ("A betegnek nem volt infarktusa.", "DET ADJ (N2) CAS1 ADV1 V FIN1 N2 PERS (CAS1) PUNCT"),
        ("Apja cukorbeteg.", "N2 PERS (CAS1) ADJ (V) (FIN1) PUNCT"),
    ],
)
def test_empty_morphemes(text, normalized):
    (rows,) = both_engines(bundled(), [text])
    assert texts_of(rows, "N") == [normalized]


def test_an_embedded_clause_is_lifted_out():
    (sentence,) = analyzed("Apja, aki cukorbeteg volt, infarktusban meghalt.")["sentences"]
    order = "Apja infarktusban meghalt . , aki cukorbeteg volt ,"
    assert " ".join(phrase["text"] for phrase in sentence["phrases"]) == order


def test_a_predicate_is_linked_to_its_arguments_and_a_possession_to_its_possessor():
    links = analyzed("A beteg apjának infarktusa volt.")["links"]
    beteg, apjának, infarktusa, volt = 2, 3, 4, 5
    assert {(link["head"], link["role"], link["filler"]) for link in links} >= {
        (volt, "theme", infarktusa),
        (volt, "who", apjának),
        (apjának, "owner", beteg),
        (infarktusa, "owner", apjának),
    }
