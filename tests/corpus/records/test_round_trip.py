"""Seeded property tests over layouts, character sets and containers."""

from random import Random

import pytest

from corpus.errors import InputError
from corpus.records.model.values import rows_of
from corpus.units import table_for
from tests.corpus.records.support import MARK, Made, from_text, read, reader, simh_block, to_text, write

# Letters, the most bytes that one takes, and options.
CHARSETS = {
    "hitac": ("ABZ 09=-+,\"'␙␟①", 1, {}),
    "hitac-even": ("ABZ 09=-", 1, {}),
    "hitac-text": ("Aaőű 川😀=", 5, {"table": table_for("őű")}),
    "ascii": ("Aaz 09=@'\",;\t", 1, {}),
    "utf-8": ("Aőก川😀 =", 4, {}),
    "cwi-2": ("AőŰÍ ", 1, {}),
    "cp852": ("AőŰÍ ", 1, {}),
    "cp037": ("Aaé{}¢ ", 1, {}),
    "cp273": ("Aaäü{ ", 1, {}),
    "shift_jis": ("A谷川ｱ表 ", 2, {}),
    "tis-620": ("Aกา่ ", 1, {}),
    "euc_jp": ("A谷川 ", 1, {"widths": "characters"}),
    "utf-16-be": ("Aő川😀\u0a05一 ", 1, {}),
}
CASES = [
    (charset, container)
    for charset in CHARSETS
    for container in ("raw", "lines", "tap", "p7b")
    if (container != "p7b" or charset.startswith("hitac")) and (charset, container) != ("hitac-even", "lines")
]
SEEDS = 6


def sample(charset, container, seed):
    random = Random(f"{charset} {container} {seed}")
    letters, width, options = CHARSETS[charset]
    binary = container != "lines" and not charset.startswith(("hitac", "utf-16")) and "widths" not in options
    made = Made(random, letters, width, binary)
    rows = [made.row() for _ in range(random.randint(1, 9))]
    options = options | {"charset": charset, "container": container}
    blocking = random.randint(1, 4) if container in ("tap", "p7b") else 1
    return made.copybook, rows, options, blocking


@pytest.mark.parametrize(("charset", "container"), CASES)
def test_values_and_bytes_come_back(charset, container):
    for seed in range(SEEDS):
        copybook, rows, options, blocking = sample(charset, container, seed)
        data = write(rows, copybook, blocking=blocking, **options)
        assert read(data, copybook, **options) == rows, copybook
        for form in ("jsonl", "csv"):
            text = to_text(data, copybook, form, **options)
            assert from_text(text, copybook, blocking=blocking, **options) == data, (copybook, text)


@pytest.mark.parametrize(("charset", "container"), CASES)
def test_the_container_is_detected(charset, container):
    for seed in range(SEEDS):
        copybook, rows, options, blocking = sample(charset, container, seed)
        data = write(rows, copybook, blocking=blocking, **options)
        assert read(data, copybook, **options | {"container": None}) == rows, (copybook, data)


@pytest.mark.parametrize(("charset", "container"), CASES)
def test_whatever_still_decodes_after_a_change_comes_back_exactly(charset, container):
    decoded = 0
    for seed in range(SEEDS):
        copybook, rows, options, blocking = sample(charset, container, seed)
        data = bytearray(write(rows, copybook, blocking=blocking, **options))
        random = Random(seed)
        for form in ("jsonl", "csv") * 2:
            changed = data.copy()
            changed[random.randrange(len(data))] = random.choice([*data, *b"\0\r\n\x1a {}p"])
            try:
                text = to_text(bytes(changed), copybook, form, exact=True, **options)
            except InputError:
                continue
            decoded += 1
            assert from_text(text, copybook) == changed, (copybook, text)
    assert decoded


def test_columns_and_single_records_agree():
    """The fast path must accept, refuse and read just what the careful one does."""
    random = Random(1)
    compared = refused = 0
    for _ in range(400):
        made = Made(random, varying=False)
        rows = [made.row() for _ in range(3)]
        data = bytearray(write(rows, made.copybook, charset="latin-1", sign="ibm"))
        if random.random() < 0.4:
            other = (
                f"05 N PIC S9({min(len(data) // 3, random.randint(1, 4))}) {random.choice(['', 'COMP-3'])}."
            )
            inner = made.copybook.replace("01 F-RECORD.", "01 R. 02 FIRST.")
            made.copybook = random.choice(
                [f"{made.copybook} 01 OTHER. {other}", f"{inner} 02 B REDEFINES FIRST. {other}"]
            )
        data[random.randrange(len(data))] = random.choice(b" +-,_=0{Rp\t\0\x0c\x1d\xa1")
        codec = reader(b"", made.copybook, charset="latin-1").codec
        records = [bytes(data[start : start + codec.size]) for start in range(0, len(data), codec.size)]
        try:
            singly = [codec.decode(record) for record in records]
        except InputError:
            refused += 1
            with pytest.raises(InputError):
                codec.decode_all(records)
        else:
            compared += 1
            assert repr(rows_of(codec.decode_all(records))) == repr(singly)
    assert min(compared, refused) > 50


@pytest.mark.parametrize("form", ["jsonl", "csv"])
@pytest.mark.parametrize(
    "data",
    [
        b"KAWA  9yYAMA  1{NO     7X       Y     0}",
        b"\xef\xbb\xbfKAWA  9R\r\n\r\nYAMA\nNO    12   \n\x1a",
        "\ufeffKAWA  9R\r\nYAMA\r\n".encode("utf-16-le"),
        b"KAWA  9R\rYAMA  12",
        simh_block(b"KAWA  9RYAMA  12")
        + MARK
        + b"\xfe\xff\xff\xff"
        + simh_block(b"NO    ==")
        + b"\xff" * 4
        + b"old",
        "Ne\u0301\u00a0==".encode(),
    ],
)
def test_exact_keeps_what_fields_do_not_show(data, form):
    assert from_text(to_text(data, form=form, exact=True)) == data


def test_an_edit_to_an_exact_row_changes_that_field_alone():
    copybook = "01 R. 05 WORD PIC X(4). 05 FILLER PIC XX. 05 A PIC S9. 05 B PIC S9."
    text = to_text(b"KAWA**qr", copybook, exact=True)
    assert (
        from_text(text.replace("KAWA", "UMI").replace("-2", "-3"), copybook, sign="gnucobol") == b"UMI **qs"
    )


def test_exact_rows_refuse_another_format():
    with pytest.raises(InputError, match="container is raw; to change that, decode without --exact"):
        from_text(to_text(b"KAWA  9R", exact=True), container="tap")


def test_a_note_says_when_encoding_would_give_other_bytes():
    notes = []
    to_text(b"KAWA  9RYAMA  12", notes=notes)
    assert notes == []
    to_text(b"KAWA  9RYAMA  1B", notes=notes)
    assert "record 2, field LINK, byte offset 15" in notes[0]
    assert "--exact" in notes[0]
