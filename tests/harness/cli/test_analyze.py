"""`proper16 analyze`, as a user runs it."""

import json
import unicodedata

import pytest

from corpus.units import RECORD_SIZE, encode_units, table_for
from harness.toolkit.analyzer import text_unit

NOTE = "Apjának infarktusa volt."
OTHER = "Fáj a feje."
LINES = {"anagramma": NOTE, "autoseg": "私は本を読む。", "til": "ฉันกินข้าว"}


def reports(done):
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


@pytest.mark.parametrize("analyzer", LINES)
def test_the_engines_give_one_result_and_say_what_their_cycles_are(proper16, analyzer):
    text = f"\n{LINES[analyzer]}\n \n?!\n"
    reference, firmware = (
        reports(proper16("analyze", analyzer, "--engine", engine, "--format", "json", stdin=text))
        for engine in ("reference", "firmware")
    )
    assert [(each["line"], each["text"]) for each in firmware] == [(2, LINES[analyzer]), (4, "?!")]
    for predicted, measured in zip(reference, firmware, strict=True):
        assert predicted["result"] == measured["result"]
        assert (predicted["standing"]["cpu"], measured["standing"]["cpu"]) == ("predicted", "executed")
        assert measured["cycles"] == sum(measured["split"].values()) == sum(measured["stages"].values())


@pytest.mark.parametrize("analyzer", LINES)
def test_conllu_spells_every_character_of_any_line(proper16, analyzer):
    lines = [LINES[analyzer], "ＡＢ😀x_y #1\t=2+2 İß ǅ", "é" * 9000 + " z"]
    done = proper16("analyze", analyzer, "--format", "conllu", stdin="\n".join(lines))
    forms = [row.split("\t")[1] for row in done.stdout.split("\n") if row[:1].isdigit()]
    assert done.returncode == 0
    assert "".join("".join(forms).split()) == "".join("".join(lines).split())
    assert "line 3: refused" in done.stderr


def test_a_saved_file_and_a_unit_file_give_the_clean_result(proper16, tmp_path):
    saved = unicodedata.normalize("NFD", f"{NOTE} \r\n{OTHER}\r\n\x1a").replace(" i", "\xa0i")
    (tmp_path / "windows.txt").write_text(saved, "utf-16", newline="")
    (tmp_path / "dos.txt").write_text(f"{NOTE}\n{OTHER}\n", "cp852")
    (tmp_path / "units.rec").write_bytes(encode_units(map(text_unit, [NOTE, OTHER]), table_for("")))
    expected = reports(proper16("analyze", "anagramma", "--format", "json", stdin=f"{NOTE}\n{OTHER}"))
    for arguments in (["windows.txt"], ["dos.txt", "--encoding", "cp852"], ["units.rec"]):
        assert (
            reports(proper16("analyze", "anagramma", *arguments, "--format=json", cwd=tmp_path)) == expected
        )
    assert "--encoding" in proper16("analyze", "anagramma", "dos.txt", cwd=tmp_path).stderr


def test_a_damaged_record_is_located(proper16, tmp_path):
    records = bytearray(encode_units([text_unit(NOTE)], table_for("")))
    records[-60] ^= 1
    (tmp_path / "bad.rec").write_bytes(records)
    done = proper16("analyze", "anagramma", "bad.rec", "--engine", "firmware", cwd=tmp_path)
    assert done.returncode == 2
    place = f"bad.rec: record {len(records) // RECORD_SIZE}, field TEXT, byte offset {len(records) - 60}"
    assert f"{place}: bad parity" in done.stderr


@pytest.mark.parametrize("engine", ["reference", "firmware"])
def test_too_little_ram_names_the_line_and_keeps_those_before(proper16, engine):
    text = f"{NOTE}\n{'fáj a feje és ' * 45}\n"
    done = proper16("analyze", "anagramma", "--ram=64K", f"--engine={engine}", "--format=json", stdin=text)
    assert done.returncode == 2
    assert "line 2: anagramma ran out of memory" in done.stderr
    assert json.loads(done.stdout)["text"] == NOTE


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--engine=firmware", "--max-cycles=100000"], "did not end"),
        (["--engine=firmware", "--ram=64K", "--dos=3.30"], "raise --ram"),
        (["--stage=nope"], "morphology"),
        (["--format=nope"], "conllu"),
        (["--pack=thai"], "this pack is for til"),
        (["missing.txt"], "missing.txt"),
        (["--ask"], "pack new"),
    ],
)
def test_a_mistake_gives_a_message_and_status_2(proper16, arguments, words):
    done = proper16("analyze", "anagramma", *arguments, stdin=NOTE)
    assert done.returncode == 2
    assert words in done.stderr


def test_unknown_words_are_listed_by_frequency(proper16):
    assert "blorg (2), zumf (1)" in proper16("analyze", "anagramma", stdin="zumf blorg\nblorg").stderr
