"""Seeded fuzzing of each parser: any input gives a result or an InputError.

PROPER16_FUZZ_SCALE makes the runs longer.
"""

import os
from random import Random

import pytest

from corpus.errors import InputError
from corpus.records.inspection.survey import Survey
from tests.corpus.records.support import Made, codec, from_text, read_skipping, reader, to_text, write
from tests.corpus.records.test_shapes import RECORDS, TABLE, VIEWS
from tests.corpus.test_copybook import SAME_LAYOUT

SCALE = int(os.environ.get("PROPER16_FUZZ_SCALE", "1"))
COBOL = """01 05 10 49 66 77 78 88 . . PIC X 9 S9V9 X(3) 9( ) OCCURS 2 0 TO DEPENDING ON N F-1 F-2 REDEFINES
    FILLER COMP COMP-1 COMP-3 COMP-6 COMP-X SYNC SIGN LEADING SEPARATE VALUE ALL ' '' X'0' ZERO JUST BLANK
    *> - ² $$9 +.+ ZZ. SPACES HIGH-VALUES -1.5 INDEXED OF CONSTANT"""
BYTES = [
    b"\0" * 4,
    b"\xff" * 4,
    b"\x8f",
    b"\n",
    b"\r",
    b"\x1a",
    b"\xef\xbb\xbf",
    b"\xff\xfe",
    b"\xff\xff\xff\0",
    b" ",
]
TEXTS = b'" , ; { } [ ] : null true 1e999 -0 \\ud800 \\u0000 NaN "_exact": "F-1": \n \xff'.split(b" ")
OPTIONS = [{}, {"charset": "cp037"}, {"charset": "shift_jis", "widths": "characters"}, {"charset": "utf-16"}]
OPTIONS += [
    {"charset": "hitac"},
    {"charset": "hitac-text"},
    {"record_format": "rdw"},
    {"record_format": "fixed"},
]


def mutated(random, original, extras):
    parts = list(original)
    for _ in range(random.randint(1, 3)):
        start = random.randint(0, len(parts))
        stop = start + random.choice([0, 1, 1, 1, 4, len(parts) * (random.random() < 0.3)])
        parts[start:stop] = random.choice(
            [[], random.choice(extras), random.choices(parts or extras[0], k=1)]
        )
    return parts


def outcome(job, *arguments, **options):
    try:
        job(*arguments, **options)
    except InputError as error:
        assert str(error)
        return "refused"
    return "accepted"


def sample_file(random):
    options = random.choice(OPTIONS)
    container = random.choice(["raw", "tap"] + ["lines"] * ("record_format" not in options))
    container = "p7b" if "hitac" in str(options) and random.random() < 0.5 else container
    if random.random() < 0.1:
        return None, {}, from_text("Láz\n" + "川" * 30, None, container=container)
    made = Made(random, binary=container != "lines" and options in OPTIONS[:2])
    data = write([made.row() for _ in range(3)], made.copybook, container=container, **options)
    return random.choice([made.copybook] * 9 + [TABLE, VIEWS, RECORDS, None]), options, data


def use_layout(text, data):
    found = codec(text, dialect="ibm", charset="latin-1")
    if found.size < 1000:
        rows, _ = read_skipping((data * found.size)[: found.size], text, dialect="ibm", charset="latin-1")
        for row in rows:
            found.encode(row)


def test_copybooks():
    random = Random(1)
    outcomes = set()
    for _ in range(800 * SCALE):
        text = random.choice([Made(random).copybook, *SAME_LAYOUT.values(), *[TABLE, VIEWS, RECORDS] * 3])
        words = mutated(random, text.split(" "), [[word] for word in COBOL.split()])
        outcomes.add(outcome(use_layout, " ".join(words), random.choice([b"1", b" ", b"0\x1c"])))
    assert outcomes == {"accepted", "refused"}


def inspect_and_restore(data, copybook, form, **options):
    list(Survey(reader(data, copybook, **options)).lines())
    to_text(data, copybook, form, **options)
    text = to_text(data, copybook, form, exact=True, **options)
    assert outcome(from_text, text, copybook) == "accepted", (data, copybook)
    assert from_text(text, copybook) == data, (copybook, text)


def test_record_files_and_tapes():
    random = Random(2)
    outcomes = set()
    for _ in range(200 * SCALE):
        copybook, options, data = sample_file(random)
        data = bytes(mutated(random, data, BYTES))
        form = random.choice(["jsonl", "csv"])
        outcomes.add(
            outcome(inspect_and_restore, data, copybook, form, **random.choice([options, options, {}]))
        )
    assert outcomes == {"accepted", "refused"}


@pytest.mark.parametrize("form", ["jsonl", "csv"])
def test_rows(form):
    random = Random(form)
    outcomes = set()
    for _ in range(100 * SCALE):
        copybook, options, data = sample_file(random)
        try:
            text = to_text(data, copybook, form, exact=random.random() < 0.3, **options)
        except InputError:
            continue
        outcomes.add(outcome(from_text, bytes(mutated(random, text.encode(), TEXTS)), copybook, **options))
    assert outcomes == {"accepted", "refused"}
