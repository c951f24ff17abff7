"""The numpy decoder against the Python one, and the result in the tools that it is for."""

import io
from decimal import Decimal
from random import Random

import pytest

from corpus.errors import InputError
from corpus.records import read_arrow
from corpus.records.arrow import write_arrow
from tests.corpus.records.support import Made, read, read_skipping, reader, write
from tests.corpus.records.test_shapes import RECORDS, TABLE, TABLE_ROWS

pa = pytest.importorskip("pyarrow")

TYPED = """01 HEAD. 05 H PIC X. 88 IS-H VALUE "H". 05 PLACE PIC X(5).
    01 LINE. 05 L PIC X. 88 IS-L VALUE "L". 05 QTY PIC S99V9 OCCURS 2."""


def rows(data, copybook, errors=None, **options):
    found = (
        reader(data, copybook, **options)
        if errors is None
        else reader(data, copybook, errors.append, **options)
    )
    table = read_arrow(found).read_all()
    table.validate(full=True)
    return table.to_pylist()


@pytest.mark.parametrize(
    ("charset", "container", "letters"),
    [
        ("utf-8", "lines", "Aő川 "),
        ("cp852", "raw", "Aő 1"),
        ("cp037", "tap", "Aé{ "),
        ("cp930", "raw", "A山 "),
        ("hitac", "p7b", "AB 1␙"),
    ],
)
def test_it_reads_and_refuses_what_rows_do(charset, container, letters):
    random = Random(charset)
    refused = 0
    for _ in range(40):
        made = Made(
            random,
            letters,
            4 if "ő川" in letters or "山" in letters else 1,
            container in ("raw", "tap"),
            varying=False,
        )
        options = {"charset": charset, "container": container, "byte_order": "big"}
        given = [made.row() for _ in range(6)]
        data = bytearray(write(given, made.copybook, **options))
        options |= {
            "keep_controls": True,
            "record_format": "fixed",
            "dialect": "ibm" if charset[:3] in ("cp0", "cp9") else "gnucobol",
        }
        assert rows(bytes(data), made.copybook, **options) == given, made.copybook
        for _ in range(3):
            data[random.randrange(len(data))] = random.choice([*data, *b" -\0\xff"])
        errors = []
        try:
            expected, expected_errors = read_skipping(bytes(data), made.copybook, **options)
            found = rows(bytes(data), made.copybook, errors, **options)
        except InputError as error:
            assert "comment" in str(error) or "does not fit the column" in str(error)
            continue
        assert (found, list(map(str, errors))) == (expected, list(map(str, expected_errors))), made.copybook
        refused += bool(errors)
    assert refused > 5


@pytest.mark.parametrize(
    "picture", ["9(5)", "S9(5)", "999V99", "S999V99 LEADING", "S9(4) TRAILING SEPARATE", "9(5) BLANK ZERO"]
)
def test_every_way_to_type_a_number(picture):
    random = Random(picture)
    lines = ["".join(random.choices("  0123459-.+J", k=5)) for _ in range(3000)]
    data, copybook = (
        "".join(f"x{line}\n" for line in lines).encode(),
        f"01 R. 05 T PIC X. 05 N PIC {picture}.",
    )
    expected, errors = read_skipping(data, copybook)
    sound = b"".join(
        line for n, line in enumerate(data.splitlines(True), 1) if n not in {e.record for e in errors}
    )
    assert len(expected) > 100
    assert rows(sound, copybook) == expected
    # Without the cells that have decimals of their own, the column keeps its picture's type.
    scale = 2 * ("V" in picture)
    kept = [
        (line, row)
        for line, row in zip(sound.splitlines(True), expected, strict=True)
        if (row["N"] or 0) * 10**scale % 1 == 0
    ]
    assert rows(b"".join(line for line, _ in kept), copybook) == [row for _, row in kept]


@pytest.mark.parametrize(
    ("copybook", "data"),
    [
        (TABLE, write(TABLE_ROWS, TABLE)),
        (TYPED, b"HNORTH\nL01J002\nL999000\nHSOUTH\n"),
        (RECORDS, b""),
        (None, b"one\ntwo\n"),
        ("01 R. 05 A PIC XX. 05 B PIC 99. 66 C RENAMES A THRU B.", b"AB12CD34"),
        ("01 R. 05 A PIC XX. 05 B REDEFINES A PIC 99.", b"AB12"),
        ("01 R. 05 A PIC 9(18) COMP-5. 05 B PIC 99PP. 05 C PIC Z9.9.", b"\xff" * 8 + b"12 1.5"),
    ],
)
def test_tables_views_and_rarer_fields(copybook, data):
    assert rows(data, copybook) == read(data, copybook)


def test_a_late_fraction_is_refused_and_never_cut():
    with pytest.raises(InputError, match=r"field N: 1.5 does not fit the column's type, int64"):
        rows(b"001\n" * 600 + b"1.5\n", "01 N PIC 999.")


def test_parquet_keeps_decimals_exact_for_other_tools(tmp_path):
    duckdb, polars = pytest.importorskip("duckdb"), pytest.importorskip("polars")
    copybook = "01 R. 05 WORD PIC X(4). 05 PRICE PIC S9(3)V99 COMP-3. 05 WIDE PIC S9(30)V9(8)."
    wide = Decimal("-" + "123456789" * 3 + ".00000001")
    given = [
        {"WORD": "KAWA", "PRICE": Decimal("-0.10"), "WIDE": wide},
        {"WORD": "", "PRICE": None, "WIDE": Decimal(0)},
    ]
    data, target = write(given, copybook, charset="cp037"), io.BytesIO()
    write_arrow(reader(data, copybook, charset="cp037"), target, "parquet")
    (tmp_path / "a.parquet").write_bytes(target.getvalue())
    assert duckdb.read_parquet(str(tmp_path / "a.parquet")).fetchall() == [
        tuple(row.values()) for row in given
    ]
    assert polars.DataFrame(read_arrow(reader(data, copybook, charset="cp037"))).to_dicts() == given
    assert read_arrow(reader(data, copybook, charset="cp037")).read_pandas()["WIDE"][0] == wide
