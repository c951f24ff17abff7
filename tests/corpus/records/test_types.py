"""Several record types in one file, second names, and tables under REDEFINES."""

import io

import pytest

from corpus.copybook import parse_layout
from corpus.errors import InputError
from corpus.records import Options, RecordReader
from tests.corpus.records.support import from_text, read, reader, to_text, write

OWN_CODES = """01 HEAD. 05 H PIC 9. 88 IS-H VALUE 0. 05 PLACE PIC X(5).
    01 LINE. 05 L PIC 9. 88 IS-L VALUES 1 THRU 3, 7. 05 QTY PIC 99."""
ONE_CODE = """01 R. 05 KIND PIC X. 88 IS-HEADER VALUE 'H'. 88 IS-DETAIL VALUE 'D' 'E'.
    05 BODY PIC X(3).
    05 HEADER-REC REDEFINES BODY. 10 PLACE PIC X(3).
    05 DETAIL-REC REDEFINES BODY. 10 QTY PIC 999."""
NO_CODES = "01 A. 05 X PIC XX. 05 T PIC X. 01 B. 05 N PIC 99. 05 T PIC X."


def filled(rows):
    return [{key: value for key, value in row.items() if value is not None} for row in rows]


@pytest.mark.parametrize("data", [b"0NORTH\n212\n734\n", b"0NORTH212734", b"0NORTH212   734   "])
def test_each_01_level_names_its_own_codes(data):
    assert filled(read(data, OWN_CODES)) == [
        {"H": 0, "PLACE": "NORTH"},
        {"L": 2, "QTY": 12},
        {"L": 7, "QTY": 34},
    ]
    assert from_text(to_text(data, OWN_CODES, exact=True), OWN_CODES) == data


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"212\n512\n", "record 2, field H.*it is 5, which is the type of no view.*--view all"),
        (b"212\n2AB\n", "record 2, field QTY.*found 'A'"),
        (b"212\n212X\n", "record 2.*long record"),
    ],
)
def test_a_record_must_fit_its_own_view(data, cause):
    with pytest.raises(InputError, match=cause):
        read(data, OWN_CODES)


def test_one_field_names_each_view():
    found = reader(b"H123D123E007X123", ONE_CODE)
    assert filled(found) == [
        {"KIND": "H", "PLACE": "123"},
        {"KIND": "D", "QTY": 123},
        {"KIND": "E", "QTY": 7},
        {"KIND": "X", "BODY": "123", "PLACE": "123", "QTY": 123},
    ]
    assert "--view all" in found.notes[0]
    assert read(b"H123", ONE_CODE, views=["all"])[0]["QTY"] == 123


def test_the_users_rules():
    assert "every view that it fits; to choose one" in reader(b"12a", NO_CODES).notes[0]
    rows = read(b"12a34b56c", NO_CODES, views=["A:T=a,c", "b:t=b"])
    assert filled(rows) == [{"X": "12", "A.T": "a"}, {"N": 34, "B.T": "b"}, {"X": "56", "A.T": "c"}]
    rows = read(b"H123D123", ONE_CODE, views=["DETAIL-REC:IS-HEADER", "BODY:KIND=D"])
    assert filled(rows) == [{"KIND": "H", "QTY": 123}, {"KIND": "D", "BODY": "123"}]


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("A", "write VIEW:FIELD=VALUE"),
        ("C:T=a", "the views are A, B"),
        ("A:Q=a", "no field is named Q"),
        ("A:T=aa", "too wide"),
    ],
)
def test_a_bad_rule(rule, cause):
    with pytest.raises(InputError, match=f"--view {rule}: .*{cause}"):
        read(b"", NO_CODES, views=[rule])


def test_a_row_is_written_only_with_its_own_code():
    assert write([{"L": 3, "QTY": 5}], OWN_CODES, container="lines") == b"305\n"
    with pytest.raises(InputError, match="it is 0, which is not the type of the view"):
        write([{"L": 0, "QTY": 5}], OWN_CODES)


def test_renames():
    copybook = """01 R. 05 G. 10 A PIC XX. 10 N PIC 99. 05 P PIC S9 COMP-3.
        66 ALL-G RENAMES G. 66 M RENAMES N OF G. 66 BYTES RENAMES A THRU P."""
    row = {"A": "x", "N": 7, "P": -1, "ALL-G": "x 07", "M": 7}
    assert read(b"x 07\x1d", copybook) == [row]
    assert write([row], copybook) == b"x 07\x1d" == write([{"A": "x", "N": 7, "P": -1}], copybook)
    with pytest.raises(InputError, match=r"field M.*the values disagree"):
        write([row | {"M": 8}], copybook)


def test_a_table_under_redefines_keeps_the_records_length():
    copybook = """01 R. 05 N PIC 9. 05 WHOLE PIC X(4).
        05 PARTS REDEFINES WHOLE. 10 LEG PIC XX OCCURS 1 TO 2 DEPENDING ON N. 05 LAST PIC X."""
    rows = [
        {"N": 1, "WHOLE": "NE", "LEG": ["NE"], "LAST": "a"},
        {"N": 0, "WHOLE": "", "LEG": [], "LAST": "b"},
    ]
    assert read(b"1NE  a0    b", copybook) == rows
    assert write(rows, copybook) == b"1NE  a0    b"


def test_fields_after_a_table_that_keeps_its_room():
    copybook = "01 R. 05 N PIC 9. 05 T PIC X OCCURS 1 TO 3 DEPENDING ON N. 05 LAST PIC XX."
    rows = [{"N": 1, "T": ["a"], "LAST": "yz"}, {"N": 3, "T": ["a", "b", "c"], "LAST": "yz"}]
    assert (
        read(b"1a  yz3abcyz", copybook)
        == rows
        == read(b"1ayz  3abcyz", copybook)
        == read(b"1a  yz\n3abcyz\n", copybook)
    )
    assert write(rows, copybook, table_room="full") == b"1a  yz3abcyz"


def test_a_bad_field_can_become_null_with_a_report():
    bad, skipped = [], []
    layout = parse_layout(OWN_CODES)
    rows = RecordReader(io.BytesIO(b"2A2\n512\n312\n"), "data", layout, Options(), skipped.append, bad.append)
    assert filled(rows) == [{"L": 2}, {"L": 3, "QTY": 12}]
    assert [(error.record, error.field, error.offset) for error in bad + skipped] == [
        (1, "QTY", 1),
        (2, "H", 4),
    ]
