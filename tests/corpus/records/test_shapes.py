"""Groups, tables, views and FILLER."""

import pytest

from corpus.errors import InputError
from tests.corpus.records.support import codec, from_text, read, to_text, write

TABLE = """01 R. 05 N PIC 9.
    05 ITEM OCCURS 0 TO 3 TIMES DEPENDING ON N OF R ASCENDING KEY IS WORD INDEXED BY I J.
       10 WORD PIC XX. 10 MARK PIC 9 OCCURS 2.
    05 LAST PIC X."""
TABLE_ROWS = [
    {"N": 2, "ITEM": [{"WORD": "AB", "MARK": [1, 2]}, {"WORD": "", "MARK": [None, None]}], "LAST": "Z"},
    {"N": 0, "ITEM": [], "LAST": "Y"},
]
VIEWS = """01 R. 05 KIND PIC X. 05 WHEN PIC 9(4).
    05 PARTS REDEFINES WHEN. 10 MONTH PIC 99. 10 DAY PIC 99.
    05 NOTE REDEFINES WHEN PIC X(4)."""
RECORDS = "01 HEAD. 05 H PIC X. 05 TITLE PIC X(5). 01 LINE. 05 NUMBER PIC 999."


@pytest.mark.parametrize(
    ("record_format", "data"),
    [
        ("varying", b"2AB12  ==Z0Y"),
        ("fixed", b"2AB12  ==Z    0Y            "),
        ("rdw", b"\0\x0e\0\x002AB12  ==Z\0\x06\0\x000Y"),
        ("gnucobol", b"\0\x0a\0\x002AB12  ==Z\0\x02\0\x000Y"),
    ],
)
def test_a_varying_table_in_each_record_format(record_format, data):
    assert read(data, TABLE) == TABLE_ROWS
    assert write(TABLE_ROWS, TABLE, record_format=record_format) == data
    assert from_text(to_text(data, TABLE, "csv"), TABLE, record_format=record_format) == data


def test_a_prefixed_record_may_stop_after_its_text_or_its_own_view():
    assert read(b"\0\x03\0\x001AB", "01 R. 05 N PIC 9. 05 T PIC X(9).") == [{"N": 1, "T": "AB"}]
    views = "01 R. 05 LONG PIC 9(5). 05 SHORT REDEFINES LONG PIC 99."
    assert read(b"\0\x06\0\x0012", views) == [{"LONG": None, "SHORT": 12}]
    with pytest.raises(InputError, match="field LONG, byte offset 7: short record"):
        read(b"\0\x07\0\x00123", views)


def test_leftovers_past_a_short_table_are_not_data():
    data = b"0Y2AB12CD34EF5" * 2
    assert read(data, TABLE, table_room="used") == [TABLE_ROWS[1]] * 2
    assert read(data, TABLE, table_room="full") == [TABLE_ROWS[1] | {"LAST": "5"}] * 2
    with pytest.raises(InputError, match="two ways; say which with --table-room used or --table-room full"):
        read(data, TABLE)


def test_a_table_is_no_column_of_a_sheet():
    with pytest.raises(InputError, match="line 1, field ITEM: the layout has no such column"):
        from_text("N,ITEM,ITEM(1).WORD\n1,A,B\n", TABLE)


def test_the_counter_may_be_left_out():
    assert write([{"ITEM": [{"WORD": "AB", "MARK": [1, 2]}], "LAST": "Z"}], TABLE) == b"1AB12Z"


def test_a_count_out_of_range_names_the_counter():
    with pytest.raises(
        InputError, match="record 2, field N, byte offset 2: the count is 7, and ITEM occurs 0 to 3"
    ):
        read(b"0Y7AB12Z", TABLE)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"N": 1}, "field ITEM, .*has 2 entries, but N says 1"),
        ({"N": 4}, "field ITEM, .*occurs 0 to 3 times, not 4"),
        ({"ITEM": "AB"}, "field ITEM, .*needs a list"),
        ({"ITEM": [1, 2]}, r"field ITEM\(1\), .*not an object"),
        (
            {"N": 1, "ITEM": [{"WORD": "A", "MARK": [1, 22]}]},
            r"field ITEM\(1\)\.MARK\(2\), byte offset 4: 22 is too",
        ),
        ({"N": 1, "ITEM": [{"MARK": [1, 2]}]}, r"field ITEM\(1\)\.WORD, .*no value"),
        ({"LSAT": "Z"}, "field LSAT, .*did you mean LAST"),
        ({"last": "Z"}, "field LAST, .*twice"),
    ],
)
def test_a_row_that_does_not_fit(change, message):
    with pytest.raises(InputError, match=message):
        write([TABLE_ROWS[0] | change], TABLE)


def test_groups_are_flat_and_shared_names_are_qualified():
    pair = codec("01 R. 05 FROM. 10 TOWN PIC X. 10 ZIP PIC 9. 05 TO. 10 TOWN PIC X. 05 Q PIC X. 05 Q PIC X.")
    assert pair.decode(b"A1BCD") == {"FROM.TOWN": "A", "ZIP": 1, "TO.TOWN": "B", "Q": "C", "Q#2": "D"}
    assert (
        pair.encode({"from": {"town": "A", "zip": 1}, "TO": {"TOWN": "B"}, "Q": "C", "Q#2": "D"}) == b"A1BCD"
    )


def test_filler_is_written_as_its_value():
    filled = codec(
        "01 R. 05 A PIC X. 05 PIC XX. 05 FILLER PIC XXX VALUE '-'. 05 FILLER PIC XXX VALUE ALL '*/'."
        " 05 FILLER PIC 99 VALUE 7. 05 FILLER PIC X VALUE LOW-VALUES. 05 FILLER PIC X OCCURS 2 VALUE X'2B'."
    )
    assert filled.encode({"A": "A"}) == b"A  -  */*07\0++"
    assert filled.decode(b"A?????????????") == {"A": "A"}


def test_every_view_that_reads_is_shown():
    data = b"D0901NN/A "
    assert read(data, VIEWS) == [
        {"KIND": "D", "WHEN": 901, "MONTH": 9, "DAY": 1, "NOTE": "0901"},
        {"KIND": "N", "WHEN": None, "MONTH": None, "DAY": None, "NOTE": "N/A"},
    ]


@pytest.mark.parametrize("form", ["jsonl", "csv"])
def test_views_come_back_as_they_were_spelled(form):
    data = b"D0901NN/A B    E====S  12"
    assert from_text(to_text(data, VIEWS, form), VIEWS) == data


def test_one_view_is_enough_and_two_must_agree():
    assert write([{"KIND": "D", "MONTH": 9, "DAY": 1}], VIEWS) == b"D0901"
    with pytest.raises(InputError, match=r"field WHEN, byte offset 1: .*MONTH, and the values disagree"):
        write([{"KIND": "D", "WHEN": 902, "MONTH": 9, "DAY": 1}], VIEWS)


@pytest.mark.parametrize(
    "other", ["B REDEFINES A PIC S999", "FILLER REDEFINES A PIC XXX", "B REDEFINES A PIC X"]
)
def test_some_view_must_account_for_the_bytes(other):
    with pytest.raises(InputError, match="field A, byte offset 1: found 'X'"):
        read(b"1X1", f"01 R. 05 A PIC 999. 05 {other}.")


@pytest.mark.parametrize("container", ["raw", "lines", "tap"])
def test_several_01_levels(container):
    data = write([{"H": "H", "TITLE": "WORDS"}, {"NUMBER": 12}], RECORDS, container=container)
    rows = read(data, RECORDS)
    assert [(row["TITLE"], row["NUMBER"]) for row in rows] == [
        ("WORDS", None),
        ("12" if container != "tap" else None, 12),
    ]
    assert read(write(rows, RECORDS, container=container), RECORDS) == rows
