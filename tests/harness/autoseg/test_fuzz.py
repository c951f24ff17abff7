"""Damaged packs, text and rows: a clear error or a result, and the sanitized firmware equals the reference.

PROPER16_FUZZ multiplies the rounds.
"""

import os
import random

import pytest

from corpus.errors import InputError
from corpus.pack import BUNDLED_PACKS, open_pack
from corpus.units import Row
from harness.engines.prepare import prepare
from harness.engines.running import engine_input
from tests.harness.autoseg.packs import checked_rows, reference_rows

SCALE = int(os.environ.get("PROPER16_FUZZ", "1"))
CALIBRATION = BUNDLED_PACKS.parent / "calibration"
PIECES = [
    *"XABC=S-*(),:+#\\<>0 9\t\u3000\x85\x01é😀あ。",
    "<-",
    "->",
    " + ",
    "(*)",
    "cost=",
    "except",
    "-1",
    "99999",
    "START",
    "٣",
]


def damaged(chance, text):
    at = chance.randint(0, len(text))
    elsewhere = chance.randint(0, len(text))
    inserted = chance.choice(["", chance.choice(PIECES), text[elsewhere : elsewhere + chance.randint(1, 8)]])
    return text[:at] + inserted + text[at + chance.choice([0, 1, 1, 3]) :]


def sample_lines(chance, name, count):
    lines = [line for line in (CALIBRATION / f"{name}.txt").read_text().splitlines() if len(line) < 40]
    return [damaged(chance, chance.choice(lines) + chance.choice(["", *lines[:3]])) for _ in range(count)]


def run_and_present(chance, prepared, units):
    options = {
        "max-trees": chance.choice([0, 1, 3]),
        "beam": chance.choice([0, 2, 1000]),
        "candidates": chance.randint(0, 1),
    }
    analyzer = prepared.analyzer
    for unit, rows in zip(engine_input(units), checked_rows(prepared, units, options), strict=True):
        given = prepared.grammar, unit, rows
        assert analyzer.show(*given, [stage.name for stage in analyzer.stages])
        assert analyzer.conllu(*given).endswith("\n\n")
        words = analyzer.result(*given)["words"]
        if len(unit) == 1 and unit[0].kind == "T":
            assert "".join(words) == "".join(unit[0].text.split())


def pack_named(name):
    return open_pack(CALIBRATION / name if name == "dense-lattice" else name)


@pytest.mark.parametrize("name", ["japanese", "algol", "dense-lattice"])
def test_generated_text(name):
    chance = random.Random(name)
    for _ in range(2 * SCALE):
        run_and_present(chance, prepare("autoseg", pack_named(name)), sample_lines(chance, name, 30))


@pytest.mark.parametrize("name", ["japanese", "algol", "dense-lattice"])
def test_damaged_packs(tmp_path, name):
    chance = random.Random(name)
    base = pack_named(name)
    accepted = 0
    rounds = 30 * SCALE
    for number in range(rounds):
        folder = tmp_path / str(number)
        base.copy_to(folder)
        path = folder / chance.choice([file for file in base.files() if file != "mecab.txt"])
        lines = path.read_text().split("\n")
        at = chance.choice([n for n, line in enumerate(lines) if line and line[0] != "#"])
        lines[at] = damaged(chance, lines[at])
        path.write_text("\n".join(lines))
        try:
            prepared = prepare("autoseg", folder)
        except InputError as error:
            assert str(folder) in str(error)
            continue
        accepted += 1
        run_and_present(chance, prepared, sample_lines(chance, name, 3))
    assert 0 < accepted < rounds


@pytest.mark.parametrize("kinds", ["W", "U", "WU"])
def test_damaged_rows(kinds):
    chance = random.Random(kinds)
    prepared = prepare("autoseg")
    for _ in range(2 * SCALE):
        units = []
        for rows in reference_rows(prepared, sample_lines(chance, "japanese", 25), {"last-stage": 2}):
            rows = [row for row in rows if row.kind in kinds] or [Row("T", "")]
            at = chance.randrange(len(rows))
            kind, text = rows[at]
            column = chance.randrange(20)
            renumbered = text[:column] + chance.choice("012") + text[column + 1 :]
            rows[at : at + 1] = chance.choice(
                [[Row(kind, damaged(chance, text))], [Row(kind, renumbered)], [rows[at]] * 2, [Row("X", "")]]
            )
            units.append(tuple(rows))
        run_and_present(chance, prepared, units)
