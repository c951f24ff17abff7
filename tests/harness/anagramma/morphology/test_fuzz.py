"""Seeded random text and damaged packs. PROPER16_FUZZ multiplies the runs."""

import os
import random

from corpus.errors import InputError
from harness.analyzers.anagramma.importers.hunspell import add_to_pack
from harness.analyzers.anagramma.view.morphology import read_stretches
from harness.engines.prepare import prepare
from tests.firmware.host import host_rows
from tests.harness.anagramma.morphology.test_hunspell import AFFIXES, WORDS
from tests.harness.anagramma.morphology.words import bundled, edited_copy, reference_rows
from tests.harness.both import both_engines

SCALE = int(os.environ.get("PROPER16_FUZZ", "1"))
STEMS = "ház alma almá tanul tanít meg leg szép két az a nem fő ér kft. dr. II. EKG Anna zirg ész éssz vol"
ENDINGS = "a á ja ai i k ok t at ban ben al zal bb abb ás ó ott hat ság ít nak nk é ként -e -val -s n"
MARKS = [
    *".,-/:\"()!?%'×–…õÛ😀ไ#=+&\x01\x7f",
    " ",
    " ",
    " ",
    "\t",
    "\u2003",
    "1",
    "20",
    "1986",
    "x",
    "Ő",
    ".-",
]


def random_line(chance):
    pieces = []
    for _ in range(chance.randint(1, 10)):
        word = "".join(chance.choices(STEMS.split(), k=chance.choice([0, 1, 1, 1, 2, 3, 12])))
        word += "".join(chance.choices(ENDINGS.split(), k=chance.choice([0, 1, 1, 2, 3, 6, 25])))
        pieces += [chance.choice([word, word, word.capitalize(), word.upper()])]
        pieces += chance.choices(MARKS, k=chance.randint(0, 3)) if chance.random() < 0.5 else [" "]
    return "".join(pieces).strip() or "a"


def assert_spelled(prepared, lines, all_rows):
    for line, rows in zip(lines, all_rows, strict=True):
        stretches = read_stretches(prepared.grammar.morphology, line, rows)
        spaced = prepared.grammar.morphology.alphabet.with_plain_blanks(line)
        assert "".join(word.form for each in stretches for word in each.words) == "".join(spaced.split())


def test_the_host_build_equals_the_reference_on_random_text():
    chance = random.Random(1)
    lines = [random_line(chance) for _ in range(200 * SCALE)]
    rows = reference_rows(bundled(), lines)
    assert host_rows(bundled(), lines) == rows
    assert_spelled(bundled(), lines, rows)


def test_the_assembly_equals_the_reference_on_random_text():
    chance = random.Random(2)
    lines = [random_line(chance) for _ in range(50 * SCALE)]
    assert_spelled(bundled(), lines, both_engines(bundled(), lines))


def damaged(text, chance):
    lines = text.split("\n")
    for _ in range(chance.randint(1, 3)):
        place = chance.choice([at for at, line in enumerate(lines) if not line.startswith("#")])
        words = lines[place].split(" ")
        strange = [
            *";:=*0<>/[]+\\",
            "->",
            "",
            "ő" * 40,
            "cost=0",
            "99",
            "cost=31",
            "lemma=",
            "stem=",
            "form=+",
            "😀",
        ]
        words[chance.randrange(len(words))] = chance.choice(
            [chance.choice(strange), chance.choice(text.split())]
        )
        lines[place] = chance.choice(
            [" ".join(words), " ".join(words), "", f"{lines[place]}\n{' '.join(words)}"]
        )
    return "\n".join(lines)


def test_a_damaged_pack_is_refused_or_runs_alike(tmp_path):
    chance = random.Random(3)
    folder = edited_copy(tmp_path)
    for unneeded in folder.glob("lexicon/[AS]-*"):
        unneeded.unlink()
    files = sorted([*folder.glob("morphology/*"), *folder.glob("lexicon/G-[rvp]*"), folder / "features.txt"])
    refused = 0
    for _ in range(runs := 16 * SCALE):
        path = chance.choice(files)
        sound = path.read_text(encoding="utf-8")
        path.write_text(damaged(sound, chance), encoding="utf-8")
        try:
            prepared = prepare("anagramma", folder)
        except InputError as error:
            assert str(folder) in str(error)
            refused += 1
        else:
            lines = [random_line(chance) for _ in range(6)]
            rows = reference_rows(prepared, lines)
            assert host_rows(prepared, lines) == rows
            assert_spelled(prepared, lines, rows)
        path.write_text(sound, encoding="utf-8")
    assert 0 < refused < runs


def test_a_damaged_dictionary_is_refused_or_gives_a_sound_pack(tmp_path):
    chance = random.Random(4)
    folder = edited_copy(tmp_path / "pack")
    imported = 0
    for _ in range(runs := 8 * SCALE):
        (tmp_path / "hu.aff").write_text(damaged(AFFIXES, chance), encoding="utf-8")
        (tmp_path / "hu.dic").write_text(damaged(WORDS, chance), encoding="utf-8")
        try:
            add_to_pack(tmp_path / "hu.dic", bundled().pack, folder)
        except InputError as error:
            assert str(tmp_path / "hu.") in str(error)
        else:
            imported += bool(prepare("anagramma", folder).lexicon)
    assert 0 < imported < runs
