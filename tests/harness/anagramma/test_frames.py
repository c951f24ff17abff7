"""The bundled pack on clinical notes."""

from itertools import permutations

import pytest

from harness.analyzers.anagramma.view.frames import frames_in, read_frame
from harness.commands.anagramma.benchmark_frames import BUNDLED_NOTES, Note, Scored, label, read_notes, score
from tests.harness.anagramma.packs import bundled, reference_rows

TUNING = BUNDLED_NOTES / "hungarian-tuning.txt"
FRESH = BUNDLED_NOTES / "hungarian-fresh.txt"


def labels(text):
    (rows,) = reference_rows(bundled(), [text])
    return sorted(map(label, frames_in(rows)))


def test_the_tuning_notes_fill_their_frames():
    scores = list(score(bundled(), read_notes(TUNING)))
    assert len(scores) >= 200
    assert [(each.note.text, list(map(label, each.found))) for each in scores if not each.right] == []


def test_the_notes_cover_the_five_kinds_of_text():
    sections = {frame["section"] for note in read_notes(TUNING) for frame in note.expected}
    assert sections == {"ANAMNÉZIS", "VIZIT", "LABORATÓRIUM", "VIZSGÁLAT", "ZÁRÓJELENTÉS"}


def test_the_fresh_notes_meet_the_target():
    scores = list(score(bundled(), read_notes(FRESH)))
    assert not {each.note.text for each in scores} & {note.text for note in read_notes(TUNING)}
    assert sum(each.right for each in scores) >= 0.8 * len(scores)
    assert [each.note.text for each in scores if each.negation_lost] == []


@pytest.mark.parametrize(
    "constituents",
    [
        ["fizikai terhelésre", "szorító fájdalmat", "érez", "a mellkasában"],
        ["az apjának", "két alkalommal", "volt", "infarktusa"],
        ["a beteg anyjának", "nem volt", "magas vérnyomása"],
        ["a beteg", "naponta", "aszpirint és nitrátot", "szed"],
        ["három napja", "fáj", "a bal térde", "a betegnek"],
        ["lázat, köhögést", "nem jelez", "a beteg", "tegnap óta"],
        ["a nővére", "amiloidózisban", "szenved", "évek óta"],
        ["a fejfájására", "zolmitriptánt", "szed", "gyakran"],
        ["két hete", "terhelésre", "fullad", "gyakran"],
        ["a warfarint", "tavaly", "hagyta abba"],
    ],
    ids=lambda parts: parts[1],
)
def test_any_order_of_a_clause_gives_the_same_frames(constituents):
    texts = [" ".join(order).capitalize() + "." for order in permutations(constituents)]
    found = {
        text: sorted(label(frame).lower() for frame in frames_in(rows))
        for text, rows in zip(texts, reference_rows(bundled(), texts), strict=True)
    }
    expected = found[texts[0]]
    assert expected
    assert {text: frames for text, frames in found.items() if frames != expected} == {}


NEGATIONS = [
    "Nincs {nom}.",
    "{nom} nem volt.",
    "Soha nem volt {nom}.",
    "{nom} sincs.",
    "Nem jelez {acc}.",
    "{acc} tagad.",
    "{acc} nem észlelt.",
    "Sem {acc}, sem hányást nem említ.",
    "Szédülést és {acc} nem panaszol.",
    "Köhög, de {nom} nincs.",
    "Hányingere van, {nom} nincs.",
    "Hányingere volt, {nom} nem.",
    "Apjának nem volt {nom}.",
    "{nom} nem ismert.",
    "Nem tud arról, hogy {nom} lett volna.",
]
FINDINGS = [
    ("láza", "lázat"),
    ("mellkasi fájdalma", "mellkasi fájdalmat"),
    ("magas vérnyomása", "magas vérnyomást"),
    ("erős fejfájása", "erős fejfájást"),
    ("dysuriája", "dysuriát"),
]


@pytest.mark.parametrize(("nom", "acc"), FINDINGS)
def test_a_negated_finding_is_never_present(nom, acc):
    start = nom.split()[-1][:3]
    for pattern in NEGATIONS:
        text = pattern.format(nom=nom, acc=acc).capitalize()
        assert [each[0] for each in labels(text) if start in each.lower()] == ["-"], text


def test_anaphora_does_not_cross_lines():
    first, second = reference_rows(bundled(), ["Apjának infarktusa volt.", "Anyjának is."])
    assert frames_in(first) and not frames_in(second)
    assert len(labels("Apjának infarktusa volt. Anyjának is.")) == 2


def test_a_partial_parse_still_fills_frames(proper16):
    done = proper16("analyze", "anagramma", stdin="Apjának infarktusa volt a miatt az.")
    assert done.returncode == 0
    assert "cannot interpret" in done.stdout
    assert "GENETIKUS-FAKTOR" in done.stdout


def test_the_score_notices_each_kind_of_mistake():
    absent, present = (read_frame(f"{sign}A/K\tMI=magas láz") for sign in "-+")
    note = Note("", [absent])
    assert Scored(note, [absent]).right
    for found in ([], [present], [absent, absent], [read_frame("-A/K\tMI=magas láz\tHOL=fej")]):
        assert not Scored(note, found).right
    assert Scored(note, [read_frame("+A/K\tMI=láz")]).negation_lost
    assert not Scored(Note("", [absent, present]), [present]).negation_lost


def test_the_benchmark_shows_mistakes_and_refuses_a_bad_label(tmp_path, proper16):
    notes = tmp_path / "notes.txt"
    notes.write_text("Láza nincs.\n  +ANAMNÉZIS/KÓRELŐZMÉNY | MI=láz\n", encoding="utf-8")
    done = proper16("benchmark", "frames", notes, "--mistakes")
    assert "extra   -ANAMNÉZIS/KÓRELŐZMÉNY | MI=láz" in done.stdout
    assert "0 of 1 notes right" in done.stdout
    notes.write_text("Láza nincs.\n  láz\n", encoding="utf-8")
    done = proper16("benchmark", "frames", notes)
    assert (done.returncode, "notes.txt:2" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Apjának {}a volt.", "+ANAMNÉZIS/GENETIKUS-FAKTOR | FOK=apa | BETEGSÉG={}"),
        ("A beteg {}ban szenved.", "+ANAMNÉZIS/KÓRELŐZMÉNY | MI={}"),
        ("Nem panaszkodik {}ra.", "-ANAMNÉZIS/KÓRELŐZMÉNY | MI={}"),
        ("Most {}t szed.", "+ANAMNÉZIS/KEZELÉS-ELŐZMÉNY | MI={} | MIKOR=most"),
        ("Nem kap {}t.", "-ANAMNÉZIS/KEZELÉS-ELŐZMÉNY | MI={}"),
    ],
)
@pytest.mark.parametrize("invented", ["zumbrakus", "flondar"])
def test_an_unknown_word_gets_its_role_from_its_context(text, expected, invented):
    assert labels(text.format(invented)) == [expected.format(invented)]
