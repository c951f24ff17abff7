"""Word forms as a grammar of Hungarian gives them, through both engines. The tables are model-written."""

import pytest

from harness.engines.prepare import prepare
from tests.harness.anagramma.morphology.words import bundled, cuts, edited_copy, universal, words_of
from tests.harness.both import both_engines

# The word with its cuts, its lemma, and some of its features.
FORMS = """
ház|at ház Case=Acc
ház|nak ház Case=Dat
ház|zal ház Case=Ins
ház|ért ház Case=Cau
ház|zá ház Case=Tra
ház|ban ház Case=Ine
ház|ba ház Case=Ill
ház|ból ház Case=Ela
ház|on ház Case=Sup
ház|ra ház Case=Sbl
ház|ról ház Case=Del
ház|nál ház Case=Ade
ház|hoz ház Case=All
ház|tól ház Case=Abl
ház|ig ház Case=Ter
ház|ként ház Case=Abs
ház|anként ház Case=Dis
vendég|ül vendég Case=Ess
ebéd|kor ebéd Case=Tem
könyv|höz könyv Case=All
könyv|ek|et könyv Case=Acc Number=Plur
könyv|em|ben könyv Case=Ine Person[psor]=1 Number[psor]=Sing
könyv|ünk könyv Person[psor]=1 Number[psor]=Plur
könyv|etek könyv Person[psor]=2 Number[psor]=Plur
könyv|ei|d könyv Number=Plur Person[psor]=2
almá|i|k|ból alma Case=Ela Number=Plur Person[psor]=3 Number[psor]=Plur
almá|já|val alma Case=Ins Person[psor]=3
tanár|é|t tanár Case=Acc Number[psed]=Sing
bokr|ok bokor Number=Plur
madar|at madár Case=Acc
lov|ak ló Number=Plur
hid|at híd Case=Acc
erej|é|t erő Case=Acc Person[psor]=3
bussz|al busz Case=Ins
heggy|el hegy Case=Ins
cikk|el cikk Case=Ins
ab|ban az PRON Case=Ine
ez|zel ez PRON Case=Ins
nekem én PRON Case=Dat Person=1
tanul|ok tanul Person=1 Number=Sing Definite=Ind
tanul|sz tanul Person=2 Number=Sing
tanul tanul Person=3 Tense=Pres
tanul|nak tanul Person=3 Number=Plur Definite=Ind
tanul|ja tanul Person=3 Definite=Def
tanul|játok tanul Person=2 Number=Plur Definite=Def
kér|i kér Person=3 Definite=Def
kér|lek kér Person=1
olvas|sák olvas Number=Plur Definite=Def
dolgoz|ik dolgozik Person=3 Definite=Ind
tanít|anak tanít Mood=Ind Number=Plur
tanít|ottam tanít Tense=Past Person=1
tanul|ták tanul Tense=Past Definite=Def
tanul|nánk tanul Mood=Cnd Person=1 Number=Plur
tanít|ana tanít Mood=Cnd Person=3
tanul|jon tanul Mood=Imp Person=3
tanít|son tanít Mood=Imp
fess|en fest Mood=Imp
válassz|on választ Mood=Imp
tegy|ék tesz Mood=Imp Definite=Def
it|tam iszik Tense=Past
men|ni megy VerbForm=Inf
tanul|nia tanul VerbForm=Inf Person=3
forg|unk forog Person=1 Number=Plur
tanul|hat|nak tanul Number=Plur
épít|ő|k építő VerbForm=PartPres Number=Plur
épít|endő építendő VerbForm=PartPres
épít|ve építve VerbForm=Conv
meg|tanul|ta megtanul Tense=Past
vissza|ad|ni visszaad VerbForm=Inf
olcsó|bb olcsó Degree=Cmp
leg|gyors|abb|an gyors Degree=Cmp Case=Ess
leg|szebb szép Degree=Cmp
harminc|szor harminc ADV
huszon|hat|ot huszonhat NUM Case=Acc
épít|és|é|hez építés NOUN Case=All
bátor|ság|ot bátorság NOUN Case=Acc
város|i városi ADJ
ablak|os ablakos ADJ
szép|ít|ették szépít VERB Tense=Past
épít|het|ő|ség építhetőség NOUN
autó|gyár|ban autógyár Case=Ine
kőolaj|vállalat|ok kőolajvállalat Number=Plur
NATO-|csapat|ok NATO-csapat Number=Plur
EKG|-n EKG Case=Sup
EKG|-val EKG Case=Ins
30|-cal 30 NUM Case=Ins
1986|-ban 1986 NUM Case=Ine
kft.|-nek kft. Case=Dat
Budapest|en Budapest Case=Sup
Anná|val Anna Case=Ins
"""
CASES = [line.split() for line in FORMS.strip().splitlines()]


@pytest.fixture(scope="module")
def analysed():
    lines = [written.replace("|", "") for written, *_ in CASES]
    rows = both_engines(bundled(), lines)
    return {line: words_of(bundled(), line, each) for line, each in zip(lines, rows, strict=True)}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case[0])
def test_a_form_has_its_cuts_lemma_and_features(analysed, case):
    written, lemma, *features = case
    [word] = analysed[written.replace("|", "")]
    assert (cuts(word), word.lemma, word.guessed) == (written, lemma, False)
    assert set(features) <= universal(bundled(), word)


def test_figure_2_has_the_papers_cuts_entries_and_layers():
    text = "Apjának két alkalommal volt infarktusa."
    features = bundled().grammar.morphology.features
    words = words_of(bundled(), text, both_engines(bundled(), [text])[0])
    found = [(each.text, features.tag_text(each.tag), each.layer) for word in words for each in word.morphs]
    assert found == [
        ("Ap", "<N2 person relative", "C"),  # The paper has no second class.
        ("já", "PERS sing 3", "G"),
        ("nak", "CAS1 dat>", "G"),
        ("két", "<NUM det 2>", "G"),
        ("alkalommal", "<ADV1 times>", "G"),
        ("vol", "<V cop", "G"),
        ("t", "FIN1 past sing 3>", "G"),
        ("infarktus", "<N2 disease", "S"),
        ("a", "PERS sing 3", "G"),
        (".", "<PUNCT stop>", "G"),
    ]


@pytest.mark.parametrize("form", ["házben", "könyvban", "almáben", "bokrban", "tanulnek", "házval"])
def test_a_stem_and_a_suffix_that_do_not_agree_are_no_known_word(form):
    assert words_of(bundled(), form)[0].guessed


@pytest.mark.parametrize(
    ("text", "place", "lemma", "features"),
    [
        ("A frombolában van.", 1, "frombola", "NOUN Case=Ine"),
        ("A zirgonokat látja.", 1, "zirgon", "NOUN Case=Acc Number=Plur"),
        ("Tegnap frombolizálták.", 1, "frombolizál", "VERB Tense=Past"),
        ("A legfrombikusabb ház.", 1, "legfrombikus", "ADJ Degree=Cmp"),
        ("Ma Zirgonffyval beszélt.", 1, "Zirgonffy", "NOUN Case=Ins"),
        ("Az XQZ-ben dolgozik.", 1, "XQZ", "NOUN Case=Ine"),
    ],
)
def test_an_unknown_stem_gets_its_class_from_its_suffixes(text, place, lemma, features):
    word = words_of(bundled(), text)[place]
    assert (word.lemma, word.guessed) == (lemma, True)
    assert set(features.split()) <= universal(bundled(), word)


@pytest.mark.parametrize(
    ("text", "form", "lemma", "upos"),
    [
        ("A vár a hegyen áll.", "vár", "vár", "NOUN"),
        ("A tanár a buszra vár.", "vár", "vár", "VERB"),
        ("A tanár épített egy házat.", "épített", "épít", "VERB"),
        ("A tavaly épített ház szép.", "épített", "épített", "ADJ"),
        ("Az ablak szép.", "Az", "az", "DET"),
        ("Az a ház szép.", "Az", "az", "PRON"),
    ],
)
def test_neighbours_choose_among_readings(text, form, lemma, upos):
    [word] = [each for each in words_of(bundled(), text) if each.form == form]
    assert word.lemma == lemma
    assert upos in universal(bundled(), word)


def test_capitals_and_latin_1_stand_ins_do_not_hide_a_word():
    words = words_of(bundled(), "ERŐS erõs gyûlés ekg")
    assert [(word.lemma, word.guessed) for word in words] == [
        (each, False) for each in ["erős", "erős", "gyűlés", "EKG"]
    ]


def test_a_later_layer_replaces_an_entry_and_keeps_its_variants(tmp_path):
    prepared = prepare("anagramma", edited_copy(tmp_path, {"lexicon/S-mine.txt": "bokor <N2 disease"}))
    stem = words_of(prepared, "bokrok")[0].morphs[0]
    assert (prepared.grammar.morphology.features.tag_text(stem.tag), stem.layer) == ("<N2 disease", "S")


def test_a_new_suffix_needs_only_the_pack(tmp_path):
    sociative = "SOC = CAS1 ins>\nostul/estül : noun link -> word"
    prepared = prepare("anagramma", edited_copy(tmp_path, {"morphology/suffixes.txt": sociative}))
    [rows] = both_engines(prepared, ["családostul"])
    assert cuts(words_of(prepared, "családostul", rows)[0]) == "család|ostul"
