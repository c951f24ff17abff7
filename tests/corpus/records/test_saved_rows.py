"""Rows that other programs saved: JSON that is not in lines, and a sheet with a title and no layout."""

import io
import json
import random

import pytest

from corpus.errors import InputError
from corpus.records import open_records

ROWS = [{"id": 1, "note": 'a } "b" \\ {'}, {"id": 2, "note": "] , ["}]


def rows(text, name="rows.json", **options):
    with open_records(io.BytesIO(text.encode()), name=name, **options) as source:
        return list(source)


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(ROWS),
        json.dumps(ROWS, indent=2),
        json.dumps(ROWS, indent="\t").replace("\n", "\r\n"),
        "".join(json.dumps(row, indent=1) + "\n" for row in ROWS),
    ],
)
def test_json_as_programs_save_it(text):
    assert rows(text) == ROWS


def test_nested_objects_stay_in_their_row_and_an_empty_list_has_none():
    assert rows('[{"a": {"b": [{"c": 1}]}}, {"a": {"b": [{"c": 2}]}}]') == [{"a.b(1).c": 1}, {"a.b(1).c": 2}]
    assert rows("[]") == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[\n{"a": 1},\n2]', "line 3: a list of rows may hold only objects"),
        ('[\n{"a": 1},\n"b"]', "line 3: a list of rows may hold only objects"),
        ('[\n{"a": 1},\n{"a":\n', "line 3: .* cut short"),
        ('[\n{"a": 1},\n', "line 2: .* cut short"),
        ('[\n{"a": 1},\n{\n"a": }]', "line 3: .*not JSON"),
    ],
)
def test_a_fault_names_its_line(text, cause):
    with pytest.raises(InputError, match=cause):
        rows(text)


def test_a_row_that_never_ends_is_refused(monkeypatch):
    monkeypatch.setattr("corpus.records.formats.json_objects.MAX_LINE_LENGTH", 100)
    with pytest.raises(InputError, match="line 1: the row is longer than 100"):
        rows("{\n" * 100)


def test_damaged_json_gives_an_error_or_as_many_rows_as_the_json_module_finds():
    chance, whole, compared = random.Random(1), json.dumps(ROWS, indent=1), 0
    for _ in range(500):
        place = chance.randrange(1, len(whole))
        text = whole[:place] + chance.choice(["", *'{}[]"\\, 7\n']) + whole[place + chance.randrange(2) :]
        try:
            expected = json.loads(text)
        except ValueError:
            try:
                assert len(rows(text)) == len(ROWS)
            except InputError as error:
                assert "rows.json: line" in str(error)
        else:
            assert [row.get("note") for row in rows(text)] == [row.get("note") for row in expected]
            compared += 1
    assert compared > 50


def test_a_header_under_a_title_is_found_by_the_fields_that_are_asked_for():
    notes = []
    sheet = "Ward notes;\nExported 1986-03-25;\n;\nID;Note\n1;a\n"
    assert rows(sheet, "a.csv", expected=["note,other"], on_note=notes.append) == [{"ID": "1", "Note": "a"}]
    assert notes == ["a.csv: the header is line 4; the lines above it are passed over"]


def test_looking_for_a_header_in_vain_loses_no_row():
    sheet = "ID,Note\n" + "".join(f"{number},a\n" for number in range(20))
    assert [row["ID"] for row in rows(sheet, "a.csv", expected=["other"])] == [str(n) for n in range(20)]
