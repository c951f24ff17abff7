"""Each stage runs from the records of the one before."""

import json

import pytest

from corpus.units import Row
from harness.engines.prepare import prepare
from harness.toolkit.analyzer import text_unit
from tests.harness.autoseg.packs import PAIRS, checked_rows, small_pack
from tests.harness.both import both_engines

LINES = ["さわやかな9月1日の朝でした。", "猫が本た。", "麒麟が走る。", "雨が降る。風が吹く。"]


def only(rows, kinds):
    return tuple(row for row in rows if row.kind in kinds)


def test_the_stages_one_by_one_give_the_rows_of_one_run():
    pack = prepare("autoseg")
    whole = both_engines(pack, LINES, options={"last-stage": 3})
    first = both_engines(pack, LINES, options={"last-stage": 1})
    second = both_engines(pack, first, options={"last-stage": 2})
    third = both_engines(pack, [only(rows, "U") or text_unit("") for rows in second])
    assert [a + b + c for a, b, c in zip(first, second, third, strict=True)] == whole


def test_stage_3_alone_through_the_command_line(proper16, tmp_path):
    records = tmp_path / "units.rec"
    text = "\n".join(LINES).encode()
    records.write_bytes(
        proper16("analyze", "autoseg", "--last-stage", 2, "--format", "records", stdin=text).stdout
    )
    resumed = proper16("analyze", "autoseg", records, "--engine", "firmware", "--format", "brackets")
    assert (
        resumed.stdout == proper16("analyze", "autoseg", "--format", "brackets", stdin=text).stdout.decode()
    )
    assert resumed.stdout.count("(S_KOTEI") == 4


def test_the_copybooks_describe_the_rows(proper16, tmp_path):
    records = tmp_path / "all.rec"
    records.write_bytes(
        proper16("analyze", "autoseg", "--format", "records", stdin="雨が降りました。".encode()).stdout
    )

    def fields(layout, kind, names):
        rows = map(json.loads, proper16("records", "decode", records, "--layout", layout).stdout.splitlines())
        return [tuple(row[name] for name in names.split()) for row in rows if row["KIND"] == kind]

    word_fields = "START-OFFSET NEXT-OFFSET WORD-GROUP CATEGORY WORD-CLASS CONNECTION-NUMBER HEADWORD"
    assert (4, 6, "A", "AUXG", "AUX-G-7", 2, "まし MASI") in fields("autoseg-words", "W", word_fields)
    assert fields("autoseg-input", "U", "M N WORD-COUNT CATEGORY BEST")[2] == (3, 6, 3, "V-10", "*")
    items = fields("autoseg-output", "J", "J L M N V H CATEGORY ORIGIN")
    assert (items[3], items[-1]) == (
        (4, 0, 6, None, None, None, "PERIOD", "0004"),
        (7, 3, 1, None, 6, 0, "KOTEI", "SO1"),
    )


@pytest.mark.parametrize(
    "row",
    [
        ("W", "0001 0000 0001 000 XV - 00 n"),
        ("W", "0001 0000 0001 000 XN NOUN 00 n"),
        ("W", "0001 0000 0001 000 XN - 07 n"),
        ("W", "0001 0001 0001 000 XN - 00 n"),
        ("W", "0001 0000 9999 000 XN - 00 n"),
        ("W", "1 0 1"),
        ("U", "0001 0000 0001 000 0001 XN"),
        ("U", "0001 0001 0002 000 0001 XNN"),
        ("U", "0001 0001 0002 000 9999 XN"),
        ("U", ""),
    ],
)
def test_a_row_that_the_pack_could_not_have_written_is_refused(tmp_path, row):
    ((refusal,),) = checked_rows(small_pack(tmp_path, **PAIRS), [(Row(*row),)])
    assert refusal.kind == "*" and refusal.text.startswith(f"A {row[0]} ROW IS MALFORMED")
