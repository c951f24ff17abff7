"""JSON Lines and CSV, and the files that need no layout."""

import csv
import io
import json
import unicodedata

import pytest

from corpus.errors import InputError
from corpus.records import RecordError
from corpus.records.formats.unitrows import read_unit_rows
from corpus.units import Row, decode_units
from tests.corpus.records.support import MARK, from_text, read, reader, simh_block, to_text, write

PRICES = "01 R. 05 NAME PIC X(12). 05 PRICE PIC S99V99."
CLEAN = 'NAME,PRICE\n" Kő, Éva",-1.50\nEde Pál,\n'
PRICE_DATA = " Kő, Éva  015}Ede Pál    ====".encode()
SHEETS = {
    "clean": CLEAN.encode(),
    "Excel's UTF-8": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "Excel's Unicode text": 'NAME\tPRICE\r\n" Kő, Éva"\t-1.5\r\nEde Pál\t\r\n'.encode("utf-16"),
    "semicolons": "NAME;PRICE\n Kő, Éva;-1,5\nEde Pál;\n;\n".encode(),
    "a sep line": f"sep=,\n{CLEAN}".encode(),
    "decomposed": unicodedata.normalize("NFD", CLEAN).encode(),
    "no-break spaces": CLEAN.replace(" ", "\u00a0").encode(),
    "blank lines and Ctrl-Z": f"\n{CLEAN}".replace("\n", "\n\n").encode() + b"\x1a",
    "other order, spare column": 'price, name,\n−1.5," Kő, Éva",\n,Ede Pál,\n'.encode(),
    "a JSON list": '[{"NAME": " Kő, Éva", "PRICE": -1.5}, {"NAME": "Ede Pál", "PRICE": null}]'.encode(),
    "JSON Lines": '{"NAME": " Kő, Éva", "PRICE": -1.5}\r\n\r\n{"NAME": "Ede Pál", "PRICE": null}\x1a'.encode(
        "utf-16"
    ),
}


@pytest.mark.parametrize("data", SHEETS.values(), ids=SHEETS)
def test_rows_as_people_save_them(data):
    assert from_text(data, PRICES) == PRICE_DATA


def test_a_legacy_code_page_needs_the_option():
    with pytest.raises(InputError, match=r"line 2: .*ambiguous.*--encoding"):
        from_text(CLEAN.encode("cp1250"), PRICES)
    assert from_text(CLEAN.encode("cp1250"), PRICES, encoding="cp1250") == PRICE_DATA


def test_json_has_fields_alone_and_every_digit():
    assert to_text(b"KAWA  9R") == '{"WORD": "KAWA", "LINK": -99}\n'
    copybook, data = "01 R. 05 A PIC 9(20)V9(18). 05 B PIC V9(9).", b"1" * 38 + b"000000001"
    assert to_text(data, copybook) == f'{{"A": {"1" * 20}.{"1" * 18}, "B": 0.000000001}}\n'
    assert from_text(to_text(data, copybook), copybook) == data


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "@SUM(1)", "\t=1", "\r=1", " =1", "'=1", "''-1"])
def test_a_formula_stays_text_and_comes_back(text):
    data = write([{"NAME": text, "PRICE": -1}], PRICES)
    sheet = to_text(data, PRICES, "csv", container="raw")
    assert list(csv.reader(io.StringIO(sheet, newline=""))) == [["NAME", "PRICE"], [f"'{text}", "-1.00"]]
    assert from_text(sheet, PRICES) == data


@pytest.mark.parametrize("text", ["'tis", 'a"b', "a\r\nb", "\0a", "a\u2028b", "%s", ";", ""])
@pytest.mark.parametrize("form", ["jsonl", "csv"])
def test_awkward_text_comes_back(text, form):
    data = write([{"NAME": text, "PRICE": None}], PRICES)
    assert from_text(to_text(data, PRICES, form, container="raw", keep_controls=True), PRICES) == data


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"NAME": "A", "PRICE": 1}\n\n{"NAME": ', "line 3: record 2, byte offset 16: this is not JSON"),
        ('{"NAME": "A", "NAME": "B"}', "field NAME, .*twice"),
        ('{"NAME": ' + "[" * 100_000, "nested too deeply"),
        ('{"NAME": "A", "PRICE": 1}\n[1]', "one object, in braces, on each line"),
        ("NAME,PRICE\nA,1\nB,100\n", "line 3: record 2, field PRICE, byte offset 28: 100 is too wide"),
        ("NAME,PRICE\nA,1,5\n", "3 cells, and the header names 2"),
        ("NAME,PRICE\nA\n", "field PRICE, .*ends after 1 of its 2 cells"),
        ("NAME,name\n", "line 1, field NAME: the header names it twice"),
        ('NAME,PRICE\n"A,1\nB,2\n', "line 2: a quotation mark is out of place"),
        ("NAME,PRICE,NOTE\n", "line 1, field NOTE: the layout has no such column"),
        ("A,1\n", "line 1.*no field of the layout"),
    ],
    ids=range(11),
)
def test_bad_rows(text, message):
    with pytest.raises(InputError, match=f"^rows: .*{message}"):
        from_text(text, PRICES)


NOTES = "Apjának infarktusa volt. " * 6 + "\n\n=川 😀\n"


@pytest.mark.parametrize("container", ["raw", "lines", "tap", "p7b"])
def test_text_becomes_a_unit_file_and_comes_back(container):
    blocking = 3 if container in ("tap", "p7b") else 1
    data = from_text(NOTES, None, container=container, blocking=blocking)
    assert to_text(data, None, "text") == NOTES.replace("\n\n", "\n")
    assert json.loads(to_text(data, None).split("\n")[1]) == {"UNIT": 2, "KIND": "T", "TEXT": "=川 😀"}
    for form in ("jsonl", "csv"):
        assert from_text(to_text(data, None, form), None, container=container, blocking=blocking) == data


def test_the_engines_read_the_same_unit_file():
    rows = '{"UNIT": 1, "TEXT": "Láz"}\n{"UNIT": 1, "KIND": "F", "TEXT": "X"}\n{"TEXT": "Y"}'
    assert decode_units(from_text(rows, None), "units")[1] == [
        (Row("T", "Láz"), Row("F", "X")),
        (Row("T", "Y"),),
    ]


def test_a_damaged_record_costs_its_own_unit():
    data = bytearray(from_text("ONE\nTWO\nTHREE\n", None))
    data[-160 + 15] ^= 1
    with pytest.raises(
        RecordError, match=f"record {len(data) // 80 - 1}, field TEXT, byte offset {len(data) - 145}"
    ):
        to_text(data, None)
    errors = []
    units = reader(data, None, errors.append)
    assert [row["TEXT"] for row in read_unit_rows(units, units.pieces())] == ["ONE", "THREE"]
    assert [error.data for error in errors] == [data[-160:-80]]


@pytest.mark.parametrize("container", ["raw", "lines", "tap", "p7b"])
def test_the_two_character_table_is_stored_with_the_data(container):
    copybook = "01 HEADWORD PIC X(4)."
    data = from_text('{"HEADWORD": "谷川"}', copybook, charset="hitac-text", container=container)
    assert read(data, copybook) == [{"HEADWORD": "谷川"}]


@pytest.mark.parametrize("container", ["raw", "tap"])
def test_prefixed_records_need_no_layout(container):
    text = '{"RECORD": "ONE"}\n{"RECORD": "THREE"}\n'
    data = from_text(text, None, container=container, record_format="rdw")
    assert to_text(data, None) == text
    assert from_text(to_text(data, None, exact=True, record_format="rdw"), None) == data


@pytest.mark.parametrize("form", ["jsonl", "csv"])
def test_blocks_with_no_layout_keep_their_lengths(form):
    data = simh_block(b"ONE ") + simh_block(b"   ") + 2 * MARK
    assert read(data, None) == [{"RECORD": "ONE "}, {"RECORD": "   "}]
    assert from_text(to_text(data, None, form), None, container="tap") == data
